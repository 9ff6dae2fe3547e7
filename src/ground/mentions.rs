//! What an expression or a model mentions, found without evaluating it.

use rustc_hash::FxHashSet;
use ustr::Ustr;

use crate::base::Span;
use crate::model::{ItemId, Model, SymbolKind};
use crate::syntax::ast::{BaseType, Declaration, Expr, ExprKind, Inst, ItemKind, Name, TypeInst};
use crate::syntax::is_operator;

/// Visits every identifier and, with `true`, the name of every call. Locals count too.
pub(super) fn for_each_name(expr: &Expr, visit: &mut dyn FnMut(Ustr, bool)) {
    match &expr.kind {
        ExprKind::Identifier(name) => visit(*name, false),
        ExprKind::Call(call) => visit(call.name.text, true),
        _ => {}
    }
    expr.for_each_child(&mut |child| for_each_name(child, visit));
}

/// The items that overload an operator, which an expression reaches without naming them.
pub(super) fn overloaded_operators(model: &Model) -> impl Iterator<Item = (Ustr, Span)> {
    model.items().filter_map(|(_, item)| match &item.kind {
        ItemKind::Function(function) if is_operator(&function.name.text) => {
            Some((function.name.text, item.span))
        }
        _ => None,
    })
}

/// Whether the type may be, or hold, a variable's.
fn may_be_var(ty: &TypeInst, model: &Model) -> bool {
    let is_alias =
        |name: &Name| model.symbol(name.text).is_some_and(|it| it.kind == SymbolKind::Alias);
    match &ty.base {
        _ if matches!(ty.inst, Inst::Var | Inst::Any) => true,
        BaseType::Array { element, .. } => may_be_var(element, model),
        BaseType::Tuple(parts) | BaseType::Concat(parts) => {
            parts.iter().any(|it| may_be_var(it, model))
        }
        BaseType::Record(fields) => fields.iter().any(|field| may_be_var(&field.1, model)),
        BaseType::Domain(_) => model.uses_within(ty.span).iter().any(is_alias),
        _ => false,
    }
}

/// Whether the item only declares a parameter that has no value, which constrains nothing.
pub(super) fn only_lacks_data(model: &Model, id: ItemId) -> bool {
    let item = model.item(id);
    let is_parameter = match &item.kind {
        ItemKind::Declaration(declaration) => !may_be_var(&declaration.ty, model),
        kind => matches!(kind, ItemKind::Enum(_)),
    };
    let symbol = item.declared_name().and_then(|name| model.symbol(name.text));
    is_parameter && symbol.is_some_and(|it| it.item == id && it.definition.is_none())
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
        ItemKind::Declaration(it) => may_be_var(&it.ty, model) || !shown.contains(&it.name.text),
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
