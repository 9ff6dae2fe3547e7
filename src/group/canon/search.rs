//! The least image of a colouring under any group, by a search through point stabilisers.
//!
//! Each step gives the first undecided point the least colour in its orbit, in every possible way,
//! and fixes that point. An orbit of one colour is decided without fixing anything, so the false
//! literals of an assignment cost nothing. Two ways to the same image give an automorphism of the
//! colouring, which cuts the branches that it maps to explored ones.

use std::cmp::Ordering;
use std::sync::{Arc, Mutex, PoisonError};

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::{Colour, Trace};
use crate::base::{Stop, Stopped};
use crate::group::sims::Dense;
use crate::group::{Chain, Group, Perm, Point};

/// About how many points the remembered stabilisers and elements may hold together.
const MAX_ENTRIES: usize = 20_000_000;
/// The search recurses once for each fixed point.
const MAX_DEPTH: usize = 1_000;

/// A group on the points `0..degree`, with the stabilisers that searches have needed so far.
#[derive(Debug)]
pub(super) struct Search {
    group: Group,
    stabilisers: Mutex<Stabilisers>,
}

#[derive(Debug, Default)]
struct Stabilisers {
    /// The whole group comes first.
    nodes: Vec<Node>,
    /// For a node and a point, the node that also fixes the point.
    children: FxHashMap<(usize, Point), usize>,
    /// For a node and a point, an element of its parent that sends its last fixed point there.
    elements: FxHashMap<(usize, Point), Arc<Perm>>,
    entries: usize,
}

/// The subgroup that fixes the first `depth` base points of `chain`.
#[derive(Debug)]
struct Node {
    chain: Arc<Chain>,
    depth: usize,
    orbits: Vec<Vec<Point>>,
}

impl Stabilisers {
    fn push(&mut self, chain: Arc<Chain>, depth: usize) -> Result<usize, Stopped> {
        let orbits = chain.stabiliser(depth).orbits();
        self.entries += orbits.iter().map(Vec::len).sum::<usize>();
        self.nodes.push(Node { chain, depth, orbits });
        if self.entries > MAX_ENTRIES { Err(Stopped) } else { Ok(self.nodes.len() - 1) }
    }

    fn child(&mut self, parent: usize, point: Point, stop: &Stop) -> Result<usize, Stopped> {
        if let Some(&child) = self.children.get(&(parent, point)) {
            return Ok(child);
        }
        let Node { chain, depth, .. } = &self.nodes[parent];
        let child = if chain.levels().nth(*depth).is_some_and(|level| level.base() == point) {
            self.push(chain.clone(), depth + 1)?
        } else {
            let rebased = chain.stabiliser(*depth).chain(&[point], stop)?;
            self.entries += rebased.entries();
            self.push(Arc::new(rebased), 1)?
        };
        self.children.insert((parent, point), child);
        Ok(child)
    }

    fn element(&mut self, child: usize, point: Point) -> Arc<Perm> {
        if let Some(element) = self.elements.get(&(child, point)) {
            return element.clone();
        }
        let Node { chain, depth, .. } = &self.nodes[child];
        let level = chain.levels().nth(depth - 1);
        let element =
            Arc::new(level.and_then(|level| level.transversal(point)).unwrap_or_default());
        if self.entries < MAX_ENTRIES / 2 {
            self.entries += element.moves().len();
            self.elements.insert((child, point), element.clone());
        }
        element
    }
}

impl Search {
    pub fn new(group: Group) -> Search {
        Search { group, stabilisers: Mutex::default() }
    }

    pub fn group(&self) -> &Group {
        &self.group
    }

    /// For each point, the point whose colour it has in the least image found.
    pub fn least(&self, colours: &[Colour], trace: &mut Trace) -> Vec<Point> {
        let mut stabilisers = self.stabilisers.lock().unwrap_or_else(PoisonError::into_inner);
        if stabilisers.entries > MAX_ENTRIES / 4 * 3 {
            *stabilisers = Stabilisers::default();
        }
        let mut walk = Walk {
            stabilisers: &mut stabilisers,
            colours,
            trace,
            sources: Dense::identity(colours.len()),
            path: Vec::new(),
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
    stabilisers: &'a mut Stabilisers,
    colours: &'a [Colour],
    trace: &'a mut Trace<'b>,
    /// For each point, where its colour comes from at the current node.
    sources: Dense,
    /// The sources of the points that are fixed so far.
    path: Vec<Point>,
    best: Vec<Point>,
    /// The path to `best`, and the node at its end.
    best_leaf: Option<(Vec<Point>, usize)>,
    automorphisms: Vec<Perm>,
}

impl Walk<'_, '_> {
    fn start(&mut self, group: &Group) -> Result<(), Stopped> {
        if self.stabilisers.nodes.is_empty() {
            self.stabilisers.push(Arc::new(group.chain(&[], self.trace.stop)?), 0)?;
        }
        self.explore(0, 0, true).map(drop)
    }

    fn colour(&self, point: Point) -> Colour {
        self.colours[self.sources.image(point) as usize]
    }

    /// Searches below a node at which the points before `from` are decided. `tied` says that they
    /// have the colours of the best image, not lower ones. Gives the depth at which to go on.
    fn explore(&mut self, node: usize, from: Point, mut tied: bool) -> Result<usize, Stopped> {
        let depth = self.path.len();
        let orbits = &self.stabilisers.nodes[node].orbits;
        let later = &orbits[orbits.partition_point(|orbit| orbit[0] < from)..];
        let open = later.iter().find(|orbit| !orbit.iter().map(|&p| self.colour(p)).all_equal());
        let target = open.map_or(self.colours.len() as Point, |orbit| orbit[0]);
        let lowest = open.and_then(|orbit| orbit.iter().map(|&point| self.colour(point)).min());
        if tied {
            let decided = (from..target).map(|point| self.colour(point)).chain(lowest);
            let best = self.best[from as usize..].iter().map(|&at| self.colours[at as usize]);
            match decided.zip(best).map(|(a, b)| a.cmp(&b)).find(|order| order.is_ne()) {
                Some(Ordering::Greater) => return Ok(depth),
                Some(_) if self.trace.only_tests => {
                    self.trace.was_lowered = true;
                    return Err(Stopped);
                }
                order => tied = order.is_none(),
            }
        }
        let Some(orbit) = open else { return Ok(self.reach_leaf(node, tied)) };
        let choices = orbit.iter().copied().filter(|&point| Some(self.colour(point)) == lowest);
        self.branch(node, target, choices.collect(), tied)
    }

    fn branch(
        &mut self,
        node: usize,
        target: Point,
        choices: Vec<Point>,
        mut tied: bool,
    ) -> Result<usize, Stopped> {
        let depth = self.path.len();
        if depth == MAX_DEPTH {
            return Err(Stopped);
        }
        let child = self.stabilisers.child(node, target, self.trace.stop)?;
        let mut covered = Vec::new();
        for choice in choices {
            let source = self.sources.image(choice);
            if covered.contains(&source) {
                continue;
            }
            self.trace.poll(self.colours.len())?;
            let element = self.stabilisers.element(child, choice);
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
        if let Some((best_path, _)) = self.best_leaf.as_ref().filter(|_| tied) {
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
        let Node { chain, depth, .. } = &self.stabilisers.nodes[leaf];
        self.trace.stabiliser.extend(chain.levels().skip(*depth).map(|level| level.orbit().len()));
    }
}
