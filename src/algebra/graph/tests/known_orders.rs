//! Graphs whose groups are in the literature, or follow from their construction.

use fastrand::Rng;
use num_bigint::BigUint;

use super::families::*;
use super::sketch::Sketch;
use crate::base::Stop;

fn factorial(count: u32) -> BigUint {
    (1..=count).product()
}

#[track_caller]
fn assert_order(sketch: &Sketch, expected: impl Into<BigUint>) {
    let expected = expected.into();
    assert_eq!(sketch.checked_order(), expected);
    assert_eq!(sketch.shuffled(&mut Rng::with_seed(5)).checked_order(), expected, "shuffled");
}

#[test]
fn strongly_regular_graphs() {
    assert_order(&triangular(5, &[]), 120u32);
    assert_order(&triangular(8, &[]), 40_320u32);
    assert_order(&rook(4), 1152u32);
    assert_order(&shrikhande(), 192u32);
    assert_order(&paley(29), 29 * 14u32);
    for (chang, order) in chang_graphs().iter().zip([384u32, 360, 96]) {
        assert_order(chang, order);
    }
}

#[test]
fn projective_planes_have_their_collineations_and_dualities() {
    for prime in [2u64, 3, 5, 11] {
        let collineations = prime.pow(3) * (prime.pow(3) - 1) * (prime.pow(2) - 1);
        assert_order(&projective_plane(prime as u32), 2 * collineations);
    }
}

#[test]
fn a_twist_keeps_two_copies_of_a_cai_furer_immerman_graph_apart() {
    let base = random_cubic(20, &mut Rng::with_seed(6));
    let [plain, twisted] = [false, true].map(|twisted| cai_furer_immerman(&base, twisted));
    // One flip for each independent cycle of the base: 30 edges, less a spanning tree.
    assert_order(&twisted, 1u32 << 11);
    assert_order(&union([&plain, &twisted], None), 1u32 << 22);
    assert_order(&union([&plain, &plain], None), 1u32 << 23);
}

#[test]
fn components_that_refinement_cannot_tell_apart() {
    let (rook, shrikhande) = (rook(4), shrikhande());
    let mixed = union([&rook, &shrikhande, &shrikhande, &rook, &shrikhande], Some(1));
    assert_order(&mixed, 1152u64.pow(2) * 2 * 192u64.pow(3) * 6);
    assert_order(&union(&[3, 6, 3, 4].map(cycle), None), 6 * 6 * 2 * 12 * 8u32);
}

/// Cubic graphs that only a search tells apart, enough to defeat one that tries their combinations.
fn look_alikes(rng: &mut Rng) -> Vec<Sketch> {
    let kinds = [8, 10, 12].map(|len| [(); 4].map(|()| random_cubic(len, rng)));
    kinds.iter().flatten().cycle().take(36).map(|cubic| cubic.shuffled(rng)).collect()
}

#[test]
fn hidden_components_are_not_searched() {
    let mut sketch = cycle(5);
    sketch.append(&union(&look_alikes(&mut Rng::with_seed(12)), None));
    let found = sketch.build().automorphisms_within(5, 10_000, &Default::default(), &Stop::never());
    assert_eq!((found.order, found.finished), (10u32.into(), true));
}

#[test]
fn nested_components_are_matched_part_by_part() {
    let rng = &mut Rng::with_seed(13);
    let parts = look_alikes(rng);
    let [a, b] = [rook(4), shrikhande()].map(|last| union(parts.iter().chain([&last]), Some(1)));
    let all = union([&a, &b, &a], None).shuffled(rng);
    let found = all.build().automorphisms_within(
        all.colours.len(),
        5_000_000,
        &Default::default(),
        &Stop::never(),
    );
    assert_eq!(
        found.order,
        union(&parts, None).checked_order().pow(3) * (1152u32 * 1152 * 2 * 192)
    );
}

#[test]
fn a_mapping_tells_like_components_from_unlike() {
    let graph = union([&rook(4), &shrikhande(), &shrikhande()], None).build();
    let maps = |from, to| graph.find_mapping(&[(from, to)], 48, &Stop::never()).unwrap().is_some();
    assert!((0..48).all(|to| maps(0, to) == (to < 16) && maps(20, to) == (to >= 16)));
}

#[test]
fn components_within_components() {
    let mut tree = cycle(3);
    for colour in 1..=5 {
        tree = union([&tree, &tree], Some(colour));
    }
    assert_order(&tree, BigUint::from(6u32).pow(32) << 31);
}

#[test]
fn a_binary_tree_deeper_than_the_reductions_nest() {
    let count = (1 << 15) - 1;
    let edges = (1..count).map(|child| ((child - 1) / 2, child, 0)).collect();
    let tree = Sketch { colours: vec![0; count as usize], edges }.build();
    let found = tree.automorphisms(count as usize, &Stop::never());
    assert_eq!(found.order, BigUint::from(1u32) << (count / 2));
}

#[test]
fn the_shapes_of_models() {
    assert_order(&matrix(9, 12), factorial(9) * factorial(12));
    assert_order(&golfers(3, 3, 6), factorial(6) * factorial(3) * factorial(3).pow(3));
    assert_order(&Sketch::from_relation(40, |a, b| a / 10 == b / 10), factorial(10).pow(4) * 24u32);
}

#[test]
fn long_rings_and_many_twins_need_no_stack() {
    let mut ring = Sketch { colours: vec![0; 20_000], ..Sketch::default() };
    for vertex in 0..20_000 {
        let arrow = ring.node(1, [vertex]);
        ring.join(arrow, (vertex + 1) % 20_000, 1);
    }
    assert_eq!(ring.build().automorphisms(20_000, &Stop::never()).order, 20_000u32.into());
    let mut sum = Sketch { colours: vec![0; 5000], ..Sketch::default() };
    sum.node(1, 0..5000);
    assert_eq!(sum.checked_order(), factorial(5000));
}

#[test]
fn a_recolouring_gives_the_subgroup_that_keeps_it() {
    let graph = matrix(4, 5).build();
    let first_row_apart = graph.recoloured(|vertex, old| if vertex < 5 { 9 } else { old });
    assert_eq!(
        first_row_apart.automorphisms(20, &Stop::never()).order,
        factorial(3) * factorial(5)
    );
}
