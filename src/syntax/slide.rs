//! Slides a tree along its file, when the text before it has changed in length.

use super::ast::*;
use crate::base::Span;

/// Something whose places all lie in one item.
pub(super) trait Slide {
    /// Adds `by` to every offset. It wraps around to go backwards.
    fn slide(&mut self, by: u32);
}

impl Slide for Span {
    fn slide(&mut self, by: u32) {
        (self.start, self.end) = (self.start.wrapping_add(by), self.end.wrapping_add(by));
    }
}

impl<T: Slide> Slide for [T] {
    fn slide(&mut self, by: u32) {
        self.iter_mut().for_each(|each| each.slide(by));
    }
}

impl<T: Slide> Slide for Option<T> {
    fn slide(&mut self, by: u32) {
        self.as_mut_slice().slide(by);
    }
}

impl<A: Slide, B: Slide> Slide for (A, B) {
    fn slide(&mut self, by: u32) {
        self.0.slide(by);
        self.1.slide(by);
    }
}

impl Slide for BinaryOp {
    fn slide(&mut self, _: u32) {}
}

/// The fields with places come before the semicolon. All are named, so a new one cannot be missed.
macro_rules! slide_fields {
    ($($node:ident { $($placed:ident),+ $(; $($other:ident),+)? })*) => {$(
        impl Slide for $node {
            fn slide(&mut self, by: u32) {
                let $node { $($placed),+ $(, $($other: _),+)? } = self;
                $($placed.slide(by);)+
            }
        }
    )*};
}

slide_fields! {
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

impl Slide for ItemKind {
    fn slide(&mut self, by: u32) {
        match self {
            ItemKind::Include { path: _, span } => span.slide(by),
            ItemKind::Declaration(it) => it.slide(by),
            ItemKind::Enum(it) => it.slide(by),
            ItemKind::Alias(it) => it.slide(by),
            ItemKind::Assignment(it) => it.slide(by),
            ItemKind::Constraint(it) => it.slide(by),
            ItemKind::Solve(it) => it.slide(by),
            ItemKind::Output { section, value } => {
                section.slide(by);
                value.slide(by);
            }
            ItemKind::Function(it) => it.slide(by),
            ItemKind::Error(it) => it.slide(by),
        }
    }
}

impl Slide for Goal {
    fn slide(&mut self, by: u32) {
        match self {
            Goal::Satisfy => {}
            Goal::Minimize(it) | Goal::Maximize(it) => it.slide(by),
        }
    }
}

impl Slide for LetItem {
    fn slide(&mut self, by: u32) {
        match self {
            LetItem::Declaration(it) => it.slide(by),
            LetItem::Constraint(it) => it.slide(by),
        }
    }
}

impl Slide for BaseType {
    fn slide(&mut self, by: u32) {
        use BaseType::*;
        match self {
            Bool | Int | Float | String | Annotation | Inferred => {}
            Generic(name) => name.slide(by),
            Domain(set) => set.slide(by),
            Set(element) => element.slide(by),
            SizedSet { cardinality, element } => {
                cardinality.slide(by);
                element.slide(by);
            }
            NamedIndex { name, set } => {
                name.slide(by);
                set.slide(by);
            }
            Array { indices, element } => {
                indices.slide(by);
                element.slide(by);
            }
            Tuple(parts) | Concat(parts) => parts.slide(by),
            Record(fields) => fields.slide(by),
        }
    }
}

impl Slide for ExprKind {
    fn slide(&mut self, by: u32) {
        use ExprKind::*;
        match self {
            Bool(_) | Int(_) | Float(_) | Infinity | String(_) | Absent | Anonymous => {}
            Identifier(_) => {}
            Interpolation(parts) | Set(parts) | Array(parts) | Tuple(parts) => parts.slide(by),
            IndexedArray(it) => it.slide(by),
            Matrix(it) => it.slide(by),
            Comprehension(it) => it.slide(by),
            Record(fields) => fields.slide(by),
            Range(it) => it.slide(by),
            Index(it) => it.slide(by),
            Field(it) => it.slide(by),
            Unary(_, operand) => operand.slide(by),
            Binary(it) => it.slide(by),
            Call(it) => it.slide(by),
            NamedArgument(it) => it.slide(by),
            If(it) => it.slide(by),
            Let(it) => it.slide(by),
            Annotated(it) => it.slide(by),
        }
    }
}
