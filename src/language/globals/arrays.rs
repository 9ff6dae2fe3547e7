//! Globals that read, search, sort and update arrays.

use std::ops::Range;

use itertools::Itertools;

use super::call::{Call, Line, Outcome};
use super::parts::{all_within, as_float, each, entries_at, is, named, present, same_entries};
use super::row::{form, function, row};
use super::{BuildError, Built, Form, Row};
use crate::base::IntSet;
use crate::language::term::{ABSENT, Kind, TermId, Terms};

const ENTRIES: &[&str] = &["$$T", "float", "set of $$T"];
const NUMBERS: &[&str] = &["$$T", "float"];
const COMPARED: &[&str] = &["bool", "int", "float", "opt bool", "opt int"];
const SOUGHT: &[&str] = &["bool", "$$T", "float", "opt $$T"];

const GREATEST: bool = true;
const LEAST: bool = false;

const fn extreme<const IS_GREATEST: bool>() -> Form {
    let signature = match IS_GREATEST {
        true => "var @: max_value, array[$X] of var @: xs",
        false => "var @: min_value, array[$X] of var @: xs",
    };
    form(signature, "_ [*]_", |call| {
        let entries = call.entries(1);
        let Some(last) = entries.len().checked_sub(1) else { return Ok(TermId::FALSE) };
        let extreme = ranked(call, entries, if IS_GREATEST { last..last + 1 } else { 0..1 })[0];
        Ok(call.terms.eq(call.term(0), extreme))
    })
    .of(NUMBERS)
}

const fn arg_function<const IS_GREATEST: bool>() -> Form {
    function("array[$$E] of var @: xs -> var $$E", "[_]_ -> _", |call| {
        let index = arg_extreme(call.terms, call.line(0), IS_GREATEST);
        Ok(Built::term(index).only_if(call.terms.boolean(!call.entries(0).is_empty())))
    })
    .of(COMPARED)
}

const fn arg_weak<const IS_GREATEST: bool>() -> Form {
    form("array[$$E] of var opt @: xs -> var opt $$E", "[_]_ -> _", |call| {
        let index = arg_extreme(call.terms, call.line(0), IS_GREATEST);
        let found = call.any(call.entries(0), |terms, &entry| present(terms, entry));
        Ok(index_or_absent(call, found, index))
    })
    .of(&["bool", "int"])
}

const fn arg_predicate<const IS_GREATEST: bool>() -> Form {
    form("array[$$E] of var @: xs, var $$E: idx", "[_]_ _", |call| {
        let index = arg_extreme(call.terms, call.line(0), IS_GREATEST);
        Ok(if call.entries(0).is_empty() {
            TermId::FALSE
        } else {
            call.terms.eq(call.term(1), index)
        })
    })
    .of(&["bool", "int", "float"])
}

