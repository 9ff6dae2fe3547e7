//! The parts that views are made of. Each draws only what is visible.

mod board;
mod grid;
mod list;
mod prompt;
pub(super) mod source;
pub(super) mod text;

pub(super) use board::{Board, Cell};
pub(super) use list::List;
pub(super) use prompt::Prompt;
