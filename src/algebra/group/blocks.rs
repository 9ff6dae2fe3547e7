//! Blocks of points, and how they lie in the order of the points.

use itertools::Itertools;

use super::{Perm, Point, Shape};
use crate::base::Stop;

/// Lists of equally many points that move as wholes: an element that sends one block to another
/// sends its i-th point to the other's i-th. In the natural action every block is one point.
pub(crate) type Blocks = Vec<Vec<Point>>;

/// A permutation of the indices of `blocks`, on their points.
pub(super) fn on_blocks(element: &Perm, blocks: &[Vec<Point>]) -> Perm {
    let points = |index: Point| blocks[index as usize].iter().copied();
    Perm::from_bijection(element.moves().flat_map(|(from, to)| points(from).zip(points(to))))
}

/// The blocks with each in ascending order, if that keeps them aligned.
pub(super) fn ascending(blocks: &Blocks) -> Option<Blocks> {
    let positions = (0..blocks[0].len()).sorted_by_key(|&position| blocks[0][position]);
    let arrange = |block: &Vec<u32>| positions.clone().map(|at| block[at]).collect_vec();
    blocks.iter().map(|block| Some(arrange(block)).filter(|block| block.is_sorted())).collect()
}

/// The blocks in order, if each ends before the next begins.
pub(super) fn in_sequence(blocks: Blocks) -> Option<Blocks> {
    let blocks = ascending(&blocks)?.into_iter().sorted().collect_vec();
    blocks.iter().flatten().is_sorted().then_some(blocks)
}

/// The blocks in order, if each is before the next at every position, as the columns of a matrix
/// are in row order. Exchanging two neighbours then compares them as wholes.
pub(super) fn interleaved(blocks: &Blocks) -> Option<Blocks> {
    let blocks = ascending(blocks)?.into_iter().sorted().collect_vec();
    blocks.is_sorted_by(|a, b| a.iter().zip(b).all(|(a, b)| a < b)).then_some(blocks)
}

/// The blocks of a wreath product, each rearranged by an element of `inner` so that `key` ranks
/// its positions as it does those of the first; `None` if `inner` lacks such an element.
pub(super) fn aligned<K: Ord>(
    blocks: &Blocks,
    inner: &Shape,
    key: impl Fn(Point) -> K,
    stop: &Stop,
) -> Option<Blocks> {
    let ranking = |block: &[Point]| {
        (0..block.len() as Point).sorted_by_cached_key(|&position| key(block[position as usize]))
    };
    let model = ranking(blocks.first()?);
    let align = |block: &Vec<Point>| {
        let change = Perm::from_bijection(model.clone().zip(ranking(block)));
        let points = (0..block.len() as Point).map(|at| block[change.image(at) as usize]);
        (change.is_identity() || inner.contains(&change, stop)).then(|| points.collect())
    };
    blocks.iter().map(align).collect()
}
