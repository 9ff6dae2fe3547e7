//! The shape and the order of arrays.

use std::cmp::Ordering;

use itertools::Itertools;
use smallvec::smallvec;

use super::{Builtin, exactly, only};
use crate::language::ground::eval::compare::order;
use crate::language::ground::eval::value::Extents;
use crate::language::ground::eval::{Array, Evaluator, Extent, Fault, Res, Value};

pub(super) fn find(name: &str) -> Option<Builtin> {
    /// The function for the axis that the name has as a digit.
    macro_rules! along {
        ($function:ident, $digit:expr) => {
            [
                $function::<0>,
                $function::<1>,
                $function::<2>,
                $function::<3>,
                $function::<4>,
                $function::<5>,
            ]
            .get($digit.parse::<usize>().ok()?.checked_sub(1)?)
            .map(|&function| function as Builtin)
        };
    }
    if let Some(rest) = name.strip_prefix("index_set_") {
        return along!(index_set, rest.split_once("of")?.0);
    } else if let Some(digit) = name.strip_prefix("select_from_index_") {
        return along!(select, digit);
    } else if let Some(digit) = name.strip_prefix("concat_index_") {
        return along!(concat, digit);
    }
    Some(match name {
        "index_set" => index_set::<0>,
        "length" => |ev, args| Ok(Value::int(ev.as_array(only(args)?)?.cells.len() as i64)),
        "array1d" | "array2d" | "array3d" | "array4d" | "array5d" | "array6d" => reshape,
        "arrayXd" => |ev, args| {
            let [model, cells] = exactly(args)?;
            let extents = ev.as_array(model)?.extents.clone();
            with_extents(ev, cells, extents)
        },
        "slice_1d" | "slice_2d" | "slice_3d" | "slice_4d" | "slice_5d" | "slice_6d" => slice,
        "row" => |ev, args| line(ev, args, 0),
        "col" => |ev, args| line(ev, args, 1),
        "element" => |ev, args| match args.split_last() {
            Some((Value::Array(array), indices)) => ev.access(array, indices),
            _ => Err(Fault::Mismatch),
        },
        "reverse" => |ev, args| {
            let array = ev.as_array(only(args)?)?;
            ev.reserve(array.cells.len())?;
            let cells = array.cells.iter().rev().cloned().collect_vec();
            Ok(Array::value(array.extents.clone(), cells.into(), array.value_type))
        },
        "sort" => |ev, args| sort_by(ev, only(args)?, only(args)?),
        "sort_by" => |ev, args| exactly(args).and_then(|[array, keys]| sort_by(ev, array, keys)),
        "arg_sort" => |ev, args| {
            let indices = index_set::<0>(ev, args)?;
            sort_by(ev, &indices, &args[0])
        },
        "set2array" | "set2iter" => |ev, args| ev.as_array(only(args)?).map(Value::Array),
        "array2set" => |ev, args| {
            let array = ev.as_array(only(args)?)?;
            ev.spend(array.cells.len())?;
            ev.set_of(&array.cells)
        },
        "index_sets_agree" => |ev, args| {
            let [a, b] = exactly(args)?;
            Ok(Value::Bool(ev.as_array(a)?.same_indices(&ev.as_array(b)?.extents)))
        },
        _ => return None,
    })
}

fn index_set<const AXIS: usize>(ev: &mut Evaluator, args: &[Value]) -> Res<Value> {
    let array = ev.as_array(only(args)?)?;
    let empty = array.cells.is_empty().then_some(Extent::from_one(0));
    let extent = array.extents.get(AXIS).copied().or(empty).ok_or(Fault::Mismatch)?;
    Ok(Value::set(extent.indices(), extent.tag))
}

fn reshape(ev: &mut Evaluator, args: &[Value]) -> Res<Value> {
    let (cells, sets) = args.split_last().ok_or(Fault::Mismatch)?;
    let extents = match sets {
        [] => smallvec![Extent::from_one(ev.as_array(cells)?.cells.len())],
        _ => sets.iter().map(|set| ev.extent(set)).collect::<Res<_>>()?,
    };
    with_extents(ev, cells, extents)
}

fn with_extents(ev: &mut Evaluator, cells: &Value, extents: Extents) -> Res<Value> {
    let array = ev.as_array(cells)?;
    let (wanted, given) = (Extent::cells(&extents), array.cells.len());
    if wanted != given {
        return Err(ev.invalid(format!("these index sets need {wanted} elements, not {given}")));
    }
    Ok(array.reshaped(extents))
}

