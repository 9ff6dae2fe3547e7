//! Applies precedence to a flat run of operands and operators, without recursion.
//!
//! MiniZinc 2.9 changed two precedences. Where that matters, the operand that brackets would
//! settle gets a hint: `x^2` in `-x^2`, and `b intersect c` in `a union b intersect c`.

use super::{Builder, Operand};
use crate::base::{Code, Fix, Problem, Span, Version};
use crate::language::syntax::ast::*;
use crate::language::syntax::token::{Lexeme, Token};

pub(in crate::language::syntax) enum Piece {
    Operand(Operand),
    Prefix(Lexeme),
    /// Only `..` may lack an operand on either side.
    Infix(Lexeme),
}

/// The last operand stands apart so that a lone one, the usual case, allocates nothing.
pub(in crate::language::syntax) struct Run {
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
    /// Whether its right operand would end sooner before MiniZinc 2.9.
    is_disputed: bool,
}

impl Builder<'_> {
    pub fn resolve(&self, run: Run) -> Operand {
        let is_old = self.version < Version::V2_10;
        self.resolve_with(run, if is_old { Precedence::Prefix } else { Precedence::Product })
    }

    /// In a type, every version reads `-2^2..5` as `4..5`.
    pub fn resolve_in_type(&self, run: Run) -> Operand {
        self.resolve_with(run, Precedence::Prefix)
    }

    /// `sign` is the precedence of `+` and `-` before an operand.
    fn resolve_with(&self, run: Run, sign: Precedence) -> Operand {
        let mut waiting = Vec::new();
        let mut current = None;
        for piece in run.before {
            match piece {
                Piece::Operand(operand) => current = Some(operand),
                Piece::Prefix(operator) => {
                    let precedence =
                        if operator.token == Token::Not { Precedence::Prefix } else { sign };
                    waiting.push(Waiting { left: None, operator, precedence, is_disputed: false })
                }
                Piece::Infix(operator) => self.push_infix(&mut waiting, current.take(), operator),
            }
        }
        let whole = waiting.into_iter().rfold(run.last, |right, it| Some(self.apply(it, right)));
        whole.expect("the grammar makes no empty run")
    }

    fn infix_precedence(&self, token: Token) -> Precedence {
        match token.binary_op() {
            _ if token == Token::Range => Precedence::Range,
            Some(BinaryOp::Intersect) if self.version < Version::V2_10 => Precedence::Union,
            op => op.map_or(Precedence::Backticks, BinaryOp::precedence),
        }
    }

    fn push_infix(&self, waiting: &mut Vec<Waiting>, mut left: Option<Operand>, operator: Lexeme) {
        let precedence = self.infix_precedence(operator.token);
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
        if let Some(outer) = waiting.last_mut() {
            outer.is_disputed |= match (outer.precedence, precedence) {
                (Precedence::Product, Precedence::Power) => outer.left.is_none(),
                (Precedence::Union, Precedence::Intersect) => true,
                _ => false,
            };
        }
        waiting.push(Waiting { left, operator, precedence, is_disputed: false });
    }

    fn note_dispute(&self, outer: &Waiting, operand: Span) {
        let (inner, symbol) =
            (if outer.left.is_some() { "intersect" } else { "^" }, self.text(outer.operator));
        let message = format!(
            "since MiniZinc 2.9 this `{inner}` applies before the `{symbol}` in front of it, and in earlier versions after it; add brackets to say which you mean"
        );
        self.hints
            .borrow_mut()
            .push(Problem::new(Code::VersionDifference, operand, message).with_fix(Fix::Brackets));
    }

    fn apply(&self, waiting: Waiting, right: Option<Operand>) -> Operand {
        if waiting.is_disputed
            && let Some(operand) = right.as_ref()
        {
            self.note_dispute(&waiting, operand.span);
        }
        let Waiting { left, operator, .. } = waiting;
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
            (UnaryOp::Minus, ExprKind::Int(value)) => ExprKind::Int(value.wrapping_neg()),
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
