//! The structure of a group, as it acts on its points.

use itertools::Itertools;
use num_bigint::BigUint;

use super::blocks::{Blocks, on_blocks};
use super::numbers::{factorial, product};
use super::ranks::Ranks;
use super::{Group, Perm, Point};
use crate::base::Stop;

/// What a group does to the points that it moves.
#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// Every permutation of two or more blocks, which are in the order of their first points.
    Symmetric(Blocks),
    /// The even permutations of four or more blocks.
    Alternating(Blocks),
    /// The rotations of three or more blocks, which are in their order round the cycle.
    Cyclic(Blocks),
    /// The rotations and reflections of four or more blocks, in their order round the cycle.
    Dihedral(Blocks),
    /// Independent groups on disjoint points, none itself `Direct`. The trivial group has none.
    Direct(Vec<Shape>),
    /// `inner` acts within each block alone, on positions in the block. `outer` acts on the
    /// indices of `blocks`, and moves them as wholes.
    Wreath { blocks: Blocks, inner: Box<Shape>, outer: Box<Shape> },
    /// None of these, or the search was stopped.
    Other(Group),
}

impl Shape {
    /// `None` only where the search was stopped in a group of unknown order.
    pub fn order(&self) -> Option<BigUint> {
        Some(match self {
            Shape::Symmetric(blocks) => factorial(blocks.len()),
            Shape::Alternating(blocks) => factorial(blocks.len()) / 2u8,
            Shape::Cyclic(blocks) => blocks.len().into(),
            Shape::Dihedral(blocks) => (2 * blocks.len()).into(),
            Shape::Direct(factors) => {
                product(factors.iter().map(Shape::order).collect::<Option<Vec<_>>>()?)
            }
            Shape::Wreath { blocks, inner, outer } => {
                inner.order()?.pow(blocks.len() as u32) * outer.order()?
            }
            Shape::Other(group) => group.known_order()?.clone(),
        })
    }

    /// The points that it moves, in no particular order.
    pub fn points(&self) -> Vec<Point> {
        match self {
            Shape::Symmetric(blocks)
            | Shape::Alternating(blocks)
            | Shape::Cyclic(blocks)
            | Shape::Dihedral(blocks)
            | Shape::Wreath { blocks, .. } => blocks.concat(),
            Shape::Direct(factors) => factors.iter().flat_map(Shape::points).collect(),
            Shape::Other(group) => group.support(),
        }
    }

    /// The group of this shape.
    pub(super) fn group(&self) -> Group {
        match self.order() {
            Some(order) => Group::with_order(self.generators(), order),
            None => Group::new(self.generators()),
        }
    }

    fn generators(&self) -> Vec<Perm> {
        let cycles = |blocks: &Blocks, length: usize| -> Vec<Perm> {
            let turn = Perm::from_bijection((0..length as Point).circular_tuple_windows());
            blocks.windows(length).map(|window| on_blocks(&turn, window)).collect()
        };
        match self {
            Shape::Symmetric(blocks) => cycles(blocks, 2),
            Shape::Alternating(blocks) => cycles(blocks, 3),
            Shape::Cyclic(blocks) => cycles(blocks, blocks.len()),
            Shape::Dihedral(blocks) => {
                let mirror = Perm::from_bijection((0..blocks.len() as Point).rev().zip(0..));
                [cycles(blocks, blocks.len()), vec![on_blocks(&mirror, blocks)]].concat()
            }
            Shape::Direct(factors) => factors.iter().flat_map(Shape::generators).collect(),
            Shape::Wreath { blocks, inner, outer } => {
                let (inner, outer) = (inner.generators(), outer.generators());
                let within = inner.iter().map(|each| each.renamed(|at| blocks[0][at as usize]));
                within.chain(outer.iter().map(|each| on_blocks(each, blocks))).collect()
            }
            Shape::Other(group) => group.generators().to_vec(),
        }
    }

