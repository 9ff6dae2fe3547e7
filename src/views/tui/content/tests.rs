//! The lists are judged against the solutions of small models, and against groups that are known.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::{Content, Element, Values, title};
use crate::algebra::group::Perm;
use crate::analysis::{Request, Stop, analyse};
use crate::language::term::VarId;
use crate::symmetry::detect::Symmetry;
use crate::symmetry::solutions::Enumerator;

const QUEENS: &str = "array[1..5] of var 1..5: q; constraint all_different(q);
    constraint all_different([q[i] + i | i in 1..5]) /\\ all_different([q[i] - i | i in 1..5]);";
const COLOURS: &str = "enum Colour = {Red, Green, Grey}; array[1..3] of var Colour: c;
    var 0..9: a; var 0..9: b; constraint all_different(c); constraint a * b = 6 % no semicolon";

fn content(model: &str) -> Content {
    let mut request = Request::new("model.csp");
    (request.text, request.no_data) = (Some(model.into()), true);
    Content::new(request.clone(), analyse(&request).unwrap(), &Stop::never())
}

#[test]
fn products_of_powers_send_solutions_to_solutions_as_they_are_drawn() {
    let mut random = fastrand::Rng::with_seed(8);
    for content in [QUEENS, COLOURS].map(content) {
        let instance = content.instance().unwrap();
        let mut search = Enumerator::of(&instance.model);
        let found = search.allow(u64::MAX, &Stop::never());
        let solutions = found.map(|it| Values::of_data(instance, &it.values)).collect_vec();
        let layout = &instance.symmetries.layout;
        for _ in 0..40 {
            let word = (0..3).map(|_| (random.usize(..content.titles.len()), random.i64(0..4)));
            let element = Element::new(instance, &word.collect(), &Stop::never());
            let before = &solutions[random.usize(..solutions.len())];
            let after = element.image_of(instance, before);
            assert!(solutions.iter().any(|it| it.all == after.all));
            for point in 0..layout.point_count() as u32 {
                let source =
                    element.points.arrival(point).map_or(point, |it| element.points.point(it));
                match (layout.meaning(source), layout.meaning(point)) {
                    ((from, Some(old)), (to, Some(new))) => {
                        assert_eq!(before.all[from].contains(old), after.all[to].contains(new));
                    }
                    ((from, _), (to, _)) => assert_eq!(before.all[from], after.all[to]),
                }
            }
        }
    }
}

#[test]
fn the_squares_of_a_board_fall_into_the_orbits_of_its_rotations_and_mirrors() {
    let content = content(QUEENS);
    let layout = &content.instance().unwrap().symmetries.layout;
    let squares = (1..=5_i64).cartesian_product(1..=5_i64);
    let orbit = |(row, column): (i64, i64)| {
        content.literal_orbits.of(layout.literal(row as usize - 1, column).unwrap())
    };
    let from_centre =
        |(row, column): (i64, i64)| BTreeSet::from([(row - 3).abs(), (column - 3).abs()]);
    for (a, b) in squares.clone().cartesian_product(squares) {
        assert_eq!(orbit(a) == orbit(b), from_centre(a) == from_centre(b), "{a:?} {b:?}");
    }
}

#[test]
fn a_title_claims_whole_rows_only_when_whole_rows_move() {
    let content = content("array[1..3, 1..3] of var 0..1: m; constraint sum(m) = 4;");
    let title = |cycles: &[[u32; 2]]| {
        title::of(
            content.instance().unwrap(),
            &Symmetry::Variables(Perm::from_cycles(cycles).unwrap()),
        )
    };
    assert_eq!(title(&[[0, 3], [1, 4], [2, 5]]), "rows 1↔2 of m");
    assert_eq!(title(&[[1, 3], [2, 6], [5, 7]]), "m transposed");
    assert_eq!(title(&[[0, 3], [1, 4]]), "m[1,1]↔m[2,1] m[1,2]↔m[2,2]");
    assert_eq!(title(&[[1, 3]]), "m[1,2]↔m[2,1]");
}

#[test]
fn fixing_a_value_leaves_the_symmetries_that_keep_it() {
    let content = content(COLOURS);
    let instance = content.instance().unwrap();
    let projected = content.projected(&[instance.fixing(VarId(0), "r").unwrap()], &Stop::never());
    let order = |it: &Content| it.instance().unwrap().symmetries.variable_order.to_string();
    assert_eq!([order(&content), order(&projected.unwrap())], ["12", "4"]);
    for refused in ["gr", "Blue", "4", "", "Red; constraint false"] {
        assert!(instance.fixing(VarId(0), refused).is_err(), "{refused}");
    }
}
