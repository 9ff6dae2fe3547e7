//! Finds the symmetries that the model's own rules leave whole.
//!
//! Sorting bins by their loads says nothing of like items. Their swaps keep those rules, so
//! constraints against them can join, whatever the rules are.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::algebra::group::Perm;
use crate::base::Stop;
use crate::language::ground::GroundModel;
use crate::language::term::VarId;
use crate::symmetry::breaking::Context;
use crate::symmetry::describe::{Family, Finding, Source};
use crate::symmetry::detect::{Candidate, Relabelling, holds};

/// Of the model, for all the checks together.
const MOST_TERMS_CHECKED: usize = 5_000_000;

/// For each finding, whether its symmetries are proved to keep all the rules.
pub(super) fn findings(context: Context<'_>, stop: &Stop) -> Vec<bool> {
    let (description, Some((model, _))) = (context.description, context.ground) else {
        return Vec::new();
    };
    let is_used = model.terms.reachable(model.breaking.iter().map(|constraint| constraint.term));
    let is_touched = |variable: &VarId| is_used[model.terms.term_of(*variable).index()];
    // Through a variable that follows from the others, a rule can reach any of them.
    let in_model = model.terms.reachable(model.roots());
    let mut locals = model.terms.variables().skip(model.declared_count());
    let mut recomputed =
        description.recomputed_arrays().iter().flat_map(|&it| model.declarations[it].variables());
    let is_known = model.unread_breaking.is_empty()
        && !locals.any(|it| is_touched(&it) && in_model[model.terms.term_of(it).index()])
        && !recomputed.any(|it| is_touched(&it));
    let factors =
        description.factors.iter().filter(|factor| factor.variables.iter().any(is_touched));
    let taken: FxHashSet<_> = factors.flat_map(|factor| &factor.variables).collect();

    let rules =
        GroundModel { constraints: model.breaking.clone(), objective: None, ..model.clone() };
    let mut checks = 0..MOST_TERMS_CHECKED / model.terms.len();
    let mut keeps = |candidate: &Candidate<'_>| {
        checks.next().is_some() && holds(&rules, candidate, stop) == Ok(true)
    };
    let remains = |finding: &Finding| match &finding.source {
        _ if !is_known => false,
        _ if !finding.variables.iter().any(|it| taken.contains(it) || is_touched(it)) => true,
        Source::Classes(classes) => classes.iter().all(|&at| {
            let class = description.classes[at].iter().map(|it| it.0).collect_vec();
            let cycle = Perm::from_bijection(class.iter().copied().circular_tuple_windows());
            [Perm::swap(class[0], class[1]), cycle]
                .into_iter()
                .all(|it| keeps(&Candidate::of_variables(it)))
        }),
        Source::Families(families) => families.iter().all(|&at| {
            let Family { role, classes, .. } = &description.families[at];
            (0..role.slice_count(model)).cartesian_product(classes).all(|(slice, class)| {
                let part = role.in_slice(model, slice);
                let maps = [Relabelling::swap(class[0], class[1]), Relabelling::cycle(class)];
                maps.iter().all(|map| part.candidate(map).is_some_and(|it| keeps(&it)))
            })
        }),
        _ => false,
    };
    description.findings.iter().map(remains).collect()
}
