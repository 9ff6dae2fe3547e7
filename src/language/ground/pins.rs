//! Holds still whatever a left-out item can reach.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use ustr::Ustr;

use super::eval::{Evaluator, Value};
use crate::base::Span;
use crate::language::library::BREAKING_WRAPPER;
use crate::language::model::{ItemId, Model};
use crate::language::syntax::ast::{ExprKind, Item, ItemKind};
use crate::language::syntax::tokens;

/// Whether the item is one call of the wrapper, and nothing else.
fn is_wholly_breaking(model: &Model, item: &Item) -> bool {
    let ItemKind::Constraint(constraint) = &item.kind else { return false };
    matches!(&constraint.value.kind, ExprKind::Call(call) if call.name.text == BREAKING_WRAPPER)
        && model.functions(BREAKING_WRAPPER.into()).next().is_none()
}

impl Evaluator<'_> {
    /// The spans of the left-out items whose variables must be held still.
    pub fn sort_left_out(&mut self) -> Vec<Span> {
        let model = self.model;
        let left_out: Vec<ItemId> = self.left_out.iter().copied().sorted().dedup().collect();
        let wraps = |span: Span| {
            let text = model.text(span);
            tokens(span.file, text)
                .any(|word| text[word.span.range()].trim_matches('\'') == BREAKING_WRAPPER)
        };
        let wrapping = model
            .items()
            .filter(|it| matches!(it.1.kind, ItemKind::Function(_)) && wraps(it.1.span));
        let wrapping: Vec<Ustr> =
            wrapping.filter_map(|it| Some(it.1.declared_name()?.text)).collect();
        let mut spans = Vec::new();
        for item in left_out.into_iter().map(|id| model.item(id)) {
            let calls_wrapping = || model.reach([item.span]).iter().any(|it| wrapping.contains(it));
            if wraps(item.span) || (!wrapping.is_empty() && calls_wrapping()) {
                self.unread_breaking.push(item.span);
            }
            spans.extend((!is_wholly_breaking(model, item)).then_some(item.span));
        }
        spans
    }

    /// For each variable, whether the items at `spans` can reach it.
    pub fn reached(&self, spans: &[Span]) -> Vec<bool> {
        let (model, terms, declarations) = (self.model, &self.terms, &self.posted.declarations);
        let mut reached = vec![false; terms.variable_count()];
        if spans.is_empty() {
            return reached;
        }
        // The library may use the model's own operators.
        let operators =
            model.overloaded_operators().into_iter().flat_map(|name| model.functions(name));
        let mut names =
            model.reach(spans.iter().copied().chain(operators.map(|it| model.item(it.0).span)));
        // An annotation may constrain the variable that it stands on.
        let left_out = self.left_out.iter().map(|&id| model.item(id));
        names.extend(left_out.filter_map(|item| Some(item.declared_name()?.text)));
        let mut roots = Vec::new();
        for value in names.iter().filter_map(|&name| self.known(name)) {
            value.for_each_leaf(&mut |leaf| match *leaf {
                Value::Var(term, _) => roots.push(term),
                Value::Interval(low, high, _) => roots.extend([low, high]),
                _ => {}
            });
        }
        let live = terms.reachable(roots);
        terms.variables().for_each(|it| reached[it.index()] = live[terms.term_of(it).index()]);
        // A variable with one value stands in no term.
        let items: FxHashSet<ItemId> =
            names.iter().filter_map(|&name| Some(model.symbol(name)?.item)).collect();
        for (_, declaration) in declarations.iter().filter(|it| items.contains(&it.0)) {
            declaration.variables().for_each(|variable| reached[variable.index()] = true);
        }
        reached
    }
}
