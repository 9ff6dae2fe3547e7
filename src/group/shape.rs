//! The structure of a group, as it acts on its points.

use num_bigint::BigUint;

use super::numbers::{factorial, product};
use super::{Group, Point};

/// Lists of equally many points that move as wholes: an element that sends one block to another
/// sends its i-th point to the other's i-th. In the natural action every block is one point.
pub(crate) type Blocks = Vec<Vec<Point>>;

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
}
