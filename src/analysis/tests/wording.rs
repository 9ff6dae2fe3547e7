//! Findings speak in the model's names, and their orders are those of the literature.

use num_bigint::BigUint;

use super::case;
use crate::algebra::group::factorial;
use crate::analysis::testing::analysis_of;

fn messages(model: &str, data: &str) -> Vec<String> {
    analysis_of(model, data).report().findings.into_iter().map(|finding| finding.message).collect()
}

#[test]
fn each_kind_of_symmetry_has_its_sentence() {
    let sentences = [
        ("bibd", "v=7;k=3;lambda=1", "rows and columns of `m` are interchangeable (7! × 7! ways)"),
        ("queens_globals", "n=8", "`q` can be rotated and mirrored like a square board (8 ways)"),
        (
            "party",
            "",
            "values 1, 3 and 4 of `host` (`Boat`) are interchangeable (equal `capacity`; 6 ways)",
        ),
        ("equal_weights", "", "`a`, `b` and `c` are interchangeable (6 ways)"),
        (
            "golfers",
            "groups=3;size=2;weeks=2",
            "values of `group` are interchangeable within each row (36 ways)",
        ),
        (
            "machines",
            "",
            "values of `on` (`Machine`) are interchangeable, together with the entries of `load` (6 ways)",
        ),
        (
            "magic",
            "n=3",
            "`x` can be rotated and mirrored like a square board, and the values of `x` can be mirrored (16 ways)",
        ),
    ];
    for (name, data, sentence) in sentences {
        let (model, file) = case(name);
        let messages = messages(&model, &format!("{file}{data}"));
        assert!(messages.iter().any(|message| message == sentence), "{messages:#?}");
    }
}

#[test]
fn a_symmetry_without_a_name_gets_an_example() {
    let (model, data) = case("two_rings");
    let turn = |row: u8| {
        format!(
            "`t` can be rearranged, for example by moving `t[{row},0]` to `t[{row},1]`, `t[{row},1]` to `t[{row},2]` and `t[{row},2]` to `t[{row},0]` (9 ways)"
        )
    };
    let messages = messages(&model, &data);
    assert!(messages.contains(&turn(1)) || messages.contains(&turn(2)), "{messages:#?}");
}

#[test]
fn a_remainder_is_named_by_what_it_does() {
    let matrix =
        "array[1..3, 1..4] of var 0..3: m; constraint forall(r in 1..3)(sum(m[r, ..]) = r + 2);";
    let sentences = [
        (
            "array[1..3] of var 1..7: seat; constraint forall(g in 1..2)((seat[g] - seat[g + 1] + 7) mod 7 in {g, 7 - g});",
            "the 7 values of `seat` can be rotated and mirrored (14 ways)",
        ),
        (
            &format!(
                "{matrix} constraint forall(r in 1..3, c in 1..3)(m[r, c] != m[r, c + 1]) /\\ sum(m[.., 1]) + sum(m[.., 4]) = 3 /\\ m[1, 1] * m[2, 1] = m[1, 4] * m[3, 4] - m[1, 4] * m[2, 4] + m[1, 1] * m[3, 1];"
            ),
            "`m` can be mirrored left to right (2 ways)",
        ),
        (
            "array[1..4] of var 0..9: x; constraint x[1] + x[2] = 7 /\\ x[3] + x[4] = 7 /\\ x[1] * x[2] + x[3] * x[4] = 22;",
            "entries {1, 2} and {3, 4} of `x` can be swapped as whole blocks (2 ways)",
        ),
    ];
    for (model, sentence) in sentences {
        assert!(messages(model, "").iter().any(|it| it == sentence), "{:#?}", messages(model, ""));
    }
}

#[test]
fn the_headline_leaves_unconstrained_variables_out() {
    let analysis = analysis_of(
        "array[1..3] of var 0..4: x; array[1..9] of var 0..9: idle; constraint sum(x) = 5;",
        "",
    );
    assert_eq!(analysis.headline().unwrap(), "6 symmetries");
    assert_eq!(analysis.ranked_findings().len(), 1);
    assert!(analysis.minor_problem().unwrap().message.contains("`idle`"));
}

