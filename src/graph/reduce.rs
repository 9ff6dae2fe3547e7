//! Takes a graph apart as far as it goes, and searches what is left.

use super::View;
use super::budget::Budget;
use super::chain::Chain;
use super::components::Components;
use super::isomorphism::{Class, classes};
use super::partition::Partition;
use super::piece::MAX_NESTING;
use super::refine::refined;
use super::subgroup::Subgroup;
use super::twins::Twins;
use crate::base::Stopped;
use crate::group::Perm;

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
    if nesting >= MAX_NESTING || chain.fix_ascending(SHALLOW, budget)? {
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
    for class in classes(&components, &partition, budget).unwrap_or_default() {
        group.append(of_class(&class, &partition, nesting + 1, budget));
    }
    Ok(group)
}

/// The group of the first of some isomorphic components, with the permutations of them all.
fn of_class(class: &Class, whole: &Partition, nesting: usize, budget: &mut Budget) -> Subgroup {
    let mut group = Subgroup::default();
    let graph = class.piece.view();
    let width = graph.shown as usize;
    group.interchange(&class.copies, width);
    if budget.ran_out() {
        return group;
    }
    // A component of a refined partition is refined.
    let partition = Partition::by_colour(&class.piece.colours, graph.shown);
    // One that has a cell to itself has all its cells to itself, so it cannot fall apart again.
    let has_whole_cells = partition.len(partition.cell_of(0)) == whole.len(class.piece.colours[0]);
    let reduce = if has_whole_cells { by_twins } else { by_components };
    let inner = reduce(graph, partition, nesting, budget).unwrap_or_default();
    let outer = |vertex| class.copies[vertex as usize];
    let lift = |inner: &Perm| {
        Perm::from_bijection(inner.moves().map(|(from, to)| (outer(from), outer(to))))
    };
    group.generators.extend(inner.generators.iter().map(lift));
    group.order.multiply_by_power(&inner.order, class.copies.len() / width);
    group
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
