//! Takes in the group of a graph of literals, which was found apart from those of the terms.

use itertools::Itertools;

use super::join::{renumbered, split};
use super::literal::{Encoding, LiteralGroup};
use super::{Symmetries, Symmetry, SymmetryKind};
use crate::algebra::group::{Group, Layout, Members, Perm};
use crate::base::Stop;
use crate::language::ground::GroundModel;
use crate::language::term::VarId;

/// Two groups that overlap are joined only while the order of the result is quick to find.
const MOST_COUNTED_BITS: u64 = 80;

/// Makes `symmetries` the group that both generate.
pub(super) fn join(
    model: &GroundModel,
    symmetries: &mut Symmetries,
    encoding: &Encoding,
    mut group: LiteralGroup,
    stop: &Stop,
) {
    let count = group.generators.len();
    group.generators.retain(|perm| !is_piecemeal(perm, &group.layout));
    group.finished &= group.generators.len() == count;
    let is_inside = contains(encoding, symmetries, stop);
    let is_known = is_inside && group.finished;
    let is_countable =
        is_known || group.order.bits() + symmetries.order.bits() <= MOST_COUNTED_BITS;
    if group.generators.is_empty()
        || !is_countable
        || (is_inside && group.order <= symmetries.order)
    {
        return;
    }
    let Some(mut joined) = extended(model, symmetries, &group, stop)
        .filter(|joined| joined.generators != symmetries.generators)
    else {
        return;
    };
    let order = match is_known {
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

/// Whether it trades a few literals between variables and leaves them half their own or more. Such
/// literals are two names for one fact, as `f[1]=2` and `g[2]=1` are under `inverse`, or occur in no
/// solution; and a modeller learns nothing from that.
fn is_piecemeal(perm: &Perm, layout: &Layout) -> bool {
    let symmetry = Symmetry::Literals(perm.clone());
    let variables = symmetry.links(layout).into_iter().map(|link| link.0 as usize).dedup();
    let literals: usize = variables.map(|variable| layout.points(variable).len()).sum();
    symmetry.kind(layout) == SymmetryKind::NonCompositional && 2 * perm.moves().len() <= literals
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
    let known = Members::of(&symmetries.variable_group(), stop).ok()?;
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
    let known = Members::of(&joined.group(), stop).ok()?;
    let new = new.into_iter().map(|perm| renumbered(perm, theirs, &joined.layout));
    let keeps_names =
        |perm: &Perm| perm.moves().all(|(from, to)| model.share_notation(VarId(from), VarId(to)));
    let new = new.filter(|perm| !known.contains(perm)).map(|perm| {
        match Symmetry::from_points(perm.clone(), &joined.layout) {
            Symmetry::Variables(moves) if keeps_names(&moves) => Symmetry::Variables(moves),
            _ => Symmetry::Literals(perm),
        }
    });
    let (moving, changing): (Vec<Symmetry>, Vec<Symmetry>) =
        new.partition(|each| matches!(each, Symmetry::Variables(_)));
    joined.generators.extend(changing);
    if !moving.is_empty() {
        joined.generators.splice(0..0, moving);
        joined.variable_order =
            Group::new(joined.variable_generators().cloned().collect()).order(stop).ok()?;
    }
    Some(joined)
}
