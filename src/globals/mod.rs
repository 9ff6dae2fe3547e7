//! The table of MiniZinc's global constraints and library functions: one row each, with its
//! signatures, its meaning and the symmetries that it respects.
//!
//! Symmetry is found in the terms, so a global is built in a form that shows all of its own.

mod call;
mod distinct;
mod files;
mod row;
mod rule;

use std::sync::LazyLock;

pub(crate) use call::{BuildError, Built, Operand};
pub(crate) use files::{is_library_file, provided_by};
pub(crate) use row::{Form, Row};
pub(crate) use rule::{Axes, Place, Rule, Sort};
use rustc_hash::FxHashMap;

use crate::term::Terms;

/// The rows under their headings.
const FAMILIES: &[(&str, &[Row])] = &[("Distinct values", distinct::ROWS)];

pub(crate) fn rows() -> impl Iterator<Item = &'static Row> {
    FAMILIES.iter().flat_map(|family| family.1)
}

/// The row with this name or other spelling.
pub(crate) fn lookup(name: &str) -> Option<&'static Row> {
    static BY_NAME: LazyLock<FxHashMap<&str, &Row>> = LazyLock::new(|| {
        rows().flat_map(|row| row.spellings().map(move |name| (name, row))).collect()
    });
    BY_NAME.get(name).copied()
}

/// The value of a call to the global `name`.
pub(crate) fn build(terms: &mut Terms, name: &str, args: &[Operand]) -> Result<Built, BuildError> {
    let row = lookup(name).ok_or_else(|| BuildError::new("the library has no such function"))?;
    let ranks: Vec<usize> = args.iter().map(Operand::rank).collect();
    let form = row.form(&ranks).ok_or_else(|| {
        BuildError::new(format!("the arguments fit no signature of `{}`", row.name))
    })?;
    call::Call::new(terms, form, args).build()
}
