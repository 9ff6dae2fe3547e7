//! Operations on sets of integers.

use super::store::Children;
use super::{Kind, Op, TermId, Terms};
use crate::base::IntSet;

impl Terms {
    pub fn member(&mut self, element: TermId, set: TermId) -> TermId {
        if let Some(members) = self.as_set(set) {
            return self.in_set(element, &members.clone());
        }
        if self.as_int(element).is_some_and(|value| !self.possible(set).contains(value)) {
            return TermId::FALSE;
        }
        self.predicate(Op::In, &[element, set])
    }

    pub fn subset(&mut self, inner: TermId, outer: TermId) -> TermId {
        match self.as_set(outer).map(|outer| self.possible(inner).is_subset(outer)) {
            Some(true) => TermId::TRUE,
            Some(false) if self.is_constant(inner) => TermId::FALSE,
            _ if inner == outer => TermId::TRUE,
            _ => self.predicate(Op::Subset, &[inner, outer]),
        }
    }

    pub fn card(&mut self, set: TermId) -> TermId {
        let most = i64::try_from(self.possible(set).len()).unwrap_or(i64::MAX);
        if self.is_constant(set) || most == 0 {
            return self.int(most);
        }
        self.positional(Op::Card, &[set], Kind::Int, (0, most))
    }

    pub fn union(&mut self, sets: &[TermId]) -> TermId {
        self.lattice(Op::Union, sets, IntSet::empty(), IntSet::union)
    }

    /// `sets` is not empty.
    pub fn intersect(&mut self, sets: &[TermId]) -> TermId {
        self.lattice(Op::Intersect, sets, IntSet::all(), IntSet::intersect)
    }

    fn lattice(
        &mut self,
        op: Op,
        sets: &[TermId],
        unit: IntSet,
        join: fn(&IntSet, &IntSet) -> IntSet,
    ) -> TermId {
        let mut flat = self.flatten(op, sets);
        let constants = flat.iter().filter_map(|&set| self.as_set(set));
        let constant = constants.fold(unit.clone(), |all, set| join(&all, set));
        flat.retain(|set| !self.is_constant(*set));
        if flat.is_empty() || (op == Op::Intersect && constant.is_empty()) {
            return self.set(&constant);
        }
        let given = if op == Op::Union { sets } else { &[] };
        let bounds = self.hull(flat.iter().chain(given).copied());
        if constant != unit {
            flat.push(self.set(&constant));
        }
        if let [only] = flat[..] { only } else { self.commutative(op, &flat, Kind::Set, bounds) }
    }

    pub fn diff(&mut self, a: TermId, b: TermId) -> TermId {
        match (self.as_set(a), self.as_set(b)) {
            (Some(a), Some(b)) => self.set(&a.minus(b)),
            (_, Some(b)) if b.is_empty() => a,
            _ => self.positional(Op::Diff, &[a, b], Kind::Set, self.bounds(a)),
        }
    }

    pub fn symdiff(&mut self, a: TermId, b: TermId) -> TermId {
        match (self.as_set(a), self.as_set(b)) {
            (Some(a), Some(b)) => self.set(&a.minus(b).union(&b.minus(a))),
            _ => self.commutative(Op::SymDiff, &[a, b], Kind::Set, self.hull([a, b])),
        }
    }

    /// The set literal of these integer terms.
    pub fn set_of(&mut self, elements: &[TermId]) -> TermId {
        if let Some(members) = elements.iter().map(|&element| self.as_int(element)).collect() {
            return self.set(&members);
        }
        let distinct: Children = self.flatten(Op::SetOf, elements);
        self.commutative(Op::SetOf, &distinct, Kind::Set, self.hull(elements.iter().copied()))
    }
}
