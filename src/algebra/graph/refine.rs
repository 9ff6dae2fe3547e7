//! Colour refinement: splits cells until the members of each have like links into every cell.
//!
//! The multiset of labels that joins a vertex to a cell is compared by a 63-bit sum of hashes.
//!
//! On the path `0 - 1 - 2`, the cell `{0, 1, 2}` splits into `{0, 2}`, with one neighbour each, and
//! `{1}`.

use std::collections::VecDeque;

use super::adjacency::{Adjacency, scatter};
use super::partition::{CellId, Partition};
use super::{Vertex, View};
use crate::base::Budget;
use crate::base::Stopped;
use crate::base::mix;

/// A digest of each step of a refinement. An automorphism can only map a vertex to one that leaves
/// the same trace.
pub(super) type Trace = Vec<u64>;

/// Working space for refining partitions of one graph. After a stop it is of no further use.
pub(super) struct Refiner<'a> {
    adjacency: &'a Adjacency,
    queue: Queue,
    /// For each vertex, the sum over its links into the splitter; 0 only when it has none.
    sums: Vec<u64>,
    touched: Vec<Vertex>,
    touched_cells: Vec<CellId>,
    /// For each cell, how many members were touched, and then where they go in `grouped`.
    tallies: Vec<u32>,
    /// The touched vertices with their sums, cell after cell.
    grouped: Vec<(u64, Vertex)>,
}

