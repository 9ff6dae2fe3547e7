//! Generators with the exact order of what they generate, put together from parts.

use super::Vertex;
use super::order::Order;
use crate::algebra::group::Perm;

/// Up to this many blocks get a swap for each neighbouring pair; more get a swap and a cycle.
const FEW_BLOCKS: usize = 8;

/// A group on the shown vertices of a graph.
#[derive(Clone, Debug, Default)]
pub(super) struct Subgroup {
    pub(super) generators: Vec<Perm>,
    pub(super) order: Order,
}

impl Subgroup {
    /// Adds a group that moves other vertices.
    pub(super) fn append(&mut self, other: Subgroup) {
        self.generators.extend(other.generators);
        self.order.multiply_by_power(&other.order, 1);
    }
    /// Adds every permutation of the blocks, which lie in `blocks` end to end, `width` vertices each.
    pub(super) fn interchange(&mut self, blocks: &[Vertex], width: usize) {
        let count = blocks.len() / width;
        let rotation = |blocks: &[Vertex]| {
            let images = blocks[width..].iter().chain(&blocks[..width]);
            Perm::from_bijection(blocks.iter().copied().zip(images.copied()))
        };
        if count <= FEW_BLOCKS {
            self.generators.extend(blocks.windows(2 * width).step_by(width).map(rotation));
        } else {
            self.generators.extend([rotation(&blocks[..2 * width]), rotation(blocks)]);
        }
        self.order.multiply_by_factorial(count);
    }
}
