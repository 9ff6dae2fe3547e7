//! A parameter's value as a list of integers, with MiniZinc text that gives that list on any data.
//!
//! `[{1, 2}, {}]` is the list `[2, 1, 2, 0]`: each set's size, and then the ends of its ranges.
//! Guards take a digest of such lists where the data is too long to repeat.

use std::sync::Arc;

use super::eval::{Base, Tag, Value};
use crate::base::IntSet;

/// MiniZinc computes a digest once for each inserted item, so longer data gets none.
const MOST_NUMBERS: usize = 200_000;

/// Among values of one type and shape, no list is the start of another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Numbers {
    /// A one-dimensional array of integers. It binds `n_`, `s_` and `v_`.
    pub text: String,
    pub values: Arc<[i64]>,
    /// The number of cells of an array.
    pub length: Option<usize>,
}

/// `None` for a single number, and for floats, strings, optional values and records.
pub(super) fn numbers(name: &str, value: &Value) -> Option<Numbers> {
    let (list, cells, length) = match value {
        Value::Set(..) => (format!("[{name}]"), std::slice::from_ref(value), None),
        Value::Array(array)
            if !array.value_type.optional
                && array.value_type.base != Base::Other
                && array.extents.len() <= 6 =>
        {
            (name.to_owned(), &array.cells[..], Some(array.cells.len()))
        }
        _ => return None,
    };
    let tags = cells.iter().map(|cell| match cell {
        Value::Int(_, tag) | Value::Set(_, tag) => *tag,
        _ => Tag::BOOL,
    });
    let tag = tags.reduce(Tag::join)?;
    let is_enum = tag.enum_position().is_some();
    // MiniZinc 2.10 deprecates using a member as a number, and 2.6 has no `enum2int`.
    let position = "card(min(enum_of(v_))..v_)";
    let text = match (&cells[0], tag) {
        (Value::Bool(_), _) => format!("[bool2int(v_) | v_ in {list}]"),
        (Value::Int(..), Tag::INT) => format!("array1d({list})"),
        (Value::Int(..), _) if is_enum => format!("[{position} | v_ in {list}]"),
        (Value::Set(..), Tag::INT) => {
            format!("[v_ | s_ in {list}, v_ in [card(s_)] ++ set_to_ranges(s_)]")
        }
        (Value::Set(..), _) if is_enum => {
            format!("[n_ | s_ in {list}, n_ in [card(s_)] ++ [{position} | v_ in s_]]")
        }
        _ => return None,
    };
    let mut values = Vec::new();
    for cell in cells {
        match cell {
            Value::Set(members, _) => push_set(&mut values, members, is_enum)?,
            _ => values.push(cell.as_int().filter(|&it| is_finite(it))?),
        }
        if values.len() > MOST_NUMBERS {
            return None;
        }
    }
    Some(Numbers { text, values: values.into(), length })
}

fn is_finite(number: i64) -> bool {
    number != i64::MIN && number != i64::MAX
}

fn push_set(values: &mut Vec<i64>, members: &IntSet, is_enum: bool) -> Option<()> {
    let ends = members.ranges().iter().flat_map(|&(low, high)| [low, high]);
    if !ends.clone().all(is_finite) {
        return None;
    }
    values.push(members.len().try_into().ok()?);
    match is_enum {
        true => values.extend(members.iter().take(MOST_NUMBERS)),
        false => values.extend(ends),
    }
    Some(())
}