pub(super) const ROWS: &[Row] = &[
    row(
        "element",
        "`y` is the entry of `x` at `i`.",
        &[
            form("var $$E: i, array[$$E] of var @: x, var @: y", "i [i]v v", entry_equals).of(&[
                "bool",
                "$$T",
                "float",
                "set of $$T",
            ]),
            function("var $$E: i, array[$$E] of var @: x -> var @", "i [i]v -> v", |call| {
                let (entry, inside) = element(call, 1);
                Ok(Built::term(entry).only_if(inside))
            })
            .of(ENTRIES),
            function(
                "var $$E: i, var $$F: j, array[$$E, $$F] of var @: x -> var @",
                "i j [ij]v -> v",
                |call| {
                    let (entry, inside) = element(call, 2);
                    Ok(Built::term(entry).only_if(inside))
                },
            )
            .of(ENTRIES),
        ],
    )
    .or("element_bool element_int element_float element_set")
    .builtin(),
    row("maximum", "`max_value` is the greatest entry of `xs`.", &[extreme::<GREATEST>()]).or("maximum_int"),
    row("minimum", "`min_value` is the least entry of `xs`.", &[extreme::<LEAST>()]).or("minimum_int"),
    row("arg_max", "The first index of the greatest entry of `xs`.", &[arg_function::<GREATEST>()])
        .builtin(),
    row("arg_min", "The first index of the least entry of `xs`.", &[arg_function::<LEAST>()])
        .builtin(),
    row("arg_max_weak", "As `arg_max`, but absent if all of `xs` is.", &[arg_weak::<GREATEST>()])
        .from("arg_max"),
    row("arg_min_weak", "As `arg_min`, but absent if all of `xs` is.", &[arg_weak::<LEAST>()])
        .from("arg_min"),
    row(
        "maximum_arg",
        "`idx` is the first index of the greatest entry of `xs`.",
        &[arg_predicate::<GREATEST>()],
    )
    .or("maximum_arg_bool maximum_arg_int maximum_arg_float")
    .from("arg_max"),
    row(
        "minimum_arg",
        "`idx` is the first index of the least entry of `xs`.",
        &[arg_predicate::<LEAST>()],
    )
    .or("minimum_arg_bool minimum_arg_int minimum_arg_float")
    .from("arg_min"),
    row(
        "arg_val",
        "The first index at which `xs` holds `value`.",
        &[function("array[$$E] of var @: xs, var @: value -> var $$E", "[_]v v -> _", |call| {
            let (index, found) = search(call);
            Ok(Built::term(index).only_if(found))
        })
        .of(SOUGHT)],
    ),
    row(
        "arg_val_weak",
        "As `arg_val`, but absent if `xs` does not hold `value`.",
        &[form("array[$$E] of var @: xs, var @: value -> var opt $$E", "[_]v v -> _", |call| {
            let (index, found) = search(call);
            Ok(index_or_absent(call, found, index))
        })
        .of(SOUGHT)],
    )
    .from("arg_val"),
    row(
        "sort",
        "`ys` holds the entries of `xs` in ascending order.",
        &[
            form("array[$$X] of var $$E: xs, array[$$Y] of var $$E: ys", "[*]_ [_]_", |call| {
                call.require(
                    call.entries(0).len() == call.entries(1).len(),
                    1,
                    "be as long as `xs`",
                )?;
                let sorted = ranked(call, call.entries(0), 0..call.entries(0).len());
                Ok(same_entries(call.terms, &sorted, call.entries(1)))
            }),
            function("array[$$X] of var @: xs -> array[$$X] of var @", "[*]_ -> [_]_", |call| {
                let sorted = ranked(call, call.entries(0), 0..call.entries(0).len());
                Ok(match call.axes(0) {
                    axes @ [_] => Built::array(axes, sorted),
                    _ => Built::list(sorted),
                })
            })
            .of(NUMBERS),
        ],
    )
    .builtin(),
    row(
        "arg_sort",
        "`permutation` lists the indices of `xs` from its least entry up, the earlier first among equals.",
        &[
            form("array[$$E] of var @: xs, array[int] of var $$E: permutation", "[_]_ [_]_", |call| {
                call.require(
                    call.entries(0).len() == call.entries(1).len(),
                    1,
                    "be as long as `xs`",
                )?;
                let indices = arg_sort(call, call.line(0));
                Ok(same_entries(call.terms, &indices, call.entries(1)))
            })
            .of(NUMBERS),
            function("array[$$E] of var @: xs -> array[int] of var $$E", "[_]_ -> [_]_", |call| {
                Ok(Built::list(arg_sort(call, call.line(0))))
            })
            .of(NUMBERS),
        ],
    )
    .or("arg_sort_int arg_sort_float")
    .builtin(),
    row(
        "write",
        "`O` is `I` with `v` at index `i`.",
        &[
            form(
                "array[$$E] of var $$T: I, var $$E: i, var $$T: v, array[$$E] of var $$T: O",
                "[i]v i v [i]v",
                writes_in_turn,
            ),
            function(
                "array[$$E] of var $$T: I, var $$E: i, var $$T: v -> array[$$E] of var $$T",
                "[i]v i v -> [i]v",
                |call| Ok(Built::array(call.axes(0), overwritten(call))),
            ),
        ],
    ),
    row(
        "writes",
        "`O` is `I` with each `V[j]` at index `P[j]`, all at once.",
        &[
            form(WRITES, "[i]v [j]i [j]v [i]v", |call| Ok(writes_at_once(call, call.entries(3)))),
            function(WRITES_FUNCTION, "[i]v [j]i [j]v -> [i]v", |call| {
                let result = overwritten(call);
                let consistent = all_written(call, &result);
                Ok(Built::array(call.axes(0), result).only_if(consistent))
            }),
        ],
    ),
    row(
        "writes_seq",
        "`O` is `I` with each `V[j]` at index `P[j]`, one after another.",
        &[
            form(WRITES, "[i]v [_]i [_]v [i]v", |call| {
                call.require(
                    call.entries(1).len() == call.entries(2).len(),
                    2,
                    "be as long as `P`",
                )?;
                writes_in_turn(call)
            }),
            function(WRITES_FUNCTION, "[i]v [_]i [_]v -> [i]v", |call| {
                call.require(
                    call.entries(1).len() == call.entries(2).len(),
                    2,
                    "be as long as `P`",
                )?;
                Ok(Built::array(call.axes(0), overwritten(call)))
            }),
        ],
    ),
];

