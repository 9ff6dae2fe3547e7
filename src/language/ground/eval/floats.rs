//! Floats. An operation on float variables is a named term, which only its symmetries describe.

use super::value::ValueType;
use super::{Evaluator, Fault, Res, Value};
use crate::language::syntax::ast::BinaryOp;
use crate::language::term::{Kind, Op, TermId};

impl Evaluator<'_> {
    pub fn float_term(&mut self, value: &Value) -> Res<TermId> {
        let value = self.coerce(value, ValueType::FLOAT)?;
        self.term(&value)
    }

    pub fn int_to_float(&mut self, term: TermId, value_type: ValueType) -> Value {
        let (occurs, present) = self.split(&Value::Var(term, value_type));
        let present = if let Value::Var(present, _) = present { present } else { term };
        let float = match self.terms.as_int(present) {
            Some(value) => self.terms.float(value as f64),
            None => self.terms.named("int2float".into(), Kind::Float, &[present]),
        };
        if value_type.optional {
            self.optional(occurs, float, ValueType::FLOAT)
        } else {
            Value::Var(float, ValueType::FLOAT.var())
        }
    }

    /// The result of an operation on finite parameters.
    pub fn finite(&self, result: f64) -> Res<Value> {
        match result {
            _ if result.is_nan() => Err(self.undefined("this function is not defined there")),
            _ if result.is_infinite() => Err(self.invalid("floating-point overflow")),
            _ => Ok(Value::Float(result)),
        }
    }

    pub fn float_arithmetic(&mut self, op: BinaryOp, a: &Value, b: &Value) -> Res<Value> {
        if let (Some(a), Some(b)) = (a.as_float(), b.as_float()) {
            let result = match op {
                BinaryOp::Add => a + b,
                BinaryOp::Subtract => a - b,
                BinaryOp::Multiply => a * b,
                BinaryOp::Divide if b == 0.0 => return Err(self.undefined("division by zero")),
                BinaryOp::Divide => a / b,
                BinaryOp::Power => a.powf(b),
                _ => return Err(Fault::Mismatch),
            };
            let unbounded = (a.is_infinite() || b.is_infinite()) && !result.is_nan();
            return if unbounded { Ok(Value::Float(result)) } else { self.finite(result) };
        }
        let (a, b) = (self.float_term(a)?, self.float_term(b)?);
        match op {
            BinaryOp::Add => self.float_aggregate("float_sum", &[a, b]),
            BinaryOp::Subtract => {
                let b = self.float_negation(b)?;
                self.float_aggregate("float_sum", &[a, b])
            }
            BinaryOp::Multiply => self.float_aggregate("float_product", &[a, b]),
            BinaryOp::Divide if self.terms.is_constant(b) && b != self.terms.float(0.0) => {
                Ok(self.float_function("float_div", &[a, b]))
            }
            BinaryOp::Divide => Ok(self.partial_float_function("float_div", &[a, b])),
            BinaryOp::Power => Ok(self.partial_float_function("float_pow", &[a, b])),
            _ => Err(Fault::Mismatch),
        }
    }

    pub fn float_negation(&mut self, term: TermId) -> Res<TermId> {
        let minus_one = self.terms.float(-1.0);
        let negation = self.float_aggregate("float_product", &[minus_one, term])?;
        self.term(&negation)
    }

    pub fn float_function(&mut self, name: &str, args: &[TermId]) -> Value {
        Value::Var(self.terms.named(name.into(), Kind::Float, args), ValueType::FLOAT.var())
    }

    pub fn partial_float_function(&mut self, name: &str, args: &[TermId]) -> Value {
        let result = self.terms.named(name.into(), Kind::Float, args);
        let defined = self.terms.named("float_defined".into(), Kind::Bool, &[result]);
        self.require(defined);
        Value::Var(result, ValueType::FLOAT.var())
    }

    /// An associative and commutative operation.
    pub fn float_aggregate(&mut self, name: &str, operands: &[TermId]) -> Res<Value> {
        if let [only] = *operands {
            return Ok(Value::Var(only, ValueType::FLOAT.var()));
        }
        let (nested, mut flat) = (Op::Named(name.into(), Kind::Float), Vec::new());
        for &operand in operands {
            if self.terms.op(operand) == nested {
                flat.extend(self.terms.bag_entries(self.terms.child(operand, 0)));
                self.check_length(flat.len())?;
            } else {
                flat.push(operand);
            }
        }
        self.spend(flat.len())?;
        let bag = self.terms.bag(flat);
        Ok(self.float_function(name, &[bag]))
    }

    pub fn float_le(&mut self, a: TermId, b: TermId) -> TermId {
        let constant = |term| match self.terms.op(term) {
            Op::Float(bits) => Some(f64::from_bits(bits)),
            _ => None,
        };
        match (constant(a), constant(b)) {
            (Some(a), Some(b)) => self.terms.boolean(a <= b),
            (Some(f64::NEG_INFINITY), _) | (_, Some(f64::INFINITY)) => TermId::TRUE,
            _ if a == b => TermId::TRUE,
            _ => self.terms.named("float_le".into(), Kind::Bool, &[a, b]),
        }
    }
}
