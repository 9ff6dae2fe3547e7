//! Random models, and their solutions by brute force, for the tests of every later layer.

mod cases;
mod random_terms;
mod random_text;

use std::collections::BTreeMap;

use itertools::Itertools;

use super::Solution;
use crate::base::Span;
use crate::language::ground::{Constraint, Declaration, GroundModel, Notation, Objective};
use crate::language::term::{Datum, Kind, TermId, Terms, Valuation, VarId};
pub(crate) use cases::{case_model, cases, simplified};
pub(crate) use random_terms::random_ground_model;
pub(crate) use random_text::random_model_text;

/// Every value of a variable with a small domain.
pub(crate) fn values_of(terms: &Terms, variable: VarId) -> Vec<Datum> {
    let domain = terms.domain(variable).iter();
    match terms.kind_of(variable) {
        Kind::Set => domain.powerset().map(|held| Datum::Set(held.into_iter().collect())).collect(),
        _ => domain.map(Datum::Int).collect(),
    }
}

/// The solutions of the model's constraints, without those that break symmetry, in order.
pub(crate) fn solutions(model: &GroundModel) -> Vec<Solution> {
    solutions_of(model, &model.constraints.iter().map(|constraint| constraint.term).collect_vec())
}

/// Tries every assignment. It shares no logic with [`Enumerator`](super::Enumerator).
pub(crate) fn solutions_of(model: &GroundModel, constraints: &[TermId]) -> Vec<Solution> {
    let terms = &model.terms;
    let maximise = model.objective.is_some_and(|objective| objective.maximise);
    let mut best: BTreeMap<Vec<Datum>, Option<i64>> = BTreeMap::new();
    let domains = terms.variables().map(|variable| values_of(terms, variable));
    for values in domains.multi_cartesian_product() {
        let mut valuation =
            Valuation::new(terms, |variable| Some(values[variable.index()].clone()));
        let mut value = |term| valuation.value(term).and_then(|value| value.int()).unwrap();
        if constraints.iter().all(|&constraint| value(constraint) == 1) {
            let objective = model.objective.map(|objective| value(objective.term));
            let known = best.entry(values[..model.declared_count()].to_vec()).or_insert(objective);
            *known = if maximise { objective.max(*known) } else { objective.min(*known) };
        }
    }
    best.into_iter().map(|(values, objective)| Solution { values, objective }).collect()
}

/// A model whose first `declared` variables are named `v0`, `v1`, ...
pub(crate) fn model_of(
    terms: Terms,
    declared: usize,
    constraints: &[TermId],
    objective: Option<(TermId, bool)>,
) -> GroundModel {
    let span = Span::default();
    let declaration = |first: VarId| Declaration {
        name: format!("v{}", first.0),
        field: String::new(),
        span,
        axes: Vec::new(),
        first,
        values: Notation::Int,
        optional: false,
        has_small_domain: true,
    };
    let mut posted = Vec::new();
    for &term in constraints {
        Constraint { term, item: span, span }.post(&terms, &mut posted);
    }
    GroundModel {
        declarations: terms.variables().take(declared).map(declaration).collect(),
        constraints: posted,
        objective: objective.map(|(term, maximise)| Objective { term, maximise, span }),
        pinned: vec![false; terms.variable_count()],
        terms: terms.into(),
        ..GroundModel::default()
    }
}
