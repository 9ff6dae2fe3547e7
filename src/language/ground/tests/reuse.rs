//! A regrounder evaluates only what an edit reaches, and still gives what a fresh grounding does.

use std::sync::Arc;

use fastrand::Rng;
use itertools::Itertools;

use super::language::MODELS;
use crate::base::{Limits, Stop, with_big_stack};
use crate::language::ground::{GroundModel, Grounding, Regrounder, ground};
use crate::language::model::Model;

const MODEL: &str = "enum Colour = {Red, Blue}; int: n; int: m = n + 1; type Small = 1..m;
array[1..n] of var Small: x; array[1..2] of var Colour: c; var int: total = sum(x);
predicate apart(var int: a, var int: b) = abs(a - b) >= gap; int: gap = 1;
constraint forall(i in 2..n)(apart(x[i - 1], x[i]));
constraint c[1] != Red -> c[2] = Red;
constraint let { var 0..1: spare } in x[1] + spare < 4;
ann: order = int_search(x, input_order, indomain_min);
solve :: order minimize total;";

fn all_but_terms(grounding: &Grounding) -> String {
    let model = GroundModel { terms: Arc::default(), ..grounding.model.clone() };
    format!("{:#?}", (model, &grounding.parameters, &grounding.problems, grounding.finished))
}

/// How many items it evaluates.
fn reground(regrounder: &mut Regrounder, text: &str, data: &str, limits: Limits) -> usize {
    with_big_stack(|| {
        let model = Arc::new(Model::from_text(text, data));
        let again = regrounder.ground(&model, &limits, &Stop::never());
        let fresh = ground(&model, &limits, &Stop::never());
        assert_eq!(all_but_terms(&again), all_but_terms(&fresh), "{text}");
        assert!(again.model.terms.is_same_as(&fresh.model.terms), "{text}");
        again.items_grounded
    })
}

fn cost_of_edit(before: &str, old: &str, new: &str) -> usize {
    let mut regrounder = Regrounder::default();
    assert!(before.contains(old));
    reground(&mut regrounder, before, "n = 3", Limits::default());
    reground(&mut regrounder, &before.replace(old, new), "n = 3", Limits::default())
}

#[test]
fn an_edit_costs_its_item_and_those_that_depend_on_it() {
    for (old, new, items) in [
        ("enum", "\n\nenum", 0),
        ("enum", "enum Other = {One}; var Other: first; enum", 2),
        ("< 4", "< 5", 1),
        ("minimize", "maximize", 1),
        ("abs(a - b)", "a - b", 1),
        ("gap = 1", "gap = 2", 2),
        ("sum(x)", "max(x)", 2),
        ("Red, Blue", "Blue, Red", 3),
        ("1..m", "0..m", 5),
        ("n + 1", "n + 2", 6),
        // The value is the same, so it goes no further.
        ("n + 1", "1 + n", 1),
        ("constraint c[1] != Red -> c[2] = Red;", "", 0),
        // It hides the library's function.
        ("solve", "function var int: abs(var int: a) = a * a; solve", 1),
    ] {
        assert_eq!(cost_of_edit(MODEL, old, new), items, "{new}");
    }
}

#[test]
fn new_data_spares_what_does_not_use_it() {
    let mut regrounder = Regrounder::default();
    assert_eq!(reground(&mut regrounder, MODEL, "n = 3", Limits::default()), 11);
    assert_eq!(reground(&mut regrounder, MODEL, "n = 4", Limits::default()), 7);
}

#[test]
fn optional_values_are_reused_too() {
    let text = "int: n; array[1..n] of var opt 1..4: x; var 1..n: at; var opt bool: b;
        constraint x[at] < 3 /\\ b; constraint occurs(x[at]) -> sum(i in 1..n where i < at)(x[i]) > 2;
        constraint all_different([x[i] | i in 1..n where i != at]);";
    assert_eq!(cost_of_edit(text, "< 3", "< 4"), 1);
    assert_eq!(cost_of_edit(text, "> 2", "> 3"), 1);
}

#[test]
fn a_repeated_item_gets_local_variables_of_its_own() {
    let item = "constraint let { var 0..1: spare } in x[1] + spare < 4;";
    assert_eq!(cost_of_edit(MODEL, item, &item.repeat(2)), 1);
}

