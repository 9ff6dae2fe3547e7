//! Globals about equal and distinct values.

use itertools::Itertools;

use super::Row;
use super::call::{Call, Outcome};
use super::parts::{all, at_most, has_optional, pairs};
use super::row::{form, row};
use crate::base::IntSet;
use crate::language::term::{ABSENT, Kind, TermId, Terms};

pub(super) const ROWS: &[Row] = &[
    row(
        "all_different",
        "No two entries of `xs` are equal, unless they are absent or in `except`.",
        &[
            form("array[$X] of var @: xs", "[*]v", |call| {
                Ok(distinct(call, call.entries(0), IntSet::empty()))
            })
            .of(&["$$E", "opt $$E", "set of $$E"]),
            form("array[$X] of var $$E: xs, set of $$E: except", "[*]v v", distinct_except),
        ],
    )
    .or("alldifferent all_different_int all_different_set"),
    row(
        "all_different_except",
        "No two entries of `xs` are equal, unless they are in `except`.",
        &[form("array[$X] of var $$E: xs, set of $$E: except", "[*]v v", distinct_except)],
    )
    .or("alldifferent_except"),
    row(
        "all_different_except_0",
        "No two entries of `xs` are equal, unless they are 0.",
        &[form("array[$X] of var int: xs", "[*]0", |call| {
            Ok(distinct(call, call.entries(0), IntSet::single(0)))
        })],
    )
    .or("alldifferent_except_0"),
    row(
        "all_equal",
        "The entries of `xs` have one value.",
        &[form("array[$X] of var @: xs", "[*]v", all_equal).of(&["$$E", "set of $$E"])],
    )
    .or("all_equal_int all_equal_set"),
    row(
        "nvalue",
        "`xs` holds `n` distinct values.",
        &[
            form("var int: n, array[$X] of var @: xs", "_ [*]v", |call| {
                let count = nvalue(call.terms, call.entries(1));
                Ok(call.terms.eq(call.term(0), count))
            })
            .of(&["$$E", "opt $$E"]),
            form("array[$X] of var @: xs -> var int", "[*]v -> _", |call| {
                Ok(nvalue(call.terms, call.entries(0)))
            })
            .of(&["$$E", "opt $$E"]),
        ],
    ),
    row(
        "member",
        "`y` occurs in `x`.",
        &[
            form("array[$X] of var @: x, var @: y", "[*]v v", |call| {
                let wanted = call.term(1);
                call.charge_comparing(wanted, call.entries(0).len());
                Ok(call.any(call.entries(0), |terms, &entry| terms.eq(entry, wanted)))
            })
            .of(&["bool", "$$E", "float", "set of $$E"]),
            form("var set of $$E: x, var $$E: y", "v v", |call| {
                Ok(call.terms.member(call.term(1), call.term(0)))
            }),
        ],
    )
    .or("member_bool member_int member_float member_set set_member"),
];

pub(super) fn distinct(call: &mut Call, entries: &[TermId], mut except: IntSet) -> TermId {
    if has_optional(call.terms, entries) {
        except = except.union(&IntSet::single(ABSENT));
    }
    // Each entry that is not fixed is tested against those that are, and against `except`.
    let taken = entries.iter().filter_map(|&entry| call.terms.as_int(entry)).collect_vec();
    let open = entries.len() - taken.len();
    if !(call.charge_holes(&IntSet::from_iter(taken), open) && call.charge_holes(&except, open)) {
        return TermId::FALSE;
    }
    call.terms.all_different_except(entries, &except)
}

fn distinct_except(call: &mut Call) -> Outcome {
    let except = call.set(1)?;
    Ok(distinct(call, call.entries(0), except))
}

fn all_equal(call: &mut Call) -> Outcome {
    let entries = call.entries(0);
    let pairwise = call.affords(&[entries.len(), entries.len(), 40]);
    let terms = &mut *call.terms;
    if let Some(&fixed) = entries.iter().find(|&&entry| terms.is_constant(entry)) {
        return Ok(call.all(entries, |terms, &entry| terms.eq(entry, fixed)));
    }
    Ok(if pairwise {
        all(terms, pairs(entries), |terms, (&a, &b)| terms.eq(a, b))
    } else if terms.kind(entries[0]) == Kind::Set {
        let (in_some, in_all) = (terms.union(entries), terms.intersect(entries));
        terms.eq(in_some, in_all)
    } else {
        let count = terms.nvalue(entries);
        at_most(terms, count, 1)
    })
}

fn nvalue(terms: &mut Terms, entries: &[TermId]) -> TermId {
    if !has_optional(terms, entries) {
        return terms.nvalue(entries);
    }
    let with_absent = [entries, &[terms.int(ABSENT)]].concat();
    let count = terms.nvalue(&with_absent);
    terms.weighted_sum([(1, count)], -1)
}
