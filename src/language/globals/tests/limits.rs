//! Calls whose work is far larger than their arguments.

use itertools::Itertools;

use super::{fixed, unlimited, variables};
use crate::base::{IntSet, Stop};
use crate::language::globals::{BuildError, Meter, Operand, build_within};
use crate::language::term::{Kind, TermId, Terms};

const COUNT: usize = 2_000;
const LAST: i64 = COUNT as i64;

fn line(entries: Vec<TermId>) -> Operand {
    Operand::Array(vec![(1, entries.len() as i64)], entries)
}

fn runs_out(terms: &mut Terms, name: &str, args: &[&Operand], mut meter: Meter) -> bool {
    let built = build_within(terms, name, &args.iter().copied().cloned().collect_vec(), &mut meter);
    meter.ran_out() && matches!(built, Err(BuildError::Unsupported(_)))
}

#[test]
fn quadratic_work_is_charged_and_linear_work_is_not() {
    let mut terms = Terms::default();
    let mut numbers = |values: Vec<i64>| fixed(&mut terms, &[(1, values.len() as i64)], values);
    let (all, odd) = (numbers((1..=LAST).collect()), numbers((1..2 * LAST).step_by(2).collect()));
    let (ones, next) = (numbers(vec![1; COUNT]), numbers((2..=LAST).chain([1]).collect()));
    let [x, y] = [(); 2].map(|()| variables(&mut terms, COUNT, 2 * LAST));
    let mixed = line([&odd.entries()[..COUNT / 2], &x.entries()[..COUNT / 2]].concat());
    let holes = Operand::Term(terms.set(&(1..2 * LAST).step_by(2).collect()));
    let sets = line(vec![terms.set(&IntSet::range(1, LAST)); COUNT]);
    let singles = line((1..=LAST).map(|value| terms.set(&IntSet::single(value))).collect());
    let [one, half, count] = [1, LAST / 2, LAST].map(|value| Operand::Term(terms.int(value)));
    let column = |of: &Operand| Operand::Array(vec![(1, LAST), (1, 1)], of.entries().to_vec());
    let (sizes, origins, moves, targets) =
        (column(&ones), column(&x), column(&next), column(&sets));
    let scope = line(x.entries().repeat(4));
    let opposites = (0..8).flat_map(|row| (row..row + 4 * LAST).map(|cell| cell % 2));
    let wide = fixed(&mut terms, &[(1, 8), (1, 4 * LAST)], opposites);
    let sum = Operand::Term(terms.weighted_sum(y.entries().iter().map(|&part| (1, part)), 0));
    let hollow = Operand::Array(vec![(1, 1 << 40), (1, 0)], Vec::new());
    let meter = || Meter::new(100 * COUNT, usize::MAX, &Stop::never());
    for (name, args) in [
        ("seq_precede_chain", vec![&x]),
        ("value_precede_chain", vec![&all, &x]),
        ("all_different", vec![&mixed]),
        ("all_different_except", vec![&x, &holes]),
        ("among", vec![&x, &holes]),
        ("count", vec![&x, &sum]),
        ("member", vec![&x, &sum]),
        ("arg_val", vec![&x, &sum]),
        ("reachable", vec![&all, &next, &sum, &ones, &ones]),
        ("roots", vec![&x, &holes]),
        ("global_cardinality_closed", vec![&x, &odd, &y]),
        ("global_cardinality", vec![&odd, &all, &y]),
        ("sort", vec![&mixed]),
        ("arg_sort", vec![&mixed]),
        ("writes", vec![&ones, &x, &ones, &ones]),
        ("writes_seq", vec![&x, &all, &y]),
        ("sliding_sum", vec![&one, &count, &half, &all]),
        ("sum_pred", vec![&one, &sets, &all, &one]),
        ("cumulatives", vec![&all, &ones, &ones, &all, &ones]),
        ("disjunctive", vec![&all, &ones]),
        ("geost", vec![&sizes, &sizes, &singles, &origins, &y]),
        ("at_most1", vec![&singles]),
        ("inverse_set", vec![&singles, &singles]),
        ("regular", vec![&ones, &moves, &one, &holes]),
        ("regular_nfa", vec![&x, &targets, &one, &holes]),
        ("connected", vec![&all, &next, &ones, &ones]),
        ("table", vec![&scope, &wide]),
        ("lex2", vec![&hollow]),
    ] {
        assert!(runs_out(&mut terms, name, &args, meter()), "{name}");
    }
    for (name, args) in [
        ("value_precede", vec![&one, &half, &x]),
        ("all_different", vec![&x]),
        ("global_cardinality_closed", vec![&x, &all, &y]),
        ("sort", vec![&x]),
        ("inverse", vec![&x, &y]),
        ("disjunctive", vec![&x, &ones]),
        ("regular", vec![&x, &moves, &one, &holes]),
    ] {
        assert!(!runs_out(&mut terms, name, &args, meter()), "{name}");
    }
}

#[test]
fn a_call_ends_at_the_size_limit() {
    let mut terms = Terms::default();
    let [x, y] = [(); 2].map(|()| variables(&mut terms, COUNT, LAST));
    // Each comparison with a long sum holds all of its parts.
    let sum = Operand::Term(terms.weighted_sum(y.entries().iter().map(|&part| (1, part)), 0));
    for name in ["count", "member", "arg_val"] {
        let most = terms.size() + 10 * COUNT;
        assert!(
            runs_out(&mut terms, name, &[&x, &sum], Meter::new(usize::MAX, most, &Stop::never())),
            "{name}"
        );
        assert!(terms.size() < most + 2 * COUNT, "{name}");
    }
}

#[test]
fn a_call_ends_when_it_is_told_to_stop() {
    let (mut terms, stop) = (Terms::default(), Stop::never());
    let x = variables(&mut terms, COUNT, LAST);
    let before = terms.len();
    stop.cancel();
    assert!(runs_out(
        &mut terms,
        "seq_precede_chain",
        &[&x],
        Meter::new(usize::MAX, usize::MAX, &stop)
    ));
    assert!(terms.len() - before < 100);
}

#[test]
fn many_fixed_sets_are_joined_with_a_variable() {
    let mut terms = Terms::default();
    let variable = terms.new_variable(Kind::Set, &IntSet::range(0, 9));
    let mut sets = (0..100).map(|half| terms.set(&IntSet::single(2 * half))).collect_vec();
    sets.push(terms.term_of(variable));
    assert_eq!(crate::language::globals::parts::union(&mut terms, &sets), terms.union(&sets));
    let universe = Operand::Term(terms.set(&IntSet::range(0, 200)));
    assert!(!runs_out(&mut terms, "partition_set", &[&line(sets), &universe], unlimited()));
}