#[test]
fn items_that_share_a_call_with_locals_are_grounded_together() {
    let text = "int: n; var 0..9: x; var 0..9: y;
        function var int: half(var int: a) = let { var 0..9: h; constraint 2 * h = a } in h;
        constraint half(x) > 1; constraint half(x) < y; constraint x != y;";
    assert_eq!(cost_of_edit(text, "> 1", "> 2"), 2);
    assert_eq!(cost_of_edit(text, "constraint half(x) > 1;", ""), 1);
}

#[test]
fn items_that_share_an_unknown_bound_in_a_signature_are_grounded_together() {
    let text = "int: n; var 0..9: x; var 0..20: y; var 0..20: z;
        predicate small(var 0..ub(x): a) = a != 3; constraint small(y); constraint small(z);";
    assert_eq!(cost_of_edit(text, "constraint small(y);", ""), 1);
}

#[test]
fn a_declaration_that_reflects_follows_those_before_it() {
    let text = "int: n; var 0..9: x; int: top = ub(x); var 0..top: y;";
    assert_eq!(cost_of_edit(text, "int: top", "var 0..9: z; int: top"), 2);
    assert_eq!(cost_of_edit(text, "int: top", "var 0..5: z = x; int: top"), 3);
}

#[test]
fn a_long_table_does_not_depend_on_which_constants_came_first() {
    let text = "int: n; array[1..3] of var 0..999: x; constraint max(x[1], 5) > max(x[2], 7);
        constraint table(x, array2d(1..999, 1..3, [i * k mod 997 | i in 1..999, k in 1..3]));";
    assert_eq!(cost_of_edit(text, "5) > max(x[2], 7", "700) > max(x[2], 300"), 1);
}

#[test]
fn an_overflow_is_reported_every_time() {
    let text = "var int: x; var bool: b; constraint not (b /\\ 4611686018427387904 * (4 * x) > 0);";
    let mut regrounder = Regrounder::default();
    for _ in 0..2 {
        assert_eq!(reground(&mut regrounder, text, "", Limits::default()), 3);
    }
}

#[test]
fn old_terms_do_not_count_against_the_limit() {
    let (mut regrounder, limits) =
        (Regrounder::default(), Limits { size: 4_000, ..Limits::default() });
    for bound in 1..8 {
        let text = format!(
            "array[1..40] of var 0..9: x; constraint forall(i, j in 1..40)(x[i] - x[j] <= {bound});"
        );
        assert!(reground(&mut regrounder, &text, "", limits) > 0);
    }
}

#[test]
fn a_stopped_grounding_loses_nothing() {
    let (mut regrounder, stop) = (Regrounder::default(), Stop::never());
    reground(&mut regrounder, MODEL, "n = 3", Limits::default());
    stop.cancel();
    let other = Arc::new(Model::from_text(MODEL, "n = 4"));
    assert!(!regrounder.ground(&other, &Limits::default(), &stop).finished);
    assert_eq!(reground(&mut regrounder, MODEL, "n = 3", Limits::default()), 0);
}

/// Drops, repeats or moves an item, or changes a word.
fn edited(text: &str, random: &mut Rng) -> String {
    let mut items = text.split_inclusive(';').map(String::from).collect_vec();
    let (at, to) = (random.usize(..items.len()), random.usize(..items.len()));
    match random.u8(..6) {
        0 if items.len() > 1 => drop(items.remove(at)),
        1 => items.insert(to, items[at].clone()),
        2 | 3 => items.swap(at, to),
        _ => {
            let swaps = [("1", "2"), ("2", "3"), ("0", "1"), ("<", ">"), ("+", "-"), ("var ", "")];
            let (old, new) = random.choice(swaps).unwrap();
            items[at] = items[at].replacen(old, new, 1);
        }
    }
    items.concat()
}

#[test]
fn random_edits_give_what_a_fresh_grounding_gives() {
    let (mut random, limits) = (Rng::with_seed(1), Limits { size: 20_000, ..Limits::default() });
    let whole = format!("{MODEL} n = 3;");
    for text in MODELS.iter().map(|it| it.1).chain([whole.as_str(); 10]) {
        let (mut regrounder, mut latest) = (Regrounder::default(), text.to_owned());
        for _ in 0..8 {
            reground(&mut regrounder, &latest, "", limits);
            latest = edited(if random.bool() { text } else { &latest }, &mut random);
        }
    }
}
