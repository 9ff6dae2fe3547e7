//! Which declarations a model needs evaluated.

use rustc_hash::FxHashSet;
use ustr::Ustr;

use crate::language::model::{ItemId, Model};
use crate::language::syntax::ast::{BaseType, Declaration, ItemKind, Name};

/// Whether the item may declare a variable, or something that holds one.
fn may_be_variable(model: &Model, id: ItemId) -> bool {
    let is_open = |declaration: &Declaration| {
        declaration.ty.is_inferred()
            && model.declared_type(id).is_none_or(|ty| ty.contains(|it| it.is_unknown()))
    };
    model.is_variable(id)
        || matches!(&model.item(id).kind, ItemKind::Declaration(it) if is_open(it))
}

/// Whether the item only declares a parameter that has no value, which constrains nothing.
pub(super) fn only_lacks_data(model: &Model, id: ItemId) -> bool {
    let symbol = model.item(id).declared_name().and_then(|name| model.symbol(name.text));
    matches!(model.item(id).kind, ItemKind::Declaration(_) | ItemKind::Enum(_))
        && !may_be_variable(model, id)
        && symbol.is_some_and(|it| it.item == id && it.definition.is_none())
}

/// Whether it is text, an annotation or marked as output, and so rarely matters to a constraint.
fn is_for_show(declaration: &Declaration) -> bool {
    let mut ty = &declaration.ty;
    while let BaseType::Array { element, .. } = &ty.base {
        ty = element;
    }
    matches!(ty.base, BaseType::Annotation | BaseType::String) || declaration.is_output_only()
}

/// The declarations and enums to evaluate in turn: all but those that only the output needs. As in
/// MiniZinc, each comes after those that it names.
pub(super) fn needed_declarations(model: &Model) -> Vec<(ItemId, Name)> {
    let shows = model.items().filter(|(_, item)| match &item.kind {
        ItemKind::Declaration(declaration) => is_for_show(declaration),
        kind => matches!(kind, ItemKind::Output { .. }),
    });
    let shown: FxHashSet<Ustr> = model.reach(shows.map(|it| it.1.span)).into_iter().collect();
    let is_root = |id: ItemId, kind: &ItemKind| match kind {
        _ if model.is_constraining_parameter(id) => true,
        ItemKind::Declaration(it) if is_for_show(it) => false,
        ItemKind::Declaration(it) => may_be_variable(model, id) || !shown.contains(&it.name.text),
        _ => matches!(kind, ItemKind::Constraint(_) | ItemKind::Solve(_) | ItemKind::Enum(_)),
    };
    let roots = model.items().filter(|it| is_root(it.0, &it.1.kind) && !shown.is_empty());
    let needed: FxHashSet<Ustr> = model.reach(roots.map(|it| it.1.span)).into_iter().collect();
    let each = model.items().filter(|&(id, item)| match &item.kind {
        ItemKind::Declaration(it) => {
            is_root(id, &item.kind) || (!is_for_show(it) && needed.contains(&it.name.text))
        }
        kind => matches!(kind, ItemKind::Enum(_)),
    });
    let ids: Vec<ItemId> = each.map(|it| it.0).collect();
    let in_order = model.in_order_of_need(ids.iter().copied()).into_iter();
    let wanted = in_order.filter(|id| ids.binary_search(id).is_ok());
    wanted.filter_map(|id| Some((id, model.item(id).declared_name()?))).collect()
}
