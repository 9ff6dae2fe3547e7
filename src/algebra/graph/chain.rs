//! The search for a stabiliser chain, by individualisation and refinement.
//!
//! The first path fixes one vertex a level, shown ones first, until every vertex is alone. The levels
//! are then completed from the bottom up: each finds the orbit of its vertex under the automorphisms
//! that fix the vertices above it. The order is the product of the orbits of the shown levels.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::guess::Moves;
use super::orbits::OrbitTracker;
use super::pairing::Pairing;
use super::partition::{CellId, Partition};
use super::refine::Trace;
use super::subgroup::Subgroup;
use super::{Vertex, View};
use crate::algebra::group::Perm;
use crate::base::Budget;
use crate::base::Stopped;

/// Dead ends that the ascending path may meet before the search starts again with large cells.
const DEAD_ENDS_TOLERATED: usize = 64;

/// Why a search ended early.
enum Halt {
    Stopped,
    TooManyDeadEnds,
}

impl From<Stopped> for Halt {
    fn from(_: Stopped) -> Halt {
        Halt::Stopped
    }
}

struct Level {
    vertex: Vertex,
    cell: CellId,
    /// How many cells there were before the vertex was fixed.
    cell_count: CellId,
    trace: Range<usize>,
    /// How many members of the cell lie outside the orbit, once the level is complete.
    strangers: usize,
}

/// A node of the exhaustive search.
struct Branch {
    first: Vertex,
    /// The other images to try, the next one last. They are listed only when the first has failed.
    rest: Option<Vec<Vertex>>,
}

pub(super) struct Chain<'a> {
    graph: View<'a>,
    pairing: Pairing<'a>,
    levels: Vec<Level>,
    traces: Trace,
    /// The vertices as they lie at the end of the first path.
    leaf: Vec<Vertex>,
    dead_ends_left: usize,
    group: Subgroup,
}

