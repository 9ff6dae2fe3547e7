//! The subgroups that a search for least images goes through, kept from one search to the next.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::algebra::group::numbers::{factorial, product};
use crate::algebra::group::{Chain, Group, Perm, Point};
use crate::base::{Stop, Stopped};

/// About how many points the remembered chains and elements may hold together.
const MAX_ENTRIES: usize = 20_000_000;

/// The subgroup that fixes the first `depth` base points of `chain`.
#[derive(Debug)]
struct Node {
    chain: Arc<Chain>,
    depth: usize,
    orbits: Vec<Vec<Point>>,
}

/// A tree of subgroups, which go by their numbers. The whole group is 0.
#[derive(Debug, Default)]
pub(super) struct Subgroups {
    nodes: Vec<Node>,
    /// For a node and a point, the node that also fixes the point.
    fixing: FxHashMap<(usize, Point), usize>,
    /// For such a node and a point, an element of its parent that sends the fixed point there.
    elements: FxHashMap<(usize, Point), Arc<Perm>>,
    /// For a node and the first point of an orbit, a chain whose base begins with that orbit, if
    /// the node permutes the orbit in every way.
    sorters: FxHashMap<(usize, Point), Option<Arc<Chain>>>,
    /// For a node and an orbit cut into runs, the node that keeps each run.
    keeping: FxHashMap<(usize, Vec<Vec<Point>>), usize>,
    entries: usize,
}

impl Subgroups {
    /// Makes room for another search of `group`.
    pub fn prepare(&mut self, group: &Group, stop: &Stop) -> Result<(), Stopped> {
        if self.nodes.is_empty() || self.entries > MAX_ENTRIES / 4 * 3 {
            *self = Subgroups::default();
            self.push(Arc::new(group.chain(&[], stop)?), 0)?;
        }
        Ok(())
    }

    /// The subgroup's orbits of two or more points, in ascending order.
    pub fn orbits(&self, node: usize) -> &[Vec<Point>] {
        &self.nodes[node].orbits
    }

    /// Numbers whose product is the order.
    pub fn order_factors(&self, node: usize) -> impl Iterator<Item = usize> {
        let Node { chain, depth, .. } = &self.nodes[node];
        chain.levels().skip(*depth).map(|level| level.orbit().len())
    }

    fn push(&mut self, chain: Arc<Chain>, depth: usize) -> Result<usize, Stopped> {
        let orbits = chain.stabiliser(depth).orbits();
        self.entries += orbits.iter().map(Vec::len).sum::<usize>();
        self.nodes.push(Node { chain, depth, orbits });
        if self.entries > MAX_ENTRIES { Err(Stopped) } else { Ok(self.nodes.len() - 1) }
    }

    fn chain(&mut self, group: &Group, base: &[Point], stop: &Stop) -> Result<Arc<Chain>, Stopped> {
        let chain = group.chain(base, stop)?;
        self.entries += chain.entries();
        Ok(Arc::new(chain))
    }

    /// The subgroup of `node` that fixes `point`.
    pub fn fixing(&mut self, node: usize, point: Point, stop: &Stop) -> Result<usize, Stopped> {
        if let Some(&child) = self.fixing.get(&(node, point)) {
            return Ok(child);
        }
        let Node { chain, depth, .. } = &self.nodes[node];
        let child = if chain.levels().nth(*depth).is_some_and(|level| level.base() == point) {
            self.push(chain.clone(), depth + 1)?
        } else {
            let rebased = self.chain(&chain.stabiliser(*depth), &[point], stop)?;
            self.push(rebased, 1)?
        };
        self.fixing.insert((node, point), child);
        Ok(child)
    }

    /// For a node from [`fixing`](Subgroups::fixing), an element of its parent that sends the fixed
    /// point to `image`.
    pub fn element(&mut self, child: usize, image: Point) -> Arc<Perm> {
        if let Some(element) = self.elements.get(&(child, image)) {
            return element.clone();
        }
        let Node { chain, depth, .. } = &self.nodes[child];
        let element = Arc::new(chain.with_base_images(depth - 1, &[image]));
        if self.entries < MAX_ENTRIES / 2 {
            self.entries += element.moves().len();
            self.elements.insert((child, image), element.clone());
        }
        element
    }

    /// A chain of `node` whose base begins with `orbit`, if `node` permutes it in every way.
    pub fn sorter(
        &mut self,
        node: usize,
        orbit: &[Point],
        stop: &Stop,
    ) -> Result<Option<Arc<Chain>>, Stopped> {
        if let Some(known) = self.sorters.get(&(node, orbit[0])) {
            return Ok(known.clone());
        }
        let is_full = |chain: &Arc<Chain>| {
            let lengths = chain.levels().map(|level| level.orbit().len());
            let bases = chain.levels().map(|level| level.base());
            lengths.zip(bases).take(orbit.len() - 1).eq((2..=orbit.len()).rev().zip(orbit.to_vec()))
        };
        let Node { chain, depth, .. } = &self.nodes[node];
        let has_enough_levels = chain.levels().len() - depth + 1 >= orbit.len();
        let sorter = match has_enough_levels {
            true => Some(self.chain(&chain.stabiliser(*depth), orbit, stop)?).filter(is_full),
            false => None,
        };
        self.sorters.insert((node, orbit[0]), sorter.clone());
        Ok(sorter)
    }

    /// The subgroup of `node` that keeps each of the `runs` of the orbit that `sorter` is for.
    pub fn keeping(
        &mut self,
        node: usize,
        sorter: &Chain,
        runs: Vec<Vec<Point>>,
        stop: &Stop,
    ) -> Result<usize, Stopped> {
        let key = (node, runs);
        if let Some(&child) = self.keeping.get(&key) {
            return Ok(child);
        }
        let (runs, orbit) = (&key.1, key.1.concat());
        let base = &orbit[..orbit.len() - 1];
        let exchange = |(&a, &b): (&Point, &Point)| {
            let swap = Perm::swap(a, b);
            sorter.with_base_images(0, &base.iter().map(|&p| swap.image(p)).collect_vec())
        };
        let neighbours = runs.iter().flat_map(|run| run.iter().tuple_windows());
        let fixing_all = sorter.stabiliser(base.len());
        let generators = neighbours.map(exchange).chain(fixing_all.generators().to_vec());
        let order = fixing_all.order(stop)? * product(runs.iter().map(|run| factorial(run.len())));
        let chain = self.chain(&Group::with_order(generators.collect(), order), &[], stop)?;
        let child = self.push(chain, 0)?;
        self.keeping.insert(key, child);
        Ok(child)
    }
}
