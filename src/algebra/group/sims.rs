//! The Schreier-Sims algorithm, on the points `0..degree` with the base in ascending order.
//!
//! Any elements of the group give a lower bound on its order. So the chain grows from the cheapest
//! source first, and is complete as soon as it meets a known order or an upper bound. Only failing
//! that are all Schreier generators checked.
//!
//! For `(0 1)` and `(0 1 2)`, point 0 has an orbit of 3, and point 1 an orbit of 2 once 0 is fixed.
//! So the order is 6.

use indexmap::IndexMap;
use num_bigint::BigUint;
use rustc_hash::FxBuildHasher;

use super::Perm;
use super::numbers::{factorial, product};
use crate::base::{Stop, Stopped};

/// The most tree edges and generator moves that one chain may hold: about 300 MB.
const MAX_ENTRIES: usize = 12_000_000;
/// With how many of the earlier generators of its level a generator is conjugated.
const CONJUGATES: usize = 8;

/// A permutation as the image of every point.
#[derive(Clone, Debug)]
pub(super) struct Dense {
    images: Vec<u32>,
    spare: Vec<u32>,
}

impl Dense {
    pub fn identity(degree: usize) -> Dense {
        Dense { images: (0..degree as u32).collect(), spare: Vec::new() }
    }

    /// Becomes `first`, then what it was. The cost is the support of `first`.
    pub fn prepend(&mut self, first: &Perm) {
        self.spare.clear();
        self.spare.extend(first.moves().map(|(_, to)| self.images[to as usize]));
        for (from, &image) in first.support().zip(&self.spare) {
            self.images[from as usize] = image;
        }
    }

    /// Undoes [`prepend`](Dense::prepend).
    pub fn prepend_inverse(&mut self, first: &Perm) {
        self.spare.clear();
        self.spare.extend(first.support().map(|from| self.images[from as usize]));
        for ((_, to), &image) in first.moves().zip(&self.spare) {
            self.images[to as usize] = image;
        }
    }

    pub fn image(&self, point: u32) -> u32 {
        self.images[point as usize]
    }

    pub fn images(&self) -> &[u32] {
        &self.images
    }

    pub fn to_perm(&self) -> Perm {
        Perm::from_bijection((0..).zip(self.images.iter().copied()))
    }
}

/// How a Schreier tree reaches a point.
#[derive(Clone, Copy, Debug, Default)]
struct Edge {
    /// The place of the point before it in the tree.
    parent: u32,
    generator: u32,
    /// The sum of the supports on the way from the base.
    cost: u32,
}

/// The orbit of one base point.
#[derive(Clone, Debug)]
pub(super) struct Tree {
    pub base: u32,
    edges: IndexMap<u32, Edge, FxBuildHasher>,
}

impl Tree {
    fn new(base: u32) -> Tree {
        Tree { base, edges: IndexMap::from_iter([(base, Edge::default())]) }
    }

    pub fn orbit(&self) -> impl ExactSizeIterator<Item = u32> + Clone + '_ {
        self.edges.keys().copied()
    }

    pub fn reaches(&self, point: u32) -> bool {
        self.edges.contains_key(&point)
    }

    /// The generators that lead from the base to `point`, the last one first.
    fn path(&self, point: u32) -> impl Iterator<Item = usize> + '_ {
        let parent = |&place: &usize| Some(self.edges[place].parent as usize);
        let places = std::iter::successors(self.edges.get_index_of(&point), parent);
        places.take_while(|&place| place != 0).map(|place| self.edges[place].generator as usize)
    }

    fn attach(&mut self, parent: usize, point: u32, generator: usize, support: usize) {
        let cost = self.edges[parent].cost.saturating_add(support as u32);
        let edge = Edge { parent: parent as u32, generator: generator as u32, cost };
        self.edges.entry(point).or_insert(edge);
    }

    /// The places in the tree from which `element` leads out of it.
    fn exits(&self, element: &Perm) -> Vec<(usize, u32)> {
        let leaves = |&(_, image): &(usize, u32)| !self.reaches(image);
        if self.edges.len() < element.moves().len() {
            return self.orbit().map(|p| element.image(p)).enumerate().filter(leaves).collect();
        }
        let inside = |(from, to)| Some((self.edges.get_index_of(&from)?, to));
        element.moves().filter_map(inside).filter(leaves).collect()
    }
}

/// A strong generating set with a Schreier tree for each level.
#[derive(Clone, Debug)]
pub(super) struct Sims {
    generators: Vec<Perm>,
    /// For each point, the generators that move it, and where to.
    moves: Vec<Vec<(u32, u32)>>,
    /// By ascending base. A level has the generators that move no point before its base.
    trees: Vec<Tree>,
    entries: usize,
}

fn first_moved(element: &Perm) -> u32 {
    element.support().next().unwrap_or(u32::MAX)
}

