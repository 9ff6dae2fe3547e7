//! The lexicographically least image of a colouring of points, factor by factor.

use itertools::Itertools;
use num_bigint::BigUint;

use super::burnside::{burnside, cycle_starts};
use super::search::Search;
use crate::algebra::group::blocks::{Blocks, aligned, ascending, interleaved};
use crate::algebra::group::numbers::{multisets, product};
use crate::algebra::group::ranks::Ranks;
use crate::algebra::group::{Error, Point, Shape};
use crate::base::Budget;
use crate::base::{Stop, Stopped};

pub(super) type Colour = i64;

/// What a search for a least image is asked, and what it finds on the way.
pub(super) struct Trace<'a> {
    pub stop: &'a Stop,
    /// Whether it may end as soon as it knows of any lower image, and set `was_lowered`.
    pub only_tests: bool,
    pub was_lowered: bool,
    /// False once a part was stopped.
    pub is_proved: bool,
    /// Factors of the number of elements that keep the colouring.
    pub stabiliser: Vec<usize>,
    budget: Budget,
}

impl Trace<'_> {
    pub fn new(stop: &Stop, only_tests: bool) -> Trace<'_> {
        let stabiliser = Vec::new();
        Trace {
            stop,
            only_tests,
            was_lowered: false,
            is_proved: true,
            stabiliser,
            budget: Budget::unlimited(stop),
        }
    }

    pub fn poll(&mut self, work: usize) -> Result<(), Stopped> {
        self.budget.spend(work)
    }
}

/// Independent steps on disjoint points.
#[derive(Debug)]
pub(super) struct Plan(Vec<Step>);

#[derive(Debug)]
enum Step {
    /// Interchangeable blocks, whose least image is sorted.
    Sort(Blocks),
    /// Each block takes its own least image, and then counts as one colour.
    Wreath {
        blocks: Blocks,
        inner: Plan,
        outer: Plan,
    },
    Search {
        points: Vec<Point>,
        search: Search,
    },
}

impl Plan {
    pub fn new(shape: Shape, stop: &Stop) -> Plan {
        match shape {
            Shape::Direct(factors) => Plan(factors.iter().map(|f| Step::new(f, stop)).collect()),
            shape => Plan(vec![Step::new(&shape, stop)]),
        }
    }

    /// For each point, the point whose colour it has in the least image.
    pub fn least(&self, colours: &[Colour], trace: &mut Trace) -> Vec<Point> {
        let mut sources = (0..colours.len() as Point).collect_vec();
        for step in &self.0 {
            let (points, from) = step.least(colours, trace);
            points.iter().zip(from).for_each(|(&point, source)| sources[point as usize] = source);
        }
        sources
    }

    /// The number of orbits, where each point takes any of its number of colours.
    pub fn count(&self, colours: &[BigUint], stop: &Stop) -> Result<BigUint, Error> {
        let mut is_free = vec![true; colours.len()];
        self.0.iter().flat_map(Step::points).for_each(|point| is_free[point as usize] = false);
        let free = colours.iter().zip(is_free).filter(|pair| pair.1).map(|pair| pair.0.clone());
        let counts: Vec<BigUint> = self.0.iter().map(|s| s.count(colours, stop)).try_collect()?;
        Ok(product(free.chain(counts)))
    }
}

/// The entries of `all` at `points`.
pub(super) fn gathered<T: Clone>(all: &[T], points: &[Point]) -> Vec<T> {
    points.iter().map(|&point| all[point as usize].clone()).collect()
}

impl Step {
    fn new(shape: &Shape, stop: &Stop) -> Step {
        let direct = match shape {
            Shape::Symmetric(blocks) => interleaved(blocks).map(Step::Sort),
            Shape::Wreath { blocks, inner, outer } => Step::wreath(blocks, inner, outer, stop),
            _ => None,
        };
        direct.unwrap_or_else(|| {
            let group = shape.group();
            let points = group.support();
            let ranks = Ranks::new(points.iter().copied());
            Step::Search { points, search: Search::new(group.renamed(|point| ranks.of(point))) }
        })
    }

    /// Comparing blocks as wholes must come to the same as comparing point by point.
    fn wreath(blocks: &Blocks, inner: &Shape, outer: &Shape, stop: &Stop) -> Option<Step> {
        let blocks = aligned(blocks, inner, |point| point, stop)?;
        let sorted = ascending(&blocks)?;
        let is_sort = matches!(outer, Shape::Symmetric(_))
            && interleaved(&sorted).is_some_and(|in_order| in_order == sorted);
        if !is_sort && !sorted.iter().flatten().is_sorted() {
            return None;
        }
        let position = |point: &Point| vec![sorted[0].partition_point(|p| p < point) as Point];
        let inner = inner.clone().widened(&blocks[0].iter().map(position).collect_vec());
        let (inner, outer) = (Plan::new(inner, stop), Plan::new(outer.clone(), stop));
        Some(Step::Wreath { blocks: sorted, inner, outer })
    }

    fn points(&self) -> Vec<Point> {
        match self {
            Step::Sort(blocks) | Step::Wreath { blocks, .. } => blocks.concat(),
            Step::Search { points, .. } => points.clone(),
        }
    }

    /// Its points, and the source of each.
    fn least(&self, colours: &[Colour], trace: &mut Trace) -> (Vec<Point>, Vec<Point>) {
        let in_order = |blocks: &[Vec<Point>]| {
            let compare = |a: usize, b: usize| {
                let colour = |&point: &Point| colours[point as usize];
                blocks[a].iter().map(colour).cmp(blocks[b].iter().map(colour))
            };
            let sorted = (0..blocks.len()).sorted_by(|&a, &b| compare(a, b)).collect_vec();
            sorted.chunk_by(|&a, &b| compare(a, b).is_eq()).map(<[_]>::to_vec).collect_vec()
        };
        let sources = match self {
            Step::Sort(blocks) => {
                let alike = in_order(blocks);
                trace.stabiliser.extend(alike.iter().flat_map(|equal| 2..=equal.len()));
                alike.iter().flatten().flat_map(|&index| &blocks[index]).copied().collect()
            }
            Step::Wreath { blocks, inner, outer } => {
                let within = |block: &Vec<Point>| {
                    gathered(block, &inner.least(&gathered(colours, block), trace))
                };
                let least = blocks.iter().map(within).collect_vec();
                let mut ranks = vec![0; blocks.len()];
                for (rank, equal) in (0..).zip(in_order(&least)) {
                    equal.into_iter().for_each(|index| ranks[index] = rank);
                }
                gathered(&least, &outer.least(&ranks, trace)).concat()
            }
            Step::Search { points, search } => {
                gathered(points, &search.least(&gathered(colours, points), trace))
            }
        };
        (self.points(), sources)
    }

    fn count(&self, colours: &[BigUint], stop: &Stop) -> Result<BigUint, Error> {
        match self {
            Step::Sort(blocks) => {
                Ok(multisets(&product(gathered(colours, &blocks[0])), blocks.len()))
            }
            Step::Wreath { blocks, inner, outer } => {
                let kinds = inner.count(&gathered(colours, &blocks[0]), stop)?;
                outer.count(&vec![kinds; blocks.len()], stop)
            }
            Step::Search { points, search } => {
                let colours = gathered(colours, points);
                let kept = |images: &[Point]| product(gathered(&colours, &cycle_starts(images)));
                burnside(search.group(), points.len(), &kept, stop)
            }
        }
    }
}
