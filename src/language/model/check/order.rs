//! The order in which declarations depend on each other.

use super::Checker;
use crate::base::{Code, Problem};
use crate::language::model::reach::depth_first;
use crate::language::model::{ItemId, Model};
use crate::language::syntax::ast::{Expr, ItemKind};

/// Puts each item after those that its declared types mention.
pub(super) fn headers_in_order(model: &Model) -> Vec<ItemId> {
    let edges = |id| {
        let mut pending: Vec<&Expr> = Vec::new();
        match &model.item(id).kind {
            ItemKind::Declaration(it) => {
                it.ty.for_each_expr(&mut |expr| pending.push(expr));
                if it.ty.is_inferred() {
                    pending.extend(model.value(it.name.text));
                }
            }
            ItemKind::Alias(it) => it.ty.for_each_expr(&mut |expr| pending.push(expr)),
            ItemKind::Function(it) => {
                let types = it.parameters.iter().map(|parameter| &parameter.ty).chain([&it.result]);
                types.for_each(|ty| ty.for_each_expr(&mut |expr| pending.push(expr)));
            }
            _ => {}
        }
        let mut mentioned = Vec::new();
        for expr in pending {
            expr.for_each_name(&mut |name, _| mentioned.extend(model.items_behind(name)));
        }
        mentioned.into_iter().map(|item| (item, ()))
    };
    // An expression reaches the functions for its operators without naming them.
    let operators =
        model.overloaded_operators().into_iter().flat_map(|name| model.items_behind(name));
    depth_first(model, operators.chain(model.items().map(|it| it.0)), edges, |()| {})
}

impl Checker<'_> {
    /// A cycle through the body of a function may never be followed, so it does not count.
    pub(super) fn report_cycles(&mut self) {
        let (model, needs) = (self.model, std::mem::take(&mut self.needs));
        let edges = |id| needs.get(&id).into_iter().flatten().copied();
        depth_first(model, model.items().map(|it| it.0), edges, |(user, name)| {
            self.item = user;
            let message = format!("`{}` is defined in terms of itself", name.text);
            self.report(Problem::new(Code::Name, name.span, message));
        });
    }
}
