//! Permutation groups. Nothing here knows of models.

mod layout;
mod perm;

pub(crate) use layout::{Layout, Slot};
pub use perm::{Perm, Point};