fn slice(ev: &mut Evaluator, args: &[Value]) -> Res<Value> {
    let [array, parts, sets @ ..] = args else { return Err(Fault::Mismatch) };
    let (array, parts) = (ev.as_array(array)?, ev.as_array(parts)?);
    let cells = ev.access(&array, &parts.cells)?;
    reshape(ev, &[sets, &[cells]].concat())
}

/// The cells of an array in stretches: one for each combination of indices before `axis`.
fn stretches(array: &Array, axis: usize) -> impl Iterator<Item = &[Value]> {
    let (before, rest) = array.extents.split_at(axis);
    let length = Extent::cells(rest);
    (0..Extent::cells(before)).map(move |at| &array.cells[at * length..][..length])
}

/// A range keeps its indices, and any other selection is numbered from 1.
fn select<const AXIS: usize>(ev: &mut Evaluator, args: &[Value]) -> Res<Value> {
    let [Value::Array(array), Value::Set(chosen, _)] = args else { return Err(Fault::Mismatch) };
    if !chosen.is_finite() {
        return Err(Fault::Mismatch);
    }
    let extent = *array.extents.get(AXIS).ok_or(Fault::Mismatch)?;
    let offsets: Option<Vec<usize>> = chosen.iter().map(|index| extent.offset(index)).collect();
    let offsets =
        offsets.ok_or_else(|| ev.undefined("this selects an index that the array lacks"))?;
    let (mut extents, width) = (array.extents.clone(), Extent::cells(&array.extents[AXIS + 1..]));
    extents[AXIS] = Extent::from_one(offsets.len());
    if let [(low, _)] = chosen.ranges() {
        extents[AXIS].low = *low;
    }
    ev.reserve(Extent::cells(&extents).max(Extent::cells(&extents[..AXIS])))?;
    let parts = stretches(array, AXIS)
        .flat_map(|all| offsets.iter().flat_map(move |at| &all[at * width..][..width]));
    Ok(Array::value(extents, parts.cloned().collect_vec().into(), array.value_type))
}

fn concat<const AXIS: usize>(ev: &mut Evaluator, args: &[Value]) -> Res<Value> {
    let [first, second] = exactly(args)?;
    let (first, second) = (ev.as_array(first)?, ev.as_array(second)?);
    let added = *second.extents.get(AXIS).ok_or(Fault::Mismatch)?;
    let mut extents = first.extents.clone();
    let own = std::mem::replace(extents.get_mut(AXIS).ok_or(Fault::Mismatch)?, added);
    if !second.same_indices(&extents) {
        return Err(ev.invalid("the arrays that are joined differ in another index set"));
    }
    extents[AXIS] = Extent::from_one(own.len.saturating_add(added.len));
    ev.reserve(Extent::cells(&extents).max(Extent::cells(&extents[..AXIS])))?;
    let cells = stretches(&first, AXIS).interleave(stretches(&second, AXIS)).flatten();
    ev.array(extents, cells.cloned().collect())
}

/// The row or column of a matrix whose index on `axis` is given.
fn line(ev: &mut Evaluator, args: &[Value], axis: usize) -> Res<Value> {
    let [matrix, index] = exactly(args)?;
    let whole = Value::set(crate::base::IntSet::all(), crate::language::ground::eval::Tag::ANY);
    let mut indices = [whole.clone(), whole];
    indices[axis] = index.clone();
    let matrix = ev.as_array(matrix)?;
    ev.access(&matrix, &indices)
}

/// Stable, by keys that are parameters.
fn sort_by(ev: &mut Evaluator, array: &Value, keys: &Value) -> Res<Value> {
    let (array, keys) = (ev.as_array(array)?, ev.as_array(keys)?);
    if keys.value_type.is_var || keys.cells.iter().any(|key| order(key, &keys.cells[0]).is_none()) {
        return Err(Fault::Mismatch);
    }
    if keys.cells.len() != array.cells.len() {
        return Err(ev.invalid("the array and its keys differ in length"));
    }
    ev.reserve(array.cells.len())?;
    let pairs = array.cells.iter().zip(keys.cells.iter());
    let sorted = pairs.sorted_by(|a, b| order(a.1, b.1).unwrap_or(Ordering::Equal));
    ev.list(sorted.map(|pair| pair.0.clone()).collect())
}
