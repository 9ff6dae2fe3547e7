//! Takes in the group of a graph of literals, which was found apart from those of the terms.

use super::join::{renumbered, split};
use super::literal::{Encoding, LiteralGroup};
use super::{Symmetries, Symmetry};
use crate::base::Stop;
use crate::ground::GroundModel;
use crate::group::{Group, Perm};
use crate::term::VarId;

/// Makes `symmetries` the group that both generate.
pub(super) fn join(
    model: &GroundModel,
    symmetries: &mut Symmetries,
    encoding: &Encoding,
    stop: &Stop,
) {
    let group = encoding.group(stop);
    let is_inside = contains(encoding, symmetries, stop);
    if group.generators.is_empty() || (is_inside && group.order <= symmetries.order) {
        return;
    }
    let Some(mut joined) = extended(model, symmetries, &group, stop) else { return };
    let order = match is_inside && group.finished {
        true => Ok(group.order),
        false => Group::new(
            joined.generators.iter().map(|each| each.on_points(&joined.layout)).collect(),
        )
        .order(stop),
    };
    if let Some(order) = order.ok().filter(|order| *order > symmetries.order) {
        joined.order = order;
        *symmetries = joined;
    }
}

/// Makes `symmetries` exactly `group`, if that contains it.
pub(super) fn replace(
    model: &GroundModel,
    symmetries: &mut Symmetries,
    encoding: &Encoding,
    group: &LiteralGroup,
    stop: &Stop,
) -> bool {
    let is_inside = group.finished && contains(encoding, symmetries, stop);
    let Some(joined) = is_inside.then(|| extended(model, symmetries, group, stop)).flatten() else {
        return false;
    };
    *symmetries = Symmetries { order: group.order.clone(), ..joined };
    true
}

fn contains(encoding: &Encoding, symmetries: &Symmetries, stop: &Stop) -> bool {
    symmetries.generators.iter().all(|generator| {
        let translated =
            encoding.translate(&symmetries.layout, &generator.on_points(&symmetries.layout));
        translated.is_some_and(|perm| encoding.contains(&perm, stop))
    })
}

/// `symmetries` with those generators of `group` that it lacks, and its old order. `None` if one of
/// them moves a variable whose literals cannot be listed.
fn extended(
    model: &GroundModel,
    symmetries: &Symmetries,
    group: &LiteralGroup,
    stop: &Stop,
) -> Option<Symmetries> {
    let (mut joined, theirs) = (symmetries.clone(), &group.layout);
    let known = symmetries.variable_group().chain(&[], stop).ok()?;
    let is_known = |perm: &&Perm| match Symmetry::from_points((*perm).clone(), theirs) {
        Symmetry::Variables(perm) => known.contains(&perm),
        Symmetry::Literals(_) => false,
    };
    let new: Vec<&Perm> = group.generators.iter().filter(|perm| !is_known(perm)).collect();
    let affected =
        new.iter().flat_map(|perm| perm.support()).map(|point| theirs.variable_of(point));
    if !affected.clone().all(|variable| theirs.slots()[variable].is_split) {
        return None;
    }
    split(model, &mut joined, affected.map(|variable| VarId(variable as u32)));
    let known = joined.group().chain(&[], stop).ok()?;
    let new = new.into_iter().map(|perm| renumbered(perm, theirs, &joined.layout));
    joined.generators.extend(new.filter(|perm| !known.contains(perm)).map(Symmetry::Literals));
    Some(joined)
}