impl<'a> Chain<'a> {
    pub(super) fn new(graph: View<'a>, partition: Partition) -> Chain<'a> {
        Chain {
            graph,
            pairing: Pairing::new(graph, partition, Partition::default()),
            levels: Vec::new(),
            traces: Trace::new(),
            leaf: Vec::new(),
            dead_ends_left: DEAD_ENDS_TOLERATED,
            group: Subgroup::default(),
        }
    }

    /// Extends the first path to at most `depth` levels, and tells whether it has reached its end.
    pub(super) fn fix_ascending(
        &mut self,
        depth: usize,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        for vertex in self.graph.adjacency.vertices() {
            if !self.pairing.left.is_alone(vertex) {
                if self.levels.len() == depth {
                    return Ok(false);
                }
                self.add_level(vertex, budget)?;
            }
        }
        Ok(true)
    }

    /// The partition that the chain was made with.
    pub(super) fn abandon(mut self) -> Partition {
        self.forget_path();
        self.pairing.left
    }

    /// The group on the shown vertices; if the budget runs out, that of the completed levels.
    pub(super) fn into_group(mut self, budget: &mut Budget) -> Subgroup {
        let (Ok(()) | Err(Stopped)) = self.complete(budget);
        self.group
    }

    pub(super) fn generators(&self) -> &[Perm] {
        &self.group.generators
    }

    /// Ascending vertices give the plainest generators. Where refinement sees so little that they
    /// lead to dead ends, large cells keep the tree shallow.
    pub(super) fn complete(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        self.fix_ascending(usize::MAX, budget)?;
        match self.complete_levels(budget) {
            Err(Halt::TooManyDeadEnds) => self.forget_path(),
            other => return other.map_err(|_| Stopped),
        }
        self.dead_ends_left = usize::MAX;
        self.fix_in_largest_cells(budget)?;
        self.complete_levels(budget).map_err(|_| Stopped)
    }

    fn forget_path(&mut self) {
        if let Some(top) = self.levels.first() {
            self.pairing.left.undo_to(top.cell_count);
        }
        self.levels.clear();
        self.traces.clear();
        self.group = Subgroup::default();
    }

    /// An automorphism that maps the partition of a complete chain onto `target`, if there is one.
    pub(super) fn map_onto(
        mut self,
        target: Partition,
        budget: &mut Budget,
    ) -> Result<Option<Moves>, Stopped> {
        self.pairing.right = target;
        self.dead_ends_left = usize::MAX;
        self.exhaust(0, budget).map_err(|_| Stopped)
    }

    fn complete_levels(&mut self, budget: &mut Budget) -> Result<(), Halt> {
        self.leaf = self.pairing.left.vertices().to_vec();
        self.pairing.right = self.pairing.left.clone();
        budget.spend(self.leaf.len())?;
        let mut orbits = OrbitTracker::new(self.leaf.len());
        (0..self.levels.len())
            .rev()
            .try_for_each(|depth| self.complete_level(depth, &mut orbits, budget))
    }

    fn fix_in_largest_cells(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        let shown = self.graph.shown;
        let rank =
            |left: &Partition, cell| (left.member(cell) < shown, left.len(cell), Reverse(cell));
        let (mut ranked, mut listed) = (BinaryHeap::new(), 0);
        loop {
            let left = &self.pairing.left;
            let new = (listed..left.cell_count()).filter(|&cell| left.len(cell) > 1);
            ranked.extend(new.map(|cell| rank(left, cell)));
            listed = left.cell_count();
            let Some((_, len, Reverse(cell))) = ranked.pop() else { return Ok(()) };
            if left.len(cell) == len {
                budget.spend(len)?;
                let least = left.members(cell).iter().copied().fold(Vertex::MAX, Vertex::min);
                self.add_level(least, budget)?;
            }
            if self.pairing.left.len(cell) > 1 {
                ranked.push(rank(&self.pairing.left, cell));
            }
        }
    }

    fn add_level(&mut self, vertex: Vertex, budget: &mut Budget) -> Result<(), Stopped> {
        let Pairing { left, refiner, .. } = &mut self.pairing;
        let (cell, cell_count, start) =
            (left.cell_of(vertex), left.cell_count(), self.traces.len());
        refiner.fix(left, vertex, &mut self.traces, budget)?;
        let trace = start..self.traces.len();
        self.levels.push(Level { vertex, cell, cell_count, trace, strangers: 0 });
        Ok(())
    }

    /// Finds the orbit of the level's vertex. The left side has just fixed that vertex.
    fn complete_level(
        &mut self,
        depth: usize,
        orbits: &mut OrbitTracker,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        let Level { vertex, cell, cell_count, .. } = self.levels[depth];
        self.pairing.right.undo_to(cell_count);
        let len = self.pairing.right.len(cell);
        let mut candidates = Candidates::after(vertex, len);
        let mut generators = Vec::new();
        orbits.next_round();
        orbits.rule_out(vertex);
        while orbits.size(vertex) < len {
            let Some(image) = candidates.next(&self.pairing.right, cell) else { break };
            budget.spend(1)?;
            if orbits.is_ruled_out(image) {
                continue;
            }
            orbits.rule_out(image);
            let Some(moves) = self.map_level_to(depth, image, budget)? else { continue };
            // From the first shown level upwards, no hidden vertex is a candidate again.
            let matters = |from| vertex >= self.graph.shown || from < self.graph.shown;
            moves
                .iter()
                .filter(|pair| matters(pair.0))
                .for_each(|&(from, to)| orbits.join(from, to));
            generators.push(self.graph.shown_part(&moves));
        }
        self.pairing.left.undo_to(cell_count);
        self.levels[depth].strangers = len - orbits.size(vertex);
        if vertex < self.graph.shown {
            self.group.generators.append(&mut generators);
            self.group.order.multiply(orbits.size(vertex));
        }
        Ok(())
    }

    /// An automorphism that fixes the levels above `depth` and sends its vertex to `image`.
    fn map_level_to(
        &mut self,
        depth: usize,
        image: Vertex,
        budget: &mut Budget,
    ) -> Result<Option<Moves>, Halt> {
        let common = self.levels[depth].cell_count;
        let mut found = None;
        if self.follow(depth, image, budget)? {
            found = self.pairing.dive(common, budget)?;
            if found.is_none() {
                found = self.exhaust(depth + 1, budget)?;
            }
        }
        self.pairing.right.undo_to(common);
        Ok(found)
    }

    /// Fixes `image` on the right, and tells whether that looks like the first path at `depth`.
    fn follow(
        &mut self,
        depth: usize,
        image: Vertex,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let Pairing { right, refiner, .. } = &mut self.pairing;
        refiner.fix_alike(right, image, &self.traces[self.levels[depth].trace.clone()], budget)
    }

    /// Tries every way to follow the first path on the right, through the complete levels from `top`.
    fn exhaust(&mut self, top: usize, budget: &mut Budget) -> Result<Option<Moves>, Halt> {
        let mut branches: Vec<Branch> = Vec::new();
        loop {
            let depth = top + branches.len();
            let mut alive = false;
            if depth < self.levels.len() {
                let first = self.first_image(depth);
                branches.push(Branch { first, rest: None });
                alive = self.follow(depth, first, budget)?;
            } else if let Some(moves) = self.leaf_moves(budget)? {
                return Ok(Some(moves));
            }
            while !alive {
                self.dead_ends_left =
                    self.dead_ends_left.checked_sub(1).ok_or(Halt::TooManyDeadEnds)?;
                let Some(image) = self.backtrack(top, &mut branches) else { return Ok(None) };
                alive = self.follow(top + branches.len() - 1, image, budget)?;
            }
        }
    }

    /// Leaves the level's vertex in place where it can, which keeps the automorphism sparse.
    fn first_image(&self, depth: usize) -> Vertex {
        let (Level { vertex, cell, .. }, right) = (&self.levels[depth], &self.pairing.right);
        if right.cell_of(*vertex) == *cell { *vertex } else { right.member(*cell) }
    }

    /// Goes back to the deepest branch that has an image left to try, and returns that image.
    fn backtrack(&mut self, top: usize, branches: &mut Vec<Branch>) -> Option<Vertex> {
        loop {
            let level = &self.levels[top + branches.len().checked_sub(1)?];
            let right = &mut self.pairing.right;
            right.undo_to(level.cell_count);
            let Branch { first, rest } = branches.last_mut()?;
            // If any image works then a whole orbit of them does, so only the strangers can fail.
            let others = right.members(level.cell).iter().copied().filter(|image| image != first);
            if let Some(image) =
                rest.get_or_insert_with(|| others.take(level.strangers).collect()).pop()
            {
                return Some(image);
            }
            branches.pop();
        }
    }

    /// The map from the end of the first path to the right side, if it is an automorphism.
    fn leaf_moves(&mut self, budget: &mut Budget) -> Result<Option<Moves>, Stopped> {
        budget.spend(self.leaf.len())?;
        let pairs = self.leaf.iter().copied().zip(self.pairing.right.vertices().iter().copied());
        let moves = pairs.filter(|(from, to)| from != to).collect();
        Ok(self.pairing.guesser.keeps_edges(&moves, budget)?.then_some(moves))
    }
}

/// The members of a cell after its least, ascending. Most levels need only the first one or two, so
/// it looks among the next vertices before it sorts the cell.
struct Candidates {
    nearby: Range<Vertex>,
    sorted: Option<std::vec::IntoIter<Vertex>>,
}

impl Candidates {
    fn after(least: Vertex, cell_len: usize) -> Candidates {
        Candidates { nearby: least + 1..least + cell_len as Vertex, sorted: None }
    }

    fn next(&mut self, partition: &Partition, cell: CellId) -> Option<Vertex> {
        self.nearby.find(|&vertex| partition.cell_of(vertex) == cell).or_else(|| {
            let sorted = self.sorted.get_or_insert_with(|| {
                let mut members = partition.members(cell).to_vec();
                members.retain(|&vertex| vertex >= self.nearby.end);
                members.sort_unstable();
                members.into_iter()
            });
            sorted.next()
        })
    }
}
