//! The table of MiniZinc's global constraints and library functions: one row each, with its
//! signatures, its meaning and the symmetries that it respects.
//!
//! Symmetry is found in the terms, so a global is built in a form that shows all of its own.

mod arrays;
mod automata;
mod boxes;
mod call;
mod channels;
mod circuits;
mod counting;
mod distinct;
mod floats;
mod graphs;
mod meter;
mod order;
mod packing;
mod parts;
mod regex;
mod row;
mod rule;
mod scheduling;
mod sets;
mod table;
#[cfg(test)]
pub(crate) mod tests;

use std::sync::LazyLock;

pub(crate) use call::{BuildError, Built, Operand};
pub(crate) use circuits::one_round_trip;
pub(crate) use meter::Meter;
pub(crate) use row::{Form, Row};
pub(crate) use rule::{Axes, Place, Rule, Sort};
use rustc_hash::FxHashMap;

use crate::language::term::Terms;

/// The rows under their headings.
const FAMILIES: &[(&str, &[Row])] = &[
    ("Equal and distinct values", distinct::ROWS),
    ("Counting", counting::ROWS),
    ("Order", order::ROWS),
    ("Arrays", arrays::ROWS),
    ("Channels", channels::ROWS),
    ("Sets", sets::ROWS),
    ("Loads and sums", packing::ROWS),
    ("Scheduling", scheduling::ROWS),
    ("Boxes", boxes::ROWS),
    ("Tables", table::ROWS),
    ("Automata", automata::ROWS),
    ("Circuits", circuits::ROWS),
    ("Graphs", graphs::ROWS),
    ("Floats", floats::ROWS),
];

pub(crate) fn rows() -> impl Iterator<Item = &'static Row> {
    FAMILIES.iter().flat_map(|family| family.1)
}

/// The row with this name or other spelling, or with the name that FlatZinc gives it.
pub(crate) fn lookup(name: &str) -> Option<&'static Row> {
    static BY_NAME: LazyLock<FxHashMap<&str, &Row>> = LazyLock::new(|| {
        rows().flat_map(|row| row.spellings().map(move |name| (name, row))).collect()
    });
    BY_NAME.get(name.strip_prefix("fzn_").unwrap_or(name)).copied()
}

/// The value of a call to the global `name`. If `meter` runs out, the call is unsupported.
pub(crate) fn build_within(
    terms: &mut Terms,
    name: &str,
    args: &[Operand],
    meter: &mut Meter,
) -> Result<Built, BuildError> {
    let row = lookup(name).ok_or_else(|| BuildError::new("the library has no such function"))?;
    call::Call::new(terms, row, args, meter)?.build()
}