const WRITES: &str = "array[$$E] of var $$T: I, array[$$J] of var $$E: P, \
                      array[$$J] of var $$T: V, array[$$E] of var $$T: O";
const WRITES_FUNCTION: &str = "array[$$E] of var $$T: I, array[$$J] of var $$E: P, \
                               array[$$J] of var $$T: V -> array[$$E] of var $$T";

/// An optional value is known by its lower bound, which must be [`ABSENT`] exactly. So `index`
/// gets the bound that it has where it is `found`.
fn index_or_absent(call: &mut Call, found: TermId, index: TermId) -> TermId {
    let [first, absent] = [call.line(0).range.0, ABSENT].map(|value| call.terms.int(value));
    let index = call.terms.max(&[index, first]);
    call.terms.if_then_else(found, index, absent)
}

/// The entry of the argument `array` at the arguments before it, and whether they are its indices.
fn element(call: &mut Call, array: usize) -> (TermId, TermId) {
    let (axes, entries) = (call.axes(array), call.entries(array));
    if entries.is_empty() {
        return (TermId::FALSE, TermId::FALSE);
    }
    let indices = (0..array).map(|position| call.term(position)).collect_vec();
    let inside = call.all(indices.iter().zip(axes), |terms, (&index, &(low, high))| {
        terms.in_set(index, &IntSet::range(low, high))
    });
    let array = call.terms.array(axes, entries);
    (call.terms.element(array, &indices), inside)
}

fn entry_equals(call: &mut Call) -> Outcome {
    let (entry, inside) = element(call, 1);
    // Outside its array a Boolean is false and an integer undefined, but here they look alike.
    let kinds = [entry, call.term(2)].map(|term| call.terms.kind(term));
    if inside != TermId::TRUE && kinds == [Kind::Bool; 2] {
        return Err(BuildError::Unsupported("`i` may lie outside an array of Booleans".into()));
    }
    let equal = call.terms.eq(call.term(2), entry);
    Ok(call.terms.and(&[inside, equal]))
}

/// The offsets of fixed numbers from the least up, and the earlier first among equals.
fn fixed_order(terms: &Terms, entries: &[TermId]) -> Option<Vec<usize>> {
    let key = |&entry: &TermId| Some((as_float(terms, entry)?, terms.as_int(entry)));
    let keys: Vec<(f64, Option<i64>)> = entries.iter().map(key).collect::<Option<_>>()?;
    let compare =
        |&a: &usize, &b: &usize| keys[a].0.total_cmp(&keys[b].0).then(keys[a].1.cmp(&keys[b].1));
    Some((0..entries.len()).sorted_by(compare).collect())
}

/// The entry at each of `ranks`, from 0, in ascending order.
fn ranked(call: &mut Call, entries: &[TermId], ranks: Range<usize>) -> Vec<TermId> {
    let terms = &mut *call.terms;
    if let Some(order) = fixed_order(terms, entries) {
        return ranks.map(|rank| entries[order[rank]]).collect();
    }
    let kind = entries.iter().map(|&entry| terms.kind(entry)).fold(Kind::Bool, Kind::max);
    let bag = terms.bag(entries.iter().copied());
    call.charge_sharing(bag, ranks.len());
    call.each(ranks, |terms, rank| match kind {
        Kind::Bool | Kind::Int if rank == 0 => terms.min(entries),
        Kind::Bool | Kind::Int if rank == entries.len() - 1 => terms.max(entries),
        _ => {
            let args = [bag, terms.int(rank as i64)];
            named(terms, "ranked", kind, &args)
        }
    })
}

