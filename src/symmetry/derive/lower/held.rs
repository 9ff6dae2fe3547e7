//! The names that no swap may touch, because something that is not analysed can reach them.

use ustr::Ustr;

use crate::base::Span;
use crate::language::library::BREAKING_WRAPPER;
use crate::language::model::{ItemId, Model, Reach};
use crate::language::syntax::ast::{ExprKind, Item, ItemKind};

pub(in crate::symmetry::derive) struct Held<'a> {
    model: &'a Model,
    reach: Reach,
}

impl<'a> Held<'a> {
    pub fn new(model: &'a Model) -> Held<'a> {
        Held { model, reach: Reach::default() }
    }

    /// The place that first reached `name`.
    pub fn holder(&self, name: Ustr) -> Option<Span> {
        self.reach.origin(name)
    }

    pub fn hold_name(&mut self, name: Ustr, holder: Span) {
        self.reach.add(self.model, [name], holder);
    }

    /// Holds what the expression at `span` uses.
    pub fn hold_uses(&mut self, span: Span) {
        self.reach.add_uses(self.model, span);
    }

    pub fn hold_item(&mut self, item: &Item) {
        let (used, named) = match &item.kind {
            ItemKind::Output { .. } => return,
            ItemKind::Constraint(it) if matches!(&it.value.kind, ExprKind::Call(call) if call.name.text == BREAKING_WRAPPER) =>
            {
                return;
            }
            ItemKind::Solve(solve) => (solve.objective().map(|objective| objective.span), None),
            ItemKind::Assignment(assignment) => (Some(item.span), Some(assignment.name)),
            ItemKind::Error(error) => (Some(item.span), error.declares.or(error.assigns)),
            _ => (Some(item.span), item.declared_name()),
        };
        let names = used.into_iter().flat_map(|span| self.model.uses_within(span)).chain(&named);
        self.reach.add(self.model, names.map(|name| name.text), item.span);
    }

    /// Holds all that an item's annotations, or its value as a parameter, may constrain.
    pub fn hold_side_effects(&mut self, id: ItemId, item: &Item) {
        let model = self.model;
        // A function matters where it is called.
        let is_evaluated = !matches!(item.kind, ItemKind::Function(_) | ItemKind::Output { .. });
        let is_nested = is_evaluated && model.nested_constraining_annotation(item.span).is_some();
        let whole = (is_nested || model.is_constraining_parameter(id)).then_some(item.span);
        for span in model.constraining_annotations(item).map(|it| it.span).chain(whole) {
            self.hold_uses(span);
            self.reach.add(model, item.declared_name().map(|name| name.text), span);
        }
    }
}
