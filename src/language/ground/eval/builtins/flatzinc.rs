//! The predicates of FlatZinc, as the operators that they stand for.

use std::cmp::Ordering;

use itertools::Itertools;

use super::aggregates::{clause, extreme};
use super::{Builtin, exactly};
use crate::language::ground::eval::folds::{Fold, Junction, Total};
use crate::language::ground::eval::sets::float_set;
use crate::language::ground::eval::{Evaluator, Fault, Res, Value};
use crate::language::syntax::ast::BinaryOp::{self, *};

pub(super) fn find(name: &str) -> Option<Builtin> {
    let on_arrays = name.strip_prefix("array_var_").or_else(|| name.strip_prefix("array_"));
    let (of, operation) = on_arrays.unwrap_or(name).split_once('_')?;
    match of {
        "bool" | "int" | "float" | "set" if on_arrays.is_some() => of_arrays(operation),
        "bool" | "int" | "float" | "set" => relation(operation).or_else(|| function(of, operation)),
        _ => None,
    }
}

fn relation(name: &str) -> Option<Builtin> {
    Some(match name {
        "eq" => |ev, args| related(ev, args, Equal),
        "ne" => |ev, args| related(ev, args, NotEqual),
        "le" => |ev, args| related(ev, args, LessEqual),
        "lt" => |ev, args| related(ev, args, Less),
        "ge" => |ev, args| related(ev, args, GreaterEqual),
        "gt" => |ev, args| related(ev, args, Greater),
        "subset" => |ev, args| related(ev, args, Subset),
        "superset" => |ev, args| related(ev, args, Superset),
        "in" | "set_in" => |ev, args| match args {
            [value, low, high] => {
                let ends =
                    [ev.compare(LessEqual, low, value)?, ev.compare(LessEqual, value, high)?];
                related(ev, &ends, And)
            }
            _ => related(ev, args, In),
        },
        "dom" => |ev, args| {
            let [value, ends] = exactly(args)?;
            let ends = ev.as_array(ends)?;
            ev.binary(In, value, &float_set(ends.cells.iter().filter_map(Value::as_float).tuples()))
        },
        "lin_eq" => |ev, args| linear(ev, args, Equal),
        "lin_ne" => |ev, args| linear(ev, args, NotEqual),
        "lin_le" => |ev, args| linear(ev, args, LessEqual),
        "lin_lt" => |ev, args| linear(ev, args, Less),
        "clause" => clause,
        _ => return None,
    })
}

/// A predicate whose last argument is the result of an operation on the others.
fn function(of: &str, name: &str) -> Option<Builtin> {
    Some(match name {
        "plus" => |ev, args| operation(ev, args, Add),
        "minus" => |ev, args| operation(ev, args, Subtract),
        "times" => |ev, args| operation(ev, args, Multiply),
        "div" if of == "float" => |ev, args| operation(ev, args, Divide),
        "div" => |ev, args| operation(ev, args, Div),
        "mod" => |ev, args| operation(ev, args, Mod),
        "pow" | "pow_fixed" => |ev, args| operation(ev, args, Power),
        "and" => |ev, args| related(ev, args, And).or_else(|_| operation(ev, args, And)),
        "or" => |ev, args| related(ev, args, Or).or_else(|_| operation(ev, args, Or)),
        "xor" => |ev, args| related(ev, args, Xor).or_else(|_| operation(ev, args, Xor)),
        "not" => |ev, args| match args {
            [operand] => ev.negation(operand),
            _ => related(ev, args, Xor),
        },
        "negate" => |ev, args| operation(ev, &[args, &[Value::int(0)]].concat(), Add),
        "union" => |ev, args| operation(ev, args, Union),
        "intersect" => |ev, args| operation(ev, args, Intersect),
        "diff" => |ev, args| operation(ev, args, Diff),
        "symdiff" => |ev, args| operation(ev, args, SymDiff),
        "min" => |ev, args| call(ev, args, "min"),
        "max" => |ev, args| call(ev, args, "max"),
        "abs" => |ev, args| call(ev, args, "abs"),
        "card" => |ev, args| call(ev, args, "card"),
        "ceil" => |ev, args| call(ev, args, "ceil"),
        "floor" => |ev, args| call(ev, args, "floor"),
        "round" => |ev, args| call(ev, args, "round"),
        "sqrt" => |ev, args| call(ev, args, "sqrt"),
        "exp" => |ev, args| call(ev, args, "exp"),
        "ln" => |ev, args| call(ev, args, "ln"),
        "log2" => |ev, args| call(ev, args, "log2"),
        "log10" => |ev, args| call(ev, args, "log10"),
        "sin" => |ev, args| call(ev, args, "sin"),
        "cos" => |ev, args| call(ev, args, "cos"),
        "tan" => |ev, args| call(ev, args, "tan"),
        "asin" => |ev, args| call(ev, args, "asin"),
        "acos" => |ev, args| call(ev, args, "acos"),
        "atan" => |ev, args| call(ev, args, "atan"),
        "sinh" => |ev, args| call(ev, args, "sinh"),
        "cosh" => |ev, args| call(ev, args, "cosh"),
        "tanh" => |ev, args| call(ev, args, "tanh"),
        "asinh" => |ev, args| call(ev, args, "asinh"),
        "acosh" => |ev, args| call(ev, args, "acosh"),
        "atanh" => |ev, args| call(ev, args, "atanh"),
        _ => return None,
    })
}

