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
