//! One automorphism with given images.

use super::chain::Chain;
use super::pairing::Pairing;
use super::partition::Partition;
use super::{Vertex, View};
use crate::algebra::group::Perm;
use crate::base::Budget;
use crate::base::Stopped;

/// An automorphism of the refined `partition` that sends the first of each pair to the second.
pub(super) fn find(
    graph: View,
    partition: Partition,
    pairs: &[(Vertex, Vertex)],
    budget: &mut Budget,
) -> Result<Option<Perm>, Stopped> {
    let common = partition.cell_count();
    let mut pairing = Pairing::new(graph, partition.clone(), partition);
    for &(from, to) in pairs {
        if !pairing.pair(from, to, budget)? {
            return Ok(None);
        }
    }
    let mut found = pairing.dive(common, budget)?;
    if found.is_none() {
        let mut stabiliser = Chain::new(graph, pairing.left);
        stabiliser.complete(budget)?;
        found = stabiliser.map_onto(pairing.right, budget)?;
    }
    Ok(found.map(|moves| graph.shown_part(&moves)))
}
