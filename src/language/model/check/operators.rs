//! The types of operators.

use itertools::Itertools;

use super::Checker;
use super::declared::merged;
use crate::base::Span;
use crate::language::model::{Callee, Members, Shape, Site, Type};
use crate::language::syntax::ast::*;

/// The operands' common type, if `widest` can hold them and it counts as a number.
fn number(left: &Type, right: &Type, widest: Type) -> Option<Type> {
    let common = left.join(right).filter(|it| it.with_var(false).fits(&widest))?;
    let shape =
        if common.shape == Shape::Float { Shape::Float } else { Shape::Int(Members::Integers) };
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
        _ => {
            let is_flat = |ty: &Type| matches!(ty.shape, Shape::Set(_)) || ty.rank() == Some(1);
            let rank = (is_flat(left) || is_flat(right)).then_some(1);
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
    /// The type of an operation, given the builtin's if that takes the operands. Records which of
    /// the model's own functions do.
    fn operation(
        &mut self,
        site: &impl Site,
        name: (&str, Span),
        operands: &[&Type],
        builtin: Option<Type>,
    ) -> Option<Type> {
        if !self.overloads_operators {
            return builtin;
        }
        let name = Name { text: name.0.into(), span: name.1 };
        self.uses.extend(self.model.items_behind(name.text).next().map(|_| name));
        let is_unparsed = self.model.symbol(name.text).is_some();
        let own = if is_unparsed { None } else { self.own_signatures(name.text) };
        let Some(own) = own else {
            return Some(Type::UNKNOWN);
        };
        let arguments = operands.iter().map(|&ty| (None, ty.clone())).collect_vec();
        let (own, results) = Self::fitting(&own, &arguments);
        if !own.is_empty() {
            self.resolution.set_callee(site, Callee { own, ..Callee::default() });
        }
        builtin.into_iter().chain(results).reduce(Type::either)
    }

    pub(super) fn unary(&mut self, op: UnaryOp, operand: &Expr, span: Span) -> Type {
        let found = self.expr(operand);
        let builtin = match op {
            UnaryOp::Not => binary(BinaryOp::And, &found, &found),
            UnaryOp::Plus | UnaryOp::Minus => number(&found, &found, Type::FLOAT),
        };
        self.operation(operand, (op.symbol(), span), &[&found], builtin).unwrap_or_else(|| {
            self.mistyped(span, format!("`{}` cannot take `{found}`", op.symbol()))
        })
    }

    pub(super) fn run_of_operators(&mut self, run: &Binary) -> Type {
        let (mut left, mut before) = (self.expr(&run.first), run.first.span);
        for step @ (op, operand) in &run.rest {
            let (right, span, symbol) = (self.expr(operand), before.to(operand.span), op.symbol());
            self.note_operator(operand.span, *op, &right);
            let result =
                self.operation(step, (symbol, span), &[&left, &right], binary(*op, &left, &right));
            if result.as_ref().is_some_and(Type::is_boolean)
                && self.resolution.callee(step).is_none()
            {
                self.check_comparison(span, symbol, &left, &right);
            }
            left = result.unwrap_or_else(|| {
                self.mistyped(span, format!("`{symbol}` cannot take `{left}` and `{right}`"))
            });
            before = operand.span;
        }
        left
    }

    pub(super) fn range(&mut self, range: &Range, span: Span) -> Type {
        let written = || range.low.iter().chain(&range.high);
        let ends = written().map(|end| self.expr(end)).collect_vec();
        let misfit = ends.iter().position(|end| !end.fits(&Type::FLOAT.with_var(true)));
        let member = ends.iter().fold(Type::UNKNOWN, |all, end| all.join(end).unwrap_or_default());
        let builtin = misfit.is_none().then(|| Type::set_of(member));
        let result =
            self.operation(range, (range.symbol(), span), &ends.iter().collect_vec(), builtin);
        result.unwrap_or_else(|| {
            let at = misfit.unwrap_or_default();
            let message =
                format!("the end of a range must be a number, but this is `{}`", ends[at]);
            self.mistyped(written().nth(at).map_or(span, |end| end.span), message)
        })
    }
}
