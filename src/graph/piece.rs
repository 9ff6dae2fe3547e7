//! A graph cut out of another.

use super::adjacency::{Adjacency, scatter};
use super::{Vertex, View};

/// Pieces are cut out of pieces no deeper than this, as each cut makes a copy and a call.
pub(super) const MAX_NESTING: usize = 12;

/// Its vertices keep their order, so the shown ones still come first.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Piece {
    pub(super) adjacency: Adjacency,
    pub(super) colours: Vec<u32>,
    pub(super) shown: Vertex,
}

impl Piece {
    pub(super) fn view(&self) -> View<'_> {
        View { adjacency: &self.adjacency, shown: self.shown }
    }

    /// Stands for how many vertices it has of each colour.
    pub(super) fn colour_digest(&self) -> u64 {
        self.colours.iter().map(|&colour| scatter(0, colour)).fold(0, u64::wrapping_add)
    }
}
