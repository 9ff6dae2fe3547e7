//! Errors, limits, and what is held still when an item is left out.

use std::time::Duration;

use itertools::Itertools;

use super::{grounding, shown};
use crate::base::{Code, Limits, Stop, with_big_stack};
use crate::language::ground::{GroundModel, Grounding, ground};
use crate::language::model::Model;

fn pinned(model: &GroundModel) -> String {
    let declared = model.terms.variables().take(model.declared_count());
    declared.filter(|it| model.pinned[it.index()]).map(|it| model.name(it)).join(" ")
}

fn within(text: &str, limits: Limits, stop: &Stop) -> Grounding {
    with_big_stack(|| ground(&Model::from_text(text, ""), &limits, stop))
}

#[test]
fn an_error_has_its_place_and_its_cause() {
    for (text, place, cause) in [
        (
            "array[1..2] of int: a = [1, 2]; int: k = 1 + a[3];",
            "a[3]",
            "index 3 is outside the index set 1..2",
        ),
        (
            "array[1..2] of var 0..1: x; constraint forall(i in 1..2)(x[i] < x[i + 1]);",
            "x[i + 1]",
            "index 3",
        ),
        ("int: n = 0; int: k = 6 div n;", "6 div n", "division by zero"),
        ("int: k = 9223372036854775807 + 1;", "9223372036854775807 + 1", "overflow"),
        ("int: k = pow(2, 64);", "pow(2, 64)", "overflow"),
        (
            "var int: x; constraint 4000000000 * (4000000000 * x) > 1;",
            "constraint 4000000000 * (4000000000 * x) > 1;",
            "overflow",
        ),
        ("1..3: k = 2 + 2;", "2 + 2", "4 is outside the domain of `k`, 1..3"),
        ("array[1..3] of int: a = [1, 2];", "[1, 2]", "indexed by [1..3], but its value by [1..2]"),
        (
            "int: n = 1; constraint assert(n > 1, \"n is \\(n)\");",
            "assert(n > 1, \"n is \\(n)\")",
            "assertion failed: n is 1",
        ),
        ("function int: f(int: i) = k; int: k = f(1);", "k", "depends on itself"),
    ] {
        let problems = grounding(text, "").problems;
        let [problem] = &problems[..] else { panic!("{text}: {problems:?}") };
        assert_eq!((problem.code, &text[problem.span.range()]), (Code::Evaluation, place));
        assert!(problem.message.contains(cause), "{problem:?}");
    }
}

#[test]
fn a_left_out_item_pins_what_it_reaches_and_no_more() {
    let scope = "var 0..3: a; var 0..3: b; var 0..3: c; var 0..3: d; var int: s = a + 1;
                 predicate p(var int: v) = v != b; constraint c != d;";
    for (item, codes) in [
        ("constraint s > 0 /\\ p(uniform(1, 2));", vec![Code::Unsupported]),
        ("constraint not (let { var 0..1: h } in p(s + h));", vec![Code::Unsupported]),
        ("constraint s > 0 /\\ p(1 div 0);", vec![Code::Evaluation]),
        ("constraint p(s) /\\ nonsense;", vec![]),
        ("constraint p(s) /\\ ;", vec![]),
        ("int: n; constraint s > 0 /\\ p(n);", vec![]),
        ("solve minimize s + b + uniform(1, 2);", vec![Code::Unsupported]),
    ] {
        let Grounding { model, problems, finished, .. } = grounding(&format!("{scope} {item}"), "");
        assert_eq!(problems.iter().map(|it| it.code).collect_vec(), codes, "{item}");
        assert_eq!((pinned(&model).as_str(), model.constraints.len()), ("a b", 1), "{item}");
        assert!(model.partial && finished);
    }
}

#[test]
fn the_uses_of_a_left_out_definition_are_still_grounded() {
    let text = "var 0..3: a; var 0..3: b; var 0..9: s = a + uniform(1, 2); constraint b < s;";
    let Grounding { model, problems, .. } = grounding(text, "");
    assert_eq!((problems.len(), model.constraints.len()), (1, 1));
    assert_eq!(model.pinned, [true, false, true]);
}

#[test]
fn a_left_out_wrapper_pins_nothing() {
    for inner in ["x < uniform(1, 2)", "x < nonsense"] {
        let model = grounding(
            &format!("var 0..3: x; constraint symmetry_breaking_constraint({inner});"),
            "",
        )
        .model;
        assert_eq!(
            (model.unread_breaking.len(), model.partial, model.pinned),
            (1, false, vec![false])
        );
    }
}