/// The index that a named function finds, as an offset, in the entries of `line`.
fn index_by(terms: &mut Terms, name: &str, line: Line, args: &[TermId]) -> TermId {
    let offset = named(terms, name, Kind::Int, args);
    terms.weighted_sum([(1, offset)], line.range.0)
}

fn arg_sort(call: &mut Call, line: Line) -> Vec<TermId> {
    let terms = &mut *call.terms;
    if let Some(order) = fixed_order(terms, line.entries) {
        return each(terms, order, |terms, offset| terms.int(line.range.0 + offset as i64));
    }
    let list = terms.list(line.entries);
    call.charge_sharing(list, line.entries.len());
    call.each(0..line.entries.len(), |terms, rank| {
        let args = [list, terms.int(rank as i64)];
        index_by(terms, "offset_of_ranked", line, &args)
    })
}

fn arg_extreme(terms: &mut Terms, line: Line, greatest: bool) -> TermId {
    let of_floats = line.entries.iter().any(|&entry| terms.kind(entry) == Kind::Float);
    if of_floats && let Some(order) = fixed_order(terms, line.entries) {
        let extreme = line.entries[order[if greatest { order.len() - 1 } else { 0 }]];
        let first = line.indexed().find(|&(_, entry)| entry == extreme);
        return terms.int(first.map_or(line.range.0, |(index, _)| index));
    }
    let list = terms.list(line.entries);
    index_by(terms, if greatest { "offset_of_greatest" } else { "offset_of_least" }, line, &[list])
}

/// The first index at which the first argument holds the second, and whether there is one.
fn search(call: &mut Call) -> (TermId, TermId) {
    let (line, wanted) = (call.line(0), call.term(1));
    call.charge_comparing(wanted, line.entries.len());
    let hits = call.each(line.entries, |terms, &entry| terms.eq(entry, wanted));
    (arg_extreme(call.terms, Line { entries: &hits, ..line }, GREATEST), call.terms.or(&hits))
}

/// The first argument after writing the third at the second, entry by entry.
fn overwritten(call: &mut Call) -> Vec<TermId> {
    let (before, places, values) = (call.line(0), call.entries(1), call.entries(2));
    if call.affords(&[before.entries.len(), places.len(), 2]) {
        return call.each(before.indexed(), |terms, (index, old)| {
            places.iter().zip(values).fold(old, |old, (&place, &new)| {
                let hit = is(terms, place, index);
                terms.if_then_else(hit, new, old)
            })
        });
    }
    let (places, values) = (call.terms.list(places), call.terms.list(values));
    call.charge_sharing(places, 2 * before.entries.len());
    call.each(before.indexed(), |terms, (index, old)| {
        let args = [places, values, terms.int(index), old];
        named(terms, "last_written", Kind::Int, &args)
    })
}

fn writes_in_turn(call: &mut Call) -> Outcome {
    let result = overwritten(call);
    Ok(same_entries(call.terms, &result, call.entries(3)))
}

/// Each value stands at its place in `after`.
fn all_written(call: &mut Call, after: &[TermId]) -> TermId {
    let (after, places) = (Line { entries: after, ..call.line(0) }, call.entries(1));
    let read = entries_at(call, after, places);
    let inside = all_within(call, places, &after.index_set());
    let equal = same_entries(call.terms, &read, call.entries(2));
    call.terms.and(&[inside, equal])
}

fn writes_at_once(call: &mut Call, after: &[TermId]) -> TermId {
    let (before, places) = (call.line(0), call.terms.set_of(call.entries(1)));
    let others_kept = call.all(before.indexed().zip(after), |terms, ((index, old), &new)| {
        let index = terms.int(index);
        let either = [terms.member(index, places), terms.eq(old, new)];
        terms.or(&either)
    });
    let written = all_written(call, after);
    call.terms.and(&[others_kept, written])
}
