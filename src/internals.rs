//! What the benchmarks measure and no command shows. It may change in any release.

use num_bigint::BigUint;

use crate::algebra::graph::{Graph, GraphBuilder};
use crate::algebra::group::Perm;
use crate::base::Stop;

/// A coloured graph without labels on its edges, as other engines take it.
#[derive(Debug)]
pub struct PlainGraph(Graph);

impl PlainGraph {
    /// Vertices count from 0.
    pub fn new(colours: &[u32], edges: &[(u32, u32)]) -> PlainGraph {
        let mut builder = GraphBuilder::default();
        colours.iter().for_each(|&colour| _ = builder.add_vertex(colour));
        edges.iter().for_each(|&(a, b)| builder.add_edge(a, b, 0));
        PlainGraph(builder.build())
    }

    /// The generators and the order of the group on all vertices.
    pub fn automorphisms(&self) -> (Vec<Perm>, BigUint) {
        let found = self.0.automorphisms(self.0.vertex_count(), &Stop::never());
        (found.generators, found.order)
    }
}
