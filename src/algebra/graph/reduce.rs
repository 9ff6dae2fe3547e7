//! Takes a graph apart as far as it goes, and searches what is left.

use super::View;
use super::chain::Chain;
use super::components::Components;
use super::isomorphism::{Class, classes};
use super::known::{Component, KnownGroups};
use super::partition::Partition;
use super::piece::MAX_NESTING;
use super::refine::refined;
use super::subgroup::Subgroup;
use super::twins::Twins;
use crate::algebra::group::Perm;
use crate::base::Budget;
use crate::base::Stopped;

/// A chain of so few levels leaves no room for many twins or components, and is quicker to complete
/// than they are to look for.
const SHALLOW: usize = 2;

/// The group on the shown vertices, or a subgroup if the budget runs out.
pub(super) fn group_of(
    graph: View,
    colours: &[u32],
    known: &KnownGroups,
    budget: &mut Budget,
) -> Subgroup {
    Reduction { nesting: 0, known: Some(known) }
        .by_refinement(graph, colours, budget)
        .unwrap_or_default()
}

#[derive(Clone, Copy)]
struct Reduction<'a> {
    nesting: usize,
    /// Only for the components of the whole graph.
    known: Option<&'a KnownGroups>,
}

impl Reduction<'_> {
    fn deeper(self) -> Reduction<'static> {
        Reduction { nesting: self.nesting + 1, known: None }
    }

    fn by_refinement(
        self,
        graph: View,
        colours: &[u32],
        budget: &mut Budget,
    ) -> Result<Subgroup, Stopped> {
        let partition = refined(graph, colours, budget)?;
        self.by_components(graph, partition, budget)
    }

    fn by_components(
        self,
        graph: View,
        partition: Partition,
        budget: &mut Budget,
    ) -> Result<Subgroup, Stopped> {
        if (0..graph.shown).all(|vertex| partition.is_alone(vertex)) {
            return Ok(Subgroup::default());
        }
        let mut chain = Chain::new(graph, partition);
        if self.nesting >= MAX_NESTING || chain.fix_ascending(SHALLOW, budget)? {
            return Ok(chain.into_group(budget));
        }
        let partition = chain.abandon();
        let components = Components::find(graph, &partition, budget)?;
        let mut group = Subgroup::default();
        for twins in components.loose_cells() {
            group.interchange(&twins, 1);
        }
        // The budget remembers a stop, and the classes that were added before it stand.
        for class in classes(&components, &partition, budget).unwrap_or_default() {
            group.append(self.of_class(class, &partition, budget));
        }
        Ok(group)
    }

    /// The group of the first of some isomorphic components, with the permutations of them all.
    fn of_class(self, class: Class, whole: &Partition, budget: &mut Budget) -> Subgroup {
        let Class { piece, copies } = class;
        let (mut group, width) = (Subgroup::default(), piece.shown as usize);
        group.interchange(&copies, width);
        if budget.ran_out() {
            return group;
        }
        // One that has a cell to itself has all its cells to itself, so it cannot fall apart again.
        let share = piece.colours.iter().filter(|&&cell| cell == piece.colours[0]).count();
        let can_fall_apart = share < whole.len(piece.colours[0]);
        let component = Component { piece: piece.renumbered(), can_fall_apart };
        let search = |it: &Component, budget: &mut Budget| self.deeper().of_component(it, budget);
        let inner = match self.known {
            Some(known) => known.group_of(component, budget, search),
            None => search(&component, budget),
        };
        let lift = |inner: &Perm| inner.renamed(|vertex| copies[vertex as usize]);
        group.generators.extend(inner.generators.iter().map(lift));
        group.order.multiply_by_power(&inner.order, copies.len() / width);
        group
    }

    fn of_component(self, component: &Component, budget: &mut Budget) -> Subgroup {
        let graph = component.piece.view();
        // A component of a refined partition is refined.
        let partition = Partition::by_colour(&component.piece.colours, graph.shown);
        let reduce = if component.can_fall_apart { Self::by_components } else { Self::by_twins };
        reduce(self, graph, partition, budget).unwrap_or_default()
    }

    fn by_twins(
        self,
        graph: View,
        partition: Partition,
        budget: &mut Budget,
    ) -> Result<Subgroup, Stopped> {
        let Some(twins) = Twins::find(graph, &partition, budget)? else {
            return Ok(Chain::new(graph, partition).into_group(budget));
        };
        let quotient = twins.quotient(graph, &partition, budget)?;
        let between = self.deeper().by_refinement(quotient.view(), &quotient.colours, budget);
        Ok(twins.expand(between.unwrap_or_default()))
    }
}
