//! The least image of a colouring under any group, by a search through point stabilisers.
//!
//! Each step gives the first undecided point the least colour in its orbit, in every possible way,
//! and fixes that point. An orbit of one colour is decided without fixing anything, so the false
//! literals of an assignment cost nothing. Two ways to the same image give an automorphism of the
//! colouring, which cuts the branches that it maps to explored ones. An orbit that comes next as a
//! whole and is permuted in every way, like the rest of a matrix's row, is sorted without branching.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::plan::{Colour, Trace};
use super::subgroups::Subgroups;
use crate::algebra::group::sims::Dense;
use crate::algebra::group::{Chain, Group, Perm, Point};
use crate::base::Stopped;

/// The search recurses once for each subgroup on its way.
const MAX_DEPTH: usize = 1_000;

/// A group on the points `0..degree`, with the subgroups that searches have needed so far.
#[derive(Debug)]
pub(super) struct Search {
    group: Group,
    subgroups: Mutex<Subgroups>,
}

impl Search {
    pub fn new(group: Group) -> Search {
        Search { group, subgroups: Mutex::default() }
    }

    pub fn group(&self) -> &Group {
        &self.group
    }

    /// For each point, the point whose colour it has in the least image found.
    pub fn least(&self, colours: &[Colour], trace: &mut Trace) -> Vec<Point> {
        let mut subgroups = self.subgroups.lock().unwrap_or_else(PoisonError::into_inner);
        let mut walk = Walk {
            subgroups: &mut subgroups,
            colours,
            trace,
            sources: Dense::identity(colours.len()),
            path: Vec::new(),
            sorts: 0,
            best: (0..colours.len() as Point).collect(),
            best_leaf: None,
            automorphisms: Vec::new(),
        };
        match walk.start(&self.group) {
            Ok(()) => walk.record_stabiliser(),
            Err(Stopped) => walk.trace.is_proved &= walk.trace.was_lowered,
        }
        walk.best
    }
}

/// One search.
struct Walk<'a, 'b> {
    subgroups: &'a mut Subgroups,
    colours: &'a [Colour],
    trace: &'a mut Trace<'b>,
    /// For each point, where its colour comes from at the current node.
    sources: Dense,
    /// The sources of the points that are fixed so far.
    path: Vec<Point>,
    /// How many orbits were sorted on the way.
    sorts: usize,
    best: Vec<Point>,
    /// The path to `best`, and the node at its end.
    best_leaf: Option<(Vec<Point>, usize)>,
    automorphisms: Vec<Perm>,
}

impl Walk<'_, '_> {
    fn start(&mut self, group: &Group) -> Result<(), Stopped> {
        self.subgroups.prepare(group, self.trace.stop)?;
        self.explore(0, 0, true).map(drop)
    }

    fn colour(&self, point: Point) -> Colour {
        self.colours[self.sources.image(point) as usize]
    }

    /// Searches below a node at which the points before `from` are decided. `tied` says that they
    /// have the colours of the best image, not lower ones. Gives the depth at which to go on.
    fn explore(&mut self, node: usize, from: Point, tied: bool) -> Result<usize, Stopped> {
        if self.path.len() + self.sorts == MAX_DEPTH {
            return Err(Stopped);
        }
        let orbits = self.subgroups.orbits(node);
        let later = &orbits[orbits.partition_point(|orbit| orbit[0] < from)..];
        let is_open = |orbit: &Vec<Point>| !orbit.iter().map(|&at| self.colour(at)).all_equal();
        let open = later.iter().position(is_open).map_or(&[][..], |first| &later[first..]);
        let mut orbit = open.first().cloned().unwrap_or_default();
        let comes_whole = open.get(1).is_none_or(|next| Some(&next[0]) > orbit.last());
        let target = orbit.first().copied().unwrap_or(self.colours.len() as Point);
        let lowest = orbit.iter().map(|&point| self.colour(point)).min();
        let Some(tied) = self.still_tied(tied, from..target, lowest)? else {
            return Ok(self.path.len());
        };
        if orbit.is_empty() {
            return Ok(self.reach_leaf(node, tied));
        }
        if comes_whole
            && orbit.len() > 2
            && let Some(sorter) = self.subgroups.sorter(node, &orbit, self.trace.stop)?
        {
            return self.sort(node, &orbit, &sorter, tied);
        }
        orbit.retain(|&point| Some(self.colour(point)) == lowest);
        self.branch(node, target, orbit, tied)
    }

