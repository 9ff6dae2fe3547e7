//! Finds the symmetries of a MiniZinc constraint model, and writes the constraints that break them.
//!
//! [`analysis`] takes a model and returns what was found. [`group`] works with permutation groups.

mod algebra;
pub mod analysis;
mod base;
#[doc(hidden)]
pub mod internals;
#[cfg(test)]
mod judge;
mod language;
mod symmetry;
mod views;

pub use algebra::group;
#[doc(hidden)]
pub use views::{cli, tui};
