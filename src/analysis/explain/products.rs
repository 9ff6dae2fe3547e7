//! Finds a product of generators that does a given job.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use crate::algebra::group::{Perm, Point};
use crate::base::Stop;

/// The most images of points that one search works out.
const MOST_STEPS: usize = 20_000_000;

/// Sets of points, each in order.
type Sets = Vec<Vec<Point>>;

pub(super) fn image_of_set(element: &Perm, set: &[Point]) -> Vec<Point> {
    set.iter().map(|&point| element.image(point)).sorted_unstable().collect()
}

/// A shortest product that sends each set of `from` onto that of `to`, if the budget finds one.
pub(super) fn shortest_product(
    generators: &[Perm],
    from: Sets,
    to: &Sets,
    stop: &Stop,
) -> Option<Perm> {
    let cost = generators.len() * from.iter().map(Vec::len).sum::<usize>();
    // Each with the place that it was reached from, and the generator that did it.
    let mut reached =
        IndexMap::<Sets, Option<(usize, &Perm)>, FxBuildHasher>::from_iter([(from, None)]);
    let mut done = 0;
    while !reached.contains_key(to) {
        stop.check().ok().filter(|()| done * cost <= MOST_STEPS)?;
        let sets = reached.get_index(done)?.0.clone();
        for generator in generators {
            let images = sets.iter().map(|set| image_of_set(generator, set)).collect();
            reached.entry(images).or_insert(Some((done, generator)));
        }
        done += 1;
    }
    let backwards = std::iter::successors(reached[to], |step| reached[step.0]);
    Some(backwards.fold(Perm::identity(), |later, (_, generator)| generator.then(&later)))
}
