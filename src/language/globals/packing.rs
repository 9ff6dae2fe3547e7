//! Globals about weighted sums: bins, knapsacks, windows and flows.

use itertools::Itertools;

use super::call::{Call, Line, Outcome, length};
use super::parts::{
    all_within, at_least, at_most, constants, dot, each, entries_at, named, possible_values,
    range_of_values, same_entries, sum, units, unless_absent,
};
use super::row::{form, function, row};
use super::{Built, Row};
use crate::base::IntSet;
use crate::language::term::{Kind, Sum, TermId, Terms};

const BINS: &[&str] = &["$$B", "opt $$B"];

pub(super) const ROWS: &[Row] = &[
    row(
        "bin_packing",
        "Item `i` weighs `weight[i]` and goes into `bin[i]`, and no bin holds more than `capacity`.",
        &[form(
            "int: capacity, array[$$I] of var @: bin, array[$$I] of int: weight",
            "_ [i]b [i]_",
            bin_packing,
        )
        .of(BINS)],
    ),
    row(
        "bin_packing_capa",
        "Item `i` weighs `weight[i]` and goes into `bin[i]`, and bin `b` holds at most `capacity[b]`.",
        &[form(
            "array[$$B] of int: capacity, array[$$I] of var @: bin, array[$$I] of int: weight",
            "[b]_ [i]b [i]_",
            |call| relate_loads(call, Terms::le),
        )
        .of(BINS)],
    ),
    row(
        "bin_packing_load",
        "Item `i` weighs `weight[i]` and goes into `bin[i]`, and bin `b` holds `load[b]`.",
        &[
            form(
                "array[$$B] of var int: load, array[$$I] of var @: bin, array[$$I] of int: weight",
                "[b]_ [i]b [i]_",
                |call| relate_loads(call, Terms::eq),
            )
            .of(BINS),
            function(
                "array[$$I] of var @: bin, array[$$I] of int: weight -> array[$$B] of var int",
                "[i]b [i]_ -> [b]_",
                |call| {
                    let range = range_of_values(call.terms, call.entries(0))?;
                    let (bins, weights) = (constants(call.terms, range), weights(call, 1)?);
                    Ok(Built::array(&[range], loads(call, call.entries(0), &weights, &bins)))
                },
            )
            .of(BINS),
        ],
    ),
    row(
        "knapsack",
        "`xs[i]` copies of each item, of weight `weight[i]` and profit `profit[i]`, weigh `total_weight` and earn `total_profit`.",
        &[form(
            "array[$$I] of int: weight, array[$$I] of int: profit, array[$$I] of var int: xs, var int: total_weight, \
             var int: total_profit",
            "[i]_ [i]_ [i]_ _ _",
            knapsack,
        )],
    ),
    row(
        "sliding_sum",
        "Each run of `window_size` entries of `xs` adds up to between `low` and `up`.",
        &[form(
            "int: low, int: up, int: window_size, array[$$E] of var int: xs",
            "_ _ _ [_]_",
            |call| windows_within(call, call.entries(3)),
        )],
    ),
    row(
        "sum_pred",
        "The entries of `coefficients` at the members of `sets[idx]` add up to `total`.",
        &[form(
            "var $$X: idx, array[$$X] of set of $$Y: sets, array[$$Y] of int: coefficients, var int: total",
            "x [x]y [y]_ _",
            sum_pred,
        )],
    ),
    row(
        "sum_set",
        "The `weights` of those `values` that are in `selected` add up to `total`.",
        &[form(
            "array[$$X] of $$Y: values, array[$$X] of int: weights, var set of $$Y: selected, var int: total",
            "[x]y [x]_ y _",
            |call| {
                let (weights, set) = (call.ints(1)?, call.term(2));
                let held = call.each(call.entries(0), |terms, &v| terms.member(v, set));
                let total = dot(call.terms, &weights, &held);
                Ok(call.terms.eq(call.term(3), total))
            },
        )],
    ),
    row(
        "network_flow",
        "At each node, the `flow` along the arcs out less that along the arcs in is its `balance`.",
        &[form(
            "array[$$A, int] of $$N: arcs, array[$$N] of int: balance, array[$$A] of var int: flow",
            "[a_]n [n]_ [a]_",
            |call| balanced(call, call.entries(2)),
        )],
    ),
    row(
        "network_flow_cost",
        "As `network_flow`, and the flows, each times its `weight`, add up to `total_cost`.",
        &[form(
            "array[$$A, int] of $$N: arcs, array[$$N] of int: balance, array[$$A] of int: weight, \
             array[$$A] of var int: flow, var int: total_cost",
            "[a_]n [n]_ [a]_ [a]_ _",
            |call| {
                let (weights, flows) = (call.ints(2)?, call.entries(3));
                let cost = dot(call.terms, &weights, flows);
                let both = [balanced(call, flows)?, call.terms.eq(call.term(4), cost)];
                Ok(call.terms.and(&both))
            },
        )],
    )
    .from("network_flow"),
];

