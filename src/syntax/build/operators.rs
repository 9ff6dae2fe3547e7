//! Applies precedence to a flat run of operands and operators, without recursion.

use super::{Builder, Operand};
use crate::base::Span;
use crate::syntax::ast::*;
use crate::syntax::token::{Lexeme, Token};

pub(in crate::syntax) enum Piece {
    Operand(Operand),
    Prefix(Lexeme),
    /// Only `..` may lack an operand on either side.
    Infix(Lexeme),
}

/// The last operand stands apart so that a lone one, the usual case, allocates nothing.
pub(in crate::syntax) struct Run {
    pub before: Vec<Piece>,
    pub last: Option<Operand>,
}

impl Run {
    pub fn then(mut self, operator: Lexeme) -> Vec<Piece> {
        self.before.extend(self.last.map(Piece::Operand));
        self.before.push(Piece::Infix(operator));
        self.before
    }
}

/// An operator that waits for the end of its right operand.
struct Waiting {
    left: Option<Operand>,
    operator: Lexeme,
    precedence: Precedence,
}

fn infix_precedence(token: Token) -> Precedence {
    match token {
        Token::Range => Precedence::Range,
        _ => token.binary_op().map_or(Precedence::Backticks, BinaryOp::precedence),
    }
}

impl Builder<'_> {
    pub fn resolve(&self, run: Run) -> Operand {
        let mut waiting = Vec::new();
        let mut current = None;
        for piece in run.before {
            match piece {
                Piece::Operand(operand) => current = Some(operand),
                Piece::Prefix(operator) => {
                    waiting.push(Waiting { left: None, operator, precedence: Precedence::Prefix })
                }
                Piece::Infix(operator) => self.push_infix(&mut waiting, current.take(), operator),
            }
        }
        let whole = waiting.into_iter().rfold(run.last, |right, it| Some(self.apply(it, right)));
        whole.expect("the grammar makes no empty run")
    }

    fn push_infix(&self, waiting: &mut Vec<Waiting>, mut left: Option<Operand>, operator: Lexeme) {
        let precedence = infix_precedence(operator.token);
        let starts_operand = left.is_none() && operator.token == Token::Range;
        let is_complete =
            |earlier: &mut Waiting| !starts_operand && earlier.precedence >= precedence;
        if left.is_none() && !starts_operand {
            left = waiting.pop().map(|open_range| self.apply(open_range, None));
        }
        while let Some(earlier) = waiting.pop_if(is_complete) {
            if earlier.precedence == precedence && !precedence.chains() {
                let (first, second) = (self.text(earlier.operator), self.text(operator));
                let advice = "add brackets, or join two conditions with `/\\`";
                self.reject(operator.span, format!("`{second}` cannot follow `{first}`: {advice}"));
            }
            left = Some(self.apply(earlier, left));
        }
        waiting.push(Waiting { left, operator, precedence });
    }

    fn apply(&self, Waiting { left, operator, .. }: Waiting, right: Option<Operand>) -> Operand {
        let end = |side: &Option<Operand>| side.as_ref().map_or(operator.span, |it| it.span);
        let span = end(&left).to(end(&right));
        match (left, operator.token, right) {
            (low, Token::Range, high) => {
                self.range(low.map(|it| it.expr), self.text(operator), high.map(|it| it.expr), span)
            }
            (None, token, Some(operand)) => self.unary(token, operand.expr, span),
            (Some(left), token, Some(right)) => match token.binary_op() {
                Some(op) => self.binary(left, op, right.expr, span),
                None => self.plain_call(self.name(operator), vec![left.expr, right.expr], span),
            },
            (_, _, None) => self.reject(span, "this operator needs an operand"),
        }
    }

    pub fn reciprocal(&self, base: Operand, exponent: Lexeme) -> Operand {
        let span = base.span.to(exponent.span);
        self.binary(base, BinaryOp::Power, Expr::new(ExprKind::Int(-1), exponent.span), span)
    }

    pub(super) fn range(
        &self,
        low: Option<Expr>,
        dots: &str,
        high: Option<Expr>,
        span: Span,
    ) -> Operand {
        let (excludes_low, excludes_high) = (dots.starts_with('<'), dots.ends_with('<'));
        self.node(ExprKind::Range(Box::new(Range { low, high, excludes_low, excludes_high })), span)
    }

    pub(super) fn unary(&self, token: Token, operand: Expr, span: Span) -> Operand {
        let op = match token {
            Token::Not => UnaryOp::Not,
            Token::Sign(BinaryOp::Add) => UnaryOp::Plus,
            _ => UnaryOp::Minus,
        };
        let kind = match (op, &operand.kind) {
            (UnaryOp::Minus, ExprKind::Int(value)) => ExprKind::Int(-value),
            (UnaryOp::Minus, ExprKind::Float(value)) => ExprKind::Float(-value),
            _ => ExprKind::Unary(op, Box::new(operand)),
        };
        self.node(kind, span)
    }

    pub(super) fn binary(
        &self,
        mut left: Operand,
        op: BinaryOp,
        right: Expr,
        span: Span,
    ) -> Operand {
        if let ExprKind::Binary(run) = &mut left.expr.kind
            && left.span == left.expr.span
            && run.rest[0].0.precedence() == op.precedence()
            && op.precedence().chains()
        {
            let height = right.height;
            run.rest.push((op, right));
            return self.grown(left.expr, height, span);
        }
        let run = Binary { first: left.expr, rest: vec![(op, right)] };
        self.node(ExprKind::Binary(Box::new(run)), span)
    }
}
