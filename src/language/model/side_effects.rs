//! Constraints that hide where no constraint is expected.
//!
//! MiniZinc evaluates annotations and parameters at the top level, so whatever their evaluation
//! needs becomes a constraint. `int_search([x div y], ...)` rules out `y = 0`, and a call of
//! `annotation positive(var int: v) = let { constraint v > 0 } in ...` rules out `v <= 0`.

use rustc_hash::FxHashSet;

use super::{ItemId, Model, Shape};
use crate::base::Span;
use crate::language::syntax::ast::{Expr, Item, ItemKind};

/// Each list is in order of place.
#[derive(Debug, Default)]
pub(super) struct SideEffects {
    /// The expressions and types that some values of the variables may leave undefined.
    pub partial: Vec<Span>,
    /// The annotations that reach one of those, other than [`top_level_annotations`].
    nested_annotations: Vec<Span>,
}

/// The annotations of a declaration or of the solve item, which MiniZinc always evaluates.
fn top_level_annotations(item: &Item) -> &[Expr] {
    match &item.kind {
        ItemKind::Declaration(declaration) => &declaration.annotations,
        ItemKind::Solve(solve) => &solve.annotations,
        _ => &[],
    }
}

fn first_within(sorted: &[Span], outer: Span) -> Option<Span> {
    let next = sorted.partition_point(|span| (span.file, span.start) < (outer.file, outer.start));
    sorted.get(next).copied().filter(|&span| outer.contains(span))
}

impl Model {
    /// `annotations` are the places of all that the model has.
    pub(super) fn note_side_effects(&mut self, mut partial: Vec<Span>, mut annotations: Vec<Span>) {
        partial.sort_unstable();
        self.side_effects.partial = partial;
        annotations.retain(|&span| self.may_constrain(span));
        if !annotations.is_empty() {
            let top_level = self.items().flat_map(|(_, item)| top_level_annotations(item));
            let top_level: FxHashSet<Span> = top_level.map(|annotation| annotation.span).collect();
            annotations.retain(|span| !top_level.contains(span));
        }
        annotations.sort_unstable();
        self.side_effects.nested_annotations = annotations;
    }

    /// One of `places` that lies within `span`, or within a function that is called from there.
    fn first_reached(&self, places: &[Span], span: Span) -> Option<Span> {
        places.first()?;
        let (mut pending, mut seen) = (vec![span], FxHashSet::default());
        while let Some(span) = pending.pop() {
            if let Some(place) = first_within(places, span) {
                return Some(place);
            }
            let called = self.uses_within(span).iter().flat_map(|name| self.functions(name.text));
            pending.extend(called.filter(|it| seen.insert(it.0)).map(|it| self.item(it.0).span));
        }
        None
    }

    /// Whether evaluating what stands at `span` may rule out some values of the variables.
    pub fn may_constrain(&self, span: Span) -> bool {
        self.first_reached(&self.side_effects.partial, span).is_some()
    }

    /// The annotations of a declaration or of the solve item that may constrain variables.
    pub fn constraining_annotations<'m>(
        &'m self,
        item: &'m Item,
    ) -> impl Iterator<Item = &'m Expr> {
        top_level_annotations(item).iter().filter(|annotation| self.may_constrain(annotation.span))
    }

    /// An annotation that may constrain variables, on an expression or a local variable that
    /// `span` reaches. Whether MiniZinc evaluates it depends on how it simplifies the expression.
    pub fn nested_constraining_annotation(&self, span: Span) -> Option<Span> {
        self.first_reached(&self.side_effects.nested_annotations, span)
    }

    /// Whether the item declares a parameter, a string or an annotation whose value may constrain
    /// variables.
    pub fn is_constraining_parameter(&self, id: ItemId) -> bool {
        let ItemKind::Declaration(declaration) = &self.item(id).kind else { return false };
        let Some(value) = self.value(declaration.name.text) else { return false };
        let is_annotation = self.declared_type(id).is_some_and(|ty| ty.shape == Shape::Annotation);
        let reached = || self.reach([value.span]).into_iter().filter_map(|name| self.symbol(name));
        !self.is_variable(id)
            && !declaration.is_output_only()
            && self.may_constrain(value.span)
            && (is_annotation || reached().any(|it| self.is_variable(it.item)))
    }
}
