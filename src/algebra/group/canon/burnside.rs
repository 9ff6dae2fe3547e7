//! Burnside's lemma: the number of orbits is the mean number of things that an element keeps.
//!
//! For two bits that can be swapped, the identity keeps 4 assignments and the swap 2. So there are
//! 3 classes.

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::{One, Zero};

use crate::algebra::group::blocks::{Blocks, on_blocks};
use crate::algebra::group::numbers::{cycle_types, product, with_cycle_type};
use crate::algebra::group::sims::Dense;
use crate::algebra::group::{Error, Group, Perm, Point, Shape, recognise};
use crate::base::UnionFind;
use crate::base::{Stop, Stopped};

/// The most terms times points: some tens of seconds.
const MAX_WORK: usize = 1_000_000_000;
/// The most points that the listed elements of one stage may move together.
const MAX_ENTRIES: usize = 20_000_000;

/// Elements, each with the number of elements that it stands for.
type Stage = Vec<(Perm, BigUint)>;
/// How many things the permutation with these images keeps. It is the same for conjugates.
type Kept<'a> = &'a dyn Fn(&[Point]) -> BigUint;

/// The number of orbits of a group on the points `0..degree`. The sum runs over products of one
/// element from each stage, and a symmetric group needs only one element of each cycle type.
pub(super) fn burnside(
    group: &Group,
    degree: usize,
    kept: Kept,
    stop: &Stop,
) -> Result<BigUint, Error> {
    let mut stages: Vec<Stage> = Vec::new();
    let mut work = degree;
    for family in commuting_families(group, stop)? {
        let added = match recognise(&family, stop) {
            Shape::Symmetric(blocks) => vec![conjugacy_classes(&blocks, degree, stop)?],
            _ => transversals(&family, degree, stop)?,
        };
        work = added.iter().map(Vec::len).fold(work, usize::saturating_mul);
        if work > MAX_WORK {
            return Err(Error::TooLarge);
        }
        stages.extend(added);
    }
    let weights = stages.iter().map(|stage| stage.iter().map(|term| &term.1).sum::<BigUint>());
    Ok(sum(&stages, &mut Dense::identity(degree), kept, stop)? / product(weights))
}

fn sum(stages: &[Stage], element: &mut Dense, kept: Kept, stop: &Stop) -> Result<BigUint, Stopped> {
    let Some((stage, later)) = stages.split_first() else { return Ok(kept(element.images())) };
    let mut total = BigUint::zero();
    for (factor, weight) in stage {
        stop.check()?;
        element.prepend(factor);
        total += sum(later, element, kept, stop)? * weight;
        element.prepend_inverse(factor);
    }
    Ok(total)
}

/// Subgroups that commute with each other, such as those of rows and of columns. Every element is
/// a product of one from each, in equally many ways.
fn commuting_families(group: &Group, stop: &Stop) -> Result<Vec<Group>, Stopped> {
    let generators = group.generators();
    let mut families = UnionFind::new(generators.len());
    for (index, a) in (0..).zip(generators) {
        stop.check()?;
        for (earlier, b) in (0..index).zip(generators) {
            let differs = |point| a.image(b.image(point)) != b.image(a.image(point));
            if families.find(index) != families.find(earlier) && a.support().any(differs) {
                families.join(index, earlier);
            }
        }
    }
    let family = |indices: &Vec<u32>| {
        Group::new(indices.iter().map(|&index| generators[index as usize].clone()).collect())
    };
    Ok(match &families.classes()[..] {
        [_] => vec![group.clone()],
        several => several.iter().map(family).collect(),
    })
}

fn conjugacy_classes(blocks: &Blocks, degree: usize, stop: &Stop) -> Result<Stage, Error> {
    let types = || cycle_types(blocks.len(), blocks.len());
    if types().nth(MAX_ENTRIES / degree).is_some() {
        return Err(Error::TooLarge);
    }
    let class = |lengths: Vec<usize>| {
        stop.check()?;
        let mut indices = 0..;
        let cycles = lengths.iter().map(|&length| indices.by_ref().take(length).collect_vec());
        let element = Perm::from_cycles(cycles).unwrap_or_default();
        Ok((on_blocks(&element, blocks), with_cycle_type(&lengths)))
    };
    types().map(class).collect()
}

fn transversals(group: &Group, degree: usize, stop: &Stop) -> Result<Vec<Stage>, Error> {
    if group.order(stop)? * degree > MAX_WORK.into() {
        return Err(Error::TooLarge);
    }
    let chain = group.chain(&[], stop)?;
    if chain.levels().any(|level| level.orbit().len() * degree > MAX_ENTRIES) {
        return Err(Error::TooLarge);
    }
    let stages = chain.levels().map(|level| {
        let elements = level.orbit().filter_map(|point| level.transversal(point));
        elements.map(|element| (element, BigUint::one())).collect()
    });
    Ok(stages.collect())
}

/// One point of each cycle, fixed points included.
pub(super) fn cycle_starts(images: &[Point]) -> Vec<Point> {
    let mut seen = vec![false; images.len()];
    let is_new = |&start: &Point| {
        let is_new = !seen[start as usize];
        let mut point = start as usize;
        while !std::mem::replace(&mut seen[point], true) {
            point = images[point] as usize;
        }
        is_new
    };
    (0..images.len() as Point).filter(is_new).collect()
}
