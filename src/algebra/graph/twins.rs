//! Twins: shown vertices that can be swapped while everything else stays in place.

use hashbrown::HashTable;
use rustc_hash::FxHashMap;

use super::adjacency::{Adjacency, Link, scatter};
use super::partition::Partition;
use super::piece::Piece;
use super::subgroup::Subgroup;
use super::{Vertex, View};
use crate::algebra::group::Perm;
use crate::base::Budget;
use crate::base::Stopped;

/// The classes of twins, single vertices included. Each is ascending, and they are in order.
pub(super) struct Twins {
    classes: Vec<Vec<Vertex>>,
}

impl Twins {
    /// `None` when no shown vertex has a twin. The partition must be refined.
    pub(super) fn find(
        graph: View,
        partition: &Partition,
        budget: &mut Budget,
    ) -> Result<Option<Twins>, Stopped> {
        let leaders = leaders(graph, partition, budget)?;
        if leaders.iter().copied().eq(0..graph.shown) {
            return Ok(None);
        }
        let mut classes = vec![Vec::new(); leaders.len()];
        for (vertex, leader) in (0..).zip(leaders) {
            classes[leader as usize].push(vertex);
        }
        classes.retain(|class| !class.is_empty());
        Ok(Some(Twins { classes }))
    }

    /// The graph with one vertex for each class, coloured by its cell, its size and its inner edges.
    pub(super) fn quotient(
        &self,
        graph: View,
        partition: &Partition,
        budget: &mut Budget,
    ) -> Result<Piece, Stopped> {
        let View { adjacency: whole, shown } = graph;
        let hidden = shown..whole.vertex_count() as Vertex;
        let kept: Vec<Vertex> = self.classes.iter().map(|class| class[0]).chain(hidden).collect();
        let mut ranks = vec![None; whole.vertex_count()];
        (0..).zip(&kept).for_each(|(rank, &vertex)| ranks[vertex as usize] = Some(rank));
        let mut adjacency = Adjacency::with_capacity(kept.len(), whole.link_count());
        for &vertex in &kept {
            let links = whole.links(vertex);
            budget.spend(links.len() + 1)?;
            adjacency.push_vertex(
                links
                    .iter()
                    .filter_map(|link| Some(Link { to: ranks[link.to as usize]?, ..*link })),
            );
        }
        let mut colours: Vec<u32> = kept.iter().map(|&vertex| partition.cell_of(vertex)).collect();
        let mut kinds = FxHashMap::default();
        for (colour, class) in
            colours.iter_mut().zip(&self.classes).filter(|(_, class)| class.len() > 1)
        {
            let inner = whole.links(class[0]).iter().filter(|link| link.to == class[1]);
            let labels: Vec<u32> = inner.map(|link| link.label).collect();
            let unused = partition.cell_count() + kinds.len() as u32;
            *colour = *kinds.entry((*colour, class.len(), labels)).or_insert(unused);
        }
        Ok(Piece { adjacency, colours, shown: self.classes.len() as Vertex })
    }

    /// The group of the whole graph, from that of the quotient.
    pub(super) fn expand(&self, between: Subgroup) -> Subgroup {
        let mut group = Subgroup { generators: Vec::new(), order: between.order };
        self.classes.iter().for_each(|class| group.interchange(class, 1));
        let members = |class: Vertex| self.classes[class as usize].iter().copied();
        let lift = |generator: &Perm| {
            Perm::from_bijection(
                generator.moves().flat_map(|(from, to)| members(from).zip(members(to))),
            )
        };
        group.generators.extend(between.generators.iter().map(lift));
        group
    }
}

/// The least twin of each shown vertex. Hashes of the neighbourhoods propose, and a comparison decides.
fn leaders(
    graph: View,
    partition: &Partition,
    budget: &mut Budget,
) -> Result<Vec<Vertex>, Stopped> {
    let mut leaders: Vec<Vertex> = (0..graph.shown).collect();
    let mut hashes = vec![0; graph.shown as usize];
    let mut seen = HashTable::with_capacity(graph.shown as usize);
    for vertex in (0..graph.shown).filter(|&vertex| !partition.is_alone(vertex)) {
        let (links, cell) = (graph.adjacency.links(vertex), partition.cell_of(vertex));
        budget.spend(links.len() + 1)?;
        let others = links.iter().filter(|link| link.to != vertex);
        let hash = others.fold(scatter(Vertex::MAX, cell), |sum, link| {
            sum.wrapping_add(scatter(link.to, link.label))
        });
        hashes[vertex as usize] = hash;
        let hash_of = |other: &Vertex| hashes[*other as usize];
        let is_twin = |other: &Vertex| {
            partition.cell_of(*other) == cell && are_twins(graph.adjacency, vertex, *other)
        };
        // Twins that are joined differ only in that each has the other for a neighbour.
        let is_joined_twin = |bundle: &&[Link]| {
            let turn = |sum: u64, link: &Link| {
                sum.wrapping_sub(scatter(link.to, link.label))
                    .wrapping_add(scatter(vertex, link.label))
            };
            bundle.iter().fold(hash, turn) == hash_of(&bundle[0].to) && is_twin(&bundle[0].to)
        };
        let bundles =
            links.chunk_by(|a, b| a.to == b.to).take_while(|bundle| bundle[0].to < vertex);
        let joined =
            bundles.filter(|bundle| partition.cell_of(bundle[0].to) == cell).find(is_joined_twin);
        leaders[vertex as usize] = match joined {
            Some(bundle) => leaders[bundle[0].to as usize],
            None => *seen
                .entry(hash, |other| hash_of(other) == hash && is_twin(other), hash_of)
                .or_insert(vertex)
                .get(),
        };
    }
    Ok(leaders)
}

/// For two members of one refined cell, which have the same loops.
fn are_twins(adjacency: &Adjacency, a: Vertex, b: Vertex) -> bool {
    let outward =
        |vertex| adjacency.links(vertex).iter().filter(|link| link.to != a && link.to != b);
    outward(a).eq(outward(b))
}
