//! Sorted adjacency lists in one array.

use super::Vertex;
use crate::base::mix;

/// One direction of an edge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Link {
    pub(super) to: Vertex,
    pub(super) label: u32,
}

/// Two ends and a label.
pub(super) type Edge = (Vertex, Vertex, u32);

/// The links of each vertex, sorted and without repeats. A loop is one link.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Adjacency {
    starts: Vec<u32>,
    links: Vec<Link>,
}

impl Adjacency {
    /// No vertices yet, and room for so many vertices and links.
    pub(super) fn with_capacity(vertices: usize, links: usize) -> Adjacency {
        let mut starts = Vec::with_capacity(vertices + 1);
        starts.push(0);
        Adjacency { starts, links: Vec::with_capacity(links) }
    }

    pub(super) fn from_edges(vertices: usize, edges: &[Edge]) -> Adjacency {
        let mut starts = vec![0; vertices + 1];
        for &(a, b, _) in edges {
            starts[a as usize] += 1;
            starts[b as usize] += 1;
        }
        for vertex in 0..vertices {
            starts[vertex + 1] += starts[vertex];
        }
        // Filling each list from its end leaves `starts` at the beginnings.
        let mut links = vec![Link::default(); 2 * edges.len()];
        for &(a, b, label) in edges.iter().rev() {
            for (from, to) in [(a, b), (b, a)] {
                starts[from as usize] -= 1;
                links[starts[from as usize] as usize] = Link { to, label };
            }
        }
        let mut adjacency = Adjacency { starts, links };
        adjacency.sort_and_drop_repeats();
        adjacency
    }

    fn sort_and_drop_repeats(&mut self) {
        let mut kept = 0;
        for vertex in 0..self.vertex_count() {
            let list = self.starts[vertex] as usize..self.starts[vertex + 1] as usize;
            self.links[list.clone()].sort_unstable();
            self.starts[vertex] = kept as u32;
            let mut last = None;
            for index in list {
                let link = self.links[index];
                if last.replace(link) != Some(link) {
                    self.links[kept] = link;
                    kept += 1;
                }
            }
        }
        self.links.truncate(kept);
        self.starts.pop();
        self.starts.push(kept as u32);
    }

    /// `label` is one-to-one.
    pub(super) fn relabel(&mut self, mut label: impl FnMut(u32) -> u32) {
        self.links.iter_mut().for_each(|link| link.label = label(link.label));
        if self.links.windows(2).any(|pair| pair[0].to == pair[1].to) {
            self.sort_and_drop_repeats();
        }
    }

    /// Adds a vertex with these sorted links. The caller adds their reverses too.
    pub(super) fn push_vertex(&mut self, links: impl Iterator<Item = Link>) {
        self.links.extend(links);
        self.starts.push(self.links.len() as u32);
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn link_count(&self) -> usize {
        self.links.len()
    }

    pub(super) fn vertices(&self) -> std::ops::Range<Vertex> {
        0..self.vertex_count() as Vertex
    }

    #[inline]
    pub(super) fn links(&self, vertex: Vertex) -> &[Link] {
        let vertex = vertex as usize;
        &self.links[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }

    /// Each edge once, its lesser end first.
    pub(super) fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        self.vertices().flat_map(move |from| {
            let upward = self.links(from).iter().filter(move |link| from <= link.to);
            upward.map(move |link| (from, link.to, link.label))
        })
    }

    /// This graph and then `other`, with no edge between them.
    pub(super) fn beside(&self, other: &Adjacency) -> Adjacency {
        let offset = self.vertex_count() as Vertex;
        let mut both = self.clone();
        for vertex in other.vertices() {
            let links = other.links(vertex).iter();
            both.push_vertex(links.map(|link| Link { to: link.to + offset, ..*link }));
        }
        both
    }
}

/// A hash of a pair of numbers. A sum of such hashes stands for their multiset.
#[inline]
pub(super) fn scatter(high: u32, low: u32) -> u64 {
    mix(u64::from(high) << 32 | u64::from(low))
}
