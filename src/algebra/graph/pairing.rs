//! Two partitions that are split in step, and the sparse automorphisms between them.
//!
//! A vertex that lies in the same cell on both sides can usually stay where it is, so the work here
//! is in proportion to the vertices that differ, not to the graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::guess::{Guesser, Moves, Open, Partial};
use super::partition::{CellId, Partition};
use super::refine::{Refiner, Trace};
use super::{Vertex, View};
use crate::base::Budget;
use crate::base::Stopped;

/// The least of this many candidates is as good as the least of all, and keeps a step cheap.
const CANDIDATES_COMPARED: usize = 512;

/// Looks for automorphisms that map each left cell onto the right cell of the same number.
pub(super) struct Pairing<'a> {
    pub(super) left: Partition,
    pub(super) right: Partition,
    pub(super) refiner: Refiner<'a>,
    pub(super) guesser: Guesser<'a>,
    shown: Vertex,
    /// All false, except during a guess.
    taken: Vec<bool>,
}

impl<'a> Pairing<'a> {
    /// Both partitions must be refined.
    pub(super) fn new(graph: View<'a>, left: Partition, right: Partition) -> Pairing<'a> {
        Pairing {
            left,
            right,
            refiner: Refiner::new(graph.adjacency),
            guesser: Guesser::new(graph),
            shown: graph.shown,
            taken: vec![false; graph.adjacency.vertex_count()],
        }
    }

    /// Fixes `from` on the left and `to` on the right. False when that shows them to differ.
    pub(super) fn pair(
        &mut self,
        from: Vertex,
        to: Vertex,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        if self.left.cell_of(from) != self.right.cell_of(to) {
            return Ok(false);
        }
        if self.left.is_alone(from) {
            return Ok(true);
        }
        let mut trace = Trace::new();
        self.refiner.fix(&mut self.left, from, &mut trace, budget)?;
        self.refiner.fix_alike(&mut self.right, to, &trace, budget)
    }

    /// Pairs off the differing vertices without ever going back, so a failure proves nothing.
    /// The sides were equal when they had `common` cells, and are left as they were found.
    pub(super) fn dive(
        &mut self,
        common: CellId,
        budget: &mut Budget,
    ) -> Result<Option<Moves>, Stopped> {
        let start = self.left.cell_count();
        let found = self.dive_and_stay(common, budget);
        self.left.undo_to(start);
        self.right.undo_to(start);
        found
    }

    fn dive_and_stay(
        &mut self,
        common: CellId,
        budget: &mut Budget,
    ) -> Result<Option<Moves>, Stopped> {
        let mut open = BinaryHeap::new();
        let (mut listed, mut next_guess, mut last_image) = (common, 0, None);
        loop {
            // Guesses take no more than their share of the work, however deep the dive.
            let before = budget.spent;
            if before >= next_guess {
                if let Some(moves) = self.guess(common, budget)? {
                    return Ok(Some(moves));
                }
                next_guess = 2 * budget.spent - before;
                // Listing afresh costs no more than the guess did, and drops what has settled.
                open.clear();
                listed = common;
            }
            // A choice in a small cell drags the fewest other vertices along.
            let rank =
                |vertex| (vertex >= self.shown, self.left.len(self.left.cell_of(vertex)), vertex);
            let unsettled =
                self.differing(listed).into_iter().filter(|&vertex| !self.left.is_alone(vertex));
            open.extend(unsettled.map(rank).map(Reverse));
            listed = self.left.cell_count();
            // Following the last image closes its cycle before another is opened.
            let ranked = std::iter::from_fn(|| open.pop().map(|Reverse((.., vertex))| vertex));
            let from =
                last_image.into_iter().chain(ranked).find(|&vertex| !self.left.is_alone(vertex));
            let Some(from) = from else { return self.guess(common, budget) };
            let to = *last_image.insert(self.partner(from));
            if !self.pair(from, to, budget)? {
                return Ok(None);
            }
        }
    }

    /// The vertices whose cells differ, of those that either side has moved since it had `since` cells.
    fn differing(&self, since: CellId) -> Vec<Vertex> {
        let mut differing = Vec::new();
        for cell in since..self.left.cell_count() {
            let (left, right) = (self.left.members(cell), self.right.members(cell));
            differing.extend(left.iter().filter(|&&vertex| self.right.cell_of(vertex) != cell));
            differing.extend(right.iter().filter(|&&vertex| self.left.cell_of(vertex) < since));
        }
        differing
    }

    /// The likeliest image of a differing vertex.
    fn partner(&self, from: Vertex) -> Vertex {
        self.closing_image(from).unwrap_or_else(|| {
            let cell = self.left.cell_of(from);
            let members = self.right.members(cell).iter().copied();
            let differing = members.filter(|&vertex| self.left.cell_of(vertex) != cell);
            differing.take(CANDIDATES_COMPARED).min().unwrap_or(self.right.member(cell))
        })
    }

    /// The start of the path of settled moves that ends at `from`, if `from` may map to it.
    #[inline]
    fn closing_image(&self, from: Vertex) -> Option<Vertex> {
        let mut start = from;
        while self.right.is_alone(start) {
            start = self.left.member(self.right.cell_of(start));
        }
        (self.right.cell_of(start) == self.left.cell_of(from)).then_some(start)
    }

    /// Every vertex is alone. When many have changed, one pass in order beats listing them.
    fn only_mapping(&mut self, budget: &mut Budget) -> Result<Option<Moves>, Stopped> {
        let image = |from| (from, self.right.member(self.left.cell_of(from)));
        let mut moves: Moves = (0..self.left.cell_count()).map(image).collect();
        moves.retain(|(from, to)| from != to);
        Ok(self.guesser.keeps_edges(&moves, budget)?.then_some(moves))
    }

    /// Tries the plainest completion, in which paths close into cycles and little else moves.
    fn guess(&mut self, common: CellId, budget: &mut Budget) -> Result<Option<Moves>, Stopped> {
        let new_cells = self.left.cell_count() - common;
        budget.spend(new_cells as usize)?;
        if self.left.is_discrete() && 4 * u64::from(new_cells) >= u64::from(common) {
            return self.only_mapping(budget);
        }
        let differing = self.differing(common);
        budget.spend(differing.len())?;
        let mut partial =
            Partial { moves: Moves::with_capacity(differing.len()), ..Partial::default() };
        for &from in &differing {
            let cell = self.left.cell_of(from);
            let settled = self.left.is_alone(from);
            match if settled { Some(self.right.member(cell)) } else { self.closing_image(from) } {
                Some(to) => {
                    self.taken[to as usize] = true;
                    partial.moves.push((from, to));
                }
                None => partial.sources.push(Open::new(cell, from)),
            }
        }
        for &to in &differing {
            if !std::mem::take(&mut self.taken[to as usize]) {
                partial.targets.push(Open::new(self.right.cell_of(to), to));
            }
        }
        // The guesser tells kinds apart by a short hash, which must not be trusted with the colours.
        let keeps_cell =
            |&(from, to): &(Vertex, Vertex)| self.left.cell_of(from) == self.right.cell_of(to);
        Ok(self.guesser.complete(partial, budget)?.filter(|moves| moves.iter().all(keeps_cell)))
    }
}
