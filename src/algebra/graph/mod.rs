//! Coloured graphs and their automorphisms. Nothing here knows of models.
//!
//! `reduce` refines the colours and takes the graph apart, by `components`, `isomorphism` and `twins`.
//! What is left goes to `chain`, which finds one orbit for each level of a stabiliser chain, mostly
//! by the cheap sparse attempts of `pairing` and `guess`.
//!
//! For the path `0 - 1 - 2`, the result is the generator `(0 2)` and the order 2.

mod adjacency;
mod builder;
mod chain;
mod components;
mod formats;
mod guess;
mod isomorphism;
mod known;
mod mapping;
mod orbits;
mod order;
mod pairing;
mod partition;
mod piece;
mod reduce;
mod refine;
mod subgroup;
#[cfg(test)]
mod tests;
mod twins;

use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;

use crate::algebra::group::Perm;
use crate::base::Budget;
use crate::base::{Stop, Stopped};
use adjacency::Adjacency;
pub(crate) use builder::GraphBuilder;
pub(crate) use known::KnownGroups;
use partition::Partition;

/// Vertices count from 0, in the order in which they were added.
type Vertex = u32;

/// An undirected graph with coloured vertices and labelled edges.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    adjacency: Arc<Adjacency>,
    colours: Vec<u32>,
    /// The refined colours for a number of shown vertices, which every mapping starts from.
    refined: OnceLock<(Vertex, Partition)>,
}

/// The group that the automorphisms of a graph induce on its shown vertices, or a subgroup of it.
#[derive(Clone, Debug)]
pub(crate) struct Automorphisms {
    /// None is the identity.
    pub(crate) generators: Vec<Perm>,
    /// Exactly the order of the group that the generators generate, finished or not.
    pub(crate) order: BigUint,
    /// Whether that is the whole group.
    pub(crate) finished: bool,
}

impl Graph {
    fn new(adjacency: Arc<Adjacency>, colours: Vec<u32>) -> Graph {
        Graph { adjacency, colours, refined: OnceLock::new() }
    }
    pub(crate) fn vertex_count(&self) -> usize {
        self.colours.len()
    }

    /// Edges that join one pair under different labels count separately.
    pub(crate) fn edge_count(&self) -> usize {
        self.adjacency.edges().count()
    }

    /// The same edges, shared, with the colours that `colour` makes of each vertex and its old one.
    pub(crate) fn recoloured(&self, mut colour: impl FnMut(u32, u32) -> u32) -> Graph {
        let colours = (0..).zip(&self.colours).map(|(vertex, &old)| colour(vertex, old)).collect();
        Graph::new(self.adjacency.clone(), colours)
    }

    /// The group induced on the first `shown` vertices, which never map to the others.
    pub(crate) fn automorphisms(&self, shown: usize, stop: &Stop) -> Automorphisms {
        self.automorphisms_within(shown, u64::MAX, &KnownGroups::default(), stop)
    }

    /// As [`automorphisms`](Graph::automorphisms), but it draws on `known` and adds to it, and stops
    /// after `steps`, at the same point on every machine. A step is about one visit to an edge.
    pub(crate) fn automorphisms_within(
        &self,
        shown: usize,
        steps: u64,
        known: &KnownGroups,
        stop: &Stop,
    ) -> Automorphisms {
        let mut budget = Budget::new(steps, stop);
        let group = reduce::group_of(self.view(shown), &self.colours, known, &mut budget);
        if stop.is_cancelled() {
            // Nobody waits for its order, which can take long to multiply out.
            return Automorphisms { generators: Vec::new(), order: 1_u8.into(), finished: false };
        }
        Automorphisms {
            generators: group.generators,
            order: group.order.value(),
            finished: !budget.ran_out(),
        }
    }

    /// A sparse automorphism that sends the first of each pair to the second, on the shown vertices.
    pub(crate) fn find_mapping(
        &self,
        pairs: &[(u32, u32)],
        shown: usize,
        stop: &Stop,
    ) -> Result<Option<Perm>, Stopped> {
        let (graph, mut budget) = (self.view(shown), Budget::new(u64::MAX, stop));
        let partition = match self.refined.get() {
            Some((shown, partition)) if *shown == graph.shown => partition.clone(),
            _ => refine::refined(graph, &self.colours, &mut budget)?,
        };
        self.refined.get_or_init(|| (graph.shown, partition.clone()));
        mapping::find(graph, partition, pairs, &mut budget)
    }

    fn view(&self, shown: usize) -> View<'_> {
        View { adjacency: &self.adjacency, shown: shown.min(self.vertex_count()) as Vertex }
    }
}

/// The edges of a graph, and how many of its first vertices the caller cares about.
#[derive(Clone, Copy)]
struct View<'a> {
    adjacency: &'a Adjacency,
    shown: Vertex,
}

impl View<'_> {
    /// What an automorphism, given by its moves, does to the shown vertices.
    fn shown_part(&self, moves: &[(Vertex, Vertex)]) -> Perm {
        Perm::from_bijection(moves.iter().copied().filter(|&(from, _)| from < self.shown))
    }
}
