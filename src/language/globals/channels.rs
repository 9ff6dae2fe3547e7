//! Globals that tie two views of one assignment together.

use itertools::Itertools;

use super::call::{Call, Line, Outcome, length};
use super::distinct::distinct;
use super::packing::loads;
use super::parts::{all_within, constants, entries_at, has_optional, is, range_of_values};
use super::row::{form, function, row};
use super::{BuildError, Built, Row};
use crate::base::IntSet;
use crate::language::term::{ABSENT, Kind, TermId, Terms};

pub(super) const ROWS: &[Row] = &[
    row(
        "inverse",
        "`f[i]` is `j` just when `invf[j]` is `i`, and each array holds indices of the other.",
        &[
            form("array[$$X] of @ $$Y: f, array[$$Y] of @ $$X: invf", "[x]y [y]x", |call| {
                Ok(inverse(call, call.line(0), call.line(1)))
            })
            .of(&["var", "var opt"]),
            function("array[$$X] of @ $$Y: f -> array[$$Y] of @ $$X", "[x]y -> [y]x", inverse_of)
                .of(&["var", "var opt"]),
        ],
    ),
    row(
        "inverse_in_range",
        "`xs[i]` is `j` just when `ys[j]` is `i`; values that are no index are free.",
        &[form("array[$$X] of var $$Y: xs, array[$$Y] of var $$X: ys", "[x]y [y]x", |call| {
            Ok(mirrored(call, call.line(0), call.line(1)))
        })],
    ),
    row(
        "symmetric_all_different",
        "`xs` pairs its indices off: `xs[i]` is `j` just when `xs[j]` is `i`.",
        &[form("array[$$E] of var $$E: xs", "[n]n", |call| {
            Ok(inverse(call, call.line(0), call.line(0)))
        })],
    ),
    row(
        "inverse_set",
        "`f[i]` holds `j` just when `invf[j]` holds `i`, and each array holds indices of the other.",
        &[form(
            "array[$$X] of var set of $$Y: f, array[$$Y] of var set of $$X: invf",
            "[x]y [y]x",
            inverse_set,
        )],
    ),
    row(
        "int_set_channel",
        "`ints[i]` is `j` just when `sets[j]` holds `i`, and each array holds indices of the other.",
        &[form(
            "array[$$X] of var $$Y: ints, array[$$Y] of var set of $$X: sets",
            "[x]y [y]x",
            int_set_channel,
        )],
    ),
    row(
        "link_set_to_booleans",
        "`s` holds the indices at which `bs` is true.",
        &[form("var set of $$E: s, array[$$E] of var bool: bs", "i [i]_", |call| {
            Ok(linked(call, call.term(0), call.line(1)))
        })],
    ),
];

/// `set` holds the indices of the true `flags`.
pub(super) fn linked(call: &mut Call, set: TermId, flags: Line) -> TermId {
    let agree = call.all(flags.indexed(), |terms, (index, flag)| {
        let held = has(terms, set, index);
        terms.iff(held, flag)
    });
    let inside = all_within(call, &[set], &flags.index_set());
    call.terms.and(&[agree, inside])
}

/// An integer is `value`, or a set holds it.
pub(super) fn has(terms: &mut Terms, entry: TermId, value: i64) -> TermId {
    if terms.kind(entry) != Kind::Set {
        return is(terms, entry, value);
    }
    let value = terms.int(value);
    terms.member(value, entry)
}

/// The equivalence for each pair of indices, if there are not too many.
fn pairwise(call: &mut Call, f: Line, g: Line) -> Option<TermId> {
    call.affords(&[f.entries.len(), g.entries.len(), 2]).then(|| {
        call.all(f.indexed().cartesian_product(g.indexed()), |terms, ((i, fi), (j, gj))| {
            let (forth, back) = (has(terms, fi, j), has(terms, gj, i));
            terms.iff(forth, back)
        })
    })
}

/// Where an entry of `f` is an index of `g`, the entry of `g` there leads back to it.
fn leads_back(call: &mut Call, f: Line, g: Line) -> TermId {
    let (returned, indices) = (entries_at(call, g, f.entries), g.index_set());
    call.all(f.indexed().zip(returned), |terms, ((index, entry), returned)| {
        let (inside, back) = (terms.in_set(entry, &indices), has(terms, returned, index));
        terms.implies(inside, back)
    })
}

fn mirrored(call: &mut Call, f: Line, g: Line) -> TermId {
    pairwise(call, f, g).unwrap_or_else(|| {
        let both = [leads_back(call, f, g), leads_back(call, g, f)];
        call.terms.and(&both)
    })
}

/// `conditions`, and that each array holds indices of the other.
fn closed(call: &mut Call, f: Line, g: Line, conditions: &[TermId]) -> TermId {
    let inside = [(f, g), (g, f)].map(|(a, b)| all_within(call, a.entries, &b.index_set()));
    call.terms.and(&[&inside, conditions].concat())
}

fn inverse(call: &mut Call, f: Line, g: Line) -> TermId {
    let mirrored = mirrored(call, f, g);
    // These follow from the rest, and let symmetry be broken by fewer and stricter constraints.
    let [a, b] = [f, g].map(|line| distinct(call, line.entries, IntSet::empty()));
    closed(call, f, g, &[mirrored, a, b])
}

fn inverse_of(call: &mut Call) -> Outcome<Built> {
    let f = call.line(0);
    let range = range_of_values(call.terms, f.entries)?;
    let optional = has_optional(call.terms, f.entries);
    if !optional && length(range) != f.entries.len() {
        let cause = "the values of `f` do not range over as many numbers as it has entries";
        return Err(BuildError::Unsupported(cause.into()));
    }
    let values = constants(call.terms, range);
    let ranks = (1..=f.entries.len() as i64).collect_vec();
    let ranks = loads(call, f.entries, &ranks, &values);
    let entries = call.each(ranks, |terms, rank| {
        let index = terms.weighted_sum([(1, rank)], f.range.0.saturating_sub(1));
        let missing = if optional { is(terms, rank, 0) } else { TermId::FALSE };
        let absent = terms.int(ABSENT);
        terms.if_then_else(missing, absent, index)
    });
    Ok(Built::array(&[range], entries).only_if(distinct(call, f.entries, IntSet::empty())))
}

fn inverse_set(call: &mut Call) -> Outcome {
    let (f, g) = (call.line(0), call.line(1));
    let mirrored = pairwise(call, f, g).unwrap_or_else(|| {
        let args = [f, g].map(|line| [call.terms.list(line.entries), call.terms.int(line.range.0)]);
        call.costly(
            "mirrored_sets",
            Kind::Bool,
            args.as_flattened(),
            &[f.entries.len(), g.entries.len()],
        )
    });
    Ok(closed(call, f, g, &[mirrored]))
}

fn int_set_channel(call: &mut Call) -> Outcome {
    let (x, y) = (call.line(0), call.line(1));
    let mirrored = pairwise(call, x, y).unwrap_or_else(|| {
        // Each index is in its own set, and the sizes leave room for nothing else.
        let size = call.total(y.entries, |terms, &set| terms.card(set));
        let both = [leads_back(call, x, y), is(call.terms, size, x.entries.len() as i64)];
        call.terms.and(&both)
    });
    Ok(closed(call, x, y, &[mirrored]))
}