/// For each of `values`, the weight of the `entries` that are that value, or are sets that hold it.
pub(super) fn loads(
    call: &mut Call,
    entries: &[TermId],
    weights: &[i64],
    values: &[TermId],
) -> Vec<TermId> {
    if call.affords_tests(entries.len(), values.len()) {
        return call.each(values, |terms, &value| {
            let hits = each(terms, entries, |terms, &entry| match terms.kind(entry) {
                Kind::Set => terms.member(value, entry),
                _ => terms.eq(entry, value),
            });
            dot(terms, weights, &hits)
        });
    }
    let weights = call.each(weights.iter().copied(), Terms::int);
    let items = units(call.terms, entries.iter().zip(weights).map(|(&entry, w)| [entry, w]));
    call.charge_sharing(items, values.len());
    call.each(values, |terms, &value| named(terms, "load", Kind::Int, &[items, value]))
}

fn weights(call: &Call, position: usize) -> Outcome<Vec<i64>> {
    let weights = call.ints(position)?;
    call.require(weights.iter().all(|&weight| weight >= 0), position, "hold no negative number")?;
    Ok(weights)
}

fn bin_packing(call: &mut Call) -> Outcome {
    let (capacity, entries, weights) = (call.int(0)?, call.entries(1), weights(call, 2)?);
    call.require(capacity >= 0, 0, "not be negative")?;
    let possible = possible_values(call.terms, entries);
    // Among very many bins, only those that hold an item need a check.
    let bins = if call.affords_tests(entries.len(), possible.len() as usize) {
        call.each(possible.iter(), Terms::int)
    } else {
        entries.to_vec()
    };
    let loads = loads(call, entries, &weights, &bins);
    Ok(call.all(bins.into_iter().zip(loads), |terms, (bin, load)| {
        let fits = at_most(terms, load, capacity);
        unless_absent(terms, bin, fits)
    }))
}

/// Relates the load of each bin to its entry in the first argument.
fn relate_loads(call: &mut Call, relation: fn(&mut Terms, TermId, TermId) -> TermId) -> Outcome {
    let (limits, entries, weights) = (call.line(0), call.entries(1), weights(call, 2)?);
    let bins = constants(call.terms, limits.range);
    let loads = loads(call, entries, &weights, &bins).into_iter().zip(limits.entries);
    let related = call.all(loads, |terms, (load, &limit)| relation(terms, load, limit));
    let placed = all_within(call, entries, &limits.index_set());
    Ok(call.terms.and(&[placed, related]))
}

fn knapsack(call: &mut Call) -> Outcome {
    let copies = call.entries(2);
    let totals = [weights(call, 0)?, weights(call, 1)?].map(|w| dot(call.terms, &w, copies));
    let equal = same_entries(call.terms, &totals, &[call.term(3), call.term(4)]);
    let natural = call.all(copies, |terms, &count| at_least(terms, count, 0));
    Ok(call.terms.and(&[equal, natural]))
}

/// The first three arguments are the least and greatest sum of a window, and its width.
pub(super) fn windows_within(call: &mut Call, parts: &[TermId]) -> Outcome {
    let allowed = IntSet::range(call.int(0)?, call.int(1)?);
    let width = usize::try_from(call.int(2)?).map_err(|_| call.invalid(2, "not be negative"))?;
    let starts = 0..(parts.len() + 1).saturating_sub(width);
    let sums = if call.affords(&[starts.len(), width]) {
        call.each(starts, |terms, start| sum(terms, &parts[start..][..width]))
    } else {
        let (list, width) = (call.terms.list(parts), call.term(2));
        call.charge_sharing(list, starts.len());
        call.each(starts, |terms, start| {
            let args = [list, terms.int(start as i64), width];
            named(terms, "window_sum", Kind::Int, &args)
        })
    };
    Ok(call.all(sums, |terms, sum| terms.in_set(sum, &allowed)))
}

fn sum_pred(call: &mut Call) -> Outcome {
    let (sets, costs) = (call.offset_sets(1, 2)?, call.entries(2));
    let sums =
        call.each(sets, |terms, set| sum(terms, &set.iter().map(|&at| costs[at]).collect_vec()));
    let (index, sums) = (call.term(0), Line { entries: &sums, ..call.line(1) });
    let chosen = entries_at(call, sums, &[index])[0];
    let both = [call.terms.in_set(index, &sums.index_set()), call.terms.eq(call.term(3), chosen)];
    Ok(call.terms.and(&both))
}

fn balanced(call: &mut Call, flows: &[TermId]) -> Outcome {
    call.require(flows.is_empty() || length(call.axes(0)[1]) == 2, 0, "have two columns")?;
    let mut surplus = vec![Sum::default(); call.entries(1).len()];
    for (ends, &flow) in call.offsets(0, 1)?.chunks(2).zip(flows) {
        surplus[ends[0]].add(call.terms, 1, flow);
        surplus[ends[1]].add(call.terms, -1, flow);
    }
    let surplus = call.each(surplus, Terms::sum);
    Ok(same_entries(call.terms, &surplus, call.entries(1)))
}