#[test]
fn what_only_the_output_needs_is_not_evaluated() {
    let text = "var 0..1: x; int: unused; int: k = 1 div 0; string: s = show(x); int: f :: output_only = fix(x);
                output [s, show(k + f)];";
    let Grounding { model, problems, .. } = grounding(text, "");
    assert_eq!((problems, model.partial), (vec![], false));
}

#[test]
fn an_expression_needs_only_its_own_data() {
    let model = Model::from_text("int: n; int: k; array[1..n] of var 1..k: x;", "k = 3;");
    let values = shown(&model, &["k + 1", "n + 1"]);
    assert_eq!(values[0].as_deref(), Ok("4"));
    assert_eq!(values[1].as_ref().map_err(|problem| problem.code), Err(Code::MissingData));
}

#[test]
fn a_limit_names_its_option() {
    let limits = Limits { size: 5_000, ..Limits::default() };
    for (text, option) in [
        ("array[1..10^9] of var 1..10^9: x;", "--max-size"),
        ("constraint forall(i, j in 1..10^6)(true);", "--max-size"),
        ("var int: x; constraint forall(i, j in 1..10^6)(x != i * j);", "--max-size"),
        ("int: k = length([i | i in 1..10^12]);", "--max-size"),
        (
            "function string: f(string: s) = f(s ++ s); int: k = string_length(f(\"a\"));",
            "--max-size",
        ),
        ("enum E = anon_enum(10^12);", "--max-size"),
        ("array[1..1000] of var 1..1000: x; constraint seq_precede_chain(x);", "--max-size"),
        ("function int: f(int: n) = 1 + f(n + 1); int: k = f(0);", "--max-recursion"),
        ("predicate p(var int: v) = p(v); var int: x; constraint p(x);", "--max-recursion"),
    ] {
        let problems = within(text, limits, &Stop::never()).problems;
        let [problem] = &problems[..] else { panic!("{text}: {problems:?}") };
        assert!(
            problem.code == Code::Limit && problem.message.contains(option),
            "{text}: {problem:?}"
        );
    }
}

#[test]
fn recursion_never_overflows_the_stack() {
    let text =
        "function int: f(int: n) = let { int: k = sum(i in 1..1)(f(n + 1)) } in k; int: k = f(0);";
    for (recursion, cause) in [(Limits::default().recursion, "raise"), (usize::MAX, "stack")] {
        let problems =
            within(text, Limits { recursion, ..Limits::default() }, &Stop::never()).problems;
        assert!(problems[0].message.contains(cause), "{problems:?}");
    }
}

#[test]
fn stopping_leaves_no_model() {
    let text = "var 0..1: x; var 0..1: y; constraint forall(i, j in 1..10^5)(true);";
    let stopped =
        within(text, Limits::default(), &Stop::never().within(Duration::from_millis(200)));
    assert!(!stopped.finished && stopped.model.partial && stopped.model.pinned.is_empty());
    assert_eq!(stopped.problems, []);
}

/// Whatever a slip of the hand makes of a model, grounding ends without a panic.
#[test]
fn mutated_models_are_survived() {
    let words = |text: &'static str| text.split_inclusive([' ', '(', '[', ',']).collect_vec();
    let models = super::language::MODELS.iter().map(|it| words(it.1)).collect_vec();
    let extremes = words("9223372036854775807 -9223372036854775807 infinity <> _ {} [] 0.5 0 .. ");
    let mut random = fastrand::Rng::with_seed(3);
    let limits = Limits { size: 2_000, recursion: 50, ..Limits::default() };
    for _ in 0..1_000 {
        let mut text = random.choice(&models).expect("a model").clone();
        for _ in 0..random.usize(1..3) {
            let source =
                if random.bool() { &extremes } else { random.choice(&models).expect("a model") };
            let at = random.usize(..text.len());
            text[at] = random.choice(source).expect("a word");
        }
        let model = within(&text.concat(), limits, &Stop::never()).model;
        assert_eq!(model.pinned.len(), model.terms.variable_count(), "{}", text.concat());
    }
}

#[test]
fn a_loop_that_will_be_far_too_large_ends_early_unless_its_rounds_share_their_terms() {
    let limits = Limits { size: 5_000, ..Limits::default() };
    let problems = |factor: &str| {
        let text = format!(
            "array[1..300] of var 0..99: x;
             constraint forall(i in 1..60)(sum(j in 1..300)(x[j] * x[j] != {factor}) > 9 \\/ x[1] > i);"
        );
        within(&text, limits, &Stop::never()).problems
    };
    assert!(problems("i")[0].message.contains("on course for"), "{:?}", problems("i"));
    assert!(problems("4").is_empty(), "{:?}", problems("4"));
}
