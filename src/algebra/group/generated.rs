//! A permutation group, given by generators.

use std::collections::VecDeque;
use std::sync::OnceLock;

use indexmap::IndexSet;
use itertools::Itertools;
use num_bigint::BigUint;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::numbers::{factorial, product};
use super::ranks::Ranks;
use super::recognise::evident_shape;
use super::{Chain, Perm, Point};
use crate::base::UnionFind;
use crate::base::{Stop, Stopped};

/// The group that some permutations generate. Its cost depends on the points that they move, not
/// on how large those points are.
///
/// ```
/// use symtui::group::{Group, Perm, Stop};
///
/// let turn = Perm::from_cycles([[0, 1, 2, 3]]).unwrap();
/// let square = Group::new(vec![turn, Perm::swap(1, 3)]);
/// assert_eq!(square.order(&Stop::never())?, 8u32.into());
/// assert_eq!(square.orbits(), [[0, 1, 2, 3]]);
/// assert!(square.contains(&Perm::swap(0, 2), &Stop::never())?);
/// # Ok::<(), symtui::group::Stopped>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Group {
    generators: Vec<Perm>,
    order: OnceLock<BigUint>,
}

impl Group {
    /// The group of all products of `generators`.
    pub fn new(generators: Vec<Perm>) -> Group {
        let moving = generators.into_iter().filter(|generator| !generator.is_identity());
        let distinct: IndexSet<Perm, FxBuildHasher> = moving.collect();
        Group { generators: distinct.into_iter().collect(), order: OnceLock::new() }
    }

    /// A group whose exact order is known, which spares its chains their verification.
    pub(crate) fn with_order(generators: Vec<Perm>, order: BigUint) -> Group {
        Group { order: order.into(), ..Group::new(generators) }
    }

    /// The generators that it was given, without repeats and without the identity.
    pub fn generators(&self) -> &[Perm] {
        &self.generators
    }

    /// Whether the identity is its only element.
    pub fn is_trivial(&self) -> bool {
        self.generators.is_empty()
    }

    /// The exact number of elements.
    pub fn order(&self, stop: &Stop) -> Result<BigUint, Stopped> {
        if let Some(order) = self.known_order() {
            return Ok(order.clone());
        }
        let of_factor = |factor: &Group| match factor.evident_order() {
            Some(order) => Ok(order),
            None => match evident_shape(factor, stop)? {
                Some(shape) => shape.order().ok_or(Stopped),
                None => factor.chain(&[], stop).map(|chain| chain.order()),
            },
        };
        let orders: Vec<BigUint> = self.factors().iter().map(of_factor).try_collect()?;
        Ok(self.order.get_or_init(|| product(orders)).clone())
    }

    /// The order, if it was given or has been worked out.
    pub(crate) fn known_order(&self) -> Option<&BigUint> {
        self.order.get()
    }

    /// The order where the generators show it: there is only one, or all are transpositions.
    fn evident_order(&self) -> Option<BigUint> {
        if let [only] = &self.generators[..] {
            return Some(only.order());
        }
        let only_swaps = self.generators.iter().all(|generator| generator.moves().len() == 2);
        only_swaps.then(|| product(self.orbits().iter().map(|orbit| factorial(orbit.len()))))
    }

    /// The same abstract group with other generators, which keeps a known order.
    pub(super) fn isomorphic(&self, generators: Vec<Perm>) -> Group {
        Group { order: self.order.clone(), ..Group::new(generators) }
    }

    /// The same group with every point renamed. `name` is one-to-one on the support.
    pub(crate) fn renamed(&self, name: impl Fn(Point) -> Point) -> Group {
        self.isomorphic(self.generators.iter().map(|each| each.renamed(&name)).collect())
    }

    /// The direct product of groups on disjoint points.
    pub(super) fn product(factors: &[Group]) -> Group {
        let generators = factors.iter().flat_map(Group::generators).cloned().collect();
        match factors.iter().map(|f| f.known_order().cloned()).collect::<Option<Vec<_>>>() {
            Some(orders) => Group::with_order(generators, product(orders)),
            None => Group::new(generators),
        }
    }

    /// The group as an expression for GAP, in which points count from 1.
    ///
    /// ```
    /// use symtui::group::{Group, Perm};
    ///
    /// assert_eq!(Group::new(vec![Perm::swap(0, 2)]).to_gap(), "Group([\n  (1,3)\n], ())");
    /// ```
    pub fn to_gap(&self) -> String {
        let cycle = |points: &Vec<Point>| {
            format!("({})", points.iter().map(|&point| u64::from(point) + 1).format(","))
        };
        let line = |each: &Perm| format!("\n  {}", each.cycles().iter().map(cycle).format(""));
        format!("Group([{}\n], ())", self.generators.iter().map(line).format(","))
    }

    /// Whether `element` is a product of the generators.
    pub fn contains(&self, element: &Perm, stop: &Stop) -> Result<bool, Stopped> {
        Ok(self.chain(&[], stop)?.contains(element))
    }

    /// The points that some element moves, in order.
    pub(crate) fn support(&self) -> Vec<Point> {
        self.generators.iter().flat_map(Perm::support).sorted_unstable().dedup().collect()
    }