fn of_arrays(name: &str) -> Option<Builtin> {
    Some(match name {
        "and" => |ev, args| junction(ev, args, Junction::all()),
        "or" => |ev, args| junction(ev, args, Junction::any()),
        "xor" => |ev, args| super::find("xorall").ok_or(Fault::Mismatch)?(ev, args),
        "element" | "element_nonshifted" | "element2d_nonshifted" => {
            |ev, args| call(ev, args, "element")
        }
        "minimum" => |ev, args| is_extreme(ev, args, Ordering::Less),
        "maximum" => |ev, args| is_extreme(ev, args, Ordering::Greater),
        _ => return None,
    })
}

fn related(ev: &mut Evaluator, args: &[Value], op: BinaryOp) -> Res<Value> {
    let [a, b] = exactly(args)?;
    ev.binary(op, a, b)
}

/// `bool2int` and `int2float` as predicates.
pub(super) fn same(ev: &mut Evaluator, args: &[Value]) -> Res<Value> {
    related(ev, args, Equal)
}

fn operation(ev: &mut Evaluator, args: &[Value], op: BinaryOp) -> Res<Value> {
    let [a, b, result] = exactly(args)?;
    let value = ev.binary(op, a, b)?;
    ev.compare(Equal, &value, result)
}

fn call(ev: &mut Evaluator, args: &[Value], name: &str) -> Res<Value> {
    let (result, operands) = args.split_last().ok_or(Fault::Mismatch)?;
    let value = super::find(name).ok_or(Fault::Mismatch)?(ev, operands)?;
    ev.compare(Equal, &value, result)
}

fn junction(ev: &mut Evaluator, args: &[Value], junction: Junction) -> Res<Value> {
    let value = junction.over(ev, args.first().ok_or(Fault::Mismatch)?)?;
    args.get(1).map_or(Ok(value.clone()), |result| ev.compare(Equal, &value, result))
}

fn is_extreme(ev: &mut Evaluator, args: &[Value], wanted: Ordering) -> Res<Value> {
    let [result, _] = exactly(args)?;
    let value = extreme(ev, &args[1..], wanted)?;
    ev.compare(Equal, &value, result)
}

pub(super) fn scalar_product(ev: &mut Evaluator, factors: &Value, operands: &Value) -> Res<Value> {
    let (factors, operands) = (ev.as_array(factors)?, ev.as_array(operands)?);
    if factors.cells.len() != operands.cells.len() {
        return Err(ev.invalid("the coefficients and the variables differ in number"));
    }
    let mut total = Total::default();
    for (factor, operand) in factors.cells.iter().zip(operands.cells.iter()) {
        let product = ev.arithmetic(Multiply, factor, operand)?;
        total.add(ev, Add, &product)?;
    }
    total.finish(ev)
}

fn linear(ev: &mut Evaluator, args: &[Value], op: BinaryOp) -> Res<Value> {
    let [factors, operands, bound] = exactly(args)?;
    let sum = scalar_product(ev, factors, operands)?;
    ev.compare(op, &sum, bound)
}
