//! Where the spans of a tree are, so that it can move along its file.

use super::ast::*;
use crate::base::{Span, Spanned};

impl Spanned for BinaryOp {
    fn move_spans(&mut self, _: &impl Fn(Span) -> Span) {}
}

/// The fields with places come before the semicolon. All are named, so a new one cannot be missed.
macro_rules! spanned_fields {
    ($($node:ident { $($placed:ident),+ $(; $($other:ident),+)? })*) => {$(
        impl Spanned for $node {
            fn move_spans(&mut self, to: &impl Fn(Span) -> Span) {
                let $node { $($placed),+ $(, $($other: _),+)? } = self;
                $($placed.move_spans(to);)+
            }
        }
    )*};
}

spanned_fields! {
    Name { span; text }
    Declaration { ty, name, annotations, value }
    Enum { name, annotations, value }
    Alias { name, annotations, ty }
    Assignment { name, value; from_json }
    Constraint { annotations, value }
    Solve { annotations, goal }
    Function { result, name, parameters, captured, annotations, body; kind }
    Parameter { ty, name, annotations, default }
    ErrorItem { declares, assigns, mentions }
    TypeInst { base, span; inst, optional }
    Expr { kind, span; height }
    IndexedArray { indices, elements }
    Matrix { elements, row_indices, column_indices; lengths }
    Comprehension { index, body, generators; is_set }
    Generator { names, source, condition; is_assignment }
    Range { low, high; excludes_low, excludes_high }
    Index { array, indices }
    Field { value, name }
    Binary { first, rest }
    Call { name, arguments; is_inverse }
    If { branches, otherwise }
    Let { items, body }
    Annotated { value, annotations }
}

impl Spanned for ItemKind {
    fn move_spans(&mut self, to: &impl Fn(Span) -> Span) {
        match self {
            ItemKind::Include { path: _, span } => span.move_spans(to),
            ItemKind::Declaration(it) => it.move_spans(to),
            ItemKind::Enum(it) => it.move_spans(to),
            ItemKind::Alias(it) => it.move_spans(to),
            ItemKind::Assignment(it) => it.move_spans(to),
            ItemKind::Constraint(it) => it.move_spans(to),
            ItemKind::Solve(it) => it.move_spans(to),
            ItemKind::Output { section, value } => {
                section.move_spans(to);
                value.move_spans(to);
            }
            ItemKind::Function(it) => it.move_spans(to),
            ItemKind::Error(it) => it.move_spans(to),
        }
    }
}

impl Spanned for Goal {
    fn move_spans(&mut self, to: &impl Fn(Span) -> Span) {
        match self {
            Goal::Satisfy => {}
            Goal::Minimize(it) | Goal::Maximize(it) => it.move_spans(to),
        }
    }
}

impl Spanned for LetItem {
    fn move_spans(&mut self, to: &impl Fn(Span) -> Span) {
        match self {
            LetItem::Declaration(it) => it.move_spans(to),
            LetItem::Constraint(it) => it.move_spans(to),
        }
    }
}

impl Spanned for BaseType {
    fn move_spans(&mut self, to: &impl Fn(Span) -> Span) {
        use BaseType::*;
        match self {
            Bool | Int | Float | String | Annotation | Inferred => {}
            Generic(name) => name.move_spans(to),
            Domain(set) => set.move_spans(to),
            Set(element) => element.move_spans(to),
            SizedSet { cardinality, element } => {
                cardinality.move_spans(to);
                element.move_spans(to);
            }
            NamedIndex { name, set } => {
                name.move_spans(to);
                set.move_spans(to);
            }
            Array { indices, element } => {
                indices.move_spans(to);
                element.move_spans(to);
            }
            Tuple(parts) | Concat(parts) => parts.move_spans(to),
            Record(fields) => fields.move_spans(to),
        }
    }
}

impl Spanned for ExprKind {
    fn move_spans(&mut self, to: &impl Fn(Span) -> Span) {
        use ExprKind::*;
        match self {
            Bool(_) | Int(_) | Float(_) | Infinity | String(_) | Absent | Anonymous => {}
            Identifier(_) => {}
            Interpolation(parts) | Set(parts) | Array(parts) | Tuple(parts) => parts.move_spans(to),
            IndexedArray(it) => it.move_spans(to),
            Matrix(it) => it.move_spans(to),
            Comprehension(it) => it.move_spans(to),
            Record(fields) => fields.move_spans(to),
            Range(it) => it.move_spans(to),
            Index(it) => it.move_spans(to),
            Field(it) => it.move_spans(to),
            Unary(_, operand) => operand.move_spans(to),
            Binary(it) => it.move_spans(to),
            Call(it) => it.move_spans(to),
            NamedArgument(it) => it.move_spans(to),
            If(it) => it.move_spans(to),
            Let(it) => it.move_spans(to),
            Annotated(it) => it.move_spans(to),
        }
    }
}
