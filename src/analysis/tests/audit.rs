//! The audit's verdicts, each checked against the solutions.

use fastrand::Rng;

use crate::analysis::testing::{analysis_of, classes, solutions, survivors};
use crate::analysis::{ActionKind, Analysis, Code, Severity, Status};
use crate::symmetry::solutions::testing::random_model_text;

const PERMUTATION_MATRIX: &str = "int: n; array[1..n, 1..n] of var 0..1: m;
constraint forall(i in 1..n)(sum(m[i, ..]) = 1 /\\ sum(m[.., i]) = 1);";
const SUM: &str = "array[1..4] of var 0..5: x;\nconstraint sum(x) = 9;";
const COLOURS: &str =
    "array[1..4] of var 1..3: c;\nconstraint forall(i in 1..3)(c[i] != c[i + 1]);";
const ROWS: &str = "forall(i in 1..n - 1)(lex_lesseq(m[i, ..], m[i + 1, ..]))";

fn with(model: &str, breaking: &[&str]) -> String {
    let items =
        breaking.iter().map(|each| format!("\nconstraint symmetry_breaking_constraint({each});"));
    format!("{model}{}\n", items.collect::<String>())
}

fn verdicts(analysis: &Analysis) -> Vec<Code> {
    analysis.audit.as_ref().unwrap().problems.iter().map(|problem| problem.code).collect()
}

#[test]
fn textbook_constraints_are_proved_at_any_size() {
    let columns = ROWS.replace("[i, ..]", "[.., i]").replace("[i + 1, ..]", "[.., i + 1]");
    let descending = [ROWS, &columns].map(|each| each.replace("lex_lesseq", "lex_greater"));
    for breaking in [[ROWS, &columns], [&descending[0], &descending[1]]] {
        let analysis = analysis_of(&with(PERMUTATION_MATRIX, &breaking), "n=12");
        assert_eq!(verdicts(&analysis), []);
        assert_eq!(analysis.statuses()[0], Status::Broken);
    }
    let many = COLOURS.replace("1..4", "1..40").replace("1..3)", "1..39)");
    for breaking in [
        "seq_precede_chain(c)",
        "c[1] = 1 /\\ c[2] <= 2",
        "c[1] <= c[40]",
        "value_precede_chain([3, 2, 1], c)",
    ] {
        assert_eq!(verdicts(&analysis_of(&with(&many, &[breaking]), "")), [], "{breaking}");
    }
}

