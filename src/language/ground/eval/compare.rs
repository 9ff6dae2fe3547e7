//! Equality and order, of values of every type.

use std::cmp::Ordering;

use itertools::{EitherOrBoth, Itertools};

use super::value::ValueType;
use super::{Base, Evaluator, Fault, Polarity, Res, Value};
use crate::base::IntSet;
use crate::language::syntax::ast::BinaryOp::{self, *};
use crate::language::term::{Kind, Op, TermId};

/// By their sorted members, lexicographically.
fn order_of_sets(a: &IntSet, b: &IntSet) -> Ordering {
    let (a, b) = (a.ranges(), b.ranges());
    let Some(at) = a.iter().zip(b).position(|(x, y)| x != y) else { return a.len().cmp(&b.len()) };
    let by_end = a[at].1.cmp(&b[at].1);
    let shorter = if by_end.is_lt() { a } else { b };
    a[at].0.cmp(&b[at].0).then(if at + 1 < shorter.len() { by_end.reverse() } else { by_end })
}

fn order_of_lists<'a>(
    a: impl Iterator<Item = &'a Value>,
    b: impl Iterator<Item = &'a Value>,
) -> Option<Ordering> {
    let mut each = a.zip_longest(b).map(|pair| match pair {
        EitherOrBoth::Both(a, b) => order(a, b),
        EitherOrBoth::Left(_) => Some(Ordering::Greater),
        EitherOrBoth::Right(_) => Some(Ordering::Less),
    });
    each.find(|order| *order != Some(Ordering::Equal)).unwrap_or(Some(Ordering::Equal))
}

/// Compares two parameters of one type.
pub(super) fn order(a: &Value, b: &Value) -> Option<Ordering> {
    match (a, b) {
        (Value::Int(a, _), Value::Int(b, _)) => Some(a.cmp(b)),
        (Value::Absent, Value::Absent) => Some(Ordering::Equal),
        (Value::Absent, _) => Some(Ordering::Less),
        (_, Value::Absent) => Some(Ordering::Greater),
        (Value::Text(a), Value::Text(b)) => Some(a.cmp(b)),
        (Value::Set(a, _), Value::Set(b, _)) => Some(order_of_sets(a, b)),
        (Value::FloatSet(a), Value::FloatSet(b)) => a.partial_cmp(b),
        (Value::Array(a), Value::Array(b)) => order_of_lists(a.cells.iter(), b.cells.iter()),
        (Value::Record(a), Value::Record(b)) => {
            order_of_lists(a.iter().map(|field| &field.1), b.iter().map(|field| &field.1))
        }
        (Value::Annotation(a), Value::Annotation(b)) => {
            Some(a.0.cmp(&b.0).then(order_of_lists(a.1.iter(), b.1.iter())?))
        }
        _ => a.as_float()?.partial_cmp(&b.as_float()?),
    }
}

#[inline]
pub(super) fn holds(op: BinaryOp, order: Ordering) -> bool {
    match op {
        Equal | WeakEqual => order.is_eq(),
        NotEqual | WeakNotEqual => order.is_ne(),
        Less => order.is_lt(),
        LessEqual => order.is_le(),
        Greater => order.is_gt(),
        _ => order.is_ge(),
    }
}

