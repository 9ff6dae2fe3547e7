//! Functions from a collection to one value.

use std::cmp::Ordering;

use super::{Builtin, exactly, only};
use crate::base::IntSet;
use crate::language::ground::eval::compare::order;
use crate::language::ground::eval::folds::{Fold, Junction, Total};
use crate::language::ground::eval::value::ValueType;
use crate::language::ground::eval::{Base, Evaluator, Fault, Res, Tag, Value};
use crate::language::syntax::ast::BinaryOp;
use crate::language::term::{Kind, TermId};

pub(super) fn find(name: &str) -> Option<Builtin> {
    Some(match name {
        "forall" => |ev, args| Junction::all().over(ev, only(args)?),
        "exists" => |ev, args| Junction::any().over(ev, only(args)?),
        "sum" | "count" => |ev, args| Total::default().over(ev, only(args)?),
        "product" => |ev, args| product(ev, only(args)?),
        "xorall" => |ev, args| parity(ev, only(args)?, false),
        "iffall" => |ev, args| parity(ev, only(args)?, true),
        "clause" => clause,
        "if_then_else" => first_case_is,
        "min" => |ev, args| extreme(ev, args, Ordering::Less),
        "max" => |ev, args| extreme(ev, args, Ordering::Greater),
        "min_weak" => |ev, args| weak_extreme(ev, only(args)?, Ordering::Less),
        "max_weak" => |ev, args| weak_extreme(ev, only(args)?, Ordering::Greater),
        "arg_min" => |ev, args| position_of_extreme(ev, only(args)?, Ordering::Less),
        "arg_max" => |ev, args| position_of_extreme(ev, only(args)?, Ordering::Greater),
        "array_union" => |ev, args| of_sets(ev, only(args)?, BinaryOp::Union),
        "array_intersect" => |ev, args| of_sets(ev, only(args)?, BinaryOp::Intersect),
        _ => return None,
    })
}

fn product(ev: &mut Evaluator, factors: &Value) -> Res<Value> {
    let (factors, one) = (ev.as_array(factors)?, Value::int(1));
    let present: Vec<_> =
        factors.cells.iter().map(|it| ev.or_else(it, &one)).collect::<Res<_>>()?;
    if factors.value_type.is_var && factors.value_type.base <= Base::Int {
        let terms = ev.terms_of(&present)?;
        return Ok(Value::Var(ev.terms.product(&terms), ValueType::INT.var()));
    }
    let (first, rest) = present.split_first().unwrap_or((&one, &[]));
    rest.iter().try_fold(first.clone(), |all, it| ev.arithmetic(BinaryOp::Multiply, &all, it))
}

/// True as well if an operand is absent.
fn parity(ev: &mut Evaluator, operands: &Value, of_equivalence: bool) -> Res<Value> {
    let operands = ev.as_array(operands)?;
    let (occur, present): (Vec<_>, Vec<_>) = operands.cells.iter().map(|it| ev.split(it)).unzip();
    let mut terms = ev.terms_of(&present)?;
    terms.extend(of_equivalence.then_some(TermId::TRUE));
    let (all, parity) = (ev.terms.and(&occur), ev.terms.xor(&terms));
    Ok(Value::boolean(ev.terms.implies(all, parity), operands.value_type.is_var))
}

pub(super) fn clause(ev: &mut Evaluator, args: &[Value]) -> Res<Value> {
    let [positive, negative] = exactly(args)?;
    let mut literals = Vec::new();
    for cell in ev.as_array(positive)?.cells.iter() {
        literals.push(ev.truth(cell, true)?);
    }
    for cell in ev.as_array(negative)?.cells.iter() {
        let term = ev.truth(cell, false)?;
        literals.push(ev.terms.not(term));
    }
    ev.spend(literals.len())?;
    Ok(Value::boolean(ev.terms.or(&literals), args.iter().any(Value::is_var)))
}

/// The result equals the value of the first condition that holds, if any does.
fn first_case_is(ev: &mut Evaluator, args: &[Value]) -> Res<Value> {
    let [conditions, values, result] = exactly(args)?;
    let (conditions, values) = (ev.as_array(conditions)?, ev.as_array(values)?);
    let mut cases = Vec::new();
    for (condition, value) in conditions.cells.iter().zip(values.cells.iter()) {
        cases.push((ev.truth(condition, false)?, ev.compare(BinaryOp::Equal, value, result)?));
    }
    ev.first_case(&cases, Value::Bool(true))
}

/// The least of two values or of a collection, or the greatest.
pub(super) fn extreme(ev: &mut Evaluator, args: &[Value], wanted: Ordering) -> Res<Value> {
    let empty = |ev: &Evaluator| ev.undefined("an empty collection has no least or greatest value");
    let operands = match args {
        [Value::Int(a, s), Value::Int(b, t)] => {
            return Ok(Value::Int(if b.cmp(a) == wanted { *b } else { *a }, s.join(*t)));
        }
        [Value::Set(members, tag)] => {
            let end = if wanted.is_lt() { IntSet::min(members) } else { IntSet::max(members) };
            return match end {
                Some(end) => Ok(Value::member(end, *tag)),
                None => ev.extreme_of_empty_set(wanted.is_lt()),
            };
        }
        [Value::FloatSet(ranges)] => {
            let end = if wanted.is_lt() {
                ranges.first().map(|it| it.0)
            } else {
                ranges.last().map(|it| it.1)
            };
            return end.map(Value::Float).ok_or_else(|| empty(ev));
        }
        [collection] => collection.clone(),
        [_, _] => ev.list(args.to_vec())?,
        _ => return Err(Fault::Mismatch),
    };
    let operands = ev.as_array(&operands)?;
    ev.spend(operands.cells.len())?;
    if !operands.value_type.is_var {
        let present = operands.cells.iter().filter(|cell| !matches!(cell, Value::Absent));
        let best =
            present.reduce(|best, it| if order(it, best) == Some(wanted) { it } else { best });
        return best.cloned().ok_or_else(|| empty(ev));
    }
    let (any, best) =
        extreme_of_variables(ev, &operands.cells, wanted)?.ok_or_else(|| empty(ev))?;
    ev.require(any);
    Ok(best)
}

