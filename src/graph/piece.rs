//! A graph cut out of another.

use super::adjacency::Adjacency;
use super::{Vertex, View};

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
}
