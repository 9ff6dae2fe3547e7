//! Symmetries that the wording of a model hides.

use super::super::testing::{analysis_of, classes, survivors};
use crate::analysis::{Code, Relation, Stop};

const RULER: &str = "array[1..4] of var 0..6: mark;
    constraint mark[1] = 0 /\\ forall(i in 1..3)(mark[i] < mark[i + 1]);
    constraint all_different([mark[j] - mark[i] | i, j in 1..4 where i < j]);\n";

const CARD: &str = "array[1..3, 1..3] of var 0..1: hole; array[1..3] of var 0..7: byte;
    constraint sum(hole) = 2 /\\ forall(i in 1..3)(sum(hole[i, ..]) <= 1 /\\ sum(hole[.., i]) <= 1);
    constraint forall(i in 1..3)(byte[i] = sum(j in 1..3)(pow(2, j - 1) * hole[i, j]));\n";

/// 0 1 4 6 and its mirror image are the only Golomb rulers of four marks and length 6.
#[test]
fn a_ruler_is_mirrored_and_broken_in_one_inequality() {
    let analysis = analysis_of(RULER, "");
    let (report, broken) = (analysis.report(), analysis.broken_text().unwrap());
    assert_eq!((&*report.order, &*report.whole_order), ("1", "2"));
    assert_eq!(report.maps[0].values["mark[2]"], "mark[4] - mark[3]");
    assert!(broken.contains("mark[2] < mark[4] - mark[3]"), "{broken}");
    assert_eq!(survivors(&classes(&analysis), &broken, ""), 1);
    assert_eq!(analysis_of(&broken, "").problems, []);
    assert_eq!(
        analysis.explain("mark[2]", "mark[3]", &Stop::never()).unwrap().relation,
        Relation::Exchanged
    );
    assert!(analysis.maps_left_out().is_some());
}

/// Two rooks on three rows and three columns: any rows, any columns, and the transpose.
#[test]
fn a_helper_that_cannot_move_is_recomputed() {
    let analysis = analysis_of(CARD, "");
    let report = analysis.report();
    assert_eq!((&*report.order, &*report.whole_order), ("6", "72"));
    assert!(report.maps.iter().all(|map| map.recomputed == ["byte[1]", "byte[2]", "byte[3]"]));
    assert_eq!(classes(&analysis).len(), 1);
    let answer = analysis.explain("hole[..,1]", "hole[..,2]", &Stop::never()).unwrap();
    assert!(answer.sentence.ends_with("only `byte` must be recomputed"), "{}", answer.sentence);
}

/// Each of the three waits and two pauses gives one class.
#[test]
fn a_shift_is_anchored() {
    let model =
        "var 0..9: a; var 0..9: b; var 0..9: c; constraint b - a in 1..3 /\\ c - b in {1, 5};\n";
    let analysis = analysis_of(model, "");
    assert!(analysis.report().maps[0].partial);
    assert_eq!(survivors(&classes(&analysis), &analysis.broken_text().unwrap(), ""), 6);
}

#[test]
fn inserted_text_stays_proved_beside_an_implied_constraint() {
    let books = analysis_of("array[1..4] of var 0..4: books; constraint sum(books) = 6;\n", "");
    let verdicts = |bound: u8| {
        let edited =
            format!("{}constraint books[3] + books[4] <= {bound};", books.broken_text().unwrap());
        analysis_of(&edited, "").problems.iter().map(|it| it.code).collect::<Vec<_>>()
    };
    assert_eq!(verdicts(6), []);
    assert!(verdicts(2).contains(&Code::StaleBreaking));
}

/// The two classes of five queens are joined by a rotation of the columns, on this one size.
#[test]
fn an_accident_of_few_solutions_is_not_reported() {
    let queens = "array[1..5] of var 1..5: q; constraint all_different(q);
        constraint all_different([q[i] + i | i in 1..5]) /\\ all_different([q[i] - i | i in 1..5]);";
    assert_eq!(analysis_of(queens, "").report().whole_order, "8");
}

#[test]
fn a_constraint_tells_two_apart_only_if_a_solution_shows_it() {
    let sentence = |constraint: &str| {
        let model =
            format!("var 1..4000: x; var 1..4000: y; var 1..4000: z; constraint {constraint};");
        analysis_of(&model, "").explain("x", "y", &Stop::never()).unwrap().sentence
    };
    assert!(sentence("x + 2 * y = z").ends_with("tells them apart"));
    let unseen = sentence("(x + z) * y + x * z <= x * y * z + 2");
    assert!(unseen.contains("cannot see"), "{unseen}");
}

/// The eight motions of the square field keep all distances.
#[test]
fn each_coordinate_of_a_matrix_of_points_is_reflected_alone() {
    let masts = "array[1..3, 1..2] of var 0..90: at;
        function var int: lanes(int: a, int: b) = sum(k in 1..2)(abs(at[a, k] - at[b, k]));
        constraint lanes(1, 2) = 177 /\\ lanes(2, 3) = 170 /\\ lanes(1, 3) = 9;";
    assert_eq!(analysis_of(masts, "").report().whole_order, "8");
}
