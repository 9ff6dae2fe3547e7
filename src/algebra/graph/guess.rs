//! Completes part of a permutation by guessing, and checks the result against the edges.

use super::adjacency::{Link, scatter};
use super::partition::CellId;
use super::{Vertex, View};
use crate::base::Budget;
use crate::base::Stopped;

/// The image of a source that has none yet.
const UNKNOWN: Vertex = Vertex::MAX;

/// Matching by neighbours may go over the open vertices this many times in all.
const PASSES: usize = 6;

/// Each moved vertex with its image.
pub(super) type Moves = Vec<(Vertex, Vertex)>;

/// A vertex in the low half, and in the high half what its match must share with it.
/// Sorting one number is much quicker than sorting a pair.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Open(u64);

impl Open {
    pub(super) fn new(kind: CellId, vertex: Vertex) -> Open {
        Open(u64::from(kind) << 32 | u64::from(vertex))
    }

    fn kind(self) -> u32 {
        (self.0 >> 32) as u32
    }

    fn vertex(self) -> Vertex {
        self.0 as Vertex
    }
}

/// Part of a permutation: each source is yet to be matched with a target of its kind, and
/// the vertices that are named nowhere stay in place.
#[derive(Default)]
pub(super) struct Partial {
    pub(super) moves: Moves,
    pub(super) sources: Vec<Open>,
    pub(super) targets: Vec<Open>,
}

impl Partial {
    fn sort(&mut self) {
        self.sources.sort_unstable();
        self.targets.sort_unstable();
    }
}

/// Working space for guesses. After a stop it is of no further use.
pub(super) struct Guesser<'a> {
    graph: View<'a>,
    /// The identity between calls.
    images: Vec<Vertex>,
    /// All false between calls.
    is_target: Vec<bool>,
}

impl<'a> Guesser<'a> {
    pub(super) fn new(graph: View<'a>) -> Guesser<'a> {
        let vertices = graph.adjacency.vertices();
        Guesser { graph, is_target: vec![false; vertices.len()], images: vertices.collect() }
    }

    /// An automorphism that extends `partial`. Matching in ascending order usually gives one in a
    /// graph that loops have built; matching by neighbours does not depend on the numbering.
    pub(super) fn complete(
        &mut self,
        mut partial: Partial,
        budget: &mut Budget,
    ) -> Result<Option<Moves>, Stopped> {
        partial.sort();
        budget.spend(partial.sources.len())?;
        let known = partial.moves.len();
        let facing = partial.sources.iter().zip(&partial.targets);
        partial.moves.extend(facing.map(|(from, to)| (from.vertex(), to.vertex())));
        if self.keeps_edges(&partial.moves, budget)? {
            return Ok(Some(partial.moves));
        }
        partial.moves.truncate(known);
        let matched =
            !partial.sources.is_empty() && self.match_by_neighbours(&mut partial, budget)?;
        Ok((matched && self.keeps_edges(&partial.moves, budget)?).then_some(partial.moves))
    }

    fn match_by_neighbours(
        &mut self,
        partial: &mut Partial,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        partial.moves.iter().for_each(|&(from, to)| self.images[from as usize] = to);
        partial.sources.iter().for_each(|from| self.images[from.vertex() as usize] = UNKNOWN);
        partial.targets.iter().for_each(|to| self.is_target[to.vertex() as usize] = true);
        let mut allowance = PASSES * partial.sources.len();
        while (1..=allowance).contains(&partial.sources.len()) {
            allowance -= partial.sources.len();
            self.refine_kinds(partial, budget)?;
            if !partial
                .sources
                .iter()
                .zip(&partial.targets)
                .all(|(from, to)| from.kind() == to.kind())
            {
                break;
            }
            self.settle_some(partial);
        }
        let open = partial.sources.iter().map(|from| from.vertex());
        partial
            .moves
            .iter()
            .map(|pair| pair.0)
            .chain(open)
            .for_each(|from| self.images[from as usize] = from);
        partial.targets.iter().for_each(|to| self.is_target[to.vertex() as usize] = false);
        Ok(partial.sources.is_empty())
    }

    /// Adds to the kind of each open vertex its links to the vertices that are already matched.
    fn refine_kinds(&self, partial: &mut Partial, budget: &mut Budget) -> Result<(), Stopped> {
        let image = |from: Vertex| Some(self.images[from as usize]).filter(|&to| to != UNKNOWN);
        let matched = |to: Vertex| (!self.is_target[to as usize]).then_some(to);
        for (source, target) in partial.sources.iter_mut().zip(&mut partial.targets) {
            budget.spend(2 * self.graph.adjacency.links(source.vertex()).len() + 2)?;
            *source = self.with_links(*source, image);
            *target = self.with_links(*target, matched);
        }
        partial.sort();
        Ok(())
    }

    fn with_links(&self, open: Open, name: impl Fn(Vertex) -> Option<Vertex>) -> Open {
        let links = self.graph.adjacency.links(open.vertex()).iter();
        let hashes = links.filter_map(|link| Some(scatter(name(link.to)?, link.label)));
        Open::new(
            hashes.fold(scatter(UNKNOWN, open.kind()), u64::wrapping_add) as u32,
            open.vertex(),
        )
    }

    /// Matches each source that is the only one of its kind or, if none is, those like the least.
    fn settle_some(&mut self, partial: &mut Partial) {
        let Partial { moves, sources, targets } = std::mem::take(partial);
        partial.moves = moves;
        let kinds = sources.chunk_by(|a, b| a.kind() == b.kind());
        let is_stuck = kinds.clone().all(|kind| kind.len() > 1);
        let least = sources.iter().min_by_key(|from| from.vertex()).map(|from| from.kind());
        let mut targets = targets.into_iter();
        for kind in kinds {
            let settles = if is_stuck { Some(kind[0].kind()) == least } else { kind.len() == 1 };
            for (&from, to) in kind.iter().zip(&mut targets) {
                if settles {
                    self.images[from.vertex() as usize] = to.vertex();
                    self.is_target[to.vertex() as usize] = false;
                    partial.moves.push((from.vertex(), to.vertex()));
                } else {
                    partial.sources.push(from);
                    partial.targets.push(to);
                }
            }
        }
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
            let (links, targets) =
                (self.graph.adjacency.links(from), self.graph.adjacency.links(to));
            budget.spend(links.len())?;
            let is_kept = |(link, facing): (&Link, &Link)| {
                let image = Link { to: self.images[link.to as usize], ..*link };
                // An edge with two moved ends is checked from the later one, which tends to have fewer links.
                let is_checked_later = link.to > from && image.to != link.to;
                is_checked_later || image == *facing || targets.binary_search(&image).is_ok()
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
