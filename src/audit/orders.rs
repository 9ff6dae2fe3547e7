//! The orders that a modeller's constraints may follow.

use itertools::Itertools;

use super::ordering::Ordering;
use crate::breaking::{Lane, Order};
use crate::ground::GroundModel;
use crate::structure::Structure;
use crate::term::Kind;

/// The search annotation's first, then those that `orderings` suggest, then the declarations'.
pub(super) fn candidates<'a>(
    model: &GroundModel,
    structure: &Structure,
    orderings: impl Iterator<Item = &'a Ordering>,
) -> Vec<Order> {
    let arrays = &structure.arrays;
    // A comparison or a precedence shows its direction more surely than an excluded value does.
    let orderings =
        orderings.sorted_by_key(|ordering| matches!(ordering, Ordering::Exclude { .. }));
    let suggested = orderings.filter_map(|ordering| {
        let array = model.declaration_index(ordering.first_variable()?);
        let descending = ordering.descends(model) && arrays[array].kind != Some(Kind::Set);
        Some(Lane { descending, ..Lane::plain(array, &arrays[array]) })
    });
    let suggested: Vec<Lane> = suggested.unique_by(|lane| lane.array).collect();
    let by_columns = suggested.iter().map(|lane| Lane {
        priority: lane.priority.iter().rev().copied().collect(),
        ..lane.clone()
    });
    let completed = |lanes: Vec<Lane>| {
        let held = lanes.len();
        let all =
            lanes.into_iter().chain(Order::declared(arrays).lanes).unique_by(|lane| lane.array);
        Order::with_defined_last(model, structure, all.collect(), held)
    };
    let mut orders = vec![Order::of_search(model, structure)];
    for order in
        [completed(suggested.clone()), completed(by_columns.collect()), Order::declared(arrays)]
    {
        if !orders.contains(&order) {
            orders.push(order);
        }
    }
    orders
}