    /// Whether `element` is shown to be in the group before `stop`.
    pub(super) fn contains(&self, element: &Perm, stop: &Stop) -> bool {
        let on_whole = |blocks: &Blocks| match split(blocks, element) {
            Some((outer, inner)) if inner.iter().all(Perm::is_identity) => Some(outer),
            _ => None,
        };
        match self {
            Shape::Symmetric(blocks) => on_whole(blocks).is_some(),
            Shape::Alternating(blocks) => on_whole(blocks).is_some_and(|outer| outer.is_even()),
            Shape::Cyclic(blocks) => {
                on_whole(blocks).is_some_and(|outer| step(&outer, blocks.len()) == Some(1))
            }
            Shape::Dihedral(blocks) => on_whole(blocks).is_some_and(|outer| {
                step(&outer, blocks.len()).is_some_and(|by| by == 1 || by == blocks.len() - 1)
            }),
            Shape::Direct(factors) => {
                let part = |factor: &Shape| {
                    let points = factor.points().into_iter();
                    let part = Perm::from_moves(points.map(|point| (point, element.image(point))))?;
                    factor.contains(&part, stop).then_some(part.moves().len())
                };
                factors.iter().map(part).sum::<Option<usize>>() == Some(element.moves().len())
            }
            Shape::Wreath { blocks, inner, outer } => {
                split(blocks, element).is_some_and(|(on_blocks, within)| {
                    outer.contains(&on_blocks, stop)
                        && within.iter().all(|part| inner.contains(part, stop))
                })
            }
            Shape::Other(group) => group.contains(element, stop) == Ok(true),
        }
    }

    /// The same group, where each point `p` is replaced by the equally long list `units[p]`.
    pub(super) fn widened(self, units: &[Vec<Point>]) -> Shape {
        let widen = |blocks: Blocks| -> Blocks {
            let unit = |&point: &Point| units[point as usize].iter().copied();
            blocks.iter().map(|block| block.iter().flat_map(unit).collect()).collect()
        };
        match self {
            Shape::Symmetric(blocks) => Shape::Symmetric(widen(blocks)),
            Shape::Alternating(blocks) => Shape::Alternating(widen(blocks)),
            Shape::Cyclic(blocks) => Shape::Cyclic(widen(blocks)),
            Shape::Dihedral(blocks) => Shape::Dihedral(widen(blocks)),
            Shape::Direct(factors) => {
                Shape::Direct(factors.into_iter().map(|factor| factor.widened(units)).collect())
            }
            Shape::Wreath { blocks, inner, outer } => {
                let width = units[0].len() as Point;
                let positions = (0..blocks[0].len() as Point)
                    .map(|position| (position * width..(position + 1) * width).collect());
                let inner = Box::new(inner.widened(&positions.collect_vec()));
                Shape::Wreath { blocks: widen(blocks), inner, outer }
            }
            Shape::Other(group) => {
                let widen = |generator: &Perm| on_blocks(generator, units);
                Shape::Other(group.isomorphic(group.generators().iter().map(widen).collect()))
            }
        }
    }
}

/// What `element` does to the blocks, and to the positions in each; `None` if it breaks one up or
/// moves any other point.
fn split(blocks: &Blocks, element: &Perm) -> Option<(Perm, Vec<Perm>)> {
    let places = Ranks::new(blocks.iter().flatten().copied());
    let width = blocks.first()?.len() as u32;
    element.support().try_for_each(|point| places.get(point).map(drop))?;
    let (mut outer, mut inner) = (Vec::new(), Vec::new());
    for (index, block) in (0..).zip(blocks) {
        let images = block.iter().map(|&point| places.of(element.image(point)));
        outer.push((index, images.clone().map(|place| place / width).all_equal_value().ok()?));
        inner.push(Perm::from_bijection((0..).zip(images.map(|place| place % width))));
    }
    Some((Perm::from_bijection(outer), inner))
}

/// The distance round a cycle of `length` points between the images of neighbours, if it is the
/// same everywhere: 1 for a rotation, and `length - 1` for a reflection.
pub(super) fn step(element: &Perm, length: usize) -> Option<usize> {
    let images = (0..length).map(|point| element.image(point as Point) as usize);
    images.tuple_windows().map(|(a, b)| (b + length - a) % length).all_equal_value().ok()
}
