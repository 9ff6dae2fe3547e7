//! The orbits of the automorphisms found so far, as disjoint sets.

use super::Vertex;

#[derive(Clone, Copy)]
struct Node {
    parent: Vertex,
    size: u32,
    /// The last round in which the orbit was ruled out.
    ruled_out: u32,
}

/// Orbits, each of which can be ruled out for the length of a round.
pub(super) struct Orbits {
    nodes: Vec<Node>,
    round: u32,
}

impl Orbits {
    pub(super) fn new(vertices: usize) -> Orbits {
        let alone = |parent| Node { parent, size: 1, ruled_out: 0 };
        Orbits { nodes: (0..vertices as Vertex).map(alone).collect(), round: 0 }
    }

    fn root(&mut self, vertex: Vertex) -> usize {
        let mut at = vertex as usize;
        while self.nodes[at].parent as usize != at {
            self.nodes[at].parent = self.nodes[self.nodes[at].parent as usize].parent;
            at = self.nodes[at].parent as usize;
        }
        at
    }

    pub(super) fn join(&mut self, a: Vertex, b: Vertex) {
        let (a, b) = (self.root(a), self.root(b));
        if a != b {
            let (small, large) =
                if self.nodes[a].size < self.nodes[b].size { (a, b) } else { (b, a) };
            let Node { size, ruled_out, .. } = self.nodes[small];
            self.nodes[small].parent = large as Vertex;
            self.nodes[large].size += size;
            self.nodes[large].ruled_out = self.nodes[large].ruled_out.max(ruled_out);
        }
    }

    pub(super) fn size(&mut self, vertex: Vertex) -> usize {
        let root = self.root(vertex);
        self.nodes[root].size as usize
    }

    /// Forgets which orbits were ruled out.
    pub(super) fn next_round(&mut self) {
        self.round += 1;
    }

    pub(super) fn rule_out(&mut self, vertex: Vertex) {
        let root = self.root(vertex);
        self.nodes[root].ruled_out = self.round;
    }

    pub(super) fn is_ruled_out(&mut self, vertex: Vertex) -> bool {
        let root = self.root(vertex);
        self.nodes[root].ruled_out == self.round
    }
}
