//! The actions of the grammar, which make the tree and reject what the grammar lets through.
#![allow(
    clippy::boxed_local,
    clippy::vec_box,
    reason = "large nodes are boxed on the parser's stack, whose slots all have one size"
)]

mod brackets;
mod calls;
mod items;
mod literals;
mod operators;
mod types;

use std::cell::{OnceCell, RefCell};

pub(super) use brackets::{Cell, Elements};
pub(super) use calls::Argument;
pub(super) use operators::{Piece, Run};

use super::ast::*;
use super::token::Lexeme;
use crate::base::{Code, Problem, Span, Version};

/// What one run of the grammar yields.
pub(super) enum Parsed {
    Item(ItemKind),
    Expression(Expr),
}

/// An expression, with the span that includes the brackets around it.
pub(super) struct Operand {
    pub expr: Expr,
    pub span: Span,
}

/// After its first problem it makes placeholders, and the parser throws the tree away.
pub(super) struct Builder<'text> {
    text: &'text str,
    nesting: usize,
    version: Version,
    pub problem: OnceCell<Problem>,
    pub hints: RefCell<Vec<Problem>>,
}

pub(super) fn pushed<T>(mut all: Vec<T>, one: T) -> Vec<T> {
    all.push(one);
    all
}

pub(super) fn name_at(text: &str, span: Span) -> Name {
    Name { text: text[span.range()].trim_matches(['\'', '`']).into(), span }
}

impl<'text> Builder<'text> {
    pub fn new(text: &'text str, nesting: usize, version: Version) -> Self {
        Builder { text, nesting, version, problem: OnceCell::new(), hints: RefCell::default() }
    }

    fn text(&self, lexeme: Lexeme) -> &'text str {
        &self.text[lexeme.span.range()]
    }

    pub fn name(&self, lexeme: Lexeme) -> Name {
        name_at(self.text, lexeme.span)
    }

    fn reject(&self, span: Span, message: impl Into<String>) -> Operand {
        self.problem.get_or_init(|| Problem::new(Code::Syntax, span, message));
        self.node(ExprKind::Anonymous, span)
    }

    pub fn reject_nesting(&self, span: Span) {
        let limit = self.nesting;
        let message =
            format!("this is nested more than {limit} deep; --max-nesting raises the limit");
        self.problem.get_or_init(|| Problem::new(Code::Limit, span, message));
    }

    fn node(&self, kind: ExprKind, span: Span) -> Operand {
        self.within_limit(Expr::new(kind, span))
    }

    fn within_limit(&self, mut expr: Expr) -> Operand {
        if expr.height as usize > self.nesting {
            self.reject_nesting(expr.span);
            expr = Expr::new(ExprKind::Anonymous, expr.span);
        }
        Operand { span: expr.span, expr }
    }

    /// Adds one child to a node that may have very many, without visiting the others again.
    fn grown(&self, mut expr: Expr, child_height: u32, span: Span) -> Operand {
        expr.height = expr.height.max(child_height + 1);
        expr.span = span;
        self.within_limit(expr)
    }

    pub fn annotated(&self, mut value: Operand, annotation: Operand) -> Operand {
        let span = value.span.to(annotation.span);
        if let ExprKind::Annotated(annotated) = &mut value.expr.kind {
            let height = annotation.expr.height;
            annotated.annotations.push(annotation.expr);
            return self.grown(value.expr, height, span);
        }
        let annotated = Annotated { value: value.expr, annotations: vec![annotation.expr] };
        self.node(ExprKind::Annotated(Box::new(annotated)), span)
    }

    pub fn field(&self, value: Operand, field: Lexeme) -> Operand {
        let dot = u32::from(self.text(field).starts_with('.'));
        let name = name_at(self.text, Span { start: field.span.start + dot, ..field.span });
        let span = value.span.to(field.span);
        self.node(ExprKind::Field(Box::new(Field { value: value.expr, name })), span)
    }

    pub fn conditional(
        &self,
        start: Lexeme,
        branches: Vec<(Expr, Expr)>,
        otherwise: Option<Operand>,
        end: Lexeme,
    ) -> Operand {
        let conditional = If { branches, otherwise: otherwise.map(|it| it.expr) };
        self.node(ExprKind::If(Box::new(conditional)), start.span.to(end.span))
    }

    pub fn let_in(&self, start: Lexeme, items: Vec<LetItem>, body: Operand) -> Operand {
        let span = start.span.to(body.span);
        self.node(ExprKind::Let(Box::new(Let { items, body: body.expr })), span)
    }
}
