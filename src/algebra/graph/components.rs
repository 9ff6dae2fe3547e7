//! Splits a refined graph into components.
//!
//! Edges that join every member of one cell to every member of another are kept by any permutation
//! that keeps the cells, so they are left out. That covers all edges of a vertex that is alone.

use itertools::Itertools;

use super::adjacency::{Adjacency, Link};
use crate::base::Budget;

use super::partition::{CellId, Partition};
use super::piece::Piece;
use super::{Vertex, View};
use crate::base::Stopped;

const UNREACHED: u32 = u32::MAX;

/// The components that have a shown vertex. The others cannot matter.
pub(super) struct Components<'a> {
    graph: View<'a>,
    partition: &'a Partition,
    /// For each cell, the larger cells that it is fully joined to, and by which label. Sorted.
    full_joins: Vec<Vec<(CellId, u32)>>,
    /// For each cell, how many links a member has left.
    kept_degrees: Vec<u32>,
    /// The vertices of each component that has an edge, ascending.
    members: Vec<Vec<Vertex>>,
    /// The index of each vertex in its component.
    ranks: Vec<u32>,
}

impl<'a> Components<'a> {
    pub(super) fn find(
        graph: View<'a>,
        partition: &'a Partition,
        budget: &mut Budget,
    ) -> Result<Components<'a>, Stopped> {
        let mut found = Components {
            graph,
            partition,
            full_joins: vec![Vec::new(); partition.cell_count() as usize],
            kept_degrees: vec![0; partition.cell_count() as usize],
            members: Vec::new(),
            ranks: vec![UNREACHED; graph.adjacency.vertex_count()],
        };
        for cell in partition.cells().filter(|&cell| partition.len(cell) > 1) {
            let member = partition.member(cell);
            budget.spend(graph.adjacency.links(member).len() + 1)?;
            found.full_joins[cell as usize] = found.full_joins_of(member);
            found.kept_degrees[cell as usize] = found.kept_links(member).count() as u32;
        }
        for vertex in 0..graph.shown {
            let is_linked = found.kept_degrees[partition.cell_of(vertex) as usize] > 0;
            if is_linked && found.ranks[vertex as usize] == UNREACHED {
                found.mark_component(vertex, budget)?;
            }
        }
        found.list_members();
        Ok(found)
    }

    /// The partition is refined, so one member speaks for its cell.
    fn full_joins_of(&self, member: Vertex) -> Vec<(CellId, u32)> {
        let partition = self.partition;
        let links = self.graph.adjacency.links(member);
        let others_in = |cell| partition.len(cell) - usize::from(cell == partition.cell_of(member));
        let joins = links.iter().filter(|link| link.to != member && !partition.is_alone(link.to));
        let joins = joins.map(|link| (partition.cell_of(link.to), link.label));
        let joins = joins.filter(|&(cell, _)| others_in(cell) <= links.len());
        let counted = joins.sorted_unstable().dedup_with_count();
        counted
            .filter(|&(count, (cell, _))| count == others_in(cell))
            .map(|(_, join)| join)
            .collect()
    }

    #[inline]
    fn kept_links(&self, vertex: Vertex) -> impl Iterator<Item = Link> {
        let partition = self.partition;
        let full_joins = &self.full_joins[partition.cell_of(vertex) as usize];
        self.graph.adjacency.links(vertex).iter().copied().filter(move |link| {
            let cell = partition.cell_of(link.to);
            link.to != vertex
                && partition.len(cell) > 1
                && full_joins.binary_search(&(cell, link.label)).is_err()
        })
    }

    /// Puts the number of a new component in `ranks`, for all that `start` reaches.
    fn mark_component(&mut self, start: Vertex, budget: &mut Budget) -> Result<(), Stopped> {
        let component = self.members.len() as u32;
        let mut marks = std::mem::take(&mut self.ranks);
        marks[start as usize] = component;
        let (mut reached, mut next) = (vec![start], 0);
        while let Some(&vertex) = reached.get(next) {
            next += 1;
            budget.spend(self.graph.adjacency.links(vertex).len())?;
            for link in self.kept_links(vertex) {
                if marks[link.to as usize] == UNREACHED {
                    marks[link.to as usize] = component;
                    reached.push(link.to);
                }
            }
        }
        reached.clear();
        self.members.push(reached);
        self.ranks = marks;
        Ok(())
    }

    /// Turns the numbers of the components in `ranks` into indices within them.
    fn list_members(&mut self) {
        for (vertex, rank) in (0..).zip(&mut self.ranks).filter(|(_, rank)| **rank != UNREACHED) {
            let members = &mut self.members[*rank as usize];
            *rank = members.len() as u32;
            members.push(vertex);
        }
    }

    /// The members, ascending, of each shown cell that can be permuted at will.
    pub(super) fn loose_cells(&self) -> impl Iterator<Item = Vec<Vertex>> {
        let cells = self.partition.cells().filter(|&cell| self.kept_degrees[cell as usize] == 0);
        let cells = cells.map(|cell| self.partition.members(cell));
        let loose = cells.filter(|members| members.len() > 1 && members[0] < self.graph.shown);
        loose.map(|members| members.iter().copied().sorted_unstable().collect())
    }

    /// The vertices of each component, ascending.
    pub(super) fn members(&self) -> impl Iterator<Item = &[Vertex]> {
        self.members.iter().map(Vec::as_slice)
    }

    /// The component with these members, as a graph of its own.
    pub(super) fn cut_out(
        &self,
        members: &[Vertex],
        colour: impl Fn(Vertex) -> u32,
        budget: &mut Budget,
    ) -> Result<Piece, Stopped> {
        let degree = |vertex: &Vertex| self.graph.adjacency.links(*vertex).len();
        let mut adjacency =
            Adjacency::with_capacity(members.len(), members.iter().map(degree).sum());
        for vertex in members {
            budget.spend(degree(vertex))?;
            let links = self.kept_links(*vertex);
            adjacency
                .push_vertex(links.map(|link| Link { to: self.ranks[link.to as usize], ..link }));
        }
        Ok(Piece {
            adjacency,
            colours: members.iter().copied().map(colour).collect(),
            shown: members.partition_point(|&vertex| vertex < self.graph.shown) as Vertex,
        })
    }
}
