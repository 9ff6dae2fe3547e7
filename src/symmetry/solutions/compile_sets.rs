//! From set terms to one Boolean cell for each possible member.

use std::sync::Arc;

use super::End;
use super::compile::Compiler;
use super::function::Operand;
use super::rules::Rule;
use super::view::View;
use crate::base::IntSet;
use crate::language::term::{Op, TermId};

/// The most cells and operands that one operation on sets may add.
const MOST_MEMBERS: u64 = 1 << 18;
/// The most cells, past which no set is spelled out.
const MOST_CELLS: usize = 1 << 22;

impl Compiler<'_> {
    pub(super) fn set(&mut self, term: TermId) -> Result<Operand, End> {
        let terms = self.terms;
        let universe = match terms.op(term) {
            Op::Set(members) => return Ok(Operand::ConstantSet(terms.members(members).clone())),
            Op::Named(..) => return Err(End::NoMeaning),
            _ => self.universe_from_children(term),
        };
        let (choices, index) = match terms.op(term) {
            Op::Element => (terms.children(terms.child(term, 0)).collect(), self.position(term)),
            Op::IfThenElse => {
                (vec![terms.child(term, 2), terms.child(term, 1)], self.view(terms.child(term, 0)))
            }
            _ => (terms.children(term).collect::<Vec<_>>(), View::FALSE),
        };
        self.afford(&universe, choices.len())?;
        let members =
            universe.iter().map(|value| (value, self.member(term, &choices, index, value)));
        Ok(Operand::Set(members.collect()))
    }

    /// Whether `term` holds `value`. `index` chooses among the operands, where `term` makes a choice.
    fn member(&mut self, term: TermId, operands: &[TermId], index: View, value: i64) -> View {
        let op = self.terms.op(term);
        let has = |&operand: &TermId| match op {
            Op::SetOf => self.equals(self.view(operand), value),
            _ => self.holds(operand, value),
        };
        let each: Vec<View> = operands.iter().map(has).collect();
        match op {
            Op::Union | Op::SetOf => self.any(each),
            Op::Intersect => self.all(each),
            Op::Diff => self.all(vec![each[0], each[1].not()]),
            Op::SymDiff => self.equal(each[0], each[1]).not(),
            Op::Element | Op::IfThenElse => self.select(Arc::from(each), index, (0, 1)),
            _ => self.cells.add(&IntSet::range(0, 1)),
        }
    }

    fn afford(&self, members: &IntSet, operands: usize) -> Result<(), End> {
        let fits = members.len().saturating_mul(operands.max(1) as u64) <= MOST_MEMBERS;
        if fits && self.cells.count() <= MOST_CELLS { Ok(()) } else { Err(End::Unbounded) }
    }

    /// The possible members of a set that has its cells, or the values of an integer.
    fn universe(&self, term: TermId) -> IntSet {
        match self.operand(term) {
            Operand::Set(members) => members.iter().map(|member| member.0).collect(),
            _ => self.terms.possible(term),
        }
    }

    fn universe_from_children(&self, term: TermId) -> IntSet {
        let terms = self.terms;
        let of = |parent: TermId| terms.children(parent).map(|child| self.universe(child));
        let unite = |all: IntSet, more: IntSet| all.union(&more);
        match terms.op(term) {
            Op::Var(_) => terms.possible(term),
            Op::Intersect => of(term).fold(IntSet::all(), |all, set| all.intersect(&set)),
            Op::Diff => self.universe(terms.child(term, 0)),
            Op::Element => of(terms.child(term, 0)).fold(IntSet::empty(), unite),
            Op::IfThenElse => of(term).skip(1).fold(IntSet::empty(), unite),
            _ => of(term).fold(IntSet::empty(), unite),
        }
    }

    /// Whether `set` holds a constant.
    pub(super) fn holds(&self, set: TermId, value: i64) -> View {
        match self.operand(set) {
            Operand::Set(members) => {
                let found = members.binary_search_by_key(&value, |member| member.0);
                found.map_or(View::FALSE, |position| members[position].1)
            }
            Operand::ConstantSet(members) if members.contains(value) => View::TRUE,
            _ => View::FALSE,
        }
    }

    pub(super) fn element_of(&mut self, element: View, set: TermId) -> View {
        if let Some(value) = self.cells.value(element) {
            return self.holds(set, value);
        }
        let members = self.universe(set);
        if self.terms.is_constant(set) {
            let sides = Box::new([members.clone(), members.complement()]);
            return self.define((0, 1), |holds| Rule::Member { element, sides, holds });
        }
        let case = |value: i64| {
            let both = vec![self.equals(element, value), self.holds(set, value)];
            self.all(both)
        };
        let cases = members.iter().map(case).collect();
        self.any(cases)
    }

    pub(super) fn subset(&mut self, inner: TermId, outer: TermId) -> Result<View, End> {
        let members = self.universe(inner);
        if self.terms.is_constant(inner) && !members.is_subset(&self.universe(outer)) {
            return Ok(View::FALSE);
        }
        self.afford(&members, 1)?;
        let kept = |value| self.any(vec![self.holds(inner, value).not(), self.holds(outer, value)]);
        let each = members.iter().map(kept).collect();
        Ok(self.all(each))
    }

    pub(super) fn same_set(&mut self, a: TermId, b: TermId) -> Result<View, End> {
        let both = vec![self.subset(a, b)?, self.subset(b, a)?];
        Ok(self.all(both))
    }

    pub(super) fn cardinality(&mut self, set: TermId) -> Result<View, End> {
        let members = self.universe(set);
        self.afford(&members, 1)?;
        let parts = members.iter().map(|value| (1, self.holds(set, value))).collect();
        Ok(self.sum(parts, 0, (0, members.len() as i64)))
    }
}
