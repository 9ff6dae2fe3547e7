//! What is proved holds of every solution, and each method proves what it is there for.

use super::*;
use crate::base::{Stop, with_big_stack};
use crate::language::ground::ground_text;
use crate::symmetry::solutions::testing::random_model_text;

/// For each goal, whether it is proved; and if the solutions are few, whether it holds of all.
fn judge(model: &str, goals: &[&str]) -> Vec<(bool, Option<bool>)> {
    let stated = goals
        .iter()
        .map(|goal| format!("constraint symmetry_breaking_constraint(({goal}) xor is_false);\n"));
    let model = ground_text(&format!("{model}\nvar bool: is_false;\n{}", stated.format("")), "");
    let flag = model.terms.term_of(VarId(model.declared_count() as u32 - 1));
    with_big_stack(|| {
        let mut prover = Prover::new(&model, Budget::new(24_000_000, &Stop::never())).unwrap();
        let each = model.breaking.iter().map(|goal| {
            let variables = model.terms.variables().map(|it| model.terms.term_of(it));
            let mut translation: Translation =
                variables.zip(prover.standing.iter().copied()).collect();
            translation.insert(flag, TermId::FALSE);
            let normal = prover.normaliser.translate(goal.term, &mut translation).unwrap();
            let mut terms = model.terms.cloned(&Stop::never()).unwrap();
            let denial = [terms.not(goal.term), terms.not(flag)];
            let stated = model.constraints.iter().map(|it| it.term).chain(denial).collect_vec();
            let mut search = Enumerator::over(&terms, &stated);
            let is_refuted = search.allow(300_000, &Stop::never()).next().is_some();
            (
                prover.proves(normal),
                (is_refuted || search.end() == Some(End::Exhausted)).then_some(!is_refuted),
            )
        });
        each.collect()
    })
}

#[test]
fn each_method_proves_its_kind_at_a_size_that_no_search_could() {
    let cases = [
        (
            "array[1..30] of var 1..99: x; constraint sum(x) = 90;",
            "sum(x[2..20]) <= 79",
            "sum(x[2..20]) <= 78",
        ),
        (
            "array[1..9] of var 0..9: p; var 1..900: r; constraint sum(p) = 9;",
            "sum(i in 1..9)(p[i] * r) = 9 * r",
            "sum(i in 1..8)(p[i] * r) = 9 * r",
        ),
        (
            "array[1..40] of var 1..3: x; constraint regular(x, 3, 3, [|1, 2, 0|1, 2, 3|0, 2, 3|], 2, 1..3);",
            "regular(reverse(x), 3, 3, [|1, 2, 0|1, 2, 3|0, 2, 3|], 2, 1..3)",
            "regular(reverse(x), 3, 3, [|1, 2, 0|1, 2, 3|0, 2, 3|], 1, 1..3)",
        ),
        (
            "array[1..30] of var 1..8: r; array[1..30] of var 1..8: c; constraint all_different(i in 1..30)(8 * r[i] + c[i]);",
            "all_different(i in 1..30)(r[i] - 9 * c[i])",
            "all_different(i in 1..30)(7 * r[i] + c[i])",
        ),
        (
            "array[1..40] of var bool: b; constraint forall(i, j in 1..40 where i < j)(b[i] -> not b[j]);",
            "sum(i in 1..40)(i * b[i]) <= 40",
            "sum(i in 1..40)(i * b[i]) <= 39",
        ),
        (
            "var 0..99999: a; var 0..99999: b; constraint a <= b;",
            "a <= (a + b) div 2",
            "a < (a + b) div 2",
        ),
        (
            "array[1..30] of var 0..999: x;",
            "min(v in x)(999 - v) = 999 - max(x)",
            "min(v in x)(999 - v) = 999 - min(x)",
        ),
    ];
    for (model, truth, falsehood) in cases {
        assert_eq!(
            [truth, falsehood].map(|goal| judge(model, &[goal])[0].0),
            [true, false],
            "{truth}"
        );
    }
}

#[test]
fn nothing_is_proved_that_a_solution_refutes() {
    let seeds = std::env::var("SYMTUI_SEEDS").map_or(60, |count| count.parse().unwrap());
    let mut proved = 0;
    for seed in 0..seeds {
        let (model, mut random) = (random_model_text(seed), fastrand::Rng::with_seed(seed));
        if model.contains("set of") || model.contains("opt ") {
            continue;
        }
        let mut goal = || {
            let [a, b, c] = [(); 3].map(|()| format!("array1d(x)[{}]", random.usize(1..=3)));
            let k = random.i32(-2..9);
            match random.u8(..6) {
                4 => format!("({a} + {b} - {k}) div 2 <= {c}"),
                0 => format!("{a} + {b} - {c} <= {k}"),
                1 => format!("3 * {a} + {b} != 3 * {c} + {k}"),
                2 => format!("max({a}, {b} + 1) * {c} >= {k}"),
                3 => format!("{a} = {b} \\/ abs({a} - {c}) < {k}"),
                _ => format!("all_different([{a}, 2 * {b} + 1, {c} + {k}])"),
            }
        };
        let goals = [(); 8].map(|()| goal());
        for (is_proved, holds) in judge(&model, &goals.each_ref().map(String::as_str)) {
            assert!(!is_proved || holds != Some(false), "{model}\n{goals:?}");
            proved += usize::from(is_proved);
        }
    }
    assert!(proved > 20, "{proved}");
}
