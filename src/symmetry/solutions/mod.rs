//! Lists the solutions of small models, for browsing and for witnesses.
//!
//! Each term becomes an integer cell (a set term one Boolean cell a member), and a rule ties it to
//! the cells of its children in both directions. Depth-first search does the rest.

mod cells;
mod compile;
mod compile_sets;
mod enumerator;
mod function;
mod network;
mod rules;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod view;
mod window;

pub(crate) use enumerator::{End, Enumerator, Solution};
