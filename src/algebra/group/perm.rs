//! Sparse permutations.

use std::ops::Range;

use num_bigint::BigUint;
use num_integer::Integer;
use rustc_hash::FxHashSet;

/// Up to so many places, plain bisection is the quickest search.
const NARROW_WINDOW: usize = 256;

/// What a permutation moves. Points count from 0.
pub type Point = u32;

/// A permutation that stores only the points that it moves.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Perm {
    /// Sorted by the first of each pair.
    moves: Vec<(Point, Point)>,
}

impl Perm {
    /// The permutation that moves nothing.
    pub fn identity() -> Perm {
        Perm::default()
    }

    /// The permutation with these cycles, or `None` when they name a point twice.
    pub fn from_cycles<C: AsRef<[Point]>>(cycles: impl IntoIterator<Item = C>) -> Option<Perm> {
        let mut moves = Vec::new();
        for cycle in cycles {
            let cycle = cycle.as_ref();
            moves.extend(cycle.iter().copied().zip(cycle.iter().copied().cycle().skip(1)));
        }
        Perm::from_moves(moves)
    }

    /// The permutation with these pairs of a point and its image, or `None` when they form none.
    pub fn from_moves(moves: impl IntoIterator<Item = (Point, Point)>) -> Option<Perm> {
        let mut moves: Vec<(Point, Point)> = moves.into_iter().collect();
        moves.sort_unstable();
        let mut images: Vec<Point> = moves.iter().map(|pair| pair.1).collect();
        images.sort_unstable();
        let onto = images.is_sorted_by(|a, b| a < b) && moves.iter().map(|pair| pair.0).eq(images);
        onto.then(|| Perm::from_bijection(moves))
    }

    /// As [`from_moves`](Perm::from_moves), for pairs that are a bijection by construction.
    pub(crate) fn from_bijection(moves: impl IntoIterator<Item = (Point, Point)>) -> Perm {
        let mut moves: Vec<(Point, Point)> = moves.into_iter().filter(|(a, b)| a != b).collect();
        moves.sort_unstable();
        Perm { moves }
    }

    /// The transposition of two points.
    pub fn swap(a: Point, b: Point) -> Perm {
        Perm::from_bijection([(a, b), (b, a)])
    }

    /// Whether it moves nothing.
    pub fn is_identity(&self) -> bool {
        self.moves.is_empty()
    }

    /// Where `point` goes.
    pub fn image(&self, point: Point) -> Point {
        self.position(point).map_or(point, |index| self.moves[index].1)
    }

    /// Where each of `points` goes, without a search for each.
    pub(crate) fn images(&self, points: Range<Point>) -> impl Iterator<Item = Point> + '_ {
        let first = self.moves.partition_point(|pair| pair.0 < points.start);
        let mut moves = self.moves[first..].iter().peekable();
        points.map(move |point| moves.next_if(|pair| pair.0 == point).map_or(point, |pair| pair.1))
    }

    /// The place of `point` in the support. Only as many places are searched as the support has
    /// gaps, so a dense permutation answers at once.
    fn position(&self, point: Point) -> Option<usize> {
        let after_first = point.checked_sub(self.moves.first()?.0)? as usize;
        let before_last = self.moves.last()?.0.checked_sub(point)? as usize;
        let last = self.moves.len() - 1;
        let (mut low, mut high) = (last.saturating_sub(before_last), last.min(after_first));
        // A wide support mostly consists of long runs, and within a run one step leads there.
        while high - low > NARROW_WINDOW {
            let middle = low.midpoint(high);
            let (there, is_above) = (self.moves[middle].0, self.moves[middle].0 <= point);
            let distance = there.abs_diff(point) as usize;
            let furthest = if is_above {
                high.min(middle + distance)
            } else {
                low.max(middle.saturating_sub(distance))
            };
            if self.moves[furthest].0 == point {
                return Some(furthest);
            }
            (low, high) = if is_above { (middle, furthest) } else { (furthest, middle) };
        }
        let window = &self.moves[low..=high];
        window.binary_search_by_key(&point, |pair| pair.0).ok().map(|index| low + index)
    }

    /// Each moved point with its image, in the order of the points.
    pub fn moves(&self) -> impl ExactSizeIterator<Item = (Point, Point)> + Clone + '_ {
        self.moves.iter().copied()
    }

    /// The moved points, in order.
    pub fn support(&self) -> impl ExactSizeIterator<Item = Point> + Clone + '_ {
        self.moves.iter().map(|pair| pair.0)
    }

    /// The permutation that undoes this one.
    pub fn inverse(&self) -> Perm {
        Perm::from_bijection(self.moves().map(|(from, to)| (to, from)))
    }

    /// First `self`, then `next`.
    pub fn then(&self, next: &Perm) -> Perm {
        let through = self.moves().map(|(from, to)| (from, next.image(to)));
        let rest = next.moves().filter(|&(from, _)| self.image(from) == from);
        Perm::from_bijection(through.chain(rest))
    }

    /// `self`, `exponent` times over. A negative exponent repeats the inverse.
    pub fn pow(&self, exponent: i64) -> Perm {
        let mut moves = Vec::with_capacity(self.moves.len());
        for cycle in self.cycles() {
            let shift = exponent.rem_euclid(cycle.len() as i64) as usize;
            let images = cycle[shift..].iter().chain(&cycle[..shift]);
            moves.extend(cycle.iter().copied().zip(images.copied()));
        }
        Perm::from_bijection(moves)
    }

    /// The least positive power that moves nothing.
    pub fn order(&self) -> BigUint {
        let lengths: FxHashSet<usize> = self.cycles().iter().map(Vec::len).collect();
        lengths.into_iter().fold(BigUint::from(1u8), |order, length| order.lcm(&length.into()))
    }

    /// Whether it is a product of an even number of transpositions.
    pub(crate) fn is_even(&self) -> bool {
        (self.moves.len() - self.cycles().len()).is_even()
    }

    /// The same permutation with every point renamed. `name` is one-to-one on the support.
    pub(crate) fn renamed(&self, name: impl Fn(Point) -> Point) -> Perm {
        Perm::from_bijection(self.moves().map(|(from, to)| (name(from), name(to))))
    }

    /// The cycles of two or more points. Each starts at its least point, and they are in order.
    pub fn cycles(&self) -> Vec<Vec<Point>> {
        let mut seen = vec![false; self.moves.len()];
        let cycle_from = |start: usize| {
            let walk = std::iter::successors(Some(start), |&at| self.position(self.moves[at].1));
            let unseen = walk.take_while(|&at| !std::mem::replace(&mut seen[at], true));
            unseen.map(|at| self.moves[at].0).collect::<Vec<Point>>()
        };
        (0..self.moves.len()).map(cycle_from).filter(|cycle| !cycle.is_empty()).collect()
    }
}
