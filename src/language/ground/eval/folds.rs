//! Conjunctions, disjunctions and sums, taken one operand at a time.

use smallvec::SmallVec;

use super::loops::{Flow, Guard, as_stream};
use super::value::ValueType;
use super::{Base, Evaluator, Fault, Res, Value};
use crate::language::syntax::ast::{BinaryOp, Expr};
use crate::language::term::{Sum, TermId};

pub(super) trait Fold: Sized {
    const OF_BOOLEANS: bool;

    /// Takes in a value, which counts only where `guard` holds.
    fn push(&mut self, ev: &mut Evaluator, value: &Value, guard: Guard) -> Res<Flow>;

    fn finish(self, ev: &mut Evaluator) -> Res<Value>;

    fn over(mut self, ev: &mut Evaluator, collection: &Value) -> Res<Value> {
        ev.check_own_default(std::slice::from_ref(collection))?;
        let array = ev.as_array(collection)?;
        for cell in array.cells.iter() {
            ev.spend(1)?;
            if self.push(ev, cell, None)?.is_break() {
                break;
            }
        }
        self.finish(ev)
    }

    /// Makes no array of a comprehension.
    fn stream<'m>(mut self, ev: &mut Evaluator<'m>, collection: &'m Expr) -> Res<Value> {
        let Some(comprehension) = as_stream(collection) else {
            let collection = ev.eval(collection)?;
            return self.over(ev, &collection);
        };
        let body = &comprehension.body;
        // A body that is not plain once is seldom so later.
        let mut is_plain = Self::OF_BOOLEANS;
        ev.each(comprehension, &mut |ev, guard| {
            if is_plain && let Some(truth) = ev.plain_truth(body).filter(|_| guard.is_none()) {
                return self.push(ev, &Value::Bool(truth), None);
            }
            is_plain = false;
            let value = if Self::OF_BOOLEANS {
                ev.element_of(guard, |ev| ev.condition(body))?
            } else {
                ev.element_of(guard, |ev| ev.eval(body))?
            };
            ev.at = collection.span;
            ev.check_own_default(std::slice::from_ref(&value))?;
            // What stands under a guard is optional.
            ev.check_library_default(|| guard.is_some() && !Self::OF_BOOLEANS)?;
            self.push(ev, &value, guard)
        })?;
        self.finish(ev)
    }
}

pub(super) struct Junction {
    /// True for a conjunction.
    unit: bool,
    operands: SmallVec<[TermId; 8]>,
    is_var: bool,
    /// Whether it is `exists` of a literal or a comprehension.
    is_spelt_out: bool,
}

impl Junction {
    pub fn all() -> Junction {
        Junction { unit: true, operands: SmallVec::new(), is_var: false, is_spelt_out: false }
    }

    pub fn any() -> Junction {
        Junction { unit: false, ..Junction::all() }
    }

    pub fn exists(collection: &Expr) -> Junction {
        Junction { is_spelt_out: collection.as_name().is_none(), ..Junction::any() }
    }
}

impl Fold for Junction {
    const OF_BOOLEANS: bool = true;

    fn push(&mut self, ev: &mut Evaluator, value: &Value, guard: Guard) -> Res<Flow> {
        if self.is_spelt_out && matches!(value, Value::Var(_, value_type) if value_type.optional) {
            ev.differs_in_2_6("`exists` of optional Booleans")?;
        }
        let mut term = ev.truth(value, self.unit)?;
        self.is_var |= guard.is_some() || matches!(value, Value::Var(..));
        let unit = ev.terms.boolean(self.unit);
        if let Some(guard) = guard {
            let guard = ev.needed_guard(guard, term, unit);
            term = if self.unit {
                ev.terms.implies(guard, term)
            } else {
                ev.terms.and(&[guard, term])
            };
        }
        if term == ev.terms.boolean(!self.unit) {
            self.operands = [term][..].into();
            return Ok(Flow::Break(()));
        }
        if term != unit {
            self.operands.push(term);
            ev.check_length(self.operands.len())?;
        }
        Ok(Flow::Continue(()))
    }

    fn finish(self, ev: &mut Evaluator) -> Res<Value> {
        let term = match self.operands[..] {
            [] => ev.terms.boolean(self.unit),
            [only] => only,
            _ if self.unit => ev.terms.and(&self.operands),
            _ => ev.terms.or(&self.operands),
        };
        Ok(Value::boolean(term, self.is_var))
    }
}

#[derive(Default)]
pub(super) struct Total {
    int: i64,
    float: Option<f64>,
    int_terms: Option<Sum>,
    float_terms: Vec<TermId>,
    length: usize,
}

impl Total {
    /// `op` is `+` or `-`, and the value cannot be absent.
    pub fn add(&mut self, ev: &mut Evaluator, op: BinaryOp, value: &Value) -> Res<()> {
        let sign = if op == BinaryOp::Add { 1 } else { -1 };
        match *value {
            Value::Int(value, _) => self.int = ev.on_ints(op, self.int, value)?,
            Value::Bool(value) => self.int = ev.on_ints(op, self.int, value.into())?,
            Value::Float(value) => *self.float.get_or_insert(0.0) += sign as f64 * value,
            Value::Var(term, value_type) if value_type.base == Base::Float => {
                self.float_terms.push(if sign < 0 { ev.float_negation(term)? } else { term });
                ev.check_length(self.float_terms.len())?;
            }
            _ if value.value_type().base <= Base::Int => {
                let term = ev.term(value)?;
                self.int_terms.get_or_insert_default().add(&ev.terms, sign, term);
                self.length += ev.terms.args(term).len().max(1);
                ev.check_length(self.length)?;
            }
            _ => return Err(Fault::Mismatch),
        }
        Ok(())
    }
}

impl Fold for Total {
    const OF_BOOLEANS: bool = false;

    fn push(&mut self, ev: &mut Evaluator, value: &Value, guard: Guard) -> Res<Flow> {
        let zero = Value::int(0);
        let mut value = ev.or_else(value, &zero)?;
        if let Some(guard) = guard {
            let term = ev.term(&value)?;
            let guard = ev.needed_guard(guard, term, TermId::FALSE);
            value = ev.choose(guard, &value, &zero)?;
        }
        self.add(ev, BinaryOp::Add, &value).map(Flow::Continue)
    }

    fn finish(mut self, ev: &mut Evaluator) -> Res<Value> {
        let mut total = match self.int_terms {
            None => Value::int(self.int),
            Some(mut sum) => {
                sum.add_constant(self.int);
                Value::Var(ev.terms.sum(sum), ValueType::INT.var())
            }
        };
        if let Some(float) = self.float {
            total = ev.arithmetic(BinaryOp::Add, &total, &Value::Float(float))?;
        }
        if self.float_terms.is_empty() {
            return Ok(total);
        }
        if total.as_float() != Some(0.0) {
            self.float_terms.push(ev.float_term(&total)?);
        }
        ev.float_aggregate("float_sum", &self.float_terms)
    }
}