#[test]
fn the_common_mistakes_get_a_warning_that_says_why() {
    let reversed = "forall(j in 1..n - 1)(lex_lesseq(m[.., j + 1], m[.., j]))";
    let mistakes = [
        (with(PERMUTATION_MATRIX, &[ROWS, reversed]), Code::UnsoundBreaking, "no solution is left"),
        (with(SUM, &["strictly_increasing(x)"]), Code::UnsoundBreaking, "none of its images"),
        (
            with(&format!("{SUM}\nconstraint x[1] >= 3;"), &["increasing(x)"]),
            Code::StaleBreaking,
            "line 3",
        ),
        (
            with(SUM, &["increasing(x)"]) + "solve maximize x[1];",
            Code::StaleBreaking,
            "the objective",
        ),
        (
            with(&COLOURS.replace("1..3: c", "{1, 2, 4}: c"), &["seq_precede_chain(c)"]),
            Code::StaleBreaking,
            "the domain of",
        ),
    ];
    for (model, code, cause) in mistakes {
        let analysis = analysis_of(&model, if model.contains("int: n") { "n=3" } else { "" });
        assert_eq!(verdicts(&analysis), [code], "{model}");
        let message = &analysis.audit.as_ref().unwrap().problems[0].message;
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_dominance_rule_gets_no_warning() {
    let model =
        "array[1..3] of var 0..1: take; constraint 2 * take[1] + 3 * take[2] + 4 * take[3] <= 6;";
    let model = with(model, &["take[1] + take[2] + take[3] >= 1"])
        + "solve maximize 5 * take[1] + 4 * take[2] + take[3];";
    assert_eq!(verdicts(&analysis_of(&model, "")), [Code::UnverifiedBreaking]);
}

#[test]
fn new_constraints_follow_the_order_of_the_modellers_own() {
    let model = with(PERMUTATION_MATRIX, &[&ROWS.replace("lex_lesseq", "lex_greatereq")]);
    let analysis = analysis_of(&model, "n=4");
    let broken = analysis.broken_text().unwrap();
    assert_eq!(broken.matches("lex_greatereq").count(), 2, "{broken}");
    assert_eq!(survivors(&classes(&analysis), &broken, "n=4"), 1);
}

#[test]
fn nothing_joins_a_constraint_that_is_not_proved_to_follow_the_order() {
    let through_a_local = "array[1..2] of var 1..3: x;
        function var int: f(var int: a) = let { var 1..9: t; constraint table([a, t], [| 1, 2 | 2, 5 | 3, 9 |]) } in t;
        array[1..2] of var int: d = [f(x[i]) | i in 1..2]; constraint d[1] + d[2] = 7;";
    let after_a_set = "var set of 1..3: s; var 1..3: x; constraint card(s) = 2 /\\ not (x in s);";
    for model in [with(through_a_local, &["d[1] >= d[2]"]), with(after_a_set, &["x != 3"])] {
        let analysis = analysis_of(&model, "");
        assert_eq!(verdicts(&analysis), []);
        survivors(&classes(&analysis), &analysis.broken_text().unwrap(), "");
    }
    assert_eq!(verdicts(&analysis_of(&with(through_a_local, &["d[1] = d[2]"]), "")).len(), 1);
}

#[test]
fn a_bare_ordering_can_be_wrapped() {
    let analysis = analysis_of(&format!("{PERMUTATION_MATRIX}\nconstraint {ROWS};\n"), "n=5");
    assert_eq!(
        verdicts(&analysis),
        [Code::UnwrappedBreaking, Code::IndexSymmetry, Code::VariableSymmetry]
    );
    let wrap =
        analysis.actions().into_iter().find(|action| matches!(action.kind, ActionKind::Wrap(_)));
    assert_eq!(analysis.text_after(wrap.as_ref()), with(PERMUTATION_MATRIX, &[ROWS]));
}

/// After each step, either every class keeps a solution or some constraint is marked.
#[test]
fn actions_edits_and_new_data_never_lose_a_class_in_silence() {
    let edits = [
        "A <= B",
        "A != B",
        "A = A",
        "symmetry_breaking_constraint(A <= B)",
        "symmetry_breaking_constraint(A < B)",
    ];
    let (mut marked, seeds) =
        (0, std::env::var("SYMTUI_SEEDS").map_or(40, |count| count.parse().unwrap()));
    for seed in (0..seeds).filter(|&seed| !random_model_text(seed).contains("set of")) {
        let (mut random, mut text, mut data) =
            (Rng::with_seed(seed), random_model_text(seed), "p=0".to_owned());
        let cells = analysis_of(&text, "").report().variables;
        text = format!("int: p;\n{text}constraint p = 1 -> {} != {};\n", cells[0], cells[1]);
        for _ in 0..5 {
            let analysis = analysis_of(&text, &data);
            let (kept, audit) = (
                solutions(&analysis.instance.as_ref().unwrap().model, true),
                analysis.audit.as_ref().unwrap(),
            );
            let is_sound = classes(&analysis)
                .iter()
                .all(|class| class.iter().any(|solution| kept.contains_key(solution)));
            let at_fault =
                |codes: &[Code]| audit.problems.iter().any(|problem| codes.contains(&problem.code));
            assert!(
                is_sound
                    || at_fault(&[
                        Code::StaleBreaking,
                        Code::UnsoundBreaking,
                        Code::UnverifiedBreaking,
                        Code::Dominance
                    ]),
                "{data}\n{text}"
            );
            assert!(
                !is_sound || !at_fault(&[Code::StaleBreaking, Code::UnsoundBreaking]),
                "{data}\n{text}"
            );
            marked += usize::from(!is_sound);
            let actions = analysis.actions();
            match random.u8(..5) {
                0 => data = format!("p={}", random.u8(..2)),
                1 | 2 if !actions.is_empty() => {
                    let action = &actions[random.usize(..actions.len())];
                    text = analysis.text_after(Some(action));
                    if is_sound && !matches!(action.kind, ActionKind::Wrap(_)) {
                        survivors(&classes(&analysis), &text, &data);
                    }
                }
                _ => {
                    let [a, b] = [(); 2].map(|()| &cells[random.usize(..cells.len())]);
                    text += &format!(
                        "constraint {};\n",
                        edits[random.usize(..edits.len())].replace('A', a).replace('B', b)
                    );
                }
            }
        }
    }
    assert!(marked > 5);
}

#[test]
fn a_symmetry_that_symtui_misses_is_no_ground_for_a_warning() {
    let model = "var 1..4000: x; var 1..4000: y; var 1..4000: z; constraint (x + z) * y + x * z <= x * y * z + 2;";
    assert_eq!(verdicts(&analysis_of(&with(model, &["x <= y"]), "")), [Code::UnverifiedBreaking]);
}

const BINS: &str = "array[1..6] of int: kg = [2, 2, 3, 5, 6, 7]; array[1..6] of var 1..3: bin;
array[1..3] of var 0..14: load = [sum(i in 1..6)(kg[i] * (bin[i] = b)) | b in 1..3];";
const BY_LOAD: &str = "forall(b in 1..2)(load[b] >= load[b + 1])";

#[test]
fn what_a_rule_leaves_whole_is_broken_beside_it() {
    let analysis = analysis_of(&with(BINS, &[BY_LOAD]), "");
    assert!(analysis.keeps_every_class() && analysis.statuses().contains(&Status::Found));
    let broken = analysis.broken_text().unwrap();
    assert!(broken.contains("bin[i] <= bin[j]") && !broken.contains("value_precede"), "{broken}");
    survivors(&classes(&analysis), &broken, "");
    assert_eq!(verdicts(&analysis_of(&broken, "")), []);
}

#[test]
fn an_unverified_rule_gets_the_step_that_failed_and_no_repair() {
    let many = BINS
        .replace("1..6", "1..40")
        .replace("[2, 2, 3, 5, 6, 7]", "[i | i in 1..40]")
        .replace("14", "400");
    for (rules, step) in [
        (vec![&*BY_LOAD.replace(">=", ">")], "not shown to differ"),
        (vec![BY_LOAD, "bin[1] = 1"], "may disturb"),
        (vec!["load[1] = 2 * load[2]"], "no symmetry that was found"),
    ] {
        let analysis = analysis_of(&with(&many, &rules), "");
        assert_eq!(verdicts(&analysis), [Code::UnverifiedBreaking], "{rules:?}");
        let message = &analysis.audit.as_ref().unwrap().problems[0].message;
        assert!(message.contains(step), "{message}");
        assert!(analysis.actions().iter().all(|it| it.kind == ActionKind::Replace));
        assert!(analysis.why_nothing_to_add().contains("line 3"));
    }
}

#[test]
fn a_conjunct_that_only_breaks_symmetry_is_found_and_wrapped() {
    let model = "array[1..4] of var 0..5: x;\nconstraint sum(x) = 9 /\\ increasing(x);\n";
    let analysis = analysis_of(model, "");
    let says = |text: &str| analysis.problems.iter().any(|it| it.message.contains(text));
    assert!(says("are interchangeable (24 ways); broken by line 2"));
    let wrap = analysis.actions().into_iter().find(|it| matches!(it.kind, ActionKind::Wrap(_)));
    assert_eq!(
        analysis.text_after(wrap.as_ref()),
        model.replace("increasing(x)", "symmetry_breaking_constraint(increasing(x))")
    );
}

#[test]
fn an_ordinary_ordering_is_warned_of_only_without_solutions_or_under_a_comment() {
    let warnings = |model: &str| {
        let problems = analysis_of(model, "").problems.into_iter();
        problems.filter(|it| it.code.severity() == Severity::Warning).count()
    };
    let uneven = format!("{SUM} solve maximize x[1] * x[1] + x[2];\nconstraint increasing(x);");
    assert_eq!(warnings(&uneven), 0);
    assert_eq!(warnings(&format!("{uneven} % to break the symmetry")), 1);
    assert_eq!(warnings(&format!("{SUM}\nconstraint x[1] < x[2] /\\ increasing(reverse(x));")), 1);
}

#[test]
fn a_sorting_that_loses_a_solution_gets_a_warning_although_others_are_left() {
    let edited = |model: &str, constraint: &str| {
        format!(
            "{}constraint {constraint};",
            analysis_of(&format!("{model}\n"), "").broken_text().unwrap()
        )
    };
    let sets = "array[1..3] of var set of 1..3: s; constraint sum(i in 1..3, v in s[i])(v) = 4;";
    let long = SUM.replace("1..4", "1..30");
    for model in [
        with(&format!("{SUM} constraint x[1] >= 1;"), &["increasing(x)"]),
        edited(SUM, "x[1] != 1"),
        edited(&long, "x[30] != 5"),
        edited("var 0..3: a; var 0..3: b; constraint a + b >= 3;", "a != 0"),
        edited(sets, "card(s[1]) < 2"),
    ] {
        let verdicts = verdicts(&analysis_of(&model, ""));
        assert!(
            matches!(verdicts[..], [Code::StaleBreaking | Code::UnsoundBreaking]),
            "{verdicts:?} {model}"
        );
    }
}

#[test]
fn rows_and_columns_that_disagree_get_a_warning_although_solutions_are_left() {
    let model = PERMUTATION_MATRIX.replace("= 1", "<= 1");
    let reversed = "forall(j in 1..n - 1)(lex_lesseq(m[.., j + 1], m[.., j]))";
    assert_eq!(
        verdicts(&analysis_of(&with(&model, &[ROWS, reversed]), "n=3")),
        [Code::UnsoundBreaking]
    );
}
