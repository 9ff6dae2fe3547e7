//! Models that versions of MiniZinc read differently, and text that earlier releases inserted.

use crate::analysis::testing::analysis_of;
use crate::analysis::{ActionKind, Analysis, Code, Status};

fn hinted(analysis: &Analysis) -> Vec<&str> {
    let hints = analysis.problems.iter().filter(|problem| problem.code == Code::VersionDifference);
    hints.map(|problem| analysis.source.text(problem.span)).collect()
}

#[test]
fn each_difference_gets_a_hint_at_its_place() {
    let scope = "var 0..3: x; var set of 1..3: s; set of int: none = {};";
    for (constraint, places) in [
        ("-x^2 < 0", &["x^2"][..]),
        ("-(x^2) < (-x)^2 - x^2", &[]),
        ("s diff {1} intersect {2} = s", &["{1} intersect {2}"]),
        ("s intersect {1} union {2} = s", &[]),
        ("forall(i in 1..9)(x > max(none) \\/ x = i)", &["max(none)"]),
        ("x > max({1})", &[]),
        ("x = 2^(-1)", &["2^(-1"]),
    ] {
        let analysis = analysis_of(&format!("{scope} constraint {constraint};"), "");
        assert_eq!(hinted(&analysis), places, "{constraint}");
    }
}

#[test]
fn brackets_settle_a_difference_and_let_the_symmetry_be_broken() {
    let model = "var 0..2: x; var 0..2: y; solve minimize -x^2 - y^2;";
    let analysis = analysis_of(model, "");
    assert_eq!(analysis.report().variable_order, "2");
    assert_eq!(analysis.broken_text().unwrap(), model);
    assert!(!analysis.report().breaking.complete);

    let [action] = &analysis.actions()[..] else { panic!("{:?}", analysis.actions()) };
    assert!(matches!(action.kind, ActionKind::Fix(_)));
    let settled = analysis.text_after(Some(action));
    assert_eq!(settled, model.replace("-x^2", "-(x^2)"));
    assert!(analysis_of(&settled, "").broken_text().unwrap().contains("x <= y"));
}

#[test]
fn what_the_first_release_inserted_is_still_proved() {
    let inserted = [
        (
            "int: n; array[1..n] of var set of 1..9: s; constraint all_disjoint(s) /\\ sum(i in 1..n, v in s[i])(v) = 30;",
            "forall(i in 1..n - 1)(lex_greatereq([v in s[i] | v in 1..9], [v in s[i + 1] | v in 1..9]))",
        ),
        (
            "int: n; array[1..n] of var opt 1..9: x; constraint sum(x) = 30;",
            "increasing([(x[a] default (min(1..9) - 1)) | a in 1..n])",
        ),
    ];
    for (model, constraint) in inserted {
        let text = format!(
            "{model}\n% symtui: entries\nconstraint symmetry_breaking_constraint({constraint});\n"
        );
        let analysis = analysis_of(&text, "n=9");
        assert_eq!(analysis.problems, [], "{text}");
        assert_eq!(analysis.statuses()[0], Status::Broken, "{text}");
    }
}