impl Sims {
    pub fn build(
        generators: Vec<Perm>,
        degree: usize,
        order: Option<BigUint>,
        stop: &Stop,
    ) -> Result<Sims, Stopped> {
        let patience = if order.is_some() { 200 } else { 12 };
        let mut sims = Sims::start(generators, degree, stop)?;
        let target = order.unwrap_or_else(|| sims.upper_bound());
        if sims.order_from(0) < target {
            sims.add_conjugates(stop)?;
        }
        sims.add_random_elements(&target, patience, stop)?;
        sims.add_schreier_generators(&target, stop)?;
        Ok(sims)
    }

    pub fn trees(&self) -> &[Tree] {
        &self.trees
    }

    pub fn entries(&self) -> usize {
        self.entries
    }

    pub fn order_from(&self, level: usize) -> BigUint {
        product(self.trees.iter().skip(level).map(|tree| tree.edges.len()))
    }

    pub fn generators_from(&self, level: usize) -> impl Iterator<Item = &Perm> {
        let base = self.trees.get(level).map_or(u32::MAX, |tree| tree.base);
        self.generators.iter().filter(move |generator| first_moved(generator) >= base)
    }

    pub fn transversal(&self, tree: &Tree, point: u32) -> Perm {
        let mut element = Dense::identity(self.moves.len());
        self.prepend_path(tree, point, &mut element);
        element.to_perm()
    }

    /// An element of a level that sends the base points from there on to `images`, as far as any does.
    pub fn with_base_images(&self, level: usize, images: impl Iterator<Item = u32>) -> Perm {
        let mut element = Dense::identity(self.moves.len());
        for (tree, image) in self.trees[level..].iter().zip(images) {
            let source = tree.orbit().find(|&point| element.image(point) == image);
            self.prepend_path(tree, source.unwrap_or(tree.base), &mut element);
        }
        element.to_perm()
    }

    fn prepend_path(&self, tree: &Tree, point: u32, element: &mut Dense) {
        tree.path(point).for_each(|generator| element.prepend(&self.generators[generator]));
    }

    /// Divides `element` by the chain as far as it goes. Whether only the identity is left.
    pub fn sift(&self, element: &mut Dense) -> bool {
        let mut trees = self.trees.iter();
        for point in 0..element.images.len() as u32 {
            if element.images[point as usize] == point {
                continue;
            }
            let Some(tree) = trees.find(|tree| tree.base == point) else { return false };
            let source = tree.orbit().find(|&source| element.images[source as usize] == point);
            let Some(source) = source else { return false };
            self.prepend_path(tree, source, element);
        }
        true
    }

    /// Each generator as the element of its coset of the next level that fixes each later base
    /// point if it can, and otherwise sends it lowest.
    pub fn plain_generators(&self, stop: &Stop) -> Result<Vec<Perm>, Stopped> {
        let plain = |generator: &Perm| {
            stop.check()?;
            let mut element = Dense::identity(self.moves.len());
            element.prepend(generator);
            for tree in self.trees.iter().filter(|tree| tree.base > first_moved(generator)) {
                let rank = |image: u32| (image != tree.base, image);
                let source = tree.orbit().min_by_key(|&point| rank(element.image(point)));
                self.prepend_path(tree, source.unwrap_or(tree.base), &mut element);
            }
            Ok(element.to_perm())
        };
        self.generators.iter().map(plain).collect()
    }

    fn start(generators: Vec<Perm>, degree: usize, stop: &Stop) -> Result<Sims, Stopped> {
        let mut bases: Vec<u32> = generators.iter().map(first_moved).collect();
        bases.sort_unstable();
        bases.dedup();
        let trees = bases.into_iter().map(Tree::new).collect();
        let moves = vec![Vec::new(); degree];
        let mut sims = Sims { generators: Vec::new(), moves, trees, entries: 0 };
        generators.into_iter().for_each(|generator| sims.record(generator));
        (0..sims.trees.len()).try_for_each(|level| sims.grow(level, 0, stop))?;
        Ok(sims)
    }

    /// The order of all permutations of the points, or of the even ones if no generator is odd.
    fn upper_bound(&self) -> BigUint {
        let all = factorial(self.moves.len());
        if self.generators.iter().all(Perm::is_even) { (all + 1u8) / 2u8 } else { all }
    }

    fn record(&mut self, generator: Perm) {
        for (from, to) in generator.moves() {
            self.moves[from as usize].push((self.generators.len() as u32, to));
        }
        self.entries += generator.moves().len();
        self.generators.push(generator);
    }

