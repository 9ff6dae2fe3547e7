//! What keeps a candidate from being a symmetry.

use itertools::Itertools;

use super::check::Checker;
use super::detector::live_terms;
use super::sorts::Sorts;
use super::{Candidate, Detector};
use crate::algebra::graph::KnownGroups;
use crate::base::{Span, Stop, Stopped};
use crate::language::ground::GroundModel;
use crate::language::term::VarId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    /// The domain of the first does not become that of the second, which may be the same variable.
    Domain(VarId, VarId),
    /// Something that could not be analysed holds this variable still.
    Pinned(VarId),
    /// The constraints of this item do not map onto constraints.
    Constraint(Span),
    Objective(Span),
}

/// The first domain that stands in the way; or else up to `most` items, the objective last.
pub(crate) fn obstacles(
    model: &GroundModel,
    candidate: &Candidate<'_>,
    most: usize,
    stop: &Stop,
) -> Result<Vec<Obstacle>, Stopped> {
    if let Some(obstacle) = of_variables(model, candidate) {
        return Ok(vec![obstacle]);
    }
    let items = model.constraints.iter().copied().into_group_map_by(|constraint| constraint.item);
    let items = items.into_iter().sorted_unstable_by_key(|item| item.0);
    let parts = items.map(|(item, constraints)| (Obstacle::Constraint(item), constraints, None));
    let goal = model.objective.map(|goal| (Obstacle::Objective(goal.span), Vec::new(), Some(goal)));
    let (mut alone, mut found) = (model.clone(), Vec::new());
    for (obstacle, constraints, objective) in parts.chain(goal) {
        (alone.constraints, alone.objective) = (constraints, objective);
        if !maps_into(&alone, model, candidate, stop)? {
            found.push(obstacle);
        }
        if found.len() == most {
            break;
        }
    }
    Ok(found)
}

/// The first part of an item that does not map onto constraints of the model.
pub(crate) fn part_at_fault(
    model: &GroundModel,
    candidate: &Candidate<'_>,
    item: Span,
    stop: &Stop,
) -> Option<Span> {
    let own = model.constraints.iter().copied().filter(|constraint| constraint.item == item);
    let parts = own.into_group_map_by(|constraint| constraint.span);
    let mut alone = GroundModel { objective: None, ..model.clone() };
    for (part, constraints) in parts.into_iter().sorted_unstable_by_key(|part| part.0) {
        alone.constraints = constraints;
        if !maps_into(&alone, model, candidate, stop).ok()? {
            return Some(part);
        }
    }
    None
}

/// Whether `candidate` is proved to be a symmetry. Unlike a [`Detector`], it needs no search first.
pub(crate) fn holds(
    model: &GroundModel,
    candidate: &Candidate<'_>,
    stop: &Stop,
) -> Result<bool, Stopped> {
    maps_into(model, model, candidate, stop)
}

fn of_variables(model: &GroundModel, candidate: &Candidate<'_>) -> Option<Obstacle> {
    let terms = &model.terms;
    let affected =
        candidate.variables.support().map(VarId).chain(candidate.relabelled.iter().copied());
    affected.into_iter().find_map(|variable| {
        let (image, domain) =
            (VarId(candidate.variables.image(variable.0)), terms.domain(variable));
        let is_relabelled = candidate.relabelled.binary_search(&variable).is_ok()
            && candidate.values.moves_any_of(domain);
        let expected =
            if is_relabelled { candidate.values.image_of_set(domain) } else { domain.clone() };
        if expected != *terms.domain(image)
            || terms.kind_of(variable) != terms.kind_of(image)
            || !model.share_notation(variable, image)
        {
            return Some(Obstacle::Domain(variable, image));
        }
        (model.pinned[variable.index()] && (is_relabelled || image != variable))
            .then_some(Obstacle::Pinned(variable))
    })
}

/// Whether the constraints of `part` become constraints of `whole`, which has the same terms.
fn maps_into(
    part: &GroundModel,
    whole: &GroundModel,
    candidate: &Candidate<'_>,
    stop: &Stop,
) -> Result<bool, Stopped> {
    stop.check()?;
    let live = live_terms(part);
    let sorts = if candidate.values.is_identity() {
        Sorts::default()
    } else {
        Sorts::new(part, &live, stop)?
    };
    let Some(mapping) = candidate.mapping(part, &sorts) else { return Ok(false) };
    let accepts = |target| Checker::new(target, &live).accepts(part, &sorts, &mapping);
    if accepts(part) || (part.constraints.len() < whole.constraints.len() && accepts(whole)) {
        return Ok(true);
    }
    let mut variables = live.iter().filter_map(|&term| part.terms.as_variable(term));
    if variables.all(|variable| variable.index() < part.declared_count()) {
        return Ok(false);
    }
    let mut detector = Detector::new(part, &live, sorts, stop)?;
    detector.search(part, &live, &KnownGroups::default(), stop);
    let holds = detector.holds(part, candidate, stop);
    stop.check().map(|()| holds)
}
