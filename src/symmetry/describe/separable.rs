//! Symmetries of one array that treat each coordinate on its own, as mirrors and rotations do.

use itertools::Itertools;

use crate::algebra::group::{Layout, Point};
use crate::language::ground::GroundModel;
use crate::language::term::VarId;
use crate::symmetry::detect::Symmetry;

/// One coordinate of an image, as a function of one coordinate of the original.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Coordinate {
    pub source: usize,
    /// For each offset along `source`, the offset of the image.
    pub offsets: Vec<usize>,
}

impl Coordinate {
    pub fn is_identity(&self) -> bool {
        self.offsets.iter().copied().eq(0..self.offsets.len())
    }

    pub fn is_reversal(&self) -> bool {
        self.offsets.iter().copied().eq((0..self.offsets.len()).rev())
    }
}

/// The coordinates of the images of an array's cells. For a symmetry of literals there is one
/// more, the last: the position of the value in the domain, which all the cells must share.
pub(crate) fn separate(
    model: &GroundModel,
    layout: &Layout,
    symmetry: &Symmetry,
    array: usize,
) -> Option<Vec<Coordinate>> {
    let declaration = &model.declarations[array];
    let mut lengths: Vec<usize> = declaration.axes.iter().map(|axis| axis.len).collect();
    let (perm, first) = match symmetry {
        Symmetry::Variables(perm) => (perm, declaration.first.0),
        Symmetry::Literals(perm) => {
            let slot = |variable: VarId| &layout.slots()[variable.index()];
            let slot = declaration
                .variables()
                .map(slot)
                .all_equal_value()
                .ok()
                .filter(|slot| slot.is_split)?;
            lengths.push(slot.domain.len() as usize);
            (perm, layout.points(declaration.first.index()).start)
        }
    };
    let size: usize = lengths.iter().product();
    let strides: Vec<usize> =
        (0..lengths.len()).map(|axis| lengths[axis + 1..].iter().product()).collect();
    let offset = |cell: usize, axis: usize| cell / strides[axis] % lengths[axis];
    let image = |cell: usize| {
        perm.image(first + cell as Point)
            .checked_sub(first)
            .map(|image| image as usize)
            .filter(|&image| image < size)
    };
    let coordinate = |target: usize| {
        let differs = |&source: &usize| {
            let ends =
                [0, strides[source]].map(|cell| image(cell).map(|cell| offset(cell, target)));
            lengths[source] > 1 && ends[0] != ends[1]
        };
        let source = (0..lengths.len()).find(differs).unwrap_or(target);
        let offsets =
            (0..lengths[source]).map(|at| Some(offset(image(at * strides[source])?, target)));
        Some(Coordinate { source, offsets: offsets.collect::<Option<_>>()? })
    };
    let coordinates: Vec<Coordinate> = (0..lengths.len()).map(coordinate).collect::<Option<_>>()?;
    let predicted = |cell: usize| -> usize {
        let each = coordinates.iter().zip(&strides);
        each.map(|(coordinate, stride)| {
            stride * coordinate.offsets[offset(cell, coordinate.source)]
        })
        .sum()
    };
    (size > 0 && (0..size).all(|cell| image(cell) == Some(predicted(cell)))).then_some(coordinates)
}
