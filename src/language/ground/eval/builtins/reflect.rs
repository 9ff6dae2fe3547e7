//! Functions that ask about variables and about the compiler.

use std::cmp::Ordering;

use super::aggregates::extreme;
use super::{Builtin, exactly, only};
use crate::language::ground::eval::{Base, Evaluator, Res, Value};
use crate::language::syntax::ast::BinaryOp;

/// The version of MiniZinc whose behaviour is followed, as `mzn_compiler_version` gives it.
const VERSION: i64 = 26_004;

pub(super) fn find(name: &str) -> Option<Builtin> {
    Some(match name {
        "lb" => |ev, args| ev.map_cells(only(args)?, |ev, it| bound(ev, it, true)),
        "ub" => |ev, args| ev.map_cells(only(args)?, |ev, it| bound(ev, it, false)),
        "lb_array" => |ev, args| bound_of_array(ev, only(args)?, Ordering::Less),
        "ub_array" => |ev, args| bound_of_array(ev, only(args)?, Ordering::Greater),
        "dom" => |ev, args| ev.domain(exactly::<1>(args)?, false),
        "dom_array" | "dom_array_occurring" => |ev, args| domain_of_array(ev, args, false),
        "dom_bounds_array" => |ev, args| domain_of_array(ev, args, true),
        "dom_size" => |ev, args| ev.domain(exactly::<1>(args)?, false).and_then(|it| ev.card(&it)),
        "has_bounds" | "has_ub_set" => has_bounds,
        "is_fixed" => |ev, args| ev.is_fixed(only(args)?),
        "fix" => |ev, args| Ok(ev.fix(only(args)?)),
        "var_dom" => |ev, args| {
            let [value, domain] = exactly(args)?;
            let op =
                if value.value_type().base == Base::Set { BinaryOp::Subset } else { BinaryOp::In };
            let (occurs, present) = ev.split(value);
            let inside = ev.binary(op, &present, domain)?;
            ev.binary(BinaryOp::Implies, &Value::boolean(occurs, true), &inside)
        },
        "is_same" => |ev, args| exactly(args).map(|[a, b]| ev.is_same(a, b)),
        "has_ann" | "mzn_in_root_context" => |ev, _| Ok(ev.unknown_truth()),
        "debug_mode" => |_, _| Ok(Value::Bool(false)),
        "mzn_compiler_version" => |_, _| Ok(Value::int(VERSION)),
        _ => return None,
    })
}

fn bound(ev: &mut Evaluator, value: &Value, is_lower: bool) -> Res<Value> {
    match ev.fixed(value) {
        Some(fixed) => Ok(fixed),
        None => ev.bound(std::slice::from_ref(value), is_lower),
    }
}

fn bound_of_array(ev: &mut Evaluator, array: &Value, wanted: Ordering) -> Res<Value> {
    let cells = ev.as_array(array)?;
    match (ev.fixed(array), cells.value_type.base) {
        (Some(sets), Base::Set) => {
            let name = if wanted.is_lt() { "array_intersect" } else { "array_union" };
            super::find(name).map_or(Ok(sets.clone()), |join| join(ev, &[sets]))
        }
        (Some(fixed), _) => extreme(ev, &[fixed], wanted),
        (None, _) => ev.bound(&cells.cells, wanted.is_lt()),
    }
}

fn domain_of_array(ev: &mut Evaluator, args: &[Value], as_range: bool) -> Res<Value> {
    let array = ev.as_array(only(args)?)?;
    ev.domain(&array.cells, as_range)
}

fn has_bounds(ev: &mut Evaluator, args: &[Value]) -> Res<Value> {
    let present = ev.split(only(args)?).1;
    let term = ev.term(&present)?;
    let is_bounded = !present.is_var() || ev.terms.possible(term).is_finite();
    Ok(if is_bounded { Value::Bool(true) } else { ev.unknown_truth() })
}
