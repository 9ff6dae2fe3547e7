//! A graph cut out of another.

use rustc_hash::FxHashMap;

use super::adjacency::{Adjacency, scatter};
use super::{Vertex, View};

/// Pieces are cut out of pieces no deeper than this, as each cut makes a copy and a call.
pub(super) const MAX_NESTING: usize = 12;

/// Its vertices keep their order, so the shown ones still come first.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Piece {
    pub(super) adjacency: Adjacency,
    pub(super) colours: Vec<u32>,
    pub(super) shown: Vertex,
}

impl Piece {
    pub(super) fn view(&self) -> View<'_> {
        View { adjacency: &self.adjacency, shown: self.shown }
    }

    /// The same, with its colours and its labels numbered in the order in which they first occur.
    pub(super) fn renumbered(mut self) -> Piece {
        let mut colour = numbering();
        self.colours.iter_mut().for_each(|each| *each = colour(*each));
        self.adjacency.relabel(numbering());
        self
    }

    /// Stands for how many vertices it has of each colour.
    pub(super) fn colour_digest(&self) -> u64 {
        self.colours.iter().map(|&colour| scatter(0, colour)).fold(0, u64::wrapping_add)
    }
}

/// Gives each new value the next number.
fn numbering() -> impl FnMut(u32) -> u32 {
    let (mut numbers, mut last) = (FxHashMap::default(), None);
    move |value| match last {
        Some((repeated, number)) if repeated == value => number,
        _ => {
            let next = numbers.len() as u32;
            last.insert((value, *numbers.entry(value).or_insert(next))).1
        }
    }
}
