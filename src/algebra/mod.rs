//! The algebra: permutation groups, and the automorphisms of graphs. It knows nothing of models.

pub(crate) mod graph;
pub mod group;
