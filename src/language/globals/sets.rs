//! Globals over set variables.

use super::call::{Call, Line};
use super::channels::{has, linked};
use super::parts::{all_within, at_most, constants, each, pairs, union};
use super::row::{form, function, row};
use super::{Built, Row};
use crate::base::IntSet;
use crate::language::term::{Kind, TermId, Terms};

pub(super) const ROWS: &[Row] = &[
    row(
        "disjoint",
        "`s` and `t` have no member in common.",
        &[form("var set of $$E: s, var set of $$E: t", "v v", |call| {
            Ok(disjoint(call.terms, call.term(0), call.term(1)))
        })],
    ),
    row(
        "all_disjoint",
        "No two sets of `xs` have a member in common.",
        &[form("array[$X] of var set of $$E: xs", "[*]v", |call| Ok(all_disjoint(call)))],
    ),
    row(
        "partition_set",
        "Each member of `universe` is in exactly one set of `xs`, and they hold nothing else.",
        &[form("array[$X] of var set of $$E: xs, set of $$E: universe", "[*]v v", |call| {
            let union = union(call.terms, call.entries(0));
            let both = [all_disjoint(call), call.terms.eq(call.term(1), union)];
            Ok(call.terms.and(&both))
        })],
    ),
    row(
        "at_most1",
        "No two sets of `xs` have more than one member in common.",
        &[form("array[$X] of var set of $$E: xs", "[*]v", |call| Ok(at_most1(call)))],
    )
    .or("atmost1"),
    row(
        "range",
        "`image` holds the entries of `xs` at the indices in `domain`.",
        &[
            form(
                "array[$$X] of var $$Y: xs, var set of $$X: domain, var set of $$Y: image",
                "[x]y x y",
                |call| {
                    let (image, inside) = image(call);
                    let equal = call.terms.eq(call.term(2), image);
                    Ok(call.terms.and(&[inside, equal]))
                },
            ),
            function(
                "array[$$X] of var $$Y: xs, var set of $$X: domain -> var set of $$Y",
                "[x]y x -> y",
                |call| {
                    let (image, inside) = image(call);
                    Ok(Built::term(image).only_if(inside))
                },
            ),
        ],
    ),
    row(
        "roots",
        "`preimage` holds the indices at which the entry of `xs` is in `image`.",
        &[
            form(
                "array[$$X] of var $$Y: xs, var set of $$X: preimage, var set of $$Y: image",
                "[x]y x y",
                |call| {
                    let hits = held_by(call, 2);
                    Ok(linked(call, call.term(1), Line { entries: &hits, ..call.line(0) }))
                },
            ),
            form(
                "array[$$X] of var $$Y: xs, var set of $$Y: image -> var set of $$X",
                "[x]y y -> x",
                |call| {
                    let hits = held_by(call, 1);
                    let indices = constants(call.terms, call.line(0).range);
                    Ok(set_where(call.terms, &indices, &hits))
                },
            ),
        ],
    ),
];

fn disjoint(terms: &mut Terms, a: TermId, b: TermId) -> TermId {
    let (common, empty) = (terms.intersect(&[a, b]), terms.set(&IntSet::empty()));
    terms.eq(common, empty)
}

fn all_disjoint(call: &mut Call) -> TermId {
    let sets = call.entries(0);
    if call.affords(&[sets.len(), sets.len(), 10]) {
        return call.all(pairs(sets), |terms, (&a, &b)| disjoint(terms, a, b));
    }
    let union = union(call.terms, sets);
    let sizes = call.total(sets, |terms, &set| terms.card(set));
    let size = call.terms.card(union);
    call.terms.eq(sizes, size)
}

fn at_most1(call: &mut Call) -> TermId {
    let sets = call.entries(0);
    if !call.affords(&[sets.len(), sets.len()]) {
        let bag = call.terms.bag(sets.iter().copied());
        return call.costly("share_at_most_one", Kind::Bool, &[bag], &[sets.len(), sets.len() / 2]);
    }
    call.all(pairs(sets), |terms, (&a, &b)| {
        let common = terms.intersect(&[a, b]);
        let size = terms.card(common);
        at_most(terms, size, 1)
    })
}

/// The set of those `members` whose condition holds.
fn set_where(terms: &mut Terms, members: &[TermId], conditions: &[TermId]) -> TermId {
    let empty = terms.set(&IntSet::empty());
    let parts = each(terms, members.iter().zip(conditions), |terms, (&member, &condition)| {
        let single = terms.set_of(&[member]);
        terms.if_then_else(condition, single, empty)
    });
    union(terms, &parts)
}

/// The entries of the first argument at the members of the second, and whether all are indices.
fn image(call: &mut Call) -> (TermId, TermId) {
    let (line, indices) = (call.line(0), call.term(1));
    call.charge_holes(&call.terms.possible(indices), line.entries.len());
    let chosen = call.each(line.indexed(), |terms, (index, _)| has(terms, indices, index));
    (set_where(call.terms, line.entries, &chosen), all_within(call, &[indices], &line.index_set()))
}

/// For each entry of the first argument, whether the argument `set` holds it.
fn held_by(call: &mut Call, set: usize) -> Vec<TermId> {
    let set = call.term(set);
    call.charge_holes(&call.terms.possible(set), call.entries(0).len());
    call.each(call.entries(0), |terms, &entry| terms.member(entry, set))
}
