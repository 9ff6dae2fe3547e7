//! What an expression or a model mentions, found without evaluating it.

use ustr::Ustr;

use crate::base::Span;
use crate::model::Model;
use crate::syntax::ast::{Expr, ExprKind, ItemKind};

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
pub(super) fn overloaded_operators(model: &Model) -> impl Iterator<Item = Span> {
    const WORDS: &str = "not xor in subset superset union diff symdiff intersect div mod";
    let is_operator = |name: &str| {
        !name.starts_with(char::is_alphabetic) || WORDS.split(' ').any(|word| word == name)
    };
    model.items().filter_map(move |(_, item)| match &item.kind {
        ItemKind::Function(function) if is_operator(&function.name.text) => Some(item.span),
        _ => None,
    })
}