    /// Closes a tree under its generators, from the point at `place` on. A path that costs too much
    /// becomes a generator of its own, which keeps the tree shallow.
    fn grow(&mut self, level: usize, mut place: usize, stop: &Stop) -> Result<(), Stopped> {
        let degree = self.moves.len();
        let depth = degree.ilog2() as usize + 2;
        let mut shortcuts = 0;
        while let Some((&point, &edge)) = self.trees[level].edges.get_index(place) {
            if edge.cost as usize > depth * degree && shortcuts < depth {
                stop.check()?;
                self.record(self.transversal(&self.trees[level], point));
                self.entries -= self.trees[level].edges.len().min(self.entries);
                self.trees[level].edges.truncate(1);
                (place, shortcuts) = (0, shortcuts + 1);
                continue;
            }
            let tree = &mut self.trees[level];
            for &(index, image) in &self.moves[point as usize] {
                let generator = &self.generators[index as usize];
                if first_moved(generator) >= tree.base {
                    tree.attach(place, image, index as usize, generator.moves().len());
                }
            }
            self.entries += 1;
            place += 1;
        }
        if self.entries > MAX_ENTRIES { Err(Stopped) } else { stop.check() }
    }

    /// Makes an element of the group a strong generator, if it lengthens any orbit.
    fn add(&mut self, element: Perm, stop: &Stop) -> Result<(), Stopped> {
        let base = first_moved(&element);
        let own = self.trees.partition_point(|tree| tree.base < base);
        if self.trees.get(own).is_none_or(|tree| tree.base != base) {
            self.trees.insert(own, Tree::new(base));
        }
        let exits: Vec<_> = self.trees[..=own].iter().map(|tree| tree.exits(&element)).collect();
        if exits.iter().all(Vec::is_empty) {
            return Ok(());
        }
        let (index, support) = (self.generators.len(), element.moves().len());
        self.record(element);
        for (level, exits) in exits.into_iter().enumerate().filter(|(_, exits)| !exits.is_empty()) {
            let tree = &mut self.trees[level];
            let closed = if tree.edges.len() == 1 { 0 } else { tree.edges.len() };
            exits.into_iter().for_each(|(place, to)| tree.attach(place, to, index, support));
            self.grow(level, closed, stop)?;
        }
        Ok(())
    }

    /// A conjugate is as sparse as its generator. Where the generators exchange slices, as they
    /// mostly do, conjugates complete the chain without one dense element.
    fn add_conjugates(&mut self, stop: &Stop) -> Result<(), Stopped> {
        let mut level = 0;
        while let Some(base) = self.trees.get(level).map(|tree| tree.base) {
            let moving = self.moves[base as usize].iter().map(|&(index, _)| index as usize);
            let own: Vec<usize> =
                moving.filter(|&index| first_moved(&self.generators[index]) == base).collect();
            for (place, &index) in own.iter().enumerate() {
                stop.check()?;
                for &earlier in own[..place].iter().rev().take(CONJUGATES) {
                    let (generator, by) = (&self.generators[index], &self.generators[earlier]);
                    if generator.support().all(|point| by.image(point) != base) {
                        self.add(generator.renamed(|point| by.image(point)), stop)?;
                    }
                }
            }
            level += 1;
        }
        Ok(())
    }

    /// Ends at the target, or once `patience` elements in a row were in the chain already.
    fn add_random_elements(
        &mut self,
        target: &BigUint,
        patience: usize,
        stop: &Stop,
    ) -> Result<(), Stopped> {
        let mut random = fastrand::Rng::with_seed(0);
        let mut walk = Dense::identity(self.moves.len());
        let mut misses = 0;
        while misses < patience && (misses > 0 || self.order_from(0) < *target) {
            stop.check()?;
            self.generators.iter().filter(|_| random.bool()).for_each(|step| walk.prepend(step));
            let mut residue = walk.clone();
            misses += 1;
            if !self.sift(&mut residue) {
                self.add(residue.to_perm(), stop)?;
                misses = 0;
            }
        }
        Ok(())
    }

    /// Proves the chain complete from the last level up, and adds whatever is missing.
    fn add_schreier_generators(&mut self, target: &BigUint, stop: &Stop) -> Result<(), Stopped> {
        'again: while self.order_from(0) < *target {
            for level in (0..self.trees.len()).rev() {
                if let Some(missing) = self.missing_below(level, stop)? {
                    self.add(missing, stop)?;
                    continue 'again;
                }
            }
            break;
        }
        Ok(())
    }

    /// An element of this level that fixes its base, and that the later levels lack.
    fn missing_below(&self, level: usize, stop: &Stop) -> Result<Option<Perm>, Stopped> {
        let tree = &self.trees[level];
        let mut element = Dense::identity(self.moves.len());
        for generator in self.generators_from(level) {
            for point in tree.orbit() {
                stop.check()?;
                // Sifting divides on the left, so the tree serves for the inverse of the product.
                let source = self.transversal(tree, point).then(generator).inverse();
                element.prepend(&source);
                if !self.sift(&mut element) {
                    return Ok(Some(element.to_perm()));
                }
            }
        }
        Ok(None)
    }
}
