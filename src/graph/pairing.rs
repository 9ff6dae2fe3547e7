//! Two partitions that are split in step, and the sparse automorphisms between them.
//!
//! A vertex that lies in the same cell on both sides can usually stay where it is, so the work here
//! is in proportion to the vertices that differ, not to the graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Vertex;
use super::adjacency::{Adjacency, Link};
use super::budget::Budget;
use super::partition::{CellId, Partition};
use super::refine::{Refiner, Trace};
use crate::base::Stopped;

/// The least of this many candidates is as good as the least of all, and keeps a step cheap.
const CANDIDATES_COMPARED: usize = 512;

/// Each moved vertex with its image.
pub(super) type Moves = Vec<(Vertex, Vertex)>;

/// Looks for automorphisms that map each left cell onto the right cell of the same number.
pub(super) struct Pairing<'a> {
    pub(super) left: Partition,
    pub(super) right: Partition,
    pub(super) refiner: Refiner<'a>,
    adjacency: &'a Adjacency,
    /// The identity, except during a check.
    images: Vec<Vertex>,
    /// All false, except during a guess.
    taken: Vec<bool>,
}

impl<'a> Pairing<'a> {
    /// Both sides start as `partition`, which must be refined.
    pub(super) fn new(adjacency: &'a Adjacency, partition: Partition) -> Pairing<'a> {
        Pairing {
            left: partition.clone(),
            right: partition,
            refiner: Refiner::new(adjacency),
            adjacency,
            images: adjacency.vertices().collect(),
            taken: vec![false; adjacency.vertex_count()],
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
        let (mut listed, mut next_guess) = (common, 0);
        loop {
            // Guesses take no more than their share of the work, however deep the dive.
            let before = budget.spent();
            if before >= next_guess {
                if let Some(moves) = self.guess(common, budget)? {
                    return Ok(Some(moves));
                }
                next_guess = 2 * budget.spent() - before;
            }
            open.extend(self.differing(listed).into_iter().map(Reverse));
            listed = self.left.cell_count();
            while open.peek().is_some_and(|least| self.left.is_alone(least.0)) {
                open.pop();
            }
            let Some(Reverse(from)) = open.pop() else { return self.guess(common, budget) };
            if !self.pair(from, self.partner(from), budget)? {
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

    /// Tries the plainest completion: paths close into cycles, and the rest map in ascending order.
    fn guess(&mut self, common: CellId, budget: &mut Budget) -> Result<Option<Moves>, Stopped> {
        let differing = self.differing(common);
        budget.spend(differing.len() + (self.left.cell_count() - common) as usize)?;
        let mut moves = Moves::with_capacity(differing.len());
        let (mut sources, mut targets) = (Vec::new(), Vec::new());
        let key = |cell: CellId, vertex: Vertex| u64::from(cell) << 32 | u64::from(vertex);
        for &from in &differing {
            let cell = self.left.cell_of(from);
            let settled = self.left.len(cell) == 1;
            match if settled { Some(self.right.member(cell)) } else { self.closing_image(from) } {
                Some(to) => {
                    self.taken[to as usize] = true;
                    moves.push((from, to));
                }
                None => sources.push(key(cell, from)),
            }
        }
        for &to in &differing {
            if !std::mem::take(&mut self.taken[to as usize]) {
                targets.push(key(self.right.cell_of(to), to));
            }
        }
        sources.sort_unstable();
        targets.sort_unstable();
        moves.extend(
            sources.iter().zip(&targets).map(|(&from, &to)| (from as Vertex, to as Vertex)),
        );
        Ok(self.keeps_edges(&moves, budget)?.then_some(moves))
    }

    /// Whether the permutation with these moves sends every edge to an edge.
    pub(super) fn keeps_edges(
        &mut self,
        moves: &Moves,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        moves.iter().for_each(|&(from, to)| self.images[from as usize] = to);
        let mut kept = true;
        for &(from, to) in moves {
            let (links, targets) = (self.adjacency.links(from), self.adjacency.links(to));
            budget.spend(links.len())?;
            let is_kept = |(link, facing): (&Link, &Link)| {
                let image = Link { to: self.images[link.to as usize], ..*link };
                image == *facing || targets.binary_search(&image).is_ok()
            };
            kept = links.len() == targets.len() && links.iter().zip(targets).all(is_kept);
            if !kept {
                break;
            }
        }
        moves.iter().for_each(|&(from, _)| self.images[from as usize] = from);
        Ok(kept)
    }
}
