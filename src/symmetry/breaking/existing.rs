//! The symmetry-breaking constraints that a model has already.

use itertools::Itertools;
use ustr::Ustr;

use super::Context;
use super::words::words;
use crate::base::Span;
use crate::language::library::BREAKING_WRAPPER;
use crate::language::syntax::ast::{ExprKind, ItemKind};

/// The symmetry breaking that a plan will stand beside, other than pieces of that very plan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Neighbours {
    #[default]
    None,
    /// Items of which nothing is known on other data. So even what holds for all data is guarded.
    Dormant,
    /// Items that break symmetry on this data too.
    Active,
}

/// The items that break symmetry on this data; without data, all that might.
pub(crate) fn existing_items(context: Context<'_>) -> Vec<Span> {
    if let Some((model, _)) = context.ground {
        let read = model.breaking.iter().map(|constraint| constraint.item);
        return read
            .chain(model.unread_breaking.iter().copied())
            .sorted_unstable()
            .dedup()
            .collect();
    }
    wrapping_items(context).collect()
}

/// The items that may break symmetry on some data, though not on this. symtui's own are among
/// them: they were written for an order that the model may no longer suggest.
pub(crate) fn dormant_items(context: Context<'_>, existing: &[Span]) -> Vec<Span> {
    wrapping_items(context).filter(|item| !existing.contains(item)).collect()
}

/// The names that the model's constraints, definitions and objective reach, its symmetry breaking
/// apart.
pub(super) fn constrained_names(context: Context<'_>) -> Vec<Ustr> {
    let stated = context.source.items().filter_map(|(_, item)| match &item.kind {
        ItemKind::Constraint(it) if matches!(&it.value.kind, ExprKind::Call(call) if call.name.text == BREAKING_WRAPPER) => None,
        ItemKind::Constraint(_) | ItemKind::Error(_) => Some(item.span),
        ItemKind::Solve(solve) => solve.objective().map(|objective| objective.span),
        _ => item.value().map(|value| value.span),
    });
    context.source.reach(stated)
}

fn wrapping_items(context: Context<'_>) -> impl Iterator<Item = Span> {
    let wraps = move |span: &Span| {
        let text = context.source.text(*span);
        text.contains(BREAKING_WRAPPER) && words(text).contains(BREAKING_WRAPPER)
    };
    let items = context.source.items().filter(|&(id, item)| {
        !context.source.is_data(id) && !matches!(item.kind, ItemKind::Output { .. })
    });
    items.map(|(_, item)| item.span).filter(wraps)
}
