//! The order in which declarations depend on each other.

use super::Checker;
use crate::base::{Code, Problem};
use crate::model::{ItemId, Model};
use crate::syntax::ast::{Expr, ExprKind, ItemKind};

/// Every item, after those that it leads to wherever no cycle prevents that. Calls `on_cycle` with
/// the label of each edge that closes one.
fn depth_first<Label, Edges: Iterator<Item = (ItemId, Label)>>(
    model: &Model,
    edges: impl Fn(ItemId) -> Edges,
    mut on_cycle: impl FnMut(Label),
) -> Vec<ItemId> {
    #[derive(Clone, Copy, PartialEq)]
    enum State {
        New,
        OnPath,
        Done,
    }
    let mut states = vec![State::New; model.items.len()];
    let (mut order, mut path) = (Vec::new(), Vec::new());
    for (root, _) in model.items() {
        if states[root.0 as usize] == State::New {
            path.push((root, edges(root)));
        }
        while let Some((item, rest)) = path.last_mut() {
            states[item.0 as usize] = State::OnPath;
            match rest.next().map(|(next, label)| (states[next.0 as usize], next, label)) {
                Some((State::New, next, _)) => path.push((next, edges(next))),
                Some((State::OnPath, _, label)) => on_cycle(label),
                Some((State::Done, ..)) => {}
                None => {
                    states[item.0 as usize] = State::Done;
                    order.push(*item);
                    path.pop();
                }
            }
        }
    }
    order
}

/// Puts each item after those that its declared types mention.
pub(super) fn headers_in_order(model: &Model) -> Vec<ItemId> {
    let edges = |id| {
        let mut pending: Vec<&Expr> = Vec::new();
        match &model.item(id).kind {
            ItemKind::Declaration(it) => {
                it.ty.for_each_expr(&mut |expr| pending.push(expr));
                pending.extend(model.value(it.name.text).filter(|_| it.ty.is_inferred()));
            }
            ItemKind::Alias(it) => it.ty.for_each_expr(&mut |expr| pending.push(expr)),
            ItemKind::Function(it) => {
                let types = it.parameters.iter().map(|parameter| &parameter.ty).chain([&it.result]);
                types.for_each(|ty| ty.for_each_expr(&mut |expr| pending.push(expr)));
            }
            _ => {}
        }
        let mut mentioned = Vec::new();
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                ExprKind::Identifier(name) => mentioned.extend(model.items_behind(*name)),
                ExprKind::Call(call) => mentioned.extend(model.items_behind(call.name.text)),
                _ => {}
            }
            expr.for_each_child(&mut |child| pending.push(child));
        }
        mentioned.into_iter().map(|item| (item, ()))
    };
    depth_first(model, edges, |()| {})
}

impl Checker<'_> {
    /// A cycle through the body of a function may never be followed, so it does not count.
    pub(super) fn report_cycles(&mut self) {
        let (model, needs) = (self.model, std::mem::take(&mut self.needs));
        let edges = |id| needs.get(&id).into_iter().flatten().copied();
        depth_first(model, edges, |(user, name)| {
            self.item = user;
            let message = format!("`{}` is defined in terms of itself", name.text);
            self.report(Problem::new(Code::Name, name.span, message));
        });
    }
}
