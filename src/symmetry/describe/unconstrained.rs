//! Variables that can take any value of their domains, whatever the others take. Most variables
//! of a model that is half typed are like that.

use itertools::Itertools;

use super::findings::Narrator;
use super::{Finding, Source};
use crate::algebra::group::product;
use crate::base::Code;
use crate::base::words::listed;
use crate::language::ground::GroundModel;
use crate::language::term::{Kind, VarId};
use crate::symmetry::detect::{Detector, Symmetries};

/// For each declared variable, whether it is open and no constraint of the simplified model
/// mentions it.
pub(super) fn flags(model: &GroundModel) -> Vec<bool> {
    let (terms, is_live) = (&model.terms, model.terms.reachable(model.roots()));
    let is_free = |variable: VarId| {
        !is_live[terms.term_of(variable).index()]
            && !terms.is_fixed(variable)
            && !model.pinned[variable.index()]
    };
    terms.variables().take(model.declared_count()).map(is_free).collect()
}

/// Whether the group sends any value of the variable to any other.
pub(super) fn is_arbitrary(
    model: &GroundModel,
    symmetries: &Symmetries,
    detector: &mut Detector,
    variable: VarId,
) -> bool {
    let slot = &symmetries.layout.slots()[variable.index()];
    let mut orbits =
        slot.domain.iter().map(|value| detector.orbit_of_value(model, variable, value));
    slot.is_split
        && !slot.is_set
        && !model.declaration_of(variable).optional
        && (model.terms.kind_of(variable) == Kind::Bool
            || orbits.all_equal_value().is_ok_and(|orbit| orbit.is_some()))
}

impl Narrator<'_> {
    /// `None` also where the model has no solution, so that no variable can take any value.
    pub fn unconstrained(&self) -> Option<Finding> {
        let (description, model) = (self.description, self.model?);
        let variables = description.unconstrained.clone();
        if variables.is_empty() || description.contradiction.is_some() {
            return None;
        }
        let (narrowed, untouched): (Vec<VarId>, Vec<VarId>) =
            variables.iter().partition(|variable| model.narrowed.binary_search(variable).is_ok());
        let clauses = [
            (
                &untouched,
                ["nothing but its domain constrains", "nothing but their domains constrains"],
            ),
            (
                &narrowed,
                [
                    "the constraints only narrow the domain of",
                    "the constraints only narrow the domains of",
                ],
            ),
        ];
        let mut clauses =
            clauses.into_iter().filter(|clause| !clause.0.is_empty()).map(|(variables, words)| {
                format!(
                    "{} {}",
                    words[usize::from(variables.len() > 1)],
                    self.exactly(model, variables)
                )
            });
        let hint = match (
            untouched.is_empty(),
            narrowed.is_empty() && self.are_whole_arrays(model, &untouched),
        ) {
            (true, _) => "only domains narrowed",
            (_, true) => "unconstrained",
            _ => "partly unconstrained",
        };
        let factors =
            description.factors.iter().filter(|factor| description.is_unconstrained(factor));
        let order =
            factors.map(|factor| factor.order.clone()).collect::<Option<Vec<_>>>().map(product);
        Some(Finding {
            code: Code::Unconstrained,
            claim: clauses.join(", and "),
            claim_on_any_data: None,
            reason: None,
            hint: hint.to_owned(),
            order_text: String::new(),
            order,
            detail: None,
            for_all_data: false,
            arrays: self.arrays_of(&variables),
            variables,
            source: Source::Unconstrained,
        })
    }

    fn are_whole_arrays(&self, model: &GroundModel, variables: &[VarId]) -> bool {
        let sizes =
            self.arrays_of(variables).into_iter().map(|array| model.declarations[array].len());
        sizes.sum::<usize>() == variables.len()
    }

    /// As [`variables`](Narrator::variables), but an array with a fixed cell is not named as a
    /// whole, since something may constrain that cell.
    fn exactly(&self, model: &GroundModel, variables: &[VarId]) -> String {
        if self.are_whole_arrays(model, variables) {
            return self.variables(variables);
        }
        listed(variables.iter().map(|&variable| format!("`{}`", model.name(variable))), 5)
    }
}