    /// The orbits of two or more points. Each is sorted, and they are in order.
    pub fn orbits(&self) -> Vec<Vec<Point>> {
        let ranks = Ranks::new(self.support());
        let mut orbits = UnionFind::new(ranks.len());
        for (from, to) in self.generators.iter().flat_map(Perm::moves) {
            orbits.join(ranks.of(from), ranks.of(to));
        }
        orbits.classes().iter().map(|orbit| ranks.points(orbit)).collect()
    }

    /// Every element, the identity first and short products early; `None` if there are more than
    /// `limit`.
    pub fn elements(&self, limit: usize) -> Option<Vec<Perm>> {
        if self.known_order().is_some_and(|order| *order > limit.into()) {
            return None;
        }
        // Each element is the list of the ranks of its images, which is quick to multiply.
        let support = self.support();
        let ranks = Ranks::new(support.iter().copied());
        let listed = |perm: &Perm| support.iter().map(|&p| ranks.of(perm.image(p))).collect_vec();
        let generators = self.generators.iter().map(listed).collect_vec();
        let mut found = IndexSet::<_, FxBuildHasher>::from_iter([listed(&Perm::identity())]);
        let mut done = 0;
        while done < found.len() && found.len() <= limit {
            for generator in &generators {
                found.insert(found[done].iter().map(|&rank| generator[rank as usize]).collect());
            }
            done += 1;
        }
        let sparse = |images: Vec<u32>| {
            Perm::from_bijection(support.iter().copied().zip(ranks.points(&images)))
        };
        (found.len() <= limit).then(|| found.into_iter().map(sparse).collect())
    }

    /// The groups of generators whose supports connect, by their least points. This group is their
    /// direct product.
    pub fn factors(&self) -> Vec<Group> {
        let ranks = Ranks::new(self.support());
        let mut connected = UnionFind::new(ranks.len());
        for (a, b) in self.generators.iter().flat_map(|each| each.support().tuple_windows()) {
            connected.join(ranks.of(a), ranks.of(b));
        }
        let labels = connected.labels();
        let count = labels.iter().max().map_or(0, |&last| last as usize + 1);
        let mut factors = vec![Group::default(); count];
        for generator in &self.generators {
            let label = generator.support().next().map_or(0, |p| labels[ranks.of(p) as usize]);
            factors[label as usize].generators.push(generator.clone());
        }
        self.share_order(&mut factors);
        factors
    }

    /// Gives the one factor whose order is not evident what the others leave of the known order.
    fn share_order(&self, factors: &mut [Group]) {
        let Some(whole) = self.known_order() else { return };
        if let [only] = factors {
            only.order = whole.clone().into();
            return;
        }
        for factor in factors.iter_mut() {
            factor.order = factor.evident_order().map_or_else(OnceLock::new, OnceLock::from);
        }
        let unknown = factors.iter().positions(|factor| factor.known_order().is_none());
        if let Ok(last) = unknown.exactly_one() {
            let others = product(factors.iter().filter_map(Group::known_order).cloned());
            factors[last].order = (whole / others).into();
        }
    }

    /// A stabiliser chain. Each base point is the first that its level moves, among
    /// `base_preference` and then among the other points, ascending. It also fails where the chain
    /// would take too much memory.
    pub(crate) fn chain(&self, base_preference: &[Point], stop: &Stop) -> Result<Chain, Stopped> {
        let support = self.support();
        let preferred = base_preference.iter().filter(|point| support.binary_search(point).is_ok());
        let ranks = Ranks::new(preferred.chain(&support).copied());
        let order = self.known_order().cloned().or_else(|| self.evident_order());
        let chain = Chain::new(&self.generators, ranks, order, stop)?;
        self.order.get_or_init(|| chain.order());
        Ok(chain)
    }

    /// An element that sends `from` to `to`, as a shortest product of the generators.
    pub fn element_mapping(&self, from: Point, to: Point) -> Option<Perm> {
        let mut edges: FxHashMap<Point, Vec<(usize, Point)>> = FxHashMap::default();
        for (index, generator) in self.generators.iter().enumerate() {
            generator.moves().for_each(|(a, b)| edges.entry(b).or_default().push((index, a)));
        }
        // Searching backwards from `to` leaves each point with its next step.
        let mut steps: FxHashMap<Point, (usize, Point)> = FxHashMap::default();
        let mut queue = VecDeque::from([to]);
        while let Some(point) = queue.pop_front() {
            for &(index, source) in edges.get(&point).into_iter().flatten() {
                if source != to && !steps.contains_key(&source) {
                    steps.insert(source, (index, point));
                    queue.push_back(source);
                }
            }
        }
        let path = std::iter::successors(steps.get(&from), |(_, next)| steps.get(next));
        let runs = path.map(|&(index, _)| index).dedup_with_count();
        let powers = runs.map(|(count, index)| self.generators[index].pow(count as i64));
        let element = powers.tree_reduce(|a, b| a.then(&b)).unwrap_or_default();
        (element.image(from) == to).then_some(element)
    }
}
