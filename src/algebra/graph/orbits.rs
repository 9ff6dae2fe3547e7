//! The orbits of the automorphisms found so far.

use super::Vertex;
use crate::base::UnionFind;

/// Each orbit can be ruled out for the length of a round.
pub(super) struct OrbitTracker {
    classes: UnionFind,
    /// For the least vertex of each orbit: its size, and the last round in which it was ruled out.
    sizes: Vec<u32>,
    ruled_out: Vec<u32>,
    round: u32,
}

impl OrbitTracker {
    pub(super) fn new(vertices: usize) -> OrbitTracker {
        OrbitTracker {
            classes: UnionFind::new(vertices),
            sizes: vec![1; vertices],
            ruled_out: vec![0; vertices],
            round: 0,
        }
    }

    fn least(&mut self, vertex: Vertex) -> usize {
        self.classes.find(vertex) as usize
    }

    pub(super) fn join(&mut self, a: Vertex, b: Vertex) {
        let (a, b) = (self.least(a), self.least(b));
        if self.classes.join(a as Vertex, b as Vertex) {
            self.sizes[a.min(b)] = self.sizes[a] + self.sizes[b];
            self.ruled_out[a.min(b)] = self.ruled_out[a].max(self.ruled_out[b]);
        }
    }

    pub(super) fn size(&mut self, vertex: Vertex) -> usize {
        let least = self.least(vertex);
        self.sizes[least] as usize
    }

    /// Forgets which orbits were ruled out.
    pub(super) fn next_round(&mut self) {
        self.round += 1;
    }

    pub(super) fn rule_out(&mut self, vertex: Vertex) {
        let least = self.least(vertex);
        self.ruled_out[least] = self.round;
    }

    pub(super) fn is_ruled_out(&mut self, vertex: Vertex) -> bool {
        let least = self.least(vertex);
        self.ruled_out[least] == self.round
    }
}
