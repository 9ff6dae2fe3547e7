//! Permutation groups. Nothing here knows of models.

mod action;
mod chain;
mod complete;
mod generated;
mod layout;
mod lex;
mod numbers;
mod partition;
mod perm;
mod recognise;
mod reduce;
#[cfg(test)]
mod samples;
mod shape;
mod sims;
#[cfg(test)]
mod tests;

pub(crate) use chain::Chain;
pub(crate) use complete::complete_constraints;
pub use generated::Group;
pub(crate) use layout::{Layout, Slot};
pub(crate) use lex::{LexConstraint, all_different_inequalities, lex_leader, partial_constraints};
pub(crate) use numbers::{factorial, product};
pub(crate) use partition::Partition;
pub use perm::{Perm, Point};
pub(crate) use recognise::recognise;
pub(crate) use reduce::reduce;
pub(crate) use shape::Shape;

pub use crate::base::{Stop, Stopped};
