//! Collects vertices and edges into a graph.

use std::sync::Arc;

use super::Graph;
use super::adjacency::{Adjacency, Edge};

/// A graph under construction.
#[derive(Clone, Debug, Default)]
pub(crate) struct GraphBuilder {
    colours: Vec<u32>,
    edges: Vec<Edge>,
}

impl GraphBuilder {
    /// Returns the number of the new vertex.
    pub(crate) fn add_vertex(&mut self, colour: u32) -> u32 {
        self.colours.push(colour);
        self.colours.len() as u32 - 1
    }

    /// Joins two vertices. Edges with different labels may join one pair; a repeat counts once.
    pub(crate) fn add_edge(&mut self, a: u32, b: u32, label: u32) {
        self.edges.push((a, b, label));
    }

    pub(crate) fn build(self) -> Graph {
        let adjacency = Adjacency::from_edges(self.colours.len(), &self.edges);
        Graph::new(Arc::new(adjacency), self.colours)
    }
}
