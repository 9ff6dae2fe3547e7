//! Orders that nauty computed from the definitions, or that are known in closed form.

use num_bigint::BigUint;

use super::*;
use crate::algebra::group::factorial;
use crate::language::ground::ground_text;
use crate::symmetry::solutions::testing::{case_model, cases, simplified};

fn order(model: &GroundModel, level: LiteralLevel) -> Result<BigUint, Refusal> {
    let group = detect(model, level, &Stop::never())?;
    assert!(group.finished || level == LiteralLevel::Auto);
    Ok(group.order)
}

fn auto_order(model: GroundModel) -> Result<BigUint, Refusal> {
    order(&simplified(model), LiteralLevel::Auto)
}

#[test]
fn the_table_of_levels() {
    let bits = |names: &str, constraint: &str| {
        let declared: String = names.chars().map(|name| format!("var 0..1: {name};")).collect();
        ground_text(&format!("{declared} constraint {constraint}; solve satisfy;"), "")
    };
    let table: [(GroundModel, [u32; 5]); 6] = [
        (bits("xy", "x + y = 1"), [4, 8, 8, 4, 8]),
        (bits("xy", "x + y = 0"), [2, 4, 4, 2, 4]),
        (bits("xyz", "x + y = 0 /\\ x + y + z = 0"), [2, 2, 4, 6, 36]),
        (bits("xyz", "x + y + z = 0 /\\ x + z != 1"), [2, 2, 4, 6, 36]),
        (case_model("queens_pairs", "n=4"), [4, 8, 8, 768, 46_448_640]),
        (case_model("queens_pairs", "n=5"), [4, 8, 8, 200, 28_800]),
    ];
    for (row, (model, expected)) in table.into_iter().enumerate() {
        let found =
            DEFINED_LEVELS[..5].iter().map(|&level| order(&model, level)).collect::<Vec<_>>();
        assert_eq!(found, expected.map(|order| Ok(order.into())), "row {row}");
    }
}

#[test]
fn auto_finds_the_groups_of_the_cases() {
    // Their values move within sets or `nvalue`, which is left to the graph of terms.
    let elsewhere = ["triples", "scenes", "piecewise"];
    for case in cases().into_iter().filter(|case| !elsewhere.contains(&&case.name[..])) {
        let order = auto_order(case.model).unwrap();
        assert_eq!(&order % case.order, BigUint::ZERO, "{}: {order}", case.name);
    }
}

#[test]
fn a_board_has_the_symmetries_of_a_square() {
    for name in ["queens_pairs", "queens_globals"] {
        for data in ["n=4", "n=7", "n=20"] {
            assert_eq!(auto_order(case_model(name, data)), Ok(8_u8.into()), "{name}, {data}");
        }
    }
}

#[test]
fn rows_columns_and_symbols_change_places() {
    let latin = |n: usize| Ok(factorial(n).pow(3) * 6_u8);
    assert_eq!(auto_order(case_model("latin", "n=4")), latin(4));
    assert_eq!(auto_order(case_model("latin", "n=10")), latin(10));
    for rule in [
        "forall(i, j, k in N where j < k)(x[i, j] != x[i, k] /\\ x[j, i] != x[k, i])",
        "forall(i, v in N)(count(x[i, ..], v) = 1 /\\ sum(j in N)(x[j, i] = v) = 1)",
        "forall(i in N)(alldifferent([2 - x[i, j] | j in N]) /\\ forall(v in N)(count(x[.., i], v) <= 1))",
    ] {
        let text = format!(
            "include \"globals.mzn\"; set of int: N = 1..4; array[N, N] of var N: x;
             constraint {rule}; solve satisfy;"
        );
        assert_eq!(auto_order(ground_text(&text, "")), latin(4), "{rule}");
    }
}

#[test]
fn boxes_tie_rows_to_columns() {
    assert_eq!(auto_order(case_model("sudoku", "s=2")), Ok(3072_u32.into()));
    assert_eq!(auto_order(case_model("sudoku", "s=3")), Ok(factorial(9) * 3_359_232_u32));
}

#[test]
fn values_move_through_arithmetic() {
    let order = |text: &str| auto_order(ground_text(text, "")).unwrap();
    // Each magic square has a complement, besides the symmetries of the board.
    assert_eq!(auto_order(case_model("magic", "n=3")), Ok(16_u8.into()));
    // The cycle 0, 1, 2, 3, 4 turns and reflects, and the two variables change places.
    let ring = "var 0..4: a; var 0..4: b; constraint (a - b + 5) mod 5 in {1, 4};";
    assert_eq!(order(&format!("{ring} solve satisfy;")), 20_u8.into());
    assert_eq!(order(&format!("{ring} solve minimize abs(a - 2) + abs(b - 2);")), 4_u8.into());
    // Any even number of the three may be flipped.
    let parity = "array[1..3] of var bool: p; constraint xorall(p); solve satisfy;";
    assert_eq!(order(parity), 24_u8.into());
}

#[test]
fn values_that_no_solution_has_stay_where_they_are() {
    let text = "var 1..6: a; var 1..6: b; constraint a * b = 2; solve satisfy;";
    let model = ground_text(text, "");
    let group = detect(&model, LiteralLevel::Auto, &Stop::never()).unwrap();
    // The two solutions change places, as do the two literals of each.
    assert_eq!((group.order, group.finished), (8_u8.into(), false));
    // The four other values of each variable add 4! twice.
    assert_eq!(order(&model, LiteralLevel::Compositional), Ok((4_u32 * 24 * 24).into()));
}

#[test]
fn says_why_it_gives_no_answer() {
    assert_eq!(auto_order(case_model("latin", "n=20")), Err(Refusal::TooLarge));
    assert_eq!(auto_order(case_model("queens_globals", "n=200")), Err(Refusal::TooLarge));
    let latin = case_model("latin", "n=10");
    assert_eq!(order(&latin, LiteralLevel::Microstructure), Err(Refusal::TooLarge));
    let partial = GroundModel { partial: true, ..latin.clone() };
    assert_eq!(order(&partial, LiteralLevel::Solutions), Err(Refusal::Partial));
    let stop = Stop::never();
    stop.cancel();
    assert_eq!(detect(&latin, LiteralLevel::Points, &stop).err(), Some(Stopped.into()));
}
