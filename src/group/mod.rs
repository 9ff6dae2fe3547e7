//! Permutation groups. Nothing here knows of models.

mod chain;
mod generated;
mod layout;
mod numbers;
mod partition;
mod perm;
#[cfg(test)]
mod samples;
mod shape;
mod sims;
#[cfg(test)]
mod tests;

pub(crate) use chain::Chain;
pub use generated::Group;
pub(crate) use layout::{Layout, Slot};
pub(crate) use numbers::factorial;
pub use perm::{Perm, Point};
pub(crate) use shape::Shape;

pub use crate::base::{Stop, Stopped};
