//! Permutation groups. Nothing here knows of models.

mod perm;

pub use perm::{Perm, Point};
