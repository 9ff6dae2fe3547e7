//! Reasons about sums, whose other parts it takes as unknown *atoms*.
//!
//! A goal follows if its negation and the linear facts around it have no solution even in fractions.
//! From `a = b` and `b = c` it so gets `a = c`, whatever the three are.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Prover;
use super::simplex::is_infeasible;
use crate::base::IntSet;
use crate::language::term::{Arg, Kind, Op, TermId, Terms, VarId};

const MOST_ROWS: usize = 150;
const MOST_LITERALS: u64 = 32;
/// A goal whose negation falls into more cases is left to other methods.
const MOST_CASES: usize = 8;

/// A constant plus multiples of atoms, none of them 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Form {
    pub parts: BTreeMap<TermId, i64>,
    pub constant: i64,
}

impl Form {
    pub fn of(terms: &Terms, term: TermId) -> Form {
        match terms.op(term) {
            Op::Int(constant) => Form { constant, ..Form::default() },
            Op::Linear(constant) => Form { constant, ..Form::of_arguments(terms, term) },
            Op::Not => Form { parts: [(terms.child(term, 0), -1)].into(), constant: 1 },
            _ => Form { parts: [(term, 1)].into(), constant: 0 },
        }
    }

    fn of_arguments(terms: &Terms, term: TermId) -> Form {
        Form {
            parts: terms.args(term).iter().map(|arg| (arg.term, arg.role)).collect(),
            constant: 0,
        }
    }

    pub fn difference(terms: &Terms, a: TermId, b: TermId) -> Option<Form> {
        let mut form = Form::of(terms, a);
        form.add(-1, &Form::of(terms, b)).map(|()| form)
    }

    /// `None` on overflow.
    pub fn add(&mut self, factor: i64, other: &Form) -> Option<()> {
        self.constant = self.constant.checked_add(other.constant.checked_mul(factor)?)?;
        for (&atom, own) in &other.parts {
            match self.parts.remove(&atom).unwrap_or(0).checked_add(own.checked_mul(factor)?)? {
                0 => {}
                sum => _ = self.parts.insert(atom, sum),
            }
        }
        Some(())
    }
}

/// A form between two bounds. The extremes of `i64` are none.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub form: Form,
    pub bounds: (i64, i64),
}

#[derive(Default)]
pub(super) struct Rows {
    all: Vec<Row>,
    of_atom: FxHashMap<TermId, Vec<usize>>,
}

/// The form that `test` is about, and the values of it with which the test holds.
fn comparison(terms: &Terms, test: TermId) -> Option<(Form, IntSet)> {
    let child = |at: usize| terms.child(test, at);
    match terms.op(test) {
        Op::AtMost(bound) => {
            Some((Form::of_arguments(terms, test), IntSet::range(i64::MIN, bound)))
        }
        Op::Eq if terms.kind(child(0)) <= Kind::Int => {
            Some((Form::difference(terms, child(0), child(1))?, IntSet::single(0)))
        }
        Op::In => Some((
            Form::of(terms, child(0)),
            terms.as_set(child(1))?.intersect(&terms.possible(child(0))),
        )),
        Op::Not => {
            let (form, values) = comparison(terms, child(0))?;
            let is_of_one = terms.op(child(0)) == Op::In;
            Some((
                form,
                if is_of_one { terms.possible(terms.child(child(0), 0)) } else { IntSet::all() }
                    .minus(&values),
            ))
        }
        _ => None,
    }
}

