//! Slots, and all that inference notes about them.
//!
//! A slot is one place where members of a set occur, such as the index in one read `x[i]`. Slots
//! that must be swapped together are united, and each resulting set of slots is a sort.

use std::ops::Range;

use crate::base::{Span, UnionFind};
use crate::symmetry::derive::form::FormId;
use crate::symmetry::derive::tree::{GlobalId, NodeId, Var};

/// One place where members occur. Slots are numbered in the order of the walk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::symmetry::derive) struct Slot(pub u32);

#[derive(Clone, Debug, Default)]
pub(in crate::symmetry::derive) struct Slots(UnionFind);

impl Slots {
    pub fn len(&self) -> u32 {
        self.0.len() as u32
    }

    pub fn fresh(&mut self) -> Slot {
        Slot(self.0.push())
    }

    /// The first slot of its sort.
    pub fn root(&mut self, slot: Slot) -> Slot {
        Slot(self.0.find(slot.0))
    }

    pub fn unite(&mut self, a: Slot, b: Slot) {
        self.0.join(a.0, b.0);
    }
}

/// What a swap in a sort must respect.
#[derive(Clone, Copy, Debug)]
pub(in crate::symmetry::derive) enum Requirement {
    /// Nothing may move, for this reason.
    Still(&'static str),
    /// A constant integer stays.
    Fixed(NodeId),
    /// A constant set is mapped to itself.
    Closed(NodeId),
    /// A constant set is the sort's own.
    Whole(NodeId),
    /// Members up to a constant plus a number stay apart from those above.
    Cut(NodeId, i64),
    /// The slot is an axis or the values of this entry of [`Notes::tables`].
    Table(usize),
    /// Neighbours stay neighbours, in this entry of the tree's windows.
    Window(usize),
    /// Two members whose sum is this constant keep that sum.
    Mirror(NodeId),
}

#[derive(Clone, Copy, Debug)]
pub(in crate::symmetry::derive) struct SlotRequirement {
    pub slot: Slot,
    pub requirement: Requirement,
    pub span: Span,
    pub item: Span,
}

/// One use of a parameter array, which a swap must leave as it is.
#[derive(Clone, Debug)]
pub(in crate::symmetry::derive) struct Table {
    pub global: GlobalId,
    pub axes: Vec<Slot>,
    /// For each axis, the only index that is read, if there is one.
    pub fixed: Vec<Option<i64>>,
    pub values: Option<Slot>,
}

/// One use of a decision.
#[derive(Clone, Debug)]
pub(in crate::symmetry::derive) struct Read {
    pub global: GlobalId,
    pub axes: Vec<Slot>,
    /// For each axis, the one index that is read, if it is simple.
    pub slices: Vec<Option<Slice>>,
    pub values: Option<Slot>,
    pub item: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::symmetry::derive) enum Slice {
    Constant(FormId),
    /// A variable of this entry of [`Notes::loops`].
    Each(Var, usize),
}

#[derive(Debug, Default)]
pub(in crate::symmetry::derive) struct Notes {
    /// As the expressions unite them. The reads of one decision are still apart.
    pub slots: Slots,
    pub requirements: Vec<SlotRequirement>,
    pub tables: Vec<Table>,
    pub reads: Vec<Read>,
    /// The slots that were made inside each loop.
    pub loops: Vec<Range<u32>>,
}
