//! The orders that a modeller's constraints may follow.

use itertools::Itertools;

use super::ordering::Ordering;
use crate::base::Span;
use crate::language::ground::GroundModel;
use crate::language::term::Kind;
use crate::symmetry::breaking::{ArrayOrder, Context, Edition, Order, is_marked};
use crate::symmetry::describe::Description;

const EDITIONS: [Edition; 2] = [Edition::Current, Edition::First];

/// The orders of symtui's own plans that the `existing` items may follow, and then `others`.
pub(super) fn own_first(
    context: Context<'_>,
    model: &GroundModel,
    existing: &[Span],
    others: Vec<Order>,
) -> Vec<Order> {
    let source = context.source;
    let has_counts = existing.iter().any(|&item| source.text(item).contains("count("));
    let editions = if has_counts { &EDITIONS[..] } else { &[] };
    let counting = editions.iter().map(|&it| Order {
        counts_values: true,
        ..Order::of_search(model, context.description, it)
    });
    let usual = existing.iter().all(|&item| is_marked(source, item)).then(|| Order::usual(context));
    distinct(counting.chain(usual).chain(others))
}

fn distinct(orders: impl Iterator<Item = Order>) -> Vec<Order> {
    let mut kept = Vec::new();
    for order in orders {
        if !kept.contains(&order) {
            kept.push(order);
        }
    }
    kept
}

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
    let declared = Order::declared(arrays).array_orders;
    let declared = Order::with_defined_last(model, description, declared.clone(), declared.len());
    let searched = EDITIONS.map(|edition| Order::of_search(model, description, edition));
    let others = [completed(suggested.clone()), completed(by_columns.collect()), declared];
    distinct(searched.into_iter().chain(others))
}
