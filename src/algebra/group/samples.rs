//! Groups for tests.

use fastrand::Rng;
use itertools::Itertools;

use super::{Group, Perm, Point};

pub fn cycle(points: impl IntoIterator<Item = Point>) -> Perm {
    Perm::from_cycles([points.into_iter().collect_vec()]).unwrap()
}

pub fn symmetric(n: Point) -> Group {
    Group::new(vec![cycle(0..n), cycle(0..n.min(2))])
}

pub fn alternating(n: Point) -> Group {
    Group::new((2..n).map(|point| cycle([0, 1, point])).collect())
}

pub fn cyclic(n: Point) -> Group {
    Group::new(vec![cycle(0..n)])
}

pub fn dihedral(n: Point) -> Group {
    let mirror = Perm::from_cycles((0..n / 2).map(|point| [point, n - 1 - point])).unwrap();
    Group::new(vec![cycle(0..n), mirror])
}

pub fn degree(group: &Group) -> Point {
    group.support().last().map_or(0, |last| last + 1)
}

pub fn renamed(group: &Group, name: impl Fn(Point) -> Point) -> Group {
    Group::new(group.generators().iter().map(|each| each.renamed(&name)).collect())
}

/// `first`, and `second` on the points after it.
pub fn direct(first: &Group, second: &Group) -> Group {
    let offset = degree(first);
    let second = renamed(second, |point| point + offset);
    Group::new([first.generators(), second.generators()].concat())
}

/// The same action on blocks of `width` consecutive points.
pub fn parallel(group: &Group, width: Point) -> Group {
    let pairs = |(a, b): (Point, Point)| (0..width).map(move |i| (a * width + i, b * width + i));
    let widen = |each: &Perm| Perm::from_moves(each.moves().flat_map(pairs)).unwrap();
    Group::new(group.generators().iter().map(widen).collect())
}

pub fn wreath(inner: &Group, outer: &Group) -> Group {
    Group::new([inner.generators(), parallel(outer, degree(inner)).generators()].concat())
}

/// The same group, from generators that are long products.
pub fn mixed(group: &Group, random: &mut Rng) -> Group {
    let mut generators = group.generators().to_vec();
    generators.resize(generators.len().max(1) + 1, Perm::identity());
    for _ in 0..20 {
        random.shuffle(&mut generators);
        generators[0] = generators[0].then(&generators[1]);
    }
    Group::new(generators)
}

/// All permutations of the slices of each axis of an array, from exchanges with a random slice.
pub fn grid(sizes: &[Point], random: &mut Rng) -> Group {
    let cells: Point = sizes.iter().product();
    let mut generators = Vec::new();
    let mut stride = cells;
    for &size in sizes {
        stride /= size;
        let mut slices = (0..size).collect_vec();
        random.shuffle(&mut slices);
        for place in 1..slices.len() {
            let (a, b) = (slices[place], slices[random.usize(..place)]);
            let firsts = (0..cells).filter(|cell| (cell / stride).is_multiple_of(size));
            let swaps = firsts.map(|cell| [cell + a * stride, cell + b * stride]);
            generators.push(Perm::from_cycles(swaps).unwrap());
        }
    }
    Group::new(generators)
}

/// A permutation of a few of the points below `degree`.
pub fn random_perm(degree: Point, random: &mut Rng) -> Perm {
    let mut points = (0..degree).collect_vec();
    random.shuffle(&mut points);
    let length = random.usize(2..=4);
    points.truncate(length * random.usize(1..=3));
    Perm::from_cycles(points.chunks(length)).unwrap()
}

pub fn random_group(degree: Point, random: &mut Rng) -> Group {
    Group::new((0..random.usize(..=3)).map(|_| random_perm(degree, random)).collect())
}