/// Whether any operand occurs, and the extreme of those that do.
fn extreme_of_variables(
    ev: &mut Evaluator,
    operands: &[Value],
    wanted: Ordering,
) -> Res<Option<(TermId, Value)>> {
    let (occur, present): (Vec<_>, Vec<_>) =
        operands.iter().map(|it| ev.split(it)).filter(|it| it.0 != TermId::FALSE).unzip();
    let (value_type, mut terms) = (ValueType::of_all(&present).var(), ev.terms_of(&present)?);
    let bounds = terms.iter().map(|&term| ev.terms.bounds(term));
    let worst =
        if wanted.is_lt() { bounds.map(|it| it.1).max() } else { bounds.map(|it| it.0).min() };
    let Some(worst) = worst else { return Ok(None) };
    let worst = match value_type.base {
        Base::Float => Value::Float(if wanted.is_lt() { f64::INFINITY } else { f64::NEG_INFINITY }),
        Base::Set | Base::Other => return Err(Fault::Mismatch),
        _ => Value::int(worst.clamp(-(1 << 59), 1 << 59)),
    };
    let worst = ev.term(&worst)?;
    for (term, &occurs) in terms.iter_mut().zip(&occur) {
        *term = ev.terms.if_then_else(occurs, *term, worst);
    }
    let best = match (value_type.base, wanted) {
        (Base::Float, Ordering::Less) => ev.float_aggregate("float_min", &terms)?,
        (Base::Float, _) => ev.float_aggregate("float_max", &terms)?,
        (_, Ordering::Less) => Value::Var(ev.terms.min(&terms), value_type),
        _ => Value::Var(ev.terms.max(&terms), value_type),
    };
    Ok(Some((ev.terms.or(&occur), best)))
}

fn weak_extreme(ev: &mut Evaluator, operands: &Value, wanted: Ordering) -> Res<Value> {
    let operands = ev.as_array(operands)?;
    let Some((any, best)) = extreme_of_variables(ev, &operands.cells, wanted)? else {
        return Ok(Value::Absent);
    };
    let result = ev.choose(any, &best, &Value::Absent)?;
    Ok(if operands.value_type.is_var { result } else { ev.fix(&result) })
}

/// `arg_min` and `arg_max` of parameters. The table of globals has them for variables.
fn position_of_extreme(ev: &mut Evaluator, array: &Value, wanted: Ordering) -> Res<Value> {
    let array = ev.as_array(array)?;
    let ([extent], false) = (&array.extents[..], array.value_type.is_var) else {
        return Err(Fault::Mismatch);
    };
    ev.spend(array.cells.len())?;
    let cells = (extent.low..).zip(array.cells.iter());
    let best = cells.reduce(|best, it| if order(it.1, best.1) == Some(wanted) { it } else { best });
    let empty = || ev.undefined("an empty array has no least or greatest value");
    best.map(|(index, _)| Value::member(index, extent.tag)).ok_or_else(empty)
}

fn of_sets(ev: &mut Evaluator, sets: &Value, op: BinaryOp) -> Res<Value> {
    let sets = ev.as_array(sets)?;
    let Some((first, rest)) = sets.cells.split_first() else {
        return Ok(Value::set(IntSet::empty(), Tag::ANY));
    };
    if sets.value_type.is_var {
        let unit = if op == BinaryOp::Union { IntSet::empty() } else { IntSet::all() };
        let unit = Value::set(unit, Tag::ANY);
        let present: Vec<_> =
            sets.cells.iter().map(|it| ev.or_else(it, &unit)).collect::<Res<_>>()?;
        let terms = ev.terms_of(&present)?;
        if terms.iter().any(|&term| ev.terms.kind(term) != Kind::Set) {
            return Err(Fault::Mismatch);
        }
        let term =
            if op == BinaryOp::Union { ev.terms.union(&terms) } else { ev.terms.intersect(&terms) };
        return Ok(Value::Var(term, sets.value_type.present()));
    }
    if op == BinaryOp::Union && sets.value_type.base == Base::Set {
        let each: Vec<IntSet> =
            sets.cells.iter().map(|it| ev.possible_members(it)).collect::<Res<_>>()?;
        ev.spend(each.iter().map(|it| 1 + it.ranges().len()).sum())?;
        let ranges = each.iter().flat_map(|it| it.ranges()).copied();
        return Ok(Value::set(IntSet::from_ranges(ranges), sets.value_type.tag));
    }
    rest.iter().try_fold(first.clone(), |all, set| ev.set_operation(op, &all, set))
}
