//! Functions of numbers.

use super::{Builtin, exactly, only};
use crate::language::ground::eval::value::ValueType;
use crate::language::ground::eval::{Base, Evaluator, Fault, Res, Value};
use crate::language::syntax::ast::BinaryOp;
use crate::language::term::Kind;

pub(super) fn find(name: &str) -> Option<Builtin> {
    Some(match name {
        "abs" => |ev, args| ev.lifted(only(args)?, abs),
        "pow" => |ev, args| exactly(args).and_then(|[a, b]| ev.arithmetic(BinaryOp::Power, a, b)),
        "bool2int" => |ev, args| {
            convert(ev, args, ValueType::INT).or_else(|_| super::flatzinc::same(ev, args))
        },
        "int2float" | "bool2float" => |ev, args| {
            convert(ev, args, ValueType::FLOAT).or_else(|_| super::flatzinc::same(ev, args))
        },
        "ceil" => |ev, args| rounded(ev, args, "float_ceil", f64::ceil),
        "floor" => |ev, args| rounded(ev, args, "float_floor", f64::floor),
        "round" => |ev, args| rounded(ev, args, "float_round", f64::round),
        "exp" => |ev, args| total(ev, args, "float_exp", f64::exp),
        "sin" => |ev, args| total(ev, args, "float_sin", f64::sin),
        "cos" => |ev, args| total(ev, args, "float_cos", f64::cos),
        "atan" => |ev, args| total(ev, args, "float_atan", f64::atan),
        "sinh" => |ev, args| total(ev, args, "float_sinh", f64::sinh),
        "cosh" => |ev, args| total(ev, args, "float_cosh", f64::cosh),
        "tanh" => |ev, args| total(ev, args, "float_tanh", f64::tanh),
        "asinh" => |ev, args| total(ev, args, "float_asinh", f64::asinh),
        "tan" => |ev, args| partial(ev, args, "float_tan", f64::tan),
        "sqrt" => |ev, args| partial(ev, args, "float_sqrt", f64::sqrt),
        "ln" => |ev, args| partial(ev, args, "float_ln", f64::ln),
        "log2" => |ev, args| partial(ev, args, "float_log2", f64::log2),
        "log10" => |ev, args| partial(ev, args, "float_log10", f64::log10),
        "asin" => |ev, args| partial(ev, args, "float_asin", f64::asin),
        "acos" => |ev, args| partial(ev, args, "float_acos", f64::acos),
        "acosh" => |ev, args| partial(ev, args, "float_acosh", f64::acosh),
        "atanh" => |ev, args| partial(ev, args, "float_atanh", f64::atanh),
        "log" => |ev, args| {
            let [base, x] =
                exactly(args)?.clone().map(|it| partial(ev, &[it], "float_ln", f64::ln));
            ev.arithmetic(BinaryOp::Divide, &x?, &base?)
        },
        "lin_exp" => |ev, args| {
            let [factors, operands, constant] = exactly(args)?;
            let sum = super::flatzinc::scalar_product(ev, factors, operands)?;
            ev.arithmetic(BinaryOp::Add, &sum, constant)
        },
        _ => return None,
    })
}

fn abs(ev: &mut Evaluator, value: &Value) -> Res<Value> {
    match (value, value.value_type().base) {
        (Value::Float(value), _) => Ok(Value::Float(value.abs())),
        (&Value::Var(term, _), Base::Float) => Ok(ev.float_function("float_abs", &[term])),
        (&Value::Var(term, _), Base::Bool | Base::Int) => {
            Ok(Value::Var(ev.terms.abs(term), ValueType::INT.var()))
        }
        _ => value.as_int().map(|value| Value::int(value.saturating_abs())).ok_or(Fault::Mismatch),
    }
}

fn convert(ev: &mut Evaluator, args: &[Value], value_type: ValueType) -> Res<Value> {
    ev.map_cells(only(args)?, |ev, value| match value.value_type().base {
        Base::Set if value_type.base == Base::Int => {
            ev.coerce(value, ValueType::par(Base::Set, value_type.tag))
        }
        _ => ev.coerce(value, value_type),
    })
}

fn rounded(ev: &mut Evaluator, args: &[Value], name: &str, round: fn(f64) -> f64) -> Res<Value> {
    let value = only(args)?;
    match value.as_float().map(round) {
        _ if value.value_type().base <= Base::Int => ev.coerce(value, ValueType::INT),
        Some(whole) if whole.abs() < 2_f64.powi(63) || whole.is_infinite() => {
            Ok(Value::int(whole as i64))
        }
        Some(_) => Err(ev.overflow()),
        None => {
            let term = ev.float_term(value)?;
            Ok(Value::Var(ev.terms.named(name.into(), Kind::Int, &[term]), ValueType::INT.var()))
        }
    }
}

fn total(ev: &mut Evaluator, args: &[Value], name: &str, function: fn(f64) -> f64) -> Res<Value> {
    ev.lifted(only(args)?, |ev, value| match value.as_float() {
        Some(value) => ev.finite(function(value)),
        None => ev.float_term(value).map(|term| ev.float_function(name, &[term])),
    })
}

fn partial(ev: &mut Evaluator, args: &[Value], name: &str, function: fn(f64) -> f64) -> Res<Value> {
    ev.lifted(only(args)?, |ev, value| match value.as_float() {
        Some(value) => ev.finite(function(value)),
        None => ev.float_term(value).map(|term| ev.partial_float_function(name, &[term])),
    })
}
