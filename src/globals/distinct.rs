//! Globals about equal and distinct values.

use super::Row;
use super::row::{form, row};
use crate::base::IntSet;

pub(super) const ROWS: &[Row] = &[
    row(
        "all_different",
        "No two entries of `x` are equal.",
        &[form("array[$X] of var @: x", "[*]v", |call| {
            Ok(call.terms.all_different(call.entries(0)).into())
        })
        .of(&["$$E", "opt $$E", "set of $$E"])],
    )
    .or("alldifferent all_different_int all_different_set"),
    row(
        "all_different_except_0",
        "No two entries of `x` are equal, unless they are 0.",
        &[form("array[$X] of var int: x", "[*]0", |call| {
            Ok(call.terms.all_different_except(call.entries(0), &IntSet::single(0)).into())
        })],
    )
    .or("alldifferent_except_0"),
    row(
        "nvalue",
        "`n` is the number of distinct values in `x`.",
        &[
            form("var int: n, array[$X] of var $$E: x", "_ [*]v", |call| {
                let count = call.terms.nvalue(call.entries(1));
                Ok(call.terms.eq(call.entries(0)[0], count).into())
            }),
            form("array[$X] of var $$E: x -> var int", "[*]v -> _", |call| {
                Ok(call.terms.nvalue(call.entries(0)).into())
            }),
        ],
    ),
];
