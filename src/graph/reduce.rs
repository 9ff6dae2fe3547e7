//! Takes a graph apart as far as it goes, and searches what is left.

use super::View;
use super::budget::Budget;
use super::chain::Chain;
use super::components::{Class, Components};
use super::partition::Partition;
use super::refine::refined;
use super::subgroup::Subgroup;
use super::twins::Twins;
use crate::base::Stopped;
use crate::group::Perm;

/// Each reduction copies its part of the graph, so below this many the search takes over.
const MAX_NESTING: usize = 12;

/// A chain of so few levels leaves no room for many twins or components, and is quicker to complete
/// than they are to look for.
const SHALLOW: usize = 2;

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
    let mut chain = Chain::new(graph, partition);
    if nesting >= MAX_NESTING || chain.ends_within(SHALLOW, budget)? {
        return Ok(chain.into_group(budget));
    }
    let partition = chain.abandon();
    let components = Components::find(graph, &partition, budget)?;
    let mut group = Subgroup::default();
    for twins in components.loose_cells() {
        group.interchange(&twins, 1);
    }
    if let Some(partition) = components.main_component() {
        group.append(by_twins(graph, partition, nesting, budget).unwrap_or_default());
        return Ok(group);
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
        return Ok(Chain::new(graph, partition).into_group(budget));
    };
    let quotient = twins.quotient(graph, &partition, budget)?;
    let between = by_refinement(quotient.view(), &quotient.colours, nesting + 1, budget);
    Ok(twins.expand(between.unwrap_or_default()))
}
