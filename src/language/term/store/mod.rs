//! The table that holds each distinct term once.

mod leaves;

use std::hash::BuildHasher;

use hashbrown::HashTable;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Arg, Kind, Op, SetId, TermId};
use crate::base::mix;
use crate::base::{IntSet, Stop, Stopped};

/// The least and greatest value of an integer term, or member of a set term.
pub(crate) type Bounds = (i64, i64);

pub(super) const UNBOUNDED: Bounds = (i64::MIN, i64::MAX);

/// A constant has no children, and so is the heir of none.
const NO_HEIR: TermId = TermId::FALSE;

#[derive(Clone, Debug, PartialEq, Eq)]
struct Node {
    op: Op,
    first_arg: u32,
    arg_count: u32,
    kind: Kind,
    bounds: Bounds,
    /// The first term that has this one for its newest child.
    heir: TermId,
}

/// All the terms of one ground model. Its methods build terms in normal form.
#[derive(Clone, Debug)]
pub(crate) struct Terms {
    nodes: Vec<Node>,
    args: Vec<Arg>,
    /// Every term but the variables and the heirs, with half of its hash to make growing cheap.
    /// Most terms are heirs, and are found beside their child without a jump through memory.
    table: HashTable<(TermId, u32)>,
    variables: Vec<(TermId, SetId)>,
    sets: IndexSet<IntSet, FxBuildHasher>,
    shapes: IndexSet<Vec<Bounds>, FxBuildHasher>,
    pub(super) negations: rustc_hash::FxHashMap<TermId, TermId>,
    pub(super) entries: rustc_hash::FxHashMap<TermId, super::arrays::Entries>,
    overflowed: bool,
}

impl Default for Terms {
    fn default() -> Terms {
        let mut terms = Terms {
            nodes: Vec::new(),
            args: Vec::new(),
            table: HashTable::new(),
            variables: Vec::new(),
            sets: IndexSet::default(),
            shapes: IndexSet::default(),
            negations: Default::default(),
            entries: Default::default(),
            overflowed: false,
        };
        terms.int(0);
        terms.int(1);
        terms
    }
}

/// Where a term that is not there yet would be found.
enum Vacancy {
    HeirOf(TermId),
    Hashed(u32),
}

fn short_hash(op: Op, args: &[Arg]) -> u32 {
    (mix(FxBuildHasher.hash_one((op, args))) >> 32) as u32
}

fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Terms {
    /// One that can take the terms of `other` without growing.
    pub fn with_room_of(other: &Terms) -> Terms {
        let mut terms = Terms::default();
        terms.nodes.reserve(other.nodes.len());
        terms.args.reserve(other.args.len());
        terms.table.reserve(other.table.len(), |entry| spread(entry.1));
        terms
    }

    /// A copy, which for a large table takes too long to be made in one go.
    pub fn cloned(&self, stop: &Stop) -> Result<Terms, Stopped> {
        fn in_parts<T: Clone>(all: &[T], stop: &Stop) -> Result<Vec<T>, Stopped> {
            // Whoever copies it adds to it.
            let mut copy = Vec::with_capacity(2 * all.len());
            for part in all.chunks(1 << 14) {
                stop.check()?;
                copy.extend_from_slice(part);
            }
            Ok(copy)
        }
        Ok(Terms {
            nodes: in_parts(&self.nodes, stop)?,
            args: in_parts(&self.args, stop)?,
            table: self.table.clone(),
            variables: self.variables.clone(),
            sets: self.sets.clone(),
            shapes: self.shapes.clone(),
            ..Terms::default()
        })
    }

    /// Whether both hold the same terms under the same ids.
    pub fn is_same_as(&self, other: &Terms) -> bool {
        self.nodes == other.nodes
            && self.args == other.args
            && self.variables == other.variables
            && self.sets.as_slice() == other.sets.as_slice()
            && self.shapes.as_slice() == other.shapes.as_slice()
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Terms and their arguments, as `Limits::size` counts them.
    pub fn size(&self) -> usize {
        self.nodes.len() + self.args.len() / 4
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = TermId> + use<> {
        (0..self.nodes.len() as u32).map(TermId)
    }

    pub fn op(&self, term: TermId) -> Op {
        self.nodes[term.index()].op
    }

    pub fn kind(&self, term: TermId) -> Kind {
        self.nodes[term.index()].kind
    }

    pub fn bounds(&self, term: TermId) -> Bounds {
        self.nodes[term.index()].bounds
    }

    pub fn args(&self, term: TermId) -> &[Arg] {
        let node = &self.nodes[term.index()];
        &self.args[node.first_arg as usize..][..node.arg_count as usize]
    }

    pub fn children(&self, term: TermId) -> impl ExactSizeIterator<Item = TermId> + Clone + '_ {
        self.args(term).iter().map(|arg| arg.term)
    }

    pub fn child(&self, term: TermId, position: usize) -> TermId {
        self.args(term)[position].term
    }

    /// Whether some constant did not fit in 64 bits. The terms built since then mean nothing.
    pub fn overflowed(&self) -> bool {
        self.overflowed
    }

    /// As [`overflowed`](Terms::overflowed), for a caller that discards the terms at fault.
    pub fn take_overflow(&mut self) -> bool {
        if self.overflowed {
            self.negations.clear();
        }
        std::mem::take(&mut self.overflowed)
    }

    pub(super) fn narrow(&mut self, value: i128) -> i64 {
        let fits = value > i128::from(i64::MIN) + 1 && value < i128::from(i64::MAX);
        self.overflowed |= !fits;
        if fits { value as i64 } else { 1 }
    }

    /// The term with this operator and these sorted arguments, if it was ever built.
    pub fn find(&self, op: Op, args: &[Arg]) -> Option<TermId> {
        self.seek(op, args).ok()
    }

    #[inline]
    fn seek(&self, op: Op, args: &[Arg]) -> Result<TermId, Vacancy> {
        let is_sought = |term: TermId| self.op(term) == op && self.args(term) == args;
        if let Some(child) = args.iter().map(|arg| arg.term).max() {
            match self.nodes[child.index()].heir {
                NO_HEIR => return Err(Vacancy::HeirOf(child)),
                heir if is_sought(heir) => return Ok(heir),
                _ => {}
            }
        }
        let hash = short_hash(op, args);
        let found = self.table.find(spread(hash), |entry| entry.1 == hash && is_sought(entry.0));
        found.map(|entry| entry.0).ok_or(Vacancy::Hashed(hash))
    }

    /// Sorts the arguments and interns the term as it stands.
    pub(super) fn intern(
        &mut self,
        op: Op,
        args: &mut [Arg],
        kind: Kind,
        bounds: Bounds,
    ) -> TermId {
        args.sort_unstable();
        self.seek(op, args).unwrap_or_else(|vacancy| self.fill(vacancy, op, args, kind, bounds))
    }

    /// As [`intern`](Terms::intern), for a term that is known not to be there.
    pub(super) fn add_new(
        &mut self,
        op: Op,
        args: &mut [Arg],
        kind: Kind,
        bounds: Bounds,
    ) -> TermId {
        args.sort_unstable();
        let vacancy = match args.iter().map(|arg| arg.term).max() {
            Some(child) if self.nodes[child.index()].heir == NO_HEIR => Vacancy::HeirOf(child),
            _ => Vacancy::Hashed(short_hash(op, args)),
        };
        self.fill(vacancy, op, args, kind, bounds)
    }

    #[inline]
    fn fill(
        &mut self,
        vacancy: Vacancy,
        op: Op,
        args: &[Arg],
        kind: Kind,
        bounds: Bounds,
    ) -> TermId {
        let term = self.push(op, args, kind, bounds);
        match vacancy {
            Vacancy::HeirOf(child) => self.nodes[child.index()].heir = term,
            Vacancy::Hashed(hash) => {
                self.table.insert_unique(spread(hash), (term, hash), |entry| spread(entry.1));
            }
        }
        term
    }

    pub(super) fn positional(
        &mut self,
        op: Op,
        children: &[TermId],
        kind: Kind,
        bounds: Bounds,
    ) -> TermId {
        let args = children.iter().zip(0..).map(|(&term, role)| Arg { role, term });
        self.intern(op, &mut args.collect::<Args>(), kind, bounds)
    }

    pub(super) fn commutative(
        &mut self,
        op: Op,
        children: &[TermId],
        kind: Kind,
        bounds: Bounds,
    ) -> TermId {
        let args = children.iter().map(|&term| Arg { role: 0, term });
        self.intern(op, &mut args.collect::<Args>(), kind, bounds)
    }

    fn push(&mut self, op: Op, args: &[Arg], kind: Kind, bounds: Bounds) -> TermId {
        let (first_arg, arg_count) = (self.args.len() as u32, args.len() as u32);
        self.args.extend_from_slice(args);
        self.nodes.push(Node { op, first_arg, arg_count, kind, bounds, heir: NO_HEIR });
        TermId(self.nodes.len() as u32 - 1)
    }

    /// The distinct operands of an associative, idempotent `op`, nested uses included.
    pub(super) fn flatten(&self, op: Op, operands: &[TermId]) -> Children {
        let mut flat = Children::new();
        for &operand in operands {
            if self.op(operand) == op {
                flat.extend(self.children(operand))
            } else {
                flat.push(operand)
            }
        }
        flat.sort_unstable();
        flat.dedup();
        flat
    }

    /// The bounds that hold for whichever of these terms is chosen.
    pub(super) fn hull(&self, terms: impl IntoIterator<Item = TermId>) -> Bounds {
        let each =
            terms.into_iter().map(|term| self.bounds(term)).filter(|(low, high)| low <= high);
        each.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((1, 0))
    }
}

pub(super) type Args = smallvec::SmallVec<[Arg; 4]>;
pub(super) type Children = smallvec::SmallVec<[TermId; 8]>;
