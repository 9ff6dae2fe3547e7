//! Globals over arrays of successors.

use super::Row;
use super::call::{Call, Line, Outcome};
use super::parts::{absent, all, all_within, each, has_optional, is, named, sum};
use super::row::{form, row};
use crate::language::term::{Kind, TermId, Terms};

pub(super) const ROWS: &[Row] = &[
    row(
        "circuit",
        "Going from each `i` to `xs[i]` makes one round trip through all that are not absent.",
        &[form("array[$$E] of var @: xs", "[n]n", circuit).of(&["$$E", "opt $$E"])],
    ),
    row(
        "subcircuit",
        "Going from each `i` to `xs[i]` makes at most one round trip; `xs[i] = i` stays out of it.",
        &[form("array[$$E] of var $$E: xs", "[n]n", |call| {
            let moving = moving(call.terms, call.line(0));
            Ok(one_cycle(call, call.line(0), &moving))
        })],
    ),
];

/// For each node, whether its successor is another.
fn moving(terms: &mut Terms, next: Line) -> Vec<TermId> {
    each(terms, next.indexed(), |terms, (node, successor)| {
        let stays = is(terms, successor, node);
        terms.not(stays)
    })
}

fn circuit(call: &mut Call) -> Outcome {
    let (next, terms) = (call.line(0), &mut *call.terms);
    let no_loops = moving(terms, next);
    let filled = each(terms, next.indexed(), |terms, (node, successor)| {
        let (absent, node) = (absent(terms, successor), terms.int(node));
        terms.if_then_else(absent, node, successor)
    });
    let filled = Line { entries: &filled, ..next };
    let on_trip = if has_optional(terms, next.entries) {
        moving(terms, filled)
    } else {
        vec![TermId::TRUE; next.entries.len()]
    };
    let both = [terms.and(&no_loops), one_cycle(call, filled, &on_trip)];
    Ok(call.terms.and(&both))
}

/// `next` is a permutation, and the nodes that are `on_trip`, which it moves, are one cycle.
fn one_cycle(call: &mut Call, next: Line, on_trip: &[TermId]) -> TermId {
    let count = next.entries.len();
    let connected = if count == 0 {
        TermId::TRUE
    } else if call.affords(&[count, count, 16]) {
        each_visits_all(call.terms, next, on_trip)
    } else {
        as_one_term(call.terms, next)
    };
    let inside = all_within(call, next.entries, &next.index_set());
    let distinct = call.terms.all_different(next.entries);
    call.terms.and(&[inside, distinct, connected])
}

fn as_one_term(terms: &mut Terms, next: Line) -> TermId {
    let args = [terms.list(next.entries), terms.int(next.range.0)];
    named(terms, "one_cycle", Kind::Bool, &args)
}

/// The two forms in which `circuit` says that a permutation is one cycle.
pub(crate) fn one_round_trip(
    terms: &mut Terms,
    entries: &[TermId],
    range: (i64, i64),
) -> [TermId; 2] {
    let next = Line { entries, range };
    [as_one_term(terms, next), each_visits_all(terms, next, &vec![TermId::TRUE; entries.len()])]
}

/// No node is singled out and values are only used as indices, so the nodes may be relabelled.
fn each_visits_all(terms: &mut Terms, next: Line, on_trip: &[TermId]) -> TermId {
    let (array, length) = (terms.array(&[next.range], next.entries), sum(terms, on_trip));
    all(terms, next.entries.iter().zip(on_trip), |terms, (&successor, &on_trip)| {
        let mut visited = vec![successor];
        while visited.len() < next.entries.len() {
            visited.push(terms.element(array, &visited[visited.len() - 1..]));
        }
        let count = terms.nvalue(&visited);
        let whole = terms.eq(count, length);
        terms.implies(on_trip, whole)
    })
}
