//! The types of operators.

use super::Checker;
use super::declared::merged;
use super::types::{Shape, Type};
use crate::base::Span;
use crate::syntax::ast::*;

/// The operands' common type, if `widest` can hold them and it counts as a number.
fn number(left: &Type, right: &Type, widest: Type) -> Option<Type> {
    let common = left.join(right).filter(|it| it.with_var(false).fits(&widest))?;
    let shape = if common.shape == Shape::Float { Shape::Float } else { Shape::Int(None) };
    Some(Type { shape, ..common })
}

/// The common type of the members of a set and of something else.
fn member_join(member: &Type, collection: &Type) -> Option<Type> {
    member.join(collection.element().or(collection.is_unknown().then_some(collection))?)
}

fn sets(left: &Type, right: &Type) -> Option<Type> {
    left.join(right).filter(|common| matches!(common.shape, Shape::Set(_) | Shape::Unknown))
}

fn concatenation(left: &Type, right: &Type) -> Option<Type> {
    match (&left.shape, &right.shape) {
        (Shape::String, Shape::String | Shape::Unknown) | (Shape::Unknown, Shape::String) => {
            Some(Type::STRING)
        }
        (Shape::Unknown, _) | (_, Shape::Unknown) => Some(Type::UNKNOWN),
        (Shape::Fields(_), Shape::Fields(_)) => {
            Some(merged([left.clone(), right.clone()].into_iter()))
        }
        (shape, other) => {
            let is_flat = |shape: &Shape| matches!(shape, Shape::Set(_) | Shape::Array(Some(1), _));
            let rank = (is_flat(shape) || is_flat(other)).then_some(1);
            Some(Type::array_of(rank, left.element()?.join(right.element()?)?))
        }
    }
}

fn binary(op: BinaryOp, left: &Type, right: &Type) -> Option<Type> {
    use BinaryOp::*;
    let truth = || Type::BOOL.var_if(left.is_var() || right.is_var());
    match op {
        Equivalent | Implies | ImpliedBy | Or | Xor | And => {
            [left, right].iter().all(|it| it.fits(&Type::BOOL.with_var(true))).then(truth)
        }
        Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | WeakEqual | WeakNotEqual => {
            left.join(right).map(|_| truth())
        }
        In => member_join(left, right).map(|_| truth()),
        Subset | Superset => sets(left, right).map(|_| truth()),
        Union | Diff | SymDiff | Intersect => sets(left, right),
        Add | Subtract | Multiply | Power | WeakAdd | WeakSubtract | WeakMultiply => {
            number(left, right, Type::FLOAT)
        }
        Divide | WeakDivide => number(left, right, Type::FLOAT)?.join(&Type::FLOAT),
        Div | Mod | WeakDiv => number(left, right, Type::INT),
        Concat => concatenation(left, right),
        Default => Some(Type { optional: right.optional, ..left.join(right)? }),
    }
}

impl Checker<'_> {
    /// Whether the model has its own function for an operator, which is then noted as used.
    fn is_overloaded(&mut self, symbol: &str, span: Span) -> bool {
        if !self.overloads_operators {
            return false;
        }
        let name = Name { text: symbol.into(), span };
        let is_overloaded = self.model.items_behind(name.text).next().is_some();
        self.uses.extend(is_overloaded.then_some(name));
        is_overloaded
    }

    pub(super) fn unary(&mut self, op: UnaryOp, operand: &Expr, span: Span) -> Type {
        let found = self.expr(operand);
        if self.is_overloaded(op.symbol(), span) {
            return Type::UNKNOWN;
        }
        let result = match op {
            UnaryOp::Not => binary(BinaryOp::And, &found, &found),
            UnaryOp::Plus | UnaryOp::Minus => number(&found, &found, Type::FLOAT),
        };
        result.unwrap_or_else(|| {
            self.mistyped(span, format!("`{}` cannot take `{found}`", op.symbol()))
        })
    }

    pub(super) fn run_of_operators(&mut self, run: &Binary) -> Type {
        let (mut left, mut before) = (self.expr(&run.first), run.first.span);
        for (op, operand) in &run.rest {
            let (right, span) = (self.expr(operand), before.to(operand.span));
            self.note_operator(operand.span, *op, &right);
            left = if self.is_overloaded(op.symbol(), span) {
                Type::UNKNOWN
            } else {
                binary(*op, &left, &right).unwrap_or_else(|| {
                    self.mistyped(
                        span,
                        format!("`{}` cannot take `{left}` and `{right}`", op.symbol()),
                    )
                })
            };
            before = operand.span;
        }
        left
    }

    pub(super) fn range(&mut self, range: &Range, span: Span) -> Type {
        let mut member = Type::UNKNOWN;
        let is_overloaded = self.is_overloaded(range.symbol(), span);
        for end in range.low.iter().chain(&range.high) {
            let found = self.expr(end);
            if !is_overloaded && !found.fits(&Type::FLOAT.with_var(true)) {
                self.mistyped(
                    end.span,
                    format!("the end of a range must be a number, but this is `{found}`"),
                );
            } else {
                member = member.join(&found).unwrap_or_default();
            }
        }
        if is_overloaded { Type::UNKNOWN } else { Type::set_of(member) }
    }
}
