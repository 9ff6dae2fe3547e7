//! A parameter's value as a list of integers, with MiniZinc text that gives that list on any data.
//!
//! `[{1, 2}, {}]` is the list `[2, 1, 2, 0]`: each set's size, and then the ends of its ranges.
//! Guards take a digest of such lists where the data is too long to repeat.

use std::sync::Arc;

use itertools::Itertools;

use super::eval::{Array, Base, Tag, Value};
use crate::base::IntSet;
use crate::language::term::TermId;

/// MiniZinc takes about a second for the digest of each 100,000 numbers, so longer data gets none.
const MOST_NUMBERS: usize = 2_000_000;

/// The position of the member `v_` in its enum. MiniZinc 2.10 deprecates using a member as a number,
/// and 2.6 has no `enum2int`.
pub(crate) const POSITION: &str = "card(min(enum_of(v_))..v_)";

/// What the text of some [`Numbers`] stands for. The texts of one form can be joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Form {
    Integer,
    /// A one-dimensional array, which need not start at 1. Its text may bind `n_`, `s_` and `v_`.
    Integers,
    Booleans,
    /// An array of members of the enum at this position.
    Members(usize),
    Set,
    Sets,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Numbers {
    pub form: Form,
    pub text: String,
    pub values: Arc<[i64]>,
}

impl Numbers {
    pub fn of_integer(text: String, value: i64) -> Numbers {
        Numbers { form: Form::Integer, text, values: [value].into() }
    }
}

/// All that tells the value from others of its declaration. `None` for floats, strings, optional
/// values and records.
pub(super) fn numbers(name: &str, value: &Value, declares_its_shape: bool) -> Option<Vec<Numbers>> {
    match value {
        Value::Bool(value) => {
            Some(vec![Numbers::of_integer(format!("bool2int({name})"), (*value).into())])
        }
        &Value::Int(value, Tag::INT) if is_finite(value) => {
            Some(vec![Numbers::of_integer(name.to_owned(), value)])
        }
        Value::Set(_, Tag::INT) => {
            let values = of_cells(name, std::slice::from_ref(value))?.values;
            Some(vec![Numbers { form: Form::Set, text: name.to_owned(), values }])
        }
        Value::Set(..) => Some(vec![of_cells(&format!("[{name}]"), std::slice::from_ref(value))?]),
        Value::Array(array)
            if !array.value_type.optional && array.value_type.base != Base::Other =>
        {
            let is_list = matches!(array.extents[..], [only] if only.tag == Tag::INT);
            let list = if is_list { name.to_owned() } else { format!("array1d({name})") };
            let mut all = if declares_its_shape { Vec::new() } else { index_sets(name, array)? };
            if !array.cells.is_empty() {
                all.push(of_cells(&list, &array.cells)?);
            }
            Some(all)
        }
        _ => None,
    }
}

/// For an array that the data fills with the model's variables: the position of each among `all`,
/// which are the cells of the array `list`. MiniZinc has no quicker way to tell variables apart.
pub(super) fn positions(name: &str, value: &Value, list: &str, all: &[TermId]) -> Option<Numbers> {
    let Value::Array(array) = value else { return None };
    let position = |cell: &Value| match cell {
        Value::Var(term, _) => {
            all.iter().positions(|it| it == term).exactly_one().ok().map(|at| at as i64 + 1)
        }
        _ => None,
    };
    if array.cells.len().saturating_mul(all.len()) > MOST_NUMBERS {
        return None;
    }
    let text =
        format!("[n_ | s_ = {list}, v_ in {name}, n_ in index_set(s_) where is_same(v_, s_[n_])]");
    Some(Numbers {
        form: Form::Integers,
        text,
        values: array.cells.iter().map(position).collect::<Option<_>>()?,
    })
}

fn index_sets(name: &str, array: &Array) -> Option<Vec<Numbers>> {
    let rank = array.extents.len();
    let each = (1..).zip(&array.extents).map(|(axis, extent)| {
        let which = if rank == 1 { String::new() } else { format!("_{axis}of{rank}") };
        let mut values = Vec::new();
        push_set(&mut values, &IntSet::range(extent.low, extent.high()), false)?;
        let text = format!("index_set{which}({name})");
        (rank <= 6 && extent.tag == Tag::INT).then(|| Numbers {
            form: Form::Set,
            text,
            values: values.into(),
        })
    });
    each.collect()
}

/// `list` is a one-dimensional array of `cells`, which are not none.
fn of_cells(list: &str, cells: &[Value]) -> Option<Numbers> {
    let tags = cells.iter().map(|cell| match cell {
        Value::Int(_, tag) | Value::Set(_, tag) => *tag,
        _ => Tag::BOOL,
    });
    let tag = tags.reduce(Tag::join)?;
    let is_enum = tag.enum_position().is_some();
    let (form, text) = match (&cells[0], tag) {
        (Value::Bool(_), _) => (Form::Booleans, list.to_owned()),
        (Value::Int(..), Tag::INT) => (Form::Integers, list.to_owned()),
        (Value::Int(..), _) => (Form::Members(tag.enum_position()?), list.to_owned()),
        (Value::Set(..), Tag::INT) => (Form::Sets, list.to_owned()),
        (Value::Set(..), _) if is_enum => (
            Form::Integers,
            format!("[n_ | s_ in {list}, n_ in [card(s_)] ++ [{POSITION} | v_ in s_]]"),
        ),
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
    Some(Numbers { form, text, values: values.into() })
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
