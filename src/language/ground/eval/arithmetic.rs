//! The operators on numbers.

use super::value::ValueType;
use super::{Base, Evaluator, Fault, Res, Value};
use crate::language::syntax::ast::BinaryOp::{self, *};
use crate::language::term::TermId;

/// A negative exponent gives `1 div base^-exponent`.
fn power(base: i64, exponent: i64) -> Option<i64> {
    match (base, exponent) {
        (_, 0) | (1, _) => Some(1),
        (-1, _) => Some(if exponent % 2 == 0 { 1 } else { -1 }),
        (0, _) | (_, ..0) => Some(0),
        _ => base.checked_pow(exponent.try_into().ok()?),
    }
}

impl Evaluator<'_> {
    pub fn arithmetic(&mut self, op: BinaryOp, a: &Value, b: &Value) -> Res<Value> {
        let value_type = a.value_type().join(b.value_type());
        if value_type.optional {
            return self.optional_arithmetic(op, a, b);
        }
        let op = match op {
            WeakAdd => Add,
            WeakSubtract => Subtract,
            WeakMultiply => Multiply,
            WeakDivide => Divide,
            WeakDiv => Div,
            strong => strong,
        };
        if op == Power && value_type.base <= Base::Int {
            let exponent = self.term(b)?;
            if self.terms.bounds(exponent).0 < 0 {
                self.differs_in_2_6("a negative power of an integer")?;
            }
        }
        match (value_type.base, a.as_int().zip(b.as_int())) {
            (Base::Set | Base::Other, _) => Err(Fault::Mismatch),
            (base, _) if base == Base::Float || op == Divide => self.float_arithmetic(op, a, b),
            (_, Some((a, b))) => self.on_ints(op, a, b).map(Value::int),
            (_, None) => Ok(Value::Var(self.on_terms(op, a, b)?, ValueType::INT.var())),
        }
    }

    #[inline]
    pub fn on_ints(&self, op: BinaryOp, a: i64, b: i64) -> Res<i64> {
        let result = match op {
            Div | Mod if b == 0 => return Err(self.undefined("division by zero")),
            Power if a == 0 && b < 0 => return Err(self.undefined("a negative power of zero")),
            Add => a.checked_add(b),
            Subtract => a.checked_sub(b),
            Multiply => a.checked_mul(b),
            Div => a.checked_div(b),
            Mod => a.checked_rem(b),
            Power => power(a, b),
            _ => return Err(Fault::Mismatch),
        };
        result.ok_or_else(|| self.overflow())
    }

    fn on_terms(&mut self, op: BinaryOp, a: &Value, b: &Value) -> Res<TermId> {
        if let (Multiply, &Value::Int(factor, _), &Value::Var(term, _))
        | (Multiply, &Value::Var(term, _), &Value::Int(factor, _)) = (op, a, b)
        {
            self.spend(self.terms.args(term).len())?;
            return Ok(self.terms.weighted_sum([(factor, term)], 0));
        }
        let (a, b) = (self.term(a)?, self.term(b)?);
        if matches!(op, Div | Mod) {
            let nonzero = self.terms.ne(b, TermId::FALSE);
            self.require(nonzero);
        }
        Ok(match op {
            Add => self.terms.weighted_sum([(1, a), (1, b)], 0),
            Subtract => self.terms.weighted_sum([(1, a), (-1, b)], 0),
            Multiply => self.times(a, b),
            Div => self.terms.div(a, b),
            Mod => self.terms.modulo(a, b),
            Power => {
                let either = [self.terms.le(TermId::FALSE, b), self.terms.ne(a, TermId::FALSE)];
                let defined = self.terms.or(&either);
                self.require(defined);
                self.terms.pow(a, b)
            }
            _ => return Err(Fault::Mismatch),
        })
    }

    fn times(&mut self, a: TermId, b: TermId) -> TermId {
        match (self.terms.as_int(a), self.terms.as_int(b)) {
            (Some(factor), _) => self.terms.weighted_sum([(factor, b)], 0),
            (_, Some(factor)) => self.terms.weighted_sum([(factor, a)], 0),
            _ => self.terms.product(&[a, b]),
        }
    }

    pub fn negated(&mut self, value: &Value) -> Res<Value> {
        self.lifted(value, |this, value| match value {
            Value::Int(i64::MAX, _) => Ok(Value::int(i64::MIN)),
            Value::Int(i64::MIN, _) => Ok(Value::int(i64::MAX)),
            _ => this.arithmetic(Multiply, &Value::int(-1), value),
        })
    }
}
