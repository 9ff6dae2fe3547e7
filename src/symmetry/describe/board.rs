//! Recognises the mirrors and turns of a board.
//!
//! A symmetry is one of those if it only reverses axes or exchanges them. A square has 8, and a
//! rectangle 4. For `q[i] = j`, as in n queens, the second axis is the values.

use itertools::Itertools;

use super::{Coordinate, Factor, separate};
use crate::base::Stop;
use crate::language::ground::GroundModel;
use crate::symmetry::detect::{Symmetries, Symmetry};

/// A larger group is not searched.
const LARGEST_GROUP: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Board {
    /// 8 for a square, and 4 for a rectangle.
    pub order: usize,
    /// Whether its second axis is the values of a one-dimensional array.
    pub has_value_axis: bool,
}

/// The board that the factor's first array is, if it is one.
pub(super) fn board(
    model: &GroundModel,
    symmetries: &Symmetries,
    factor: &Factor,
    stop: &Stop,
) -> Option<Board> {
    stop.check_cancelled().ok()?;
    factor
        .order
        .as_ref()
        .filter(|&order| (4_usize.into()..=LARGEST_GROUP.into()).contains(order))?;
    let first = factor.variables[0];
    let array = model.declaration_index(first);
    let axes = &model.declarations[array].axes;
    let elements: Vec<Symmetry> = match axes.len() {
        // On a board of two by two, mirrors are plain swaps of rows and columns.
        2 if axes.iter().all(|axis| axis.len > 2) => {
            let all = factor.variable_group(symmetries).elements(LARGEST_GROUP)?;
            all.into_iter().map(Symmetry::Variables).collect()
        }
        1 if factor.changes_values(symmetries)
            && symmetries.layout.points(first.index()).len() == axes[0].len =>
        {
            factor
                .group(symmetries)
                .elements(LARGEST_GROUP)?
                .into_iter()
                .map(Symmetry::Literals)
                .collect()
        }
        _ => return None,
    };
    let wanted = elements.iter().take_while(|_| !stop.is_cancelled());
    let forms = wanted.filter_map(|element| separate(model, &symmetries.layout, element, array));
    let is_rigid =
        |form: &Vec<Coordinate>| form.iter().all(|axis| axis.is_identity() || axis.is_reversal());
    let rigid: Vec<Vec<Coordinate>> = forms.filter(is_rigid).unique().collect();
    let is_rectangle =
        rigid.len() == 4 && axes.len() == 2 && rigid.iter().all(|form| form[0].source == 0);
    (rigid.len() == 8 || is_rectangle)
        .then_some(Board { order: rigid.len(), has_value_axis: axes.len() == 1 })
}
