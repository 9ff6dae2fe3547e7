//! Finds the symmetries of a MiniZinc constraint model, and writes the constraints that break them.

pub mod analysis;
mod audit;
mod base;
mod breaking;
#[doc(hidden)]
pub mod cli;
mod derive;
mod detect;
mod globals;
mod graph;
mod ground;
pub mod group;
mod ide;
#[doc(hidden)]
pub mod internals;
#[cfg(test)]
mod judge;
mod library;
mod lsp;
mod model;
mod search;
mod structure;
mod syntax;
mod term;
#[doc(hidden)]
pub mod tui;
