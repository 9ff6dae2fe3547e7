//! Reasons about Booleans of which at most one holds.
//!
//! If no row of a board has two queens, a term over one row has few cases: no queen, or one in each
//! place. So `exists(row)` is `sum(row)`, and the rows in use are as many as the columns in use.

use rustc_hash::FxHashMap;

use super::Prover;
use super::linear::Form;
use crate::base::IntSet;
use crate::language::term::{Datum, TermId, Valuation, VarId};
use crate::symmetry::solutions::Enumerator;

const MOST_BOOLEANS: usize = 100;
const STEPS_TO_PROPAGATE: u64 = 200_000;

#[derive(Default)]
pub(super) struct Exclusions {
    search: Option<Enumerator>,
    /// For each Boolean, those that propagation makes false once it is true, ascending.
    excluded: FxHashMap<VarId, Vec<VarId>>,
}

impl Prover<'_> {
    pub(super) fn follows_by_exclusion(&mut self, goal: TermId) -> bool {
        self.as_sum_of_exclusive(goal) == Some(Form { constant: 1, ..Form::default() })
    }

    /// The term as a sum over its variables, if they are Booleans that exclude one another.
    pub(super) fn as_sum_of_exclusive(&mut self, term: TermId) -> Option<Form> {
        let scope = self.normaliser.scope(term).ok()?;
        let is_boolean = |&it: &VarId| {
            it.index() < self.model.declared_count()
                && *self.model.terms.domain(it) == IntSet::range(0, 1)
        };
        if !(2..=MOST_BOOLEANS).contains(&scope.len()) || !scope.iter().all(is_boolean) {
            return None;
        }
        for (at, &variable) in scope.iter().enumerate() {
            let excluded = self.excluded_by(variable);
            scope[at + 1..].iter().try_for_each(|it| excluded.binary_search(it).ok().map(drop))?;
        }
        let terms = &self.normaliser.terms;
        let value = |only: Option<VarId>| {
            Valuation::new(terms, |it| Some(Datum::from(Some(it) == only))).value(term)?.int()
        };
        let mut form = Form { constant: value(None)?, ..Form::default() };
        for variable in scope {
            form.add(
                value(Some(variable))?.checked_sub(form.constant)?,
                &Form::of(terms, terms.term_of(variable)),
            )?;
        }
        Some(form)
    }

    fn excluded_by(&mut self, variable: VarId) -> &[VarId] {
        let (Exclusions { search, excluded }, budget) =
            (&mut self.exclusions, &mut self.normaliser.budget);
        excluded.entry(variable).or_insert_with(|| {
            let search = search.get_or_insert_with(|| Enumerator::of(self.model));
            let before = search.steps();
            let fixed = search
                .restart()
                .allow(STEPS_TO_PROPAGATE, budget.stop())
                .fix(variable, &Datum::Int(1))
                .propagated();
            budget.spent += search.steps() - before;
            fixed.into_iter().filter(|it| it.1 == 0).map(|it| it.0).collect()
        })
    }
}