impl<'a> Refiner<'a> {
    pub(super) fn new(adjacency: &'a Adjacency) -> Refiner<'a> {
        let count = adjacency.vertex_count();
        Refiner {
            adjacency,
            queue: Queue { holds: vec![false; count], ..Queue::default() },
            sums: vec![0; count],
            touched: Vec::new(),
            touched_cells: Vec::new(),
            tallies: vec![0; count],
            grouped: Vec::new(),
        }
    }

    /// Gives `vertex` a cell of its own in a refined partition, refines again, and appends the trace.
    pub(super) fn fix(
        &mut self,
        partition: &mut Partition,
        vertex: Vertex,
        trace: &mut Trace,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        self.queue.push(partition.isolate(vertex), partition);
        let record = |digest| {
            trace.push(digest);
            true
        };
        self.drain_queue(partition, record, budget).map(drop)
    }

    /// As [`fix`](Refiner::fix), but gives up, with `false`, as soon as it departs from `trace`.
    pub(super) fn fix_alike(
        &mut self,
        partition: &mut Partition,
        vertex: Vertex,
        trace: &[u64],
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        self.queue.push(partition.isolate(vertex), partition);
        let mut expected = trace.iter();
        self.drain_queue(partition, |digest| expected.next() == Some(&digest), budget)
    }

    fn drain_queue(
        &mut self,
        partition: &mut Partition,
        mut accept: impl FnMut(u64) -> bool,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let mut alike = true;
        while let Some(splitter) = self.queue.pop() {
            if alike && !partition.is_discrete() {
                self.sum_links_into(splitter, partition, budget)?;
                alike = accept(match self.touched[..] {
                    [] => 0,
                    [vertex] => self.split_one(vertex, partition),
                    _ => self.split_touched(partition, budget)?,
                });
            }
        }
        Ok(alike)
    }

    fn sum_links_into(
        &mut self,
        splitter: CellId,
        partition: &Partition,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        for &member in partition.members(splitter) {
            let links = self.adjacency.links(member);
            budget.spend(links.len() + 1)?;
            for link in links.iter().filter(|link| !partition.is_alone(link.to)) {
                let sum = &mut self.sums[link.to as usize];
                if *sum == 0 {
                    self.touched.push(link.to);
                }
                *sum = (*sum | 1).wrapping_add(scatter(0, link.label) << 1);
            }
        }
        Ok(())
    }

    /// The commonest step in a sparse graph, which needs no grouping.
    fn split_one(&mut self, vertex: Vertex, partition: &mut Partition) -> u64 {
        self.touched.clear();
        let cell = partition.cell_of(vertex);
        self.queue.push(partition.isolate(vertex), partition);
        absorb(u64::from(cell) << 32, std::mem::take(&mut self.sums[vertex as usize]))
    }

    /// Splits each touched cell by the sums of its members, and returns a digest of what it saw.
    fn split_touched(
        &mut self,
        partition: &mut Partition,
        budget: &mut Budget,
    ) -> Result<u64, Stopped> {
        self.group_touched(partition);
        let (mut digest, mut start) = (0, 0);
        for cell in self.touched_cells.drain(..) {
            let end = std::mem::take(&mut self.tallies[cell as usize]) as usize;
            budget.spend(end - start)?;
            let seen = split(partition, cell, &mut self.grouped[start..end], &mut self.queue);
            digest = absorb(digest, seen);
            start = end;
        }
        Ok(digest)
    }

    /// Moves the touched vertices to `grouped`, and leaves the end of each cell's run in `tallies`.
    fn group_touched(&mut self, partition: &Partition) {
        for &vertex in &self.touched {
            let cell = partition.cell_of(vertex);
            if self.tallies[cell as usize] == 0 {
                self.touched_cells.push(cell);
            }
            self.tallies[cell as usize] += 1;
        }
        // The order of the splits must not depend on how the vertices are numbered.
        self.touched_cells.sort_unstable();
        let mut start = 0;
        for &cell in &self.touched_cells {
            start += std::mem::replace(&mut self.tallies[cell as usize], start);
        }
        if self.grouped.len() < self.touched.len() {
            self.grouped.resize(self.touched.len(), (0, 0));
        }
        for vertex in self.touched.drain(..) {
            let next = &mut self.tallies[partition.cell_of(vertex) as usize];
            self.grouped[*next as usize] =
                (std::mem::take(&mut self.sums[vertex as usize]), vertex);
            *next += 1;
        }
    }

    /// Splits every cell by all cells at once. That reads the links in order, so it is quicker than
    /// taking one splitter at a time while most vertices are in the queue.
    fn sweep(&mut self, partition: &mut Partition, budget: &mut Budget) -> Result<(), Stopped> {
        while self.queue.pop().is_some() {}
        for vertex in self.adjacency.vertices().filter(|&vertex| !partition.is_alone(vertex)) {
            let links = self.adjacency.links(vertex);
            budget.spend(links.len() + 1)?;
            let cell_at = |to| if to == vertex { CellId::MAX } else { partition.cell_of(to) };
            let hashes = links.iter().map(|link| scatter(cell_at(link.to), link.label));
            self.sums[vertex as usize] = hashes.fold(0, u64::wrapping_add);
        }
        for cell in partition.cells() {
            let members = partition.members(cell);
            budget.spend(members.len())?;
            let sum_of = |vertex: &Vertex| self.sums[*vertex as usize];
            if members.iter().any(|member| sum_of(member) != sum_of(&members[0])) {
                self.grouped.clear();
                self.grouped.extend(members.iter().map(|member| (sum_of(member), *member)));
                split(partition, cell, &mut self.grouped, &mut self.queue);
            }
        }
        Ok(())
    }
}

/// The coarsest refinement of the colours.
pub(super) fn refined(
    graph: View,
    colours: &[u32],
    budget: &mut Budget,
) -> Result<Partition, Stopped> {
    let mut partition = Partition::by_colour(colours, graph.shown);
    let mut refiner = Refiner::new(graph.adjacency);
    loop {
        refiner.sweep(&mut partition, budget)?;
        if refiner.queue.vertex_count(&partition) * 4 <= colours.len() {
            break;
        }
    }
    refiner.sums.fill(0);
    refiner.drain_queue(&mut partition, |_| true, budget)?;
    Ok(partition)
}

/// Splits `cell` into its untouched members and a cell for each sum. Returns a digest of the parts.
#[inline]
fn split(
    partition: &mut Partition,
    cell: CellId,
    touched: &mut [(u64, Vertex)],
    queue: &mut Queue,
) -> u64 {
    if touched.iter().any(|entry| entry.0 != touched[0].0) {
        touched.sort_unstable_by_key(|entry| entry.0);
    }
    let first_new = partition.cell_count();
    let mut digest = u64::from(cell);
    for part in touched.chunk_by(|a, b| a.0 == b.0) {
        digest = absorb(absorb(digest, part[0].0), part.len() as u64);
        if part.len() < partition.len(cell) {
            partition.split_off(cell, part.iter().map(|entry| entry.1));
        }
    }
    queue.push_parts(cell, first_new, partition);
    digest
}

#[inline]
fn absorb(digest: u64, value: u64) -> u64 {
    mix(digest.rotate_left(29) ^ value)
}

/// The cells that others have yet to be split by. Single vertices go first, as they split the most.
#[derive(Default)]
struct Queue {
    singles: VecDeque<CellId>,
    others: VecDeque<CellId>,
    holds: Vec<bool>,
}

impl Queue {
    #[inline]
    fn push(&mut self, cell: CellId, partition: &Partition) {
        self.holds[cell as usize] = true;
        let line = if partition.len(cell) == 1 { &mut self.singles } else { &mut self.others };
        line.push_back(cell);
    }

    /// Adds the parts of a cell that was just split. If the whole has done its work, then the
    /// largest part can tell nothing that the others do not.
    #[inline]
    fn push_parts(&mut self, cell: CellId, first_new: CellId, partition: &Partition) {
        let new = first_new..partition.cell_count();
        let mut spared = cell;
        if !self.holds[cell as usize] {
            for part in new.clone() {
                if partition.len(part) > partition.len(spared) {
                    spared = part;
                }
            }
        }
        for part in new {
            self.push(if part == spared { cell } else { part }, partition);
        }
    }

    #[inline]
    fn pop(&mut self) -> Option<CellId> {
        let cell = self.singles.pop_front().or_else(|| self.others.pop_front())?;
        self.holds[cell as usize] = false;
        Some(cell)
    }

    fn vertex_count(&self, partition: &Partition) -> usize {
        self.singles.len() + self.others.iter().map(|&cell| partition.len(cell)).sum::<usize>()
    }
}
