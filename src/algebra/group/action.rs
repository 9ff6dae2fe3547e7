//! What can be read off the generators of a group on the points `0..degree`, in about linear time.

use itertools::Itertools;
use num_integer::Integer;

use super::blocks::Blocks;
use super::shape::step;
use super::{Perm, Point, Shape};
use crate::base::UnionFind;
use crate::base::{Stop, Stopped};

/// Generators, indexed by the points that they move.
pub(super) struct Action<'a> {
    generators: &'a [Perm],
    /// For each point, the generators that move it, in order, and where to.
    moves: Vec<Vec<(u32, Point)>>,
}

impl<'a> Action<'a> {
    pub fn new(generators: &'a [Perm], degree: usize) -> Action<'a> {
        let mut moves = vec![Vec::new(); degree];
        for (index, generator) in (0..).zip(generators) {
            generator.moves().for_each(|(from, to)| moves[from as usize].push((index, to)));
        }
        Action { generators, moves }
    }

    pub fn degree(&self) -> usize {
        self.moves.len()
    }

    /// Each generator that moves `point`, with the image.
    pub fn moves(&self, point: Point) -> impl Iterator<Item = (&'a Perm, Point)> + '_ {
        let moves = self.moves[point as usize].iter();
        moves.map(|&(index, image)| (&self.generators[index as usize], image))
    }

    pub fn orbits(&self) -> Vec<Vec<Point>> {
        let mut orbits = UnionFind::new(self.degree());
        for (from, to) in self.generators.iter().flat_map(Perm::moves) {
            orbits.join(from, to);
        }
        orbits.classes()
    }

    /// Puts the support of `seed` in one class of a partition that the group respects, and joins as
    /// little else as keeps it so. Whether anything changed.
    pub fn join_support(&self, classes: &mut UnionFind, seed: &Perm) -> bool {
        let mut joined: Vec<(Point, Point)> =
            seed.support().tuple_windows().filter(|&(a, b)| classes.join(a, b)).collect();
        let changed = !joined.is_empty();
        while let Some((a, b)) = joined.pop() {
            let from_a = self.moves(a).map(|(generator, image)| (image, generator.image(b)));
            let from_b = self.moves(b).map(|(generator, image)| (generator.image(a), image));
            joined.extend(from_a.chain(from_b).filter(|&(a, b)| classes.join(a, b)));
        }
        changed
    }

    /// Blocks of one point from each orbit, if the group acts on all orbits alike.
    pub fn matched_orbits(&self, stop: &Stop) -> Result<Option<Blocks>, Stopped> {
        let orbits = self.orbits();
        if !orbits.iter().map(Vec::len).all_equal() {
            return Ok(None);
        }
        let mut blocks: Blocks = orbits[0].iter().map(|&point| vec![point]).collect();
        let mut partners = vec![None; self.degree()];
        'orbits: for orbit in &orbits[1..] {
            for &candidate in orbit {
                stop.check()?;
                if self.match_from(orbits[0][0], candidate, &mut partners) {
                    blocks.iter_mut().for_each(|b| b.extend(partners[b[0] as usize].take()));
                    continue 'orbits;
                }
            }
            return Ok(None);
        }
        Ok(Some(blocks))
    }

    /// Gives the orbit of `start` partners that move as it does, or leaves `partners` as it was.
    fn match_from(&self, start: Point, partner: Point, partners: &mut [Option<Point>]) -> bool {
        partners[start as usize] = Some(partner);
        let mut matched = vec![(start, partner)];
        let mut next = 0;
        while let Some(&(a, b)) = matched.get(next) {
            let (of_a, of_b) = (&self.moves[a as usize], &self.moves[b as usize]);
            let agrees = |(&(first, a), &(second, b)): (&(u32, Point), &(u32, Point))| {
                let known = partners[a as usize].get_or_insert_with(|| {
                    matched.push((a, b));
                    b
                });
                first == second && *known == b
            };
            if of_a.len() != of_b.len() || !of_a.iter().zip(of_b).all(agrees) {
                matched.iter().for_each(|&(point, _)| partners[point as usize] = None);
                return false;
            }
            next += 1;
        }
        true
    }

    /// The shape of a transitive group of three or more points that is cyclic or dihedral.
    pub fn ring(&self) -> Option<Shape> {
        let degree = self.degree();
        if self.generators.iter().any(|generator| generator.moves().len() + 2 < degree) {
            return None;
        }
        let turn = self.rotations().into_iter().reduce(|a, b| spanning(&a, &b))?;
        let cycle = turn.cycles().pop().filter(|cycle| cycle.len() == degree)?;
        // Of all the ways round, take the one whose second point is least.
        let stride = (1..degree).filter(|by| by.gcd(&degree) == 1).min_by_key(|&by| cycle[by])?;
        let ring = (0..degree).map(|place| cycle[place * stride % degree]).collect_vec();
        let places = Perm::from_bijection(ring.iter().copied().zip(0..));
        let steps = self.generators.iter().map(|g| step(&g.renamed(|p| places.image(p)), degree));
        let steps: Vec<usize> = steps.collect::<Option<_>>()?;
        let blocks = ring.into_iter().map(|point| vec![point]).collect();
        if steps.iter().all(|&by| by == 1) {
            return Some(Shape::Cyclic(blocks));
        }
        steps.iter().all(|&by| by == 1 || by == degree - 1).then_some(Shape::Dihedral(blocks))
    }

    /// Generators of the rotations, supposing that the group is cyclic or dihedral.
    fn rotations(&self) -> Vec<Perm> {
        let is_reflection = |a: &Perm| {
            a.then(a).is_identity() && self.generators.iter().any(|b| a.then(b) != b.then(a))
        };
        let (reflections, mut rotations): (Vec<Perm>, Vec<Perm>) =
            self.generators.iter().cloned().partition(is_reflection);
        rotations.extend(reflections.iter().tuple_windows().map(|(a, b)| a.then(b)));
        rotations
    }
}

/// One rotation that generates both of these: a product of powers with coprime orders.
fn spanning(a: &Perm, b: &Perm) -> Perm {
    let order = |rotation: &Perm| rotation.cycles().first().map_or(1, Vec::len) as i64;
    let (of_a, of_b) = (order(a), order(b));
    let (mut from_a, mut from_b) = (of_a, of_b / of_a.gcd(&of_b));
    while let shared @ 2.. = from_a.gcd(&from_b) {
        (from_a, from_b) = (from_a / shared, from_b * shared);
    }
    a.pow(of_a / from_a).then(&b.pow(of_b / from_b))
}