#[test]
fn without_data_the_findings_are_those_for_all_data() {
    assert_eq!(messages(&case("scenes").0, "")[1], "values of `shoot` (`Day`) are interchangeable");
    let party = [
        "some rows of `host` (`Crew`) are interchangeable (equal `size`)",
        "columns of `host` (`Period`) are interchangeable",
        "some values of `host` (`Boat`) are interchangeable (equal `capacity`)",
    ];
    assert_eq!(messages(&case("party").0, ""), party);
}

#[test]
fn a_broken_item_holds_only_what_it_names() {
    let model = "array[1..3] of var 0..4: x; array[1..3] of var 0..4: y;
        constraint sum(x) = 5; constraint sum(y) = 5; constraint y[1] > > 2;";
    let analysis = analysis_of(model, "");
    assert!(analysis.has_errors() && analysis.broken_text().is_none());
    assert_eq!(analysis.report().variable_orbits, [["x[1]", "x[2]", "x[3]"]]);
}

#[test]
fn large_cases_have_their_known_orders() {
    let f = factorial;
    let orders: [(&str, &str, BigUint); 5] = [
        ("latin", "n=10", f(10).pow(3) * 6_u8),
        ("sudoku", "s=3", f(9) * 3_359_232_u32),
        ("golfers", "groups=8;size=4;weeks=9", f(32) * f(9) * f(8).pow(9)),
        ("queens_pairs", "n=20", 8_u8.into()),
        ("queens_globals", "n=20", 8_u8.into()),
    ];
    for (name, data, order) in orders {
        let analysis = analysis_of(&case(name).0, data);
        assert_eq!(analysis.instance.unwrap().symmetries.order, order, "{name}");
    }
}

fn diagnostics_of(model: &str) -> Vec<(&'static str, String)> {
    let diagnostics = analysis_of(model, "").diagnostics();
    diagnostics.into_iter().map(|problem| (problem.code.name(), problem.message)).collect()
}

#[test]
fn only_what_no_constraint_touches_is_called_unconstrained() {
    for (constraint, expected) in [
        ("true", "nothing but their domains constrains `q`"),
        ("q[1] = 2", "nothing but their domains constrains `q[2]` and `q[3]`"),
        (
            "q[1] != 2",
            "nothing but their domains constrains `q[2]` and `q[3]`, and the constraints only narrow the domain of `q[1]`",
        ),
    ] {
        let model = format!("array[1..3] of var 1..3: q; constraint {constraint};");
        assert_eq!(diagnostics_of(&model), [("unconstrained", expected.to_owned())]);
        let analysis = analysis_of(&model, "");
        assert_eq!(analysis.broken_text().unwrap(), model);
        assert!(analysis.complete_action().is_some_and(|action| action.complete));
    }
    let without_data = "int: n; array[1..n] of var 1..n: q;";
    assert_eq!(analysis_of(without_data, "").broken_text().unwrap(), without_data);
}

#[test]
fn a_model_without_solutions_is_said_to_have_none() {
    for constraint in ["sum(x) > 100", "x[1] < 2 /\\ x[1] > 2", "x[1] < x[2] /\\ x[2] < x[1]"] {
        let said = diagnostics_of(&format!("array[1..3] of var 1..3: x; constraint {constraint};"));
        let codes: Vec<&str> = said.iter().map(|it| it.0).collect();
        assert!(codes.contains(&"no-solution") && !codes.contains(&"unconstrained"), "{said:?}");
    }
}

#[test]
fn a_members_name_never_gets_into_the_words_around_it() {
    let model =
        "enum P = {'Duke of York', 'Earl of Kent', A, B}; array[P] of int: w = [1, 1, 2, 2];
        array[P] of var 0..3: x; constraint sum(i in P)(w[i] * x[i]) = 7;";
    let broken = analysis_of(model, "").broken_text().unwrap();
    assert!(
        broken.contains("% symtui: some entries of x (P) are interchangeable (equal w)\n"),
        "{broken}"
    );
}

#[test]
fn single_variables_that_move_together_are_one_subject() {
    let model = "var 0..3000: a; var 0..3000: b; var 0..2000: c; var 0..2000: d;
        constraint a + 2 * c <= 3500 /\\ b + 2 * d <= 3500 /\\ a * b != c * d;";
    assert_eq!(
        messages(model, ""),
        [
            "`a`, `b`, `c` and `d` can be rearranged, for example by swapping `a` with `b` and `c` with `d` (2 ways)"
        ]
    );
}