impl Evaluator<'_> {
    /// MiniZinc often moves a negation into an operator, and turns `not (a < b)` into `a >= b`.
    /// Where an operand is absent both hold, and on tuples 2.10 loses the negation on the way.
    pub fn check_not_negated(&self, op: BinaryOp, operands: &str) -> Res<()> {
        if self.item.negation != Polarity::Positive {
            return Err(self.unsupported(format!(
                "`{}` on {operands}, where it may be negated,",
                op.symbol()
            )));
        }
        Ok(())
    }

    pub fn compare(&mut self, op: BinaryOp, a: &Value, b: &Value) -> Res<Value> {
        let value_type = a.value_type().join(b.value_type());
        if let (Value::Array(a), Value::Array(b)) = (a, b) {
            self.spend(a.cells.len())?;
            if a.cells.len() != b.cells.len() {
                return Err(self.invalid("the arrays that are compared have different index sets"));
            }
        }
        let is_optional_boolean =
            |it: &Value| it.cell_type().optional && it.cell_type().base <= Base::Bool;
        let both_may_be_absent =
            value_type.is_var && is_optional_boolean(a) && is_optional_boolean(b);
        // MiniZinc takes `!=` on optional Boolean variables for `xor`, which is weak too.
        let is_weak = value_type.optional
            && (!matches!(op, Equal | NotEqual) || (op == NotEqual && both_may_be_absent));
        if value_type.is_var && (is_weak || both_may_be_absent) {
            self.check_not_negated(op, "optional variables")?;
        }
        if value_type.is_var && matches!(a, Value::Record(_)) {
            self.check_not_negated(op, "tuples or records")?;
        }
        if both_may_be_absent && op == NotEqual && value_type.base == Base::Other {
            return Err(self.unsupported("`!=` on arrays of optional Booleans"));
        }
        if is_weak {
            // The weak comparisons hold where an operand is absent.
            let ((a_occurs, a), (b_occurs, b)) = (self.split(a), self.split(b));
            let both = self.terms.and(&[a_occurs, b_occurs]);
            if both == TermId::FALSE {
                return Ok(Value::boolean(TermId::TRUE, value_type.is_var));
            }
            let compared = self.compare(op, &a, &b)?;
            let compared = self.term(&compared)?;
            return Ok(Value::boolean(self.terms.implies(both, compared), value_type.is_var));
        }
        if !value_type.is_var {
            return Ok(Value::Bool(holds(op, order(a, b).ok_or(Fault::Mismatch)?)));
        }
        let term = match op {
            Equal | WeakEqual => self.equal(a, b)?,
            NotEqual | WeakNotEqual => {
                let equal = self.equal(a, b)?;
                self.terms.not(equal)
            }
            Less | LessEqual => self.less(a, b, op == Less)?,
            _ => self.less(b, a, op == Greater)?,
        };
        Ok(Value::boolean(term, true))
    }

    pub fn equal(&mut self, a: &Value, b: &Value) -> Res<TermId> {
        let value_type = a.value_type().join(b.value_type());
        match (a, b) {
            (Value::Anonymous, _) | (_, Value::Anonymous) => {
                self.check_positive().map(|()| TermId::TRUE)
            }
            _ if !value_type.is_var => {
                Ok(self.terms.boolean(order(a, b).ok_or(Fault::Mismatch)?.is_eq()))
            }
            (&Value::Var(term, own), &Value::Int(value, _))
            | (&Value::Int(value, _), &Value::Var(term, own))
                if own.base <= Base::Int && !own.optional =>
            {
                self.steps += self.terms.args(term).len();
                Ok(self.terms.in_set(term, &IntSet::single(value)))
            }
            _ if value_type.base == Base::Other => {
                let (a, b) = a.parts().zip(b.parts()).ok_or(Fault::Mismatch)?;
                if a.len() != b.len() {
                    return Ok(TermId::FALSE);
                }
                self.spend(a.len())?;
                let each: Res<Vec<_>> = a.iter().zip(&b).map(|(a, b)| self.equal(a, b)).collect();
                Ok(self.terms.and(&each?))
            }
            _ if value_type.optional => self.equal_optional(a, b, value_type),
            _ => {
                let [a, b] = self.operands(a, b, value_type)?;
                Ok(self.terms.eq(a, b))
            }
        }
    }

    /// The terms of two values, as floats if either is one.
    fn operands(&mut self, a: &Value, b: &Value, value_type: ValueType) -> Res<[TermId; 2]> {
        Ok(match value_type.base {
            Base::Float => [self.float_term(a)?, self.float_term(b)?],
            Base::Set if a.value_type().base != b.value_type().base => return Err(Fault::Mismatch),
            _ => [self.term(a)?, self.term(b)?],
        })
    }

    fn equal_optional(&mut self, a: &Value, b: &Value, value_type: ValueType) -> Res<TermId> {
        // Comparing the terms themselves treats all values alike, but must not scale `ABSENT`.
        let plain = |value: &Value| match value {
            Value::Var(term, own) if own.optional => {
                matches!(self.terms.op(*term), Op::Var(_) | Op::Element)
            }
            _ => true,
        };
        if value_type.base <= Base::Int && plain(a) && plain(b) {
            let [a, b] = self.operands(a, b, value_type)?;
            return Ok(self.terms.eq(a, b));
        }
        let ((a_occurs, a), (b_occurs, b)) = (self.split(a), self.split(b));
        let together = self.terms.iff(a_occurs, b_occurs);
        let both = self.terms.and(&[a_occurs, b_occurs]);
        let same = if both == TermId::FALSE { both } else { self.equal(&a, &b)? };
        let same = self.terms.implies(both, same);
        Ok(self.terms.and(&[together, same]))
    }

    pub fn less(&mut self, a: &Value, b: &Value, strict: bool) -> Res<TermId> {
        let value_type = a.value_type().join(b.value_type());
        match (a, b, value_type.base) {
            _ if value_type.optional => Err(Fault::Mismatch),
            (Value::Int(i64::MIN, _), _, _) | (_, Value::Int(i64::MAX, _), _) => Ok(TermId::TRUE),
            (Value::Int(i64::MAX, _), _, _) | (_, Value::Int(i64::MIN, _), _) => Ok(TermId::FALSE),
            (_, _, Base::Other) => {
                let (a, b) = a.parts().zip(b.parts()).ok_or(Fault::Mismatch)?;
                self.lexicographic(&a, &b, strict)
            }
            (_, _, Base::Float | Base::Set) if strict => {
                let opposite = self.less(b, a, false)?;
                Ok(self.terms.not(opposite))
            }
            _ => {
                let [a, b] = self.operands(a, b, value_type)?;
                Ok(match value_type.base {
                    Base::Float => self.float_le(a, b),
                    Base::Set => self.terms.named("set_le".into(), Kind::Bool, &[a, b]),
                    _ if strict => self.terms.lt(a, b),
                    _ => self.terms.le(a, b),
                })
            }
        }
    }

    fn lexicographic(&mut self, a: &[Value], b: &[Value], strict: bool) -> Res<TermId> {
        let value_type = ValueType::of_all(a.iter().chain(b));
        if value_type.base <= Base::Int && !value_type.optional {
            let (a, b) = (self.terms_of(a)?, self.terms_of(b)?);
            let terms = &mut self.terms;
            return Ok(if strict { terms.lex_less(&a, &b) } else { terms.lex_less_eq(&a, &b) });
        }
        let mut rest = self.terms.boolean(!strict);
        for (a, b) in a.iter().zip(b).rev() {
            let (less, equal) = (self.less(a, b, true)?, self.equal(a, b)?);
            let later = self.terms.and(&[equal, rest]);
            rest = self.terms.or(&[less, later]);
        }
        Ok(rest)
    }
}
