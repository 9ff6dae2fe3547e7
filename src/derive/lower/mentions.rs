//! What an expression that is not analysed can reach.

use rustc_hash::FxHashMap;
use ustr::Ustr;

use super::calls::BREAKING;
use crate::base::Span;
use crate::model::{ItemId, Model, SymbolKind};
use crate::syntax::ast::{Expr, ExprKind, Item, ItemKind};

/// The names that no swap may touch, directly or through a definition.
pub(in crate::derive) struct Mentions<'a> {
    model: &'a Model,
    /// Each with the place that first reached it.
    held: FxHashMap<Ustr, Span>,
}

impl<'a> Mentions<'a> {
    pub fn new(model: &'a Model) -> Mentions<'a> {
        Mentions { model, held: FxHashMap::default() }
    }

    pub fn holder(&self, name: Ustr) -> Option<Span> {
        self.held.get(&name).copied()
    }

    pub fn hold_item(&mut self, item: &Item) {
        self.hold(names_of(item), item.span);
    }

    /// Holds all that an item's annotations, or its value as a parameter, may constrain.
    pub fn hold_side_effects(&mut self, id: ItemId, item: &Item) {
        let model = self.model;
        // A function matters where it is called.
        let is_evaluated = !matches!(item.kind, ItemKind::Function(_) | ItemKind::Output { .. });
        let is_nested = is_evaluated && model.nested_constraining_annotation(item.span).is_some();
        let whole = (is_nested || model.is_constraining_parameter(id)).then_some(item.span);
        for span in model.constraining_annotations(item).map(|it| it.span).chain(whole) {
            let declared = item.declared_name().map(|name| name.text);
            self.hold(model.reach([span]).into_iter().chain(declared), span);
        }
    }

    pub fn hold(&mut self, names: impl IntoIterator<Item = Ustr>, span: Span) {
        let mut pending: Vec<Ustr> = names.into_iter().collect();
        while let Some(name) = pending.pop() {
            if self.held.contains_key(&name) {
                continue;
            }
            self.held.insert(name, span);
            let symbol = self.model.symbol(name).filter(|it| it.kind == SymbolKind::Declaration);
            let definition = symbol.and_then(|symbol| symbol.definition).map(|it| it.item);
            for id in self.model.functions(name).map(|(id, _)| id).chain(definition) {
                pending.extend(names_of(self.model.item(id)));
            }
        }
    }
}

/// The identifiers and the functions in an expression, local ones included.
pub(super) fn names_in(expr: &Expr) -> Vec<Ustr> {
    let mut names = Vec::new();
    collect(expr, &mut names);
    names
}

fn collect(expr: &Expr, names: &mut Vec<Ustr>) {
    match &expr.kind {
        ExprKind::Call(call) if call.name.text == BREAKING => return,
        ExprKind::Call(call) => names.push(call.name.text),
        ExprKind::Identifier(name) => names.push(*name),
        _ => {}
    }
    expr.for_each_child(&mut |child| collect(child, names));
}

fn names_of(item: &Item) -> Vec<Ustr> {
    let mut names = Vec::new();
    let mut visit = |expr: &Expr| collect(expr, &mut names);
    match &item.kind {
        ItemKind::Constraint(constraint) => visit(&constraint.value),
        ItemKind::Solve(solve) => solve.objective().into_iter().for_each(visit),
        ItemKind::Function(function) => {
            let defaults = function.parameters.iter().filter_map(|it| it.default.as_ref());
            defaults.chain(&function.body).for_each(visit);
        }
        ItemKind::Declaration(declaration) => {
            declaration.ty.for_each_expr(&mut visit);
            declaration.value.iter().for_each(visit);
            names.push(declaration.name.text);
        }
        ItemKind::Assignment(assignment) => {
            visit(&assignment.value);
            names.push(assignment.name.text);
        }
        ItemKind::Error(error) => {
            let named = error.mentions.iter().chain(&error.declares).chain(&error.assigns);
            names.extend(named.map(|name| name.text));
        }
        _ => {}
    }
    names
}
