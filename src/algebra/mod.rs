//! The algebra: permutation groups, the automorphisms of graphs, and tables of costs.
//! It knows nothing of models.

pub(crate) mod costs;
pub(crate) mod graph;
pub mod group;
