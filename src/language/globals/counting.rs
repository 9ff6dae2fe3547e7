//! Globals that count values. A count is a sum of equalities, as a modeller would write it.

use itertools::Itertools;

use super::call::{Call, Outcome};
use super::packing::{loads, windows_within};
use super::parts::{all_within, at_most, has_optional, same_entries, sum};
use super::row::{form, function, row};
use super::{Built, Form, Row};
use crate::base::IntSet;
use crate::language::term::{Kind, TermId, Terms};

const COUNTED: &[&str] = &["bool", "$$E", "opt $$E", "float", "set of $$E"];
const COVERED: &[&str] = &["$$E", "opt $$E", "set of $$E"];

const fn compared(build: fn(&mut Call) -> Outcome) -> Form {
    form("array[$X] of var @: xs, var @: value, var int: n", "[*]v v _", build).of(COUNTED)
}

const fn bounded(build: fn(&mut Call) -> Outcome) -> Form {
    form("int: n, array[$X] of var @: xs, @: value", "_ [*]v v", build).of(&["$$E", "set of $$E"])
}

const fn cardinalities<const CLOSED: bool>() -> [Form; 3] {
    [
        form(
            "array[$X] of var @: xs, array[$Y] of $$E: cover, array[$Y] of var int: count",
            "[*]v [c]v [c]_",
            |call| {
                let (counts, allowed) = cover_counts(call, CLOSED)?;
                let equal = same_entries(call.terms, &counts, call.entries(2));
                let fitting = repeats_fit(call, call.entries(2));
                Ok(call.terms.and(&[allowed, equal, fitting]))
            },
        )
        .of(COVERED),
        form(
            "array[$X] of var @: xs, array[$Y] of $$E: cover, array[$Y] of int: lower_bound, \
             array[$Y] of int: upper_bound",
            "[*]v [c]v [c]_ [c]_",
            |call| {
                let (counts, allowed) = cover_counts(call, CLOSED)?;
                let fitting = if CLOSED { least_counts_fit(call) } else { TermId::TRUE };
                let bounds = call.ints(2)?.into_iter().zip(call.ints(3)?);
                let within = call.all(bounds.zip(counts), |terms, ((low, high), count)| {
                    terms.in_set(count, &IntSet::range(low, high))
                });
                Ok(call.terms.and(&[allowed, within, fitting]))
            },
        )
        .of(COVERED),
        function(
            "array[$X] of var @: xs, array[$Y] of $$E: cover -> array[$Y] of var int",
            "[*]v [c]v -> [c]_",
            |call| {
                let (counts, allowed) = cover_counts(call, CLOSED)?;
                let both = [allowed, repeats_fit(call, &counts)];
                Ok(Built::array(call.axes(1), counts).only_if(call.terms.and(&both)))
            },
        )
        .of(&["$$E", "opt $$E"]),
    ]
}

