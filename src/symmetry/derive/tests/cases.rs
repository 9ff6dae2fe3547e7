//! The acceptance cases, whose symmetries are known from the literature.

use super::*;

macro_rules! case {
    ($name:literal) => {
        include_str!(concat!("../../../../tests/cases/", $name))
    };
}

#[test]
fn matrices_have_a_sort_for_each_axis() {
    assert_eq!(found(case!("bibd.mzn")), ["1..v: m#1", "1..b: m#2"]);
    assert_eq!(found(case!("latin.mzn")), ["1..n: x#1", "1..n: x#2", "1..n: x"]);
    assert_eq!(found(case!("pigeons.mzn")), ["1..pigeons: sits#1", "1..holes: sits#2"]);
    assert_eq!(found(case!("triples.mzn")), ["1..blocks: block#1", "1..n: block"]);
}

#[test]
fn each_week_has_its_own_groups() {
    let sorts = ["1..weeks: group#1", "Player: group#2", "1..groups: group per group#1"];
    assert_eq!(found(case!("golfers.mzn")), sorts);
}

#[test]
fn parameters_make_sorts_piecewise() {
    let (crews, boats) =
        ("Crew: host#1 if size[a] = size[b]", "Boat: host if capacity[a] = capacity[b]");
    assert_eq!(found(case!("party.mzn")), [crews, "Period: host#2", boats]);
    let expected = [[vec![1, 3]], [vec![1, 2]], [vec![1, 3, 4]]];
    assert_eq!(classes(case!("party.mzn"), case!("party.dzn")), expected);

    let jobs = "Job: on#1 if length[a] = length[b]";
    assert_eq!(found(case!("machines.mzn")), [jobs, "Machine: load#1 on"]);
    let expected = [vec![vec![1, 2], vec![3, 5, 6]], vec![vec![1, 2, 3]], vec![]];
    assert_eq!(classes(case!("machines.mzn"), ""), expected);
}

#[test]
fn days_and_colours_are_interchangeable() {
    assert_eq!(found(case!("scenes.mzn"))[1], "Day: shoot");
    assert_eq!(classes(case!("scenes.mzn"), case!("scenes.dzn")), [vec![], vec![vec![1, 2, 3, 4]]]);
    assert_eq!(found(case!("petersen.mzn"))[1], "Colour: colour");
    assert_eq!(classes(case!("petersen.mzn"), ""), [vec![], vec![vec![1, 2, 3]]]);
}

#[test]
fn slices_part_an_axis_into_classes() {
    let expected = [vec![vec![1, 2, 3], vec![4, 5]], vec![vec![1, 2, 3, 4, 5]]];
    assert_eq!(classes(case!("piecewise.mzn"), ""), expected);
}

#[test]
fn traps_give_nothing_false() {
    let without = [
        case!("queens_pairs.mzn"),
        case!("queens_globals.mzn"),
        case!("magic.mzn"),
        case!("necklace.mzn"),
        case!("circular_golomb.mzn"),
        case!("even_orders.mzn"),
        case!("trap_element.mzn"),
        case!("trap_objective.mzn"),
        case!("trap_tasks.mzn"),
    ];
    for text in without {
        assert_eq!(found(text), [""; 0], "{text}");
    }
    assert_eq!(found(case!("sudoku.mzn")), ["1..n: x"]);
    assert_eq!(found(case!("trap_chained.mzn")), ["0..2: a b"]);
    assert_eq!(found(case!("two_rings.mzn")), ["1..2: t#1"]);
}

#[test]
fn existing_breaking_is_ignored() {
    assert_eq!(found(case!("audit_conflict.mzn")), ["1..3: m#1", "1..3: m#2"]);
    assert_eq!(found(case!("audit_stale.mzn")), [r"1..4: x#1 if a != 1 /\ b != 1"]);
}

#[test]
fn a_sort_without_its_data_has_no_classes() {
    assert_eq!(classes(case!("party.mzn"), "periods = 3;"), [vec![], vec![vec![1, 2, 3]], vec![]]);
}
