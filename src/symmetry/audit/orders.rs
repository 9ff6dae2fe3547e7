//! The orders that a modeller's constraints may follow.

use itertools::Itertools;

use super::ordering::Ordering;
use crate::language::ground::GroundModel;
use crate::language::term::Kind;
use crate::symmetry::breaking::{ArrayOrder, Order};
use crate::symmetry::describe::Description;

/// The search annotation's first, then those that `orderings` suggest, then the declarations'.
pub(super) fn candidates<'a>(
    model: &GroundModel,
    description: &Description,
    orderings: impl Iterator<Item = &'a Ordering>,
) -> Vec<Order> {
    let arrays = &description.arrays;
    // A comparison or a precedence shows its direction more surely than an excluded value does.
    let orderings =
        orderings.sorted_by_key(|ordering| matches!(ordering, Ordering::Exclude { .. }));
    let suggested = orderings.filter_map(|ordering| {
        let array = model.declaration_index(ordering.first_variable()?);
        let descending = ordering.descends(model) && arrays[array].kind != Some(Kind::Set);
        Some(ArrayOrder { descending, ..ArrayOrder::plain(array, &arrays[array]) })
    });
    let suggested: Vec<ArrayOrder> = suggested.unique_by(|array_order| array_order.array).collect();
    let by_columns = suggested.iter().map(|array_order| ArrayOrder {
        priority: array_order.priority.iter().rev().copied().collect(),
        ..array_order.clone()
    });
    let completed = |array_orders: Vec<ArrayOrder>| {
        let held = array_orders.len();
        let all = array_orders
            .into_iter()
            .chain(Order::declared(arrays).array_orders)
            .unique_by(|array_order| array_order.array);
        Order::with_defined_last(model, description, all.collect(), held)
    };
    let mut orders = vec![Order::of_search(model, description)];
    for order in
        [completed(suggested.clone()), completed(by_columns.collect()), Order::declared(arrays)]
    {
        if !orders.contains(&order) {
            orders.push(order);
        }
    }
    orders
}
