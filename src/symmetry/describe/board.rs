//! Recognises a square board, which has 8 symmetries that only reverse axes or exchange them.
//!
//! For `q[i] = j`, as in n queens, the second axis is the values.

use itertools::Itertools;

use super::{Coordinate, Factor, separate};
use crate::base::Stop;
use crate::language::ground::GroundModel;
use crate::symmetry::detect::{Symmetries, Symmetry};

/// A larger group is not searched.
const LARGEST_GROUP: usize = 64;

/// Whether the factor's first array is one.
pub(super) fn is_square_board(
    model: &GroundModel,
    symmetries: &Symmetries,
    factor: &Factor,
    stop: &Stop,
) -> bool {
    let (first, orders) = (factor.variables[0], 8_usize.into()..=LARGEST_GROUP.into());
    if !factor.order.as_ref().is_some_and(|order| orders.contains(order)) {
        return false;
    }
    let array = model.declaration_index(first);
    let axes = &model.declarations[array].axes;
    let elements: Vec<Symmetry> = match axes.len() {
        // On a board of two by two, mirrors are plain swaps of rows and columns.
        2 if axes.iter().all(|axis| axis.len > 2) => {
            let all = factor.variable_group(symmetries).elements(LARGEST_GROUP);
            all.into_iter().flatten().map(Symmetry::Variables).collect()
        }
        1 if factor.changes_values(symmetries)
            && symmetries.layout.points(first.index()).len() == axes[0].len =>
        {
            let all = factor.group(symmetries).elements(LARGEST_GROUP);
            all.into_iter().flatten().map(Symmetry::Literals).collect()
        }
        _ => return false,
    };
    let wanted = elements.iter().take_while(|_| !stop.is_cancelled());
    let forms = wanted.filter_map(|element| separate(model, &symmetries.layout, element, array));
    let is_rigid =
        |form: &Vec<Coordinate>| form.iter().all(|axis| axis.is_identity() || axis.is_reversal());
    forms.filter(is_rigid).unique().count() == 8
}
