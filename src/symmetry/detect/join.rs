//! Joins what the searches find into one group with an exact order.

use itertools::Itertools;

use super::detector::Found;
use super::mapping::Mapping;
use super::reflect::{reflected, reflections};
use super::sorts::Sorts;
use super::symmetries::layout;
use super::{Symmetries, Symmetry};
use crate::algebra::group::{Layout, Perm, Point};
use crate::base::UnionFind;
use crate::base::{Stop, Stopped};
use crate::language::ground::GroundModel;
use crate::language::term::{Kind, TermId, VarId};

/// Reports list a symmetry that changes values literal by literal, so there is a limit to those.
const MOST_LISTED: u64 = 4_000_000;

fn on_declared(model: &GroundModel, mapping: &Mapping) -> Perm {
    let declared = model.declared_count() as Point;
    Perm::from_bijection(mapping.variables.moves().filter(|&(from, _)| from < declared))
}

pub(super) fn of_variables(model: &GroundModel, found: &Found) -> Symmetries {
    let generators = found.generators.iter().map(|mapping| on_declared(model, mapping));
    Symmetries {
        generators: generators.map(Symmetry::Variables).collect(),
        variable_order: found.order.clone(),
        order: found.order.clone(),
        ..Symmetries::trivial(model, found.finished)
    }
}

/// Adds the group of the graph with values, which contains the variable symmetries. It does
/// nothing, and says so, if that group's generators cannot be listed.
pub(super) fn add_values(
    model: &GroundModel,
    symmetries: &mut Symmetries,
    sorts: &Sorts,
    found: &Found,
) -> bool {
    if found.order == symmetries.order {
        return false;
    }
    let terms = &model.terms;
    let affected = |mapping: &Mapping| -> Vec<VarId> {
        let relabelled = mapping.values.iter().flat_map(|(&sort, map)| {
            sorts
                .get(sort)
                .variables
                .iter()
                .filter(|&&variable| map.moves_any_of(terms.domain(variable)))
        });
        let all = mapping.variables.support().map(VarId).chain(relabelled.copied());
        all.filter(|variable| variable.index() < model.declared_count())
            .sorted_unstable()
            .dedup()
            .collect()
    };
    let changing = found.generators.iter().filter(|mapping| !mapping.values.is_empty());
    let changing: Vec<(&Mapping, Vec<VarId>)> =
        changing.map(|mapping| (mapping, affected(mapping))).collect();
    let width = |&variable: &VarId| match terms.kind_of(variable) {
        Kind::Float => u64::MAX,
        _ => terms.domain(variable).len(),
    };
    let all_affected = changing.iter().flat_map(|(_, affected)| affected);
    if all_affected.clone().map(width).fold(0, u64::saturating_add) > MOST_LISTED {
        return false;
    }
    split(model, symmetries, all_affected.copied());
    for (mapping, affected) in changing {
        let perm = on_literals(&symmetries.layout, &affected, |variable| {
            let sort = sorts.of(terms.term_of(variable));
            let map = sort.and_then(|sort| mapping.values.get(&sort));
            (VarId(mapping.variables.image(variable.0)), move |value| {
                map.map_or(value, |map| map.image(value))
            })
        });
        symmetries.generators.push(Symmetry::Literals(perm));
    }
    symmetries.order = found.order.clone();
    true
}

/// The permutation of points that sends each of `affected` where `image` says, with its values.
fn on_literals<F: Fn(i64) -> i64>(
    layout: &Layout,
    affected: &[VarId],
    image: impl Fn(VarId) -> (VarId, F),
) -> Perm {
    let mut moves = Vec::new();
    for &variable in affected {
        let (target, relabel) = image(variable);
        let values = layout.slots()[variable.index()].domain.iter();
        let images = values.filter_map(|value| layout.literal(target.index(), relabel(value)));
        moves.extend(layout.points(variable.index()).zip(images));
    }
    Perm::from_bijection(moves)
}

/// Reflections commute with each other, and the rest of the group changes none of their values
/// and permutes them. So each doubles the order.
pub(super) fn add_reflections(
    model: &GroundModel,
    symmetries: &mut Symmetries,
    live: &[TermId],
    stop: &Stop,
) -> Result<(), Stopped> {
    let mut orbits = UnionFind::new(model.declared_count());
    let (mut moves, mut relabelled) = (Vec::new(), Vec::new());
    for generator in &symmetries.generators {
        let links = generator.links(&symmetries.layout);
        for &(from, to) in &links {
            orbits.join(from, to);
            if generator.changes_values_of(&symmetries.layout, from as usize) {
                relabelled.push(from);
            }
        }
        moves.push(Perm::from_bijection(links));
    }
    let excluded = in_orbits_of(&mut orbits, model.declared_count(), relabelled);
    let sets = reflections(model, live, &moves, &excluded, stop)?;
    split(model, symmetries, sets.iter().flatten().copied());
    for set in &sets {
        let image =
            |variable: VarId| (variable, move |value| reflected(&model.terms, variable, value));
        symmetries.generators.push(Symmetry::Literals(on_literals(&symmetries.layout, set, image)));
    }
    symmetries.order <<= sets.len();
    Ok(())
}

fn in_orbits_of(
    orbits: &mut UnionFind,
    size: usize,
    points: impl IntoIterator<Item = Point>,
) -> Vec<bool> {
    let mut marked = vec![false; size];
    points.into_iter().for_each(|point| marked[orbits.find(point) as usize] = true);
    (0..size as Point).map(|point| marked[orbits.find(point) as usize]).collect()
}

/// Gives these variables, and all that can take their places, one point for each value.
pub(crate) fn split(
    model: &GroundModel,
    symmetries: &mut Symmetries,
    variables: impl Iterator<Item = VarId>,
) {
    let old = &symmetries.layout;
    let mut added = variables.filter(|variable| !old.slots()[variable.index()].is_split).peekable();
    if added.peek().is_none() {
        return;
    }
    let is_added = in_orbits_of(
        &mut symmetries.variable_orbits(),
        old.slots().len(),
        added.map(|variable| variable.0),
    );
    let new = layout(model, |variable| {
        is_added[variable.index()] || old.slots()[variable.index()].is_split
    });
    for generator in &mut symmetries.generators {
        if let Symmetry::Literals(perm) = generator {
            *perm = renumbered(perm, old, &new);
        }
    }
    symmetries.layout = new;
}

/// `perm` moves only variables that both layouts split.
pub(super) fn renumbered(perm: &Perm, old: &Layout, new: &Layout) -> Perm {
    let renumber = |point: Point| {
        let variable = old.variable_of(point);
        new.points(variable).start + (point - old.points(variable).start)
    };
    Perm::from_bijection(perm.moves().map(|(from, to)| (renumber(from), renumber(to))))
}
