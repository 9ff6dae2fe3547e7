//! The form of the generators, which the layers above show to people.

use itertools::Itertools;

use super::families::{cycle, golfers, matrix, union};
use super::sketch::Sketch;
use crate::algebra::group::Perm;
use crate::base::{Stop, Stopped};

fn generators(sketch: &Sketch, shown: usize) -> Vec<Perm> {
    sketch.build().automorphisms(shown, &Stop::never()).generators.into_iter().sorted().collect()
}

fn swaps(pairs: impl Iterator<Item = [u32; 2]>) -> Perm {
    Perm::from_cycles(pairs).unwrap()
}

#[test]
fn a_matrix_has_swaps_of_neighbouring_rows_and_columns() {
    let rows = (0..4).map(|row| swaps((7 * row..7 * row + 7).map(|cell| [cell, cell + 7])));
    let columns = (0..6).map(|column| swaps((column..35).step_by(7).map(|cell| [cell, cell + 1])));
    assert_eq!(generators(&matrix(5, 7), 35), rows.chain(columns).sorted().collect_vec());
}

#[test]
fn the_numbering_of_the_hidden_vertices_does_not_change_the_generators() {
    let (model, shown) = (golfers(3, 4, 8), 96);
    let mut images = (0..model.len()).collect_vec();
    fastrand::Rng::with_seed(9).shuffle(&mut images[shown..]);
    assert_eq!(generators(&model.renamed(&images), shown), generators(&model, shown));
}

#[test]
fn many_twins_have_a_swap_and_a_cycle() {
    let expected = [Perm::swap(0, 1), Perm::from_cycles([(0..50).collect_vec()]).unwrap()];
    for joined in [false, true] {
        assert_eq!(generators(&Sketch::from_relation(50, |_, _| joined), 50), expected);
    }
}

#[test]
fn only_the_first_of_many_components_has_inner_generators() {
    let found = generators(&union(&vec![cycle(5); 100], Some(1)), 500);
    let (inner, outer): (Vec<_>, Vec<_>) =
        found.into_iter().partition(|generator| generator.support().all(|vertex| vertex < 5));
    let rotation = Perm::from_moves((0..500).map(|vertex| (vertex, (vertex + 5) % 500))).unwrap();
    assert_eq!(outer, [swaps((0..5).map(|vertex| [vertex, vertex + 5])), rotation]);
    assert_eq!(inner.len(), 2);
}

#[test]
fn a_mapping_moves_no_more_than_it_must() {
    let found = matrix(5, 7).build().find_mapping(&[(8, 22)], 35, &Stop::never());
    assert_eq!(found, Ok(Some(swaps((7..14).map(|cell| [cell, cell + 14])))));
}

#[test]
fn a_cancelled_run_says_so() {
    let (graph, stop) = (matrix(5, 7).build(), Stop::never());
    stop.cancel();
    let found = graph.automorphisms(35, &stop);
    assert_eq!((found.generators, found.order, found.finished), (vec![], 1u32.into(), false));
    assert_eq!(graph.find_mapping(&[(0, 1)], 35, &stop), Err(Stopped));
}
