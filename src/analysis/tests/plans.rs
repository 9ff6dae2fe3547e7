//! The recommended plan follows the search, and is short enough to read.

use itertools::Itertools;

use super::breaking::assert_sound;
use crate::analysis::testing::{analysis_of, classes, survivors};

fn inserted(model: &str, data: &str) -> String {
    analysis_of(model, data).report().breaking.constraints.join("\n")
}

const PACKING: &str = "int: n; array[1..n] of int: size; array[1..n] of var 1..3: bin;
    array[int] of int: rank = arg_sort(size);
    array[int] of var int: by_size = [bin[rank[n + 1 - p]] | p in 1..n];
    constraint forall(b in 1..3)(sum(i in 1..n where bin[i] = b)(size[i]) <= sum(size) div 2);
    solve :: int_search(by_size, input_order, indomain_min) satisfy;";

#[test]
fn values_are_ordered_along_the_view_that_is_searched() {
    assert_sound(PACKING, "n = 6; size = [2, 5, 1, 5, 3, 2]");
    let text = inserted(PACKING, "n = 14; size = [2, 5, 1, 5, 3, 9, 4, 8, 7, 6, 10, 12, 11, 13]");
    assert!(text.contains("value_precede_chain([v | v in 1..3], by_size)"), "{text}");
    assert!(!text.contains("count") && text.contains("bin[4] <= bin[2]"), "{text}");
}

#[test]
fn every_kind_of_view_keeps_a_solution_of_each_class() {
    let views = [
        "[m[r, c] | r in [2, 3, 1], c in 1..3]",
        "[m[r, c] | c in [3, 1, 2], r in reverse(1..3)]",
        "reverse(array1d(m))",
        "[-m[r, c] | c, r in 1..3]",
        "[m[r, c] = 1 | r in reverse(1..3), c in 1..3]",
        "[sum(m[r, ..]) | r in [3, 1, 2]]",
    ];
    for (view, choice) in views.into_iter().cartesian_product(["indomain_min", "indomain_max"]) {
        let model = format!(
            r"array[1..3, 1..3] of var 0..1: m; constraint sum(m) = 4 /\ forall(r in 1..3)(sum(m[r, ..]) < 3);
            solve :: int_search({view}, input_order, {choice}) satisfy;"
        );
        let (classes, kept) = assert_sound(&model, "");
        assert!(kept < 4 * classes, "{view}");
    }
}

#[test]
fn a_search_on_negated_variables_turns_the_order_round() {
    let model = "array[1..3] of var 0..5: x; constraint sum(x) = 7;
        solve :: int_search([-x[i] | i in 1..3], input_order, indomain_min) satisfy;";
    assert!(inserted(model, "").contains("decreasing(x)"));
}

#[test]
fn turned_values_are_anchored_and_mirrored_ones_subtracted() {
    let model = "array[1..6] of var 1..6: seat; constraint all_different(seat);
        solve maximize sum(g in 1..5)(g * (abs(seat[g] - seat[g + 1]) in {1, 5}));";
    // The 720 seatings fall into classes of 12.
    assert_eq!(assert_sound(model, ""), (60, 60));
    let text = inserted(model, "");
    assert!(
        text.contains("seat[1] = 1") && text.contains("8 - seat[") && !text.contains("mod"),
        "{text}"
    );
}

#[test]
fn without_a_search_annotation_only_the_first_row_is_ordered() {
    let model = "array[1..35] of var set of 1..15: trio; constraint forall(t in trio)(card(t) = 3);
        constraint forall(s, t in 1..35 where s < t)(card(trio[s] intersect trio[t]) <= 1); solve satisfy;";
    assert!(inserted(model, "").contains("[trio[1]]"));
    let guided = model.replace("solve", "solve :: set_search(trio, input_order, indomain_min)");
    assert!(inserted(&guided, "").contains("trio[i + 1]"));
}

#[test]
fn the_first_rows_constraints_hold_on_small_data_too() {
    let models = [
        r"array[1..n, 1..n] of var 1..n: m; constraint forall(i in 1..n)(all_different(m[i, ..]) /\ all_different(m[.., i]));",
        "array[1..n] of var set of 1..n: m; constraint forall(i, j in 1..n where i < j)(card(m[i] intersect m[j]) = 1);",
    ];
    for model in models.map(|text| format!("int: n; {text} solve satisfy;")) {
        let broken = analysis_of(&model, "n = 12").broken_text().unwrap();
        assert!(!broken.contains("m[i + 1"), "{broken}");
        survivors(&classes(&analysis_of(&model, "n = 3")), &broken, "n = 3");
        assert!(analysis_of(&broken, "n = 3").keeps_every_class());
    }
}

#[test]
fn a_symmetry_of_helpers_alone_is_minor_and_left_to_the_complete_plan() {
    let model = "array[1..3] of var 1..3: x; array[1..2] of var bool: near; constraint x[1] + 2 * x[2] + 4 * x[3] > 9;
        constraint forall(k in 1..2)(near[k] <-> x[1] < x[2]); solve :: int_search(x, input_order, indomain_min) satisfy;";
    let analysis = analysis_of(model, "");
    assert!(analysis.report().findings.iter().map(|it| it.minor).eq([true]));
    assert!(analysis.recommended_action().is_none() && analysis.complete_action().is_some());
    let unsearched =
        analysis_of(&model.replace(":: int_search(x, input_order, indomain_min)", ""), "");
    assert!(!unsearched.report().findings[0].minor);
}

#[test]
fn a_plan_keeps_to_thirty_lines_and_its_title_says_how_many_and_for_what() {
    // Each array is a symmetry of its own, which holds for this data alone.
    let array = |at: u32| {
        format!("array[1..2] of var 0..{at}: x{at}; constraint x{at}[1] + w * x{at}[2] <= {at};")
    };
    let model = format!("int: w;\n{}\nsolve satisfy;\n", (2..42).map(array).format("\n"));
    let analysis = analysis_of(&model, "w = 1");
    let (action, broken) =
        (analysis.recommended_action().unwrap(), analysis.broken_text().unwrap());
    let added = broken.lines().count() - model.lines().count();
    assert!((25..=30).contains(&added) && broken.lines().all(|line| line.len() <= 120), "{broken}");
    assert_eq!(action.title, format!("Break the symmetries (adds {added} lines, for -D only)"));
    assert_eq!(analysis_of(&broken, "w = 1").broken_text().unwrap(), broken);
    let longer = analysis.text_after(analysis.complete_action().as_ref());
    assert!(longer.lines().count() > broken.lines().count() + 30);
}
