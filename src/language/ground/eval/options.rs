//! Optional values. The term of one is [`ABSENT`] where it is absent.

use super::value::ValueType;
use super::{Base, Evaluator, Fault, Res, Value};
use crate::language::syntax::ast::BinaryOp;
use crate::language::term::{ABSENT, Kind, TermId};

impl Evaluator<'_> {
    /// Whether the value occurs, and what it is if it does.
    pub fn split(&mut self, value: &Value) -> (TermId, Value) {
        match *value {
            Value::Absent => (TermId::FALSE, Value::Bool(false)),
            Value::Var(term, value_type) if value_type.optional => {
                let (occurs, present) = match self.options.get(&term) {
                    Some(&parts) => parts,
                    None if self.terms.as_int(term) == Some(ABSENT) => {
                        (TermId::FALSE, self.zero(value_type))
                    }
                    None => (TermId::TRUE, term),
                };
                let base = value_type.base.max(Base::Bool);
                (occurs, Value::Var(present, ValueType { base, ..value_type.present() }))
            }
            _ => (TermId::TRUE, value.clone()),
        }
    }

    /// The first parts of a term stand, so where it could have others, the order of items matters.
    fn note_parts(&mut self, term: TermId, occurs: TermId, present: TermId) {
        let first = *self.options.entry(term).or_insert((occurs, present));
        self.has_spoilt_store |= first != (occurs, present) || self.terms.is_constant(term);
    }

    fn zero(&mut self, value_type: ValueType) -> TermId {
        match value_type.base {
            Base::Float => self.terms.float(0.0),
            Base::Set => self.terms.set(&Default::default()),
            _ => TermId::FALSE,
        }
    }

    /// The value `present` where `occurs` holds, and absent elsewhere.
    pub fn optional(&mut self, occurs: TermId, present: TermId, value_type: ValueType) -> Value {
        if occurs == TermId::TRUE {
            return Value::Var(present, ValueType { optional: true, ..value_type.var() });
        }
        let absent = self.terms.int(ABSENT);
        // The table of globals knows an optional integer by its lower bound.
        let is_unbounded = value_type.base == Base::Int && self.terms.bounds(present).0 < ABSENT;
        let raised = if is_unbounded { self.terms.max(&[present, absent]) } else { present };
        let term = self.terms.if_then_else(occurs, raised, absent);
        if occurs != TermId::FALSE {
            self.note_parts(term, occurs, present);
        }
        Value::Var(term, ValueType { optional: true, ..value_type.var() })
    }

    /// An integer or Boolean `term` that is either absent or at least `least`.
    pub fn maybe_absent(&mut self, term: TermId, least: i64, value_type: ValueType) -> Value {
        if self.terms.bounds(term).0 <= ABSENT && !self.terms.is_constant(term) {
            let (absent, least) = (self.terms.int(ABSENT), self.terms.int(least));
            let occurs = self.terms.ne(term, absent);
            let present = match value_type.base {
                Base::Bool => self.terms.eq(term, TermId::TRUE),
                _ => self.terms.max(&[term, least]),
            };
            self.note_parts(term, occurs, present);
        }
        Value::Var(term, ValueType { optional: true, ..value_type.var() })
    }

    /// Makes a new float variable optional. The mark tells it from those that are not.
    pub fn optional_float(&mut self, variable: TermId) {
        let [occurs, mark] = ["float_occurs", "float_optional"]
            .map(|name| self.terms.named(name.into(), Kind::Bool, &[variable]));
        let present = self.terms.named("float_deopt".into(), Kind::Float, &[variable]);
        self.note_parts(variable, occurs, present);
        self.item.axioms.push(mark);
    }

    /// The value if it occurs, or else `fallback`.
    pub fn or_else(&mut self, value: &Value, fallback: &Value) -> Res<Value> {
        match value {
            Value::Absent => Ok(fallback.clone()),
            _ if !value.value_type().optional => Ok(value.clone()),
            _ => {
                let (occurs, present) = self.split(value);
                self.choose(occurs, &present, fallback)
            }
        }
    }

    /// Applies `change` to a value that occurs, and leaves an absent one absent.
    pub fn lifted(
        &mut self,
        value: &Value,
        change: impl FnOnce(&mut Self, &Value) -> Res<Value>,
    ) -> Res<Value> {
        match value {
            Value::Absent => Ok(Value::Absent),
            _ if !value.value_type().optional => change(self, value),
            _ => {
                let (occurs, present) = self.split(value);
                let changed = self.under(occurs, |this| change(this, &present))?;
                self.choose(occurs, &changed.unwrap_or(Value::Absent), &Value::Absent)
            }
        }
    }

    /// An absent operand of a strong operator is its identity, where it has one on that side.
    pub fn optional_arithmetic(&mut self, op: BinaryOp, a: &Value, b: &Value) -> Res<Value> {
        use BinaryOp::*;
        self.check_own_default(&[a.clone(), b.clone()])?;
        let identity = Value::int(if matches!(op, Add | Subtract) { 0 } else { 1 });
        if matches!(op, Add | Multiply) {
            let (a, b) = (self.or_else(a, &identity)?, self.or_else(b, &identity)?);
            return self.arithmetic(op, &a, &b);
        }
        if matches!(op, Subtract | Div | Divide) {
            let b = self.or_else(b, &identity)?;
            return self.lifted(a, |this, a| this.arithmetic(op, a, &b));
        }
        self.lifted(a, |this, a| this.lifted(b, |this, b| this.arithmetic(op, a, b)))
    }

    /// `if condition then a else b endif`, as a variable even where the condition is constant.
    pub fn choose(&mut self, condition: TermId, a: &Value, b: &Value) -> Res<Value> {
        self.merge(&[a.clone(), b.clone()], &mut |this, pair| {
            let value_type = ValueType::of_all(pair).var();
            if value_type.base == Base::Other {
                return Err(Fault::Mismatch);
            }
            let (a, b) = (this.coerce(&pair[0], value_type)?, this.coerce(&pair[1], value_type)?);
            let ((a_occurs, a), (b_occurs, b)) = (this.split(&a), this.split(&b));
            let (a, b) = (this.term(&a)?, this.term(&b)?);
            let present = match (a_occurs, b_occurs) {
                (TermId::FALSE, _) => b,
                (_, TermId::FALSE) => a,
                _ => this.terms.if_then_else(condition, a, b),
            };
            if !value_type.optional {
                return Ok(Value::Var(present, value_type));
            }
            let occurs = this.terms.if_then_else(condition, a_occurs, b_occurs);
            Ok(this.optional(occurs, present, value_type))
        })
    }
}
