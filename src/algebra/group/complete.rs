//! The short, complete sets of constraints of Grayland, Jefferson, Miguel and Roney-Dougal.
//!
//! Their formulas suppose that the variables are ordered block by block, and round the cycle. Here
//! that is checked against the order given. The work is on ranks in that order, and a point of a
//! shape stands for a list of ranks, since the outer group of a wreath product moves whole blocks.
//!
//! Three interchangeable variables need only `a <= b` and `b <= c`, in place of five lex-leader
//! constraints. See their §4.

use itertools::Itertools;

use super::blocks::{Blocks, aligned, ascending, in_sequence, interleaved};
use super::ranks::Ranks;
use super::shape::step;
use super::{LexConstraint, Perm, Point, Shape};
use crate::base::Stop;

/// A cycle of n variables needs about n²/2 pairs. More than this many help no solver.
const MAX_CYCLIC_PAIRS: usize = 1_000_000;

/// The ranks that a point stands for.
type Expand<'a> = &'a dyn Fn(Point) -> Vec<u32>;

/// Constraints that hold of exactly the least assignment of each class under `order`, if the shape
/// has a formula and the order suits it.
pub(crate) fn complete_constraints(shape: &Shape, order: &[Point]) -> Option<Vec<LexConstraint>> {
    let ranks = Ranks::new(order.iter().copied());
    shape.points().into_iter().try_for_each(|point| ranks.get(point).map(drop))?;
    let mut constraints = on_ranks(shape, &|point| vec![ranks.of(point)])?;
    for pair in constraints.iter_mut().flatten() {
        *pair = (ranks.point(pair.0), ranks.point(pair.1));
    }
    Some(constraints)
}

fn on_ranks(shape: &Shape, expand: Expand) -> Option<Vec<LexConstraint>> {
    match shape {
        Shape::Symmetric(blocks) => symmetric(expanded(blocks, expand)),
        Shape::Alternating(blocks) => Some(alternating(&in_sequence(expanded(blocks, expand))?)),
        Shape::Cyclic(blocks) => cyclic(expanded(blocks, expand)),
        Shape::Direct(factors) => {
            let parts = factors.iter().map(|factor| on_ranks(factor, expand));
            Some(parts.collect::<Option<Vec<_>>>()?.concat())
        }
        Shape::Wreath { blocks, inner, outer } => wreath(blocks, inner, outer, expand),
        Shape::Dihedral(_) | Shape::Other(_) => None,
    }
}

fn expanded(blocks: &Blocks, expand: Expand) -> Blocks {
    blocks.iter().map(|block| block.iter().flat_map(|&point| expand(point)).collect()).collect()
}

/// Compares lists of blocks, which are given as pairs of indices.
fn compare(blocks: &Blocks, pairs: impl IntoIterator<Item = (usize, usize)>) -> LexConstraint {
    let ranks = |(a, b): (usize, usize)| blocks[a].iter().copied().zip(blocks[b].iter().copied());
    pairs.into_iter().flat_map(ranks).collect()
}

fn symmetric(blocks: Blocks) -> Option<Vec<LexConstraint>> {
    if blocks.len() == 2 {
        let pairs = compare(&blocks, [(0, 1)]).into_iter().map(|(a, b)| (a.min(b), a.max(b)));
        return Some(vec![pairs.sorted_unstable().collect()]);
    }
    let blocks = interleaved(&blocks)?;
    Some((1..blocks.len()).map(|i| compare(&blocks, [(i - 1, i)])).collect())
}

/// The paper also compares the first blocks of the longer constraints alone, which Rule 2 removes.
fn alternating(blocks: &Blocks) -> Vec<LexConstraint> {
    let last = blocks.len() - 1;
    let on_ties = (1..last - 1).map(|i| vec![(i - 1, i), (last - 1, last)]);
    let ends = [vec![(last - 2, last - 1)], vec![(last - 2, last), (last - 1, last - 2)]];
    on_ties.chain(ends).map(|pairs| compare(blocks, pairs)).collect()
}

fn cyclic(ring: Blocks) -> Option<Vec<LexConstraint>> {
    let n = ring.len();
    if n * n / 2 * ring[0].len() > MAX_CYCLIC_PAIRS {
        return None;
    }
    // The blocks, taken in order, must go round the cycle in equal steps.
    let in_order = (0..n as Point).sorted_by_key(|&place| ring[place as usize][0]);
    step(&Perm::from_bijection((0..).zip(in_order)), n)?;
    let blocks = in_sequence(ring)?;
    Some((1..n).map(|k| compare(&blocks, (0..k).map(|i| (i, (i + k) % n)))).collect())
}

fn wreath(
    blocks: &Blocks,
    inner: &Shape,
    outer: &Shape,
    expand: Expand,
) -> Option<Vec<LexConstraint>> {
    let within = |block: &Vec<Point>| on_ranks(inner, &|position| expand(block[position as usize]));
    let mut constraints = blocks.iter().map(within).collect::<Option<Vec<_>>>()?.concat();
    // Equal classes have equal least members only if all blocks rank their positions alike. The
    // inner group has a formula, so testing its members needs no chain, and no stop.
    let blocks = aligned(blocks, inner, |point| expand(point).into_iter().min(), &Stop::never())?;
    let wholes = ascending(&expanded(&blocks, expand))?;
    constraints.extend(on_ranks(outer, &|block| wholes[block as usize].clone())?);
    Some(constraints)
}
