//! Writes a symmetry of one array as a map on each coordinate, where that is possible.
//!
//! A quarter turn sends `m[r, c]` to `m[c, n + 1 - r]`: the first coordinate is the old second, and
//! the second is the old first, reversed. A swap of just two cells has no such form.

use itertools::{Itertools, iproduct};

use crate::algebra::group::{Layout, Perm, Point};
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
    separate_exactly(model, layout, symmetry, array).or_else(|| match symmetry {
        Symmetry::Variables(perm) => turn_of_a_board(model, perm, array),
        Symmetry::Literals(_) => None,
    })
}

/// The turn or mirror of a matrix that does what `perm` does. No symmetry moves a fixed cell, but
/// the border of a board may change places with itself.
fn turn_of_a_board(model: &GroundModel, perm: &Perm, array: usize) -> Option<Vec<Coordinate>> {
    let (declaration, terms) = (&model.declarations[array], &model.terms);
    let [rows, columns] = &declaration.axes[..] else { return None };
    let sources = [[0, 1], [1, 0]].into_iter().take(if rows.len == columns.len { 2 } else { 1 });
    let coordinate = |source: usize, is_reversed: bool| {
        let along = 0..declaration.axes[source].len;
        Coordinate {
            source,
            offsets: if is_reversed { along.rev().collect() } else { along.collect() },
        }
    };
    let mut forms = iproduct!(sources, [false, true], [false, true])
        .map(|([first, second], a, b)| vec![coordinate(first, a), coordinate(second, b)]);
    forms.find(|form| {
        declaration.variables().all(|cell| {
            let offsets = declaration.offsets(cell);
            let image =
                declaration.at(&[0, 1].map(|axis| form[axis].offsets[offsets[form[axis].source]]));
            perm.image(cell.0) == image.0
                || (terms.is_fixed(cell) && terms.domain(cell) == terms.domain(image))
        })
    })
}

/// As [`separate`], if it moves the fixed cells alike.
pub(crate) fn separate_exactly(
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::ground::ground_text;

    /// On a 3 × 3 matrix, whose cells are numbered by rows.
    fn separated(cycles: &[&[Point]]) -> Option<Vec<(usize, Vec<usize>)>> {
        let model = ground_text("array[1..3, 1..3] of var 0..1: m;", "");
        let symmetry = Symmetry::Variables(Perm::from_cycles(cycles).unwrap());
        let coordinates = separate(&model, &Layout::default(), &symmetry, 0)?;
        Some(coordinates.into_iter().map(|it| (it.source, it.offsets)).collect())
    }

    #[test]
    fn a_quarter_turn_exchanges_the_axes_and_reverses_one() {
        let turn = separated(&[&[0, 2, 8, 6], &[1, 5, 7, 3]]);
        assert_eq!(turn.unwrap(), [(1, vec![0, 1, 2]), (0, vec![2, 1, 0])]);
    }

    #[test]
    fn a_swap_of_two_cells_does_not_separate() {
        assert_eq!(separated(&[&[4, 8]]), None);
    }
}
