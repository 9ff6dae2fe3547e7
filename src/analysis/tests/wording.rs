//! Findings speak in the model's names, and their orders are those of the literature.

use num_bigint::BigUint;

use super::case;
use crate::analysis::testing::analysis_of;
use crate::group::factorial;

fn messages(model: &str, data: &str) -> Vec<String> {
    analysis_of(model, data).report().findings.into_iter().map(|finding| finding.message).collect()
}

#[test]
fn each_kind_of_symmetry_has_its_sentence() {
    let sentences = [
        ("bibd", "v=7;k=3;lambda=1", "rows and columns of `m` are interchangeable (7! × 7!)"),
        ("queens_globals", "n=8", "`q` has the 8 symmetries of a square"),
        ("party", "", "values 1, 3 and 4 of `Boat` are interchangeable (equal `capacity`; 3!)"),
        ("equal_weights", "", "`a`, `b` and `c` are interchangeable (3!)"),
        (
            "golfers",
            "groups=3;size=2;weeks=2",
            "values of `group` are interchangeable within each row (3! × 3!)",
        ),
        (
            "machines",
            "",
            "values of `Machine` are interchangeable, together with the entries of `load` (3!)",
        ),
        (
            "magic",
            "n=3",
            "`x` has the 8 symmetries of a square and can have its values reflected (16)",
        ),
        ("two_rings", "", "`t` has 2 like blocks of 3, with the group C3 ≀ S2 (9)"),
    ];
    for (name, data, sentence) in sentences {
        let (model, file) = case(name);
        let messages = messages(&model, &format!("{file}{data}"));
        assert!(messages.iter().any(|message| message == sentence), "{messages:#?}");
    }
}

#[test]
fn without_data_the_findings_are_those_for_all_data() {
    assert_eq!(messages(&case("scenes").0, "")[1], "values of `Day` are interchangeable");
    let party = [
        "some rows of `host` (`Crew`) are interchangeable (equal `size`)",
        "columns of `host` (`Period`) are interchangeable",
        "some values of `Boat` are interchangeable (equal `capacity`)",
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