impl Prover<'_> {
    pub(super) fn follows_linearly(&mut self, goal: TermId) -> bool {
        let negation = self.normaliser.terms.not(goal);
        self.refutes_linearly(negation)
    }

    pub fn refutes_linearly(&mut self, term: TermId) -> bool {
        let denied = self
            .conjuncts(term)
            .into_iter()
            .filter_map(|it| comparison(&self.normaliser.terms, it));
        let ranges = |(form, values): (Form, IntSet)| {
            values.ranges().iter().map(|&bounds| Row { form: form.clone(), bounds }).collect_vec()
        };
        let choices = denied.map(ranges).collect_vec();
        let count = choices.iter().fold(1_usize, |count, rows| count.saturating_mul(rows.len()));
        !choices.is_empty()
            && count <= MOST_CASES
            && choices.into_iter().multi_cartesian_product().all(|rows| self.refutes(rows))
    }

    pub(super) fn are_linearly_equal(&mut self, a: TermId, b: TermId) -> bool {
        let Some(form) = Form::difference(&self.normaliser.terms, a, b) else { return false };
        self.is_zero_by_literals(&form) == Some(true)
            || [(i64::MIN, -1), (1, i64::MAX)]
                .into_iter()
                .all(|bounds| self.refutes(vec![Row { form: form.clone(), bounds }]))
    }

    /// Writes each atom as a sum over literals where it can, and sees whether all cancel.
    fn is_zero_by_literals(&mut self, form: &Form) -> Option<bool> {
        let mut rest = Form { constant: form.constant, ..Form::default() };
        let mut weights: FxHashMap<(VarId, i64), i128> = FxHashMap::default();
        for (&atom, &factor) in &form.parts {
            let is_unary = self.normaliser.table(atom).is_some();
            let sum = if is_unary { None } else { self.as_sum_of_exclusive(atom) };
            rest.add(factor, &sum.unwrap_or_else(|| Form::of(&self.normaliser.terms, atom)))?;
        }
        for (&atom, &factor) in &rest.parts {
            let (variable, table) = self.normaliser.table(atom)?;
            for (value, entry) in table {
                let literal = self
                    .aliases
                    .get(&variable)
                    .map_or((variable, value), |aliases| aliases[&value]);
                *weights.entry(literal).or_default() += i128::from(factor) * i128::from(entry);
            }
        }
        // One literal of each variable holds, so equal weights add up to one of them.
        let weight = |variable: VarId| {
            let values = self.normaliser.terms.domain(variable).iter();
            values
                .map(|value| weights.get(&(variable, value)).copied().unwrap_or(0))
                .all_equal_value()
                .ok()
        };
        let total: Option<i128> = weights.keys().map(|it| it.0).unique().map(weight).sum();
        Some(total? + i128::from(rest.constant) == 0)
    }

    /// Whether `rows` contradict the linear facts that are nearest to them.
    fn refutes(&mut self, mut rows: Vec<Row>) -> bool {
        let facts = self.rows.take().unwrap_or_else(|| self.linear_facts());
        let (mut seen_atoms, mut seen_rows, mut next) =
            (FxHashSet::default(), FxHashSet::default(), 0);
        while next < rows.len() && rows.len() < MOST_ROWS {
            for atom in rows[next]
                .form
                .parts
                .keys()
                .copied()
                .filter(|&it| seen_atoms.insert(it))
                .collect_vec()
            {
                let own = facts
                    .of_atom
                    .get(&atom)
                    .into_iter()
                    .flatten()
                    .filter(|&&at| seen_rows.insert(at));
                rows.extend(
                    own.take((2 * MOST_ROWS).saturating_sub(rows.len()))
                        .map(|&at| facts.all[at].clone()),
                );
                if rows.len() < 2 * MOST_ROWS {
                    rows.extend(self.rows_of_atom(atom, &facts, &mut seen_atoms));
                }
            }
            next += 1;
        }
        self.rows = Some(facts);
        let super::Normaliser { terms, budget, .. } = &mut self.normaliser;
        !terms.overflowed() && is_infeasible(&rows, |atom| terms.bounds(atom), budget)
    }

    fn linear_facts(&mut self) -> Rows {
        self.normaliser.budget.spent += 4 * self.facts.len() as u64;
        let stated =
            (0..self.facts.len()).map(|at| self.sharpened(self.facts[at].term)).collect_vec();
        let (terms, mut rows) = (&self.normaliser.terms, Rows::default());
        for (form, values) in stated.into_iter().filter_map(|fact| comparison(terms, fact)) {
            if let Some(bounds) = IntSet::min(&values)
                .zip(IntSet::max(&values))
                .filter(|&it| it != (i64::MIN, i64::MAX))
            {
                form.parts
                    .keys()
                    .for_each(|&atom| rows.of_atom.entry(atom).or_default().push(rows.all.len()));
                rows.all.push(Row { form, bounds });
            }
        }
        rows
    }

    /// `a < b` for `a <= b`, if the two are known to differ.
    fn sharpened(&mut self, fact: TermId) -> TermId {
        let terms = &self.normaliser.terms;
        let (Op::AtMost(0), &[Arg { role: -1, term: b }, Arg { role: 1, term: a }]) =
            (terms.op(fact), terms.args(fact))
        else {
            return fact;
        };
        let differ = self.normaliser.differ(a, b);
        if self.knows(differ) { self.normaliser.terms.lt(a, b) } else { fact }
    }

    /// What the operator of an atom says. An equation with one factor of a product holds times the other.
    fn rows_of_atom(
        &mut self,
        atom: TermId,
        facts: &Rows,
        seen: &mut FxHashSet<TermId>,
    ) -> Vec<Row> {
        let terms = &mut self.normaliser.terms;
        let natural = |terms: &Terms, term: TermId| Row {
            form: Form::of(terms, term),
            bounds: (0, i64::MAX),
        };
        match (terms.op(atom), terms.args(atom).to_vec().as_slice()) {
            (Op::Min, operands) => {
                let gaps = operands
                    .iter()
                    .map(|it| terms.weighted_sum([(1, it.term), (-1, atom)], 0))
                    .collect_vec();
                gaps.into_iter().map(|gap| natural(terms, gap)).collect()
            }
            // A variable has just one of its values.
            (Op::In, [entry, values])
                if terms.as_set(values.term).is_some_and(|it| it.len() == 1)
                    && let Some(variable) = terms.as_variable(entry.term)
                    && terms.domain(variable).len() <= MOST_LITERALS =>
            {
                let values = terms.domain(variable).iter().collect_vec();
                let literals =
                    values.into_iter().map(|it| (1, terms.in_set(entry.term, &IntSet::single(it))));
                let literals = literals.collect_vec();
                let zero = terms.weighted_sum(literals, -1);
                Vec::from_iter(
                    seen.insert(zero).then(|| Row { form: Form::of(terms, zero), bounds: (0, 0) }),
                )
            }
            // The remainder has the dividend's sign.
            (Op::Div, [a, b]) if let Some(divisor @ 1..) = terms.as_int(b.term) => {
                let (low, high) = terms.bounds(a.term);
                let remainder = terms.weighted_sum([(1, a.term), (-divisor, atom)], 0);
                let bounds = (low.clamp(1 - divisor, 0), high.clamp(0, divisor - 1));
                vec![Row { form: Form::of(terms, remainder), bounds }]
            }
            (Op::Distance, [a, b]) => {
                let gaps = [1, -1].map(|sign| {
                    terms.weighted_sum([(1, atom), (sign, a.term), (-sign, b.term)], 0)
                });
                gaps.map(|gap| natural(terms, gap)).into()
            }
            (Op::Product, [a, b]) if (a.role, b.role) == (1, 1) => {
                let mut rows = Vec::new();
                for (own, other) in [(a.term, b.term), (b.term, a.term)] {
                    let around =
                        facts.of_atom.get(&own).into_iter().flatten().map(|&at| &facts.all[at]);
                    for Row { form, bounds } in
                        around.filter(|row| row.bounds.0 == row.bounds.1).take(4)
                    {
                        let products = form
                            .parts
                            .iter()
                            .map(|(&it, &factor)| (factor, terms.product(&[it, other])));
                        let parts = products
                            .chain([(form.constant, other), (bounds.0.saturating_neg(), other)])
                            .collect_vec();
                        let zero = terms.weighted_sum(parts, 0);
                        rows.extend(
                            seen.insert(zero)
                                .then(|| Row { form: Form::of(terms, zero), bounds: (0, 0) }),
                        );
                    }
                }
                rows
            }
            _ => Vec::new(),
        }
    }
}