pub(super) const ROWS: &[Row] = &[
    row(
        "count",
        "`value` occurs `n` times in `xs`.",
        &[
            compared(|call| compare(call, Terms::eq)),
            form("array[$X] of var @: xs, var @: value -> var int", "[*]v v -> _", |call| {
                Ok(count(call, call.entries(0), call.term(1)))
            })
            .of(COUNTED),
        ],
    )
    .or("count_eq")
    .builtin(),
    row(
        "count_neq",
        "`n` is not the number of times that `value` occurs in `xs`.",
        &[compared(|call| compare(call, Terms::ne))],
    ),
    row(
        "count_leq",
        "`value` occurs at least `n` times in `xs`.",
        &[compared(|call| compare(call, Terms::le))],
    ),
    row(
        "count_lt",
        "`value` occurs more than `n` times in `xs`.",
        &[compared(|call| compare(call, Terms::lt))],
    ),
    row(
        "count_geq",
        "`value` occurs at most `n` times in `xs`.",
        &[compared(|call| compare(call, |terms, bound, count| terms.le(count, bound)))],
    ),
    row(
        "count_gt",
        "`value` occurs fewer than `n` times in `xs`.",
        &[compared(|call| compare(call, |terms, bound, count| terms.lt(count, bound)))],
    ),
    row(
        "at_least",
        "`value` occurs `n` times or more in `xs`.",
        &[bounded(|call| bound(call, Terms::le))],
    )
    .or("atleast at_least_int at_least_set"),
    row(
        "at_most",
        "`value` occurs `n` times or fewer in `xs`.",
        &[bounded(|call| bound(call, |terms, bound, count| terms.le(count, bound)))],
    )
    .or("atmost at_most_int at_most_set"),
    row("exactly", "`value` occurs `n` times in `xs`.", &[bounded(|call| bound(call, Terms::eq))])
        .or("exactly_int exactly_set"),
    row(
        "among",
        "`n` entries of `xs` are in `values`.",
        &[
            form("var int: n, array[$X] of var $$E: xs, set of $$E: values", "_ [*]v v", |call| {
                let hits = hits(call, 1, 2);
                let count = sum(call.terms, &hits);
                Ok(call.terms.eq(call.term(0), count))
            }),
            form("array[$X] of var $$E: xs, set of $$E: values -> var int", "[*]v v -> _", |call| {
                let hits = hits(call, 0, 1);
                Ok(sum(call.terms, &hits))
            }),
        ],
    ),
    row(
        "sliding_among",
        "In each run of `window_size` entries of `xs`, between `low` and `up` are in `values`.",
        &[form(
            "int: low, int: up, int: window_size, array[$X] of var $$E: xs, @: values",
            "_ _ _ [..]v v",
            |call| {
                let hits = hits(call, 3, 4);
                windows_within(call, &hits)
            },
        )
        .of(&["set of $$E", "bool"])],
    ),
    row(
        "global_cardinality",
        "`cover[i]` occurs in `xs` `count[i]` times, or between `lower_bound[i]` and `upper_bound[i]` times.",
        &cardinalities::<false>(),
    )
    .or("global_cardinality_low_up"),
    row(
        "global_cardinality_closed",
        "As `global_cardinality`, and `xs` holds no value outside `cover`.",
        &cardinalities::<true>(),
    )
    .or("global_cardinality_low_up_closed"),
    row(
        "distribute",
        "`cover[i]` occurs `count[i]` times in `xs`.",
        &[
            form(
                "array[$Y] of var int: count, array[$Y] of var $$E: cover, \
                 array[$X] of var $$E: xs",
                "[c]_ [c]v [*]v",
                |call| {
                    let counts = occurrences(call, 2, 1);
                    Ok(same_entries(call.terms, &counts, call.entries(0)))
                },
            ),
            function(
                "array[$Y] of var $$E: cover, array[$X] of var $$E: xs -> array[$Y] of var int",
                "[c]v [*]v -> [c]_",
                |call| Ok(Built::array(call.axes(0), occurrences(call, 1, 0))),
            ),
        ],
    ),
];

type Relation = fn(&mut Terms, TermId, TermId) -> TermId;

fn count(call: &mut Call, entries: &[TermId], value: TermId) -> TermId {
    call.charge_comparing(value, entries.len());
    call.total(entries, |terms, &entry| terms.eq(entry, value))
}

/// Relates the last argument to the count that the first two ask for.
fn compare(call: &mut Call, relation: Relation) -> Outcome {
    let count = count(call, call.entries(0), call.term(1));
    Ok(relation(call.terms, call.term(2), count))
}

/// Relates the first argument to the count that the last two ask for.
fn bound(call: &mut Call, relation: Relation) -> Outcome {
    let count = count(call, call.entries(1), call.term(2));
    Ok(relation(call.terms, call.term(0), count))
}

/// For each entry of `array`, whether it is the value `wanted` or is in that set.
fn hits(call: &mut Call, array: usize, wanted: usize) -> Vec<TermId> {
    let wanted = call.term(wanted);
    call.charge_holes(&call.terms.possible(wanted), call.entries(array).len());
    call.each(call.entries(array), |terms, &entry| match terms.kind(wanted) {
        Kind::Set => terms.member(entry, wanted),
        _ => terms.eq(entry, wanted),
    })
}

fn occurrences(call: &mut Call, array: usize, values: usize) -> Vec<TermId> {
    let entries = call.entries(array);
    loads(call, entries, &vec![1; entries.len()], call.entries(values))
}

/// How often each value of the cover occurs, and that no other does if the cover is `closed`.
fn cover_counts(call: &mut Call, closed: bool) -> Outcome<(Vec<TermId>, TermId)> {
    let cover: IntSet = call.ints(1)?.into_iter().collect();
    let limited = if closed { call.entries(0) } else { &[] };
    Ok((occurrences(call, 0, 1), all_within(call, limited, &cover)))
}

/// MiniZinc lets the counts of integers add up to no more than the length of the array. That says
/// something only when the cover repeats a value.
fn repeats_fit(call: &mut Call, counts: &[TermId]) -> TermId {
    let entries = call.entries(0);
    let of_sets = entries.iter().any(|&entry| call.terms.kind(entry) == Kind::Set);
    if of_sets || call.entries(1).iter().all_unique() {
        return TermId::TRUE;
    }
    let counted = sum(call.terms, counts);
    at_most(call.terms, counted, entries.len() as i64)
}

/// MiniZinc asks the same of the lower bounds of a closed cover, unless entries are optional.
fn least_counts_fit(call: &mut Call) -> TermId {
    if has_optional(call.terms, call.entries(0)) {
        return TermId::TRUE;
    }
    repeats_fit(call, call.entries(2))
}