    /// Compares the colours of some points, and one more, with the best; `None` if they are higher.
    fn still_tied(
        &mut self,
        tied: bool,
        points: Range<Point>,
        next: Option<Colour>,
    ) -> Result<Option<bool>, Stopped> {
        if !tied {
            return Ok(Some(false));
        }
        let best = self.best[points.start as usize..].iter().map(|&at| self.colours[at as usize]);
        let decided = points.map(|point| self.colour(point)).chain(next);
        match decided.zip(best).map(|(a, b)| a.cmp(&b)).find(|order| order.is_ne()) {
            Some(Ordering::Greater) => Ok(None),
            Some(_) if self.trace.only_tests => {
                self.trace.was_lowered = true;
                Err(Stopped)
            }
            order => Ok(Some(order.is_none())),
        }
    }

    fn sort(
        &mut self,
        node: usize,
        orbit: &[Point],
        sorter: &Chain,
        tied: bool,
    ) -> Result<usize, Stopped> {
        let sorted = orbit.iter().copied().sorted_by_key(|&point| self.colour(point)).collect_vec();
        let element = sorter.with_base_images(0, &sorted[..orbit.len() - 1]);
        self.sources.prepend(&element);
        let after = orbit[orbit.len() - 1] + 1;
        let mut resume = self.path.len();
        if let Some(tied) = self.still_tied(tied, orbit[0]..after, None)? {
            let runs = orbit.chunk_by(|&a, &b| self.colour(a) == self.colour(b));
            let runs = runs.map(<[Point]>::to_vec).collect();
            let child = self.subgroups.keeping(node, sorter, runs, self.trace.stop)?;
            self.sorts += 1;
            resume = self.explore(child, after, tied)?;
            self.sorts -= 1;
        }
        self.sources.prepend_inverse(&element);
        Ok(resume)
    }

    fn branch(
        &mut self,
        node: usize,
        target: Point,
        choices: Vec<Point>,
        mut tied: bool,
    ) -> Result<usize, Stopped> {
        let depth = self.path.len();
        let child = self.subgroups.fixing(node, target, self.trace.stop)?;
        let mut covered = Vec::new();
        for choice in choices {
            let source = self.sources.image(choice);
            if covered.contains(&source) {
                continue;
            }
            self.trace.poll(self.colours.len())?;
            let element = self.subgroups.element(child, choice);
            self.sources.prepend(&element);
            self.path.push(source);
            let resume = self.explore(child, target + 1, tied)?;
            self.path.pop();
            self.sources.prepend_inverse(&element);
            if resume < depth {
                return Ok(resume);
            }
            tied = true;
            covered.push(source);
            self.close(&mut covered, &self.path);
        }
        Ok(depth)
    }

    fn reach_leaf(&mut self, node: usize, tied: bool) -> usize {
        let sources = self.sources.images();
        if tied && let Some((best_path, _)) = self.best_leaf.as_ref() {
            let pairs = self.best.iter().copied().zip(sources.iter().copied());
            self.automorphisms.push(Perm::from_bijection(pairs));
            // From where the paths part, this branch is an image of the best one.
            return best_path.iter().zip(&self.path).take_while(|(a, b)| a == b).count();
        }
        self.best.copy_from_slice(sources);
        self.best_leaf = Some((self.path.clone(), node));
        self.path.len()
    }

    /// Adds the images of `points` under the automorphisms that fix all of `fixed`.
    fn close(&self, points: &mut Vec<Point>, fixed: &[Point]) {
        let keeps = |each: &&Perm| fixed.iter().all(|&point| each.image(point) == point);
        let automorphisms = self.automorphisms.iter().filter(keeps).collect_vec();
        if automorphisms.is_empty() {
            return;
        }
        let mut seen: FxHashSet<Point> = points.iter().copied().collect();
        let mut next = 0;
        while let Some(&point) = points.get(next) {
            let images = automorphisms.iter().map(|each| each.image(point));
            points.extend(images.filter(|&image| seen.insert(image)));
            next += 1;
        }
    }

    /// The stabiliser of the colouring has the orbits along the best path, and all that is left.
    fn record_stabiliser(&mut self) {
        let Some((path, leaf)) = self.best_leaf.take() else { return };
        for (depth, &source) in path.iter().enumerate() {
            let mut orbit = vec![source];
            self.close(&mut orbit, &path[..depth]);
            self.trace.stabiliser.push(orbit.len());
        }
        self.trace.stabiliser.extend(self.subgroups.order_factors(leaf));
    }
}
