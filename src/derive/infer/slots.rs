//! Slots, which inference unites into sorts, and all that it notes about them.

use std::ops::Range;

use crate::base::Span;
use crate::derive::form::FormId;
use crate::derive::tree::{GlobalId, NodeId, Var};

/// One place where members occur. Slots are numbered in the order of the walk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::derive) struct Slot(pub u32);

#[derive(Clone, Debug, Default)]
pub(in crate::derive) struct Slots {
    parents: Vec<u32>,
}

impl Slots {
    pub fn len(&self) -> u32 {
        self.parents.len() as u32
    }

    pub fn fresh(&mut self) -> Slot {
        self.parents.push(self.len());
        Slot(self.len() - 1)
    }

    /// The first slot of its sort.
    pub fn root(&mut self, Slot(mut at): Slot) -> Slot {
        while self.parents[at as usize] != at {
            let above = self.parents[self.parents[at as usize] as usize];
            self.parents[at as usize] = above;
            at = above;
        }
        Slot(at)
    }

    pub fn unite(&mut self, a: Slot, b: Slot) {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[a.max(b).0 as usize] = a.min(b).0;
    }
}

/// What a swap in a sort must respect.
#[derive(Clone, Copy, Debug)]
pub(in crate::derive) enum Need {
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
}

#[derive(Clone, Copy, Debug)]
pub(in crate::derive) struct Demand {
    pub slot: Slot,
    pub need: Need,
    pub span: Span,
    pub item: Span,
}

/// One use of a parameter array, which a swap must leave as it is.
#[derive(Clone, Debug)]
pub(in crate::derive) struct Table {
    pub global: GlobalId,
    pub axes: Vec<Slot>,
    /// For each axis, the only index that is read, if there is one.
    pub fixed: Vec<Option<i64>>,
    pub values: Option<Slot>,
}

/// One use of a decision.
#[derive(Clone, Debug)]
pub(in crate::derive) struct Read {
    pub global: GlobalId,
    pub axes: Vec<Slot>,
    /// For each axis, the one index that is read, if it is simple.
    pub slices: Vec<Option<Slice>>,
    pub values: Option<Slot>,
    pub item: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::derive) enum Slice {
    Constant(FormId),
    /// A variable of this entry of [`Notes::loops`].
    Each(Var, usize),
}

#[derive(Debug, Default)]
pub(in crate::derive) struct Notes {
    /// As the expressions unite them. The reads of one decision are still apart.
    pub slots: Slots,
    pub demands: Vec<Demand>,
    pub tables: Vec<Table>,
    pub reads: Vec<Read>,
    /// The slots that were made inside each loop.
    pub loops: Vec<Range<u32>>,
}
