//! Takes a graph apart as far as it goes, and searches what is left.

use super::budget::Budget;
use super::components::{Class, Components};
use super::partition::Partition;
use super::refine::refined;
use super::subgroup::Subgroup;
use super::twins::Twins;
use super::{View, chain};
use crate::base::Stopped;
use crate::group::Perm;

/// Each reduction copies its part of the graph, so below this many the search takes over.
const MAX_NESTING: usize = 12;

/// The group on the shown vertices, or a subgroup if the budget runs out.
pub(super) fn group_of(graph: View, colours: &[u32], budget: &mut Budget) -> Subgroup {
    by_refinement(graph, colours, 0, budget).unwrap_or_default()
}

fn by_refinement(
    graph: View,
    colours: &[u32],
    nesting: usize,
    budget: &mut Budget,
) -> Result<Subgroup, Stopped> {
    let partition = refined(graph, colours, budget)?;
    by_components(graph, partition, nesting, budget)
}

fn by_components(
    graph: View,
    partition: Partition,
    nesting: usize,
    budget: &mut Budget,
) -> Result<Subgroup, Stopped> {
    if (0..graph.shown).all(|vertex| partition.is_alone(vertex)) {
        return Ok(Subgroup::default());
    }
    if nesting >= MAX_NESTING {
        return Ok(chain::search(graph, partition, budget));
    }
    let components = Components::find(graph, &partition, budget)?;
    if components.is_one_piece() {
        return by_twins(graph, partition, nesting, budget);
    }
    let mut group = Subgroup::default();
    for twins in components.loose_cells() {
        group.interchange(&twins, 1);
    }
    // The budget remembers a stop, and the classes that were added before it stand.
    for class in components.classes(budget).unwrap_or_default() {
        add_class(&mut group, &class, nesting + 1, budget);
    }
    Ok(group)
}

/// Adds the group of the first of some isomorphic components, and the permutations of them all.
fn add_class(group: &mut Subgroup, class: &Class, nesting: usize, budget: &mut Budget) {
    let graph = class.piece.view();
    let width = graph.shown as usize;
    group.interchange(&class.copies, width);
    if budget.ran_out() {
        return;
    }
    // A component of a refined partition is refined.
    let partition = Partition::by_colour(&class.piece.colours, graph.shown);
    let reduce = if class.has_whole_cells { by_twins } else { by_components };
    let inner = reduce(graph, partition, nesting, budget).unwrap_or_default();
    let outer = |vertex| class.copies[vertex as usize];
    let lift = |inner: &Perm| {
        Perm::from_bijection(inner.moves().map(|(from, to)| (outer(from), outer(to))))
    };
    group.generators.extend(inner.generators.iter().map(lift));
    group.order.multiply_by_power(&inner.order, class.copies.len() / width);
}

fn by_twins(
    graph: View,
    partition: Partition,
    nesting: usize,
    budget: &mut Budget,
) -> Result<Subgroup, Stopped> {
    let Some(twins) = Twins::find(graph, &partition, budget)? else {
        return Ok(chain::search(graph, partition, budget));
    };
    let quotient = twins.quotient(graph, &partition, budget)?;
    let between = by_refinement(quotient.view(), &quotient.colours, nesting + 1, budget);
    Ok(twins.expand(between.unwrap_or_default()))
}
