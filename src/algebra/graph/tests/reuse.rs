//! Known groups of components spare their searches, and change no result.

use super::families::{cycle, rook, shrikhande, union};
use crate::algebra::graph::{Graph, KnownGroups};
use crate::base::Stop;

/// How many components it had to search.
fn search(graph: &Graph, steps: u64, known: &mut KnownGroups, is_kept: bool) -> usize {
    let [again, fresh] = [&*known, &KnownGroups::default()].map(|known| {
        let found = graph.automorphisms_within(graph.vertex_count(), steps, known, &Stop::never());
        (found.generators, found.order, found.finished)
    });
    assert_eq!(again, fresh, "within {steps} steps");
    known.end_round(is_kept)
}

#[test]
fn only_new_components_are_searched() {
    let mut known = KnownGroups::default();
    let before = union(&[cycle(5), shrikhande(), cycle(7)], None).build();
    let after = union(&[cycle(6), cycle(7), shrikhande()], Some(9)).build();
    assert_eq!(search(&before, u64::MAX, &mut known, true), 3);
    assert_eq!(search(&after, u64::MAX, &mut known, true), 1);
    assert_eq!(search(&before, u64::MAX, &mut known, true), 1);
}

#[test]
fn a_cap_on_steps_cuts_at_the_same_point() {
    let (graph, mut known) =
        (union(&[cycle(9), rook(3), cycle(5)], None).build(), KnownGroups::default());
    search(&graph, u64::MAX, &mut known, true);
    let searched = Vec::from_iter(
        (0..6_000).step_by(37).map(|steps| search(&graph, steps, &mut known, false)),
    );
    assert!(searched.contains(&1) && searched.ends_with(&[0]), "{searched:?}");
}
