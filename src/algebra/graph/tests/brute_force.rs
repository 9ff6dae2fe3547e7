//! Small random graphs, whose automorphisms can be listed.

use std::collections::BTreeSet;

use fastrand::Rng;
use num_bigint::BigUint;

use super::sketch::Sketch;
use crate::algebra::group::Perm;
use crate::base::Stop;

/// Each element as the images of the shown vertices.
type Elements = BTreeSet<Vec<u32>>;

/// Random graphs, each with a number of shown vertices and the group on those.
fn cases(seed: u64, count: usize) -> impl Iterator<Item = (Sketch, usize, Elements)> {
    let mut rng = Rng::with_seed(seed);
    let case = move || {
        let sketch = Sketch::random(rng.u32(1..=8), &mut rng);
        let len = sketch.colours.len();
        let shown = if rng.bool() { len } else { rng.usize(0..=len) };
        // Many vertices with few edges have too many automorphisms to list.
        (len <= 5 || sketch.edges.len() + 2 >= len).then(|| {
            let mut elements = Elements::new();
            extend(&sketch, shown, &mut Vec::new(), &mut elements);
            (sketch, shown, elements)
        })
    };
    std::iter::repeat_with(case).flatten().filter(|case| case.2.len() <= 200).take(count)
}

/// Lists the automorphisms that start with `images`.
fn extend(sketch: &Sketch, shown: usize, images: &mut Vec<u32>, found: &mut Elements) {
    let next = images.len();
    if next == sketch.colours.len() {
        found.insert(images[..shown].to_vec());
        return;
    }
    for image in if next < shown { 0..shown as u32 } else { shown as u32..sketch.len() } {
        if images.contains(&image) || sketch.colours[image as usize] != sketch.colours[next] {
            continue;
        }
        images.push(image);
        let mut earlier = sketch.edges.iter().filter(|edge| edge.1 as usize == next);
        if earlier.all(|&(a, _, label)| {
            let other = images[a as usize];
            sketch.edges.contains(&(other.min(image), other.max(image), label))
        }) {
            extend(sketch, shown, images, found);
        }
        images.pop();
    }
}

fn generated_by(generators: &[Perm], shown: usize) -> Elements {
    let mut elements = Elements::new();
    let mut pending = vec![(0..shown as u32).collect::<Vec<u32>>()];
    while let Some(element) = pending.pop() {
        if elements.insert(element.clone()) {
            let after = |next: &Perm| element.iter().map(|&point| next.image(point)).collect();
            pending.extend(generators.iter().map(after));
        }
    }
    elements
}

#[test]
fn the_generators_give_the_induced_group() {
    for (sketch, shown, elements) in cases(1, 300) {
        let found = sketch.build().automorphisms(shown, &Stop::never());
        assert!(found.finished && !found.generators.iter().any(Perm::is_identity));
        assert_eq!(generated_by(&found.generators, shown), elements, "{shown} of {sketch:?}");
        assert_eq!(found.order, BigUint::from(elements.len()), "{shown} of {sketch:?}");
    }
}

#[test]
fn a_capped_run_has_the_exact_order_of_its_subgroup() {
    let mut proper_subgroups = 0;
    for (sketch, shown, elements) in cases(2, 80) {
        let graph = sketch.build();
        for steps in (0..).step_by(13) {
            let found =
                graph.automorphisms_within(shown, steps, &Default::default(), &Stop::never());
            let generated = generated_by(&found.generators, shown);
            assert!(generated.is_subset(&elements), "{steps} steps, {shown} of {sketch:?}");
            assert_eq!(found.order, BigUint::from(generated.len()));
            if found.finished {
                assert_eq!(generated, elements);
                break;
            }
            proper_subgroups += usize::from(1 < generated.len() && generated != elements);
        }
    }
    assert!(proper_subgroups > 20);
}

#[test]
fn a_mapping_is_found_exactly_when_there_is_one() {
    let mut rng = Rng::with_seed(3);
    for (sketch, shown, elements) in cases(4, 200).filter(|case| case.1 > 0) {
        let graph = sketch.build();
        for count in [0, 1, 1, 2, 2, 3] {
            let mut vertex = || rng.u32(..shown as u32);
            let pairs: Vec<(u32, u32)> = (0..count).map(|_| (vertex(), vertex())).collect();
            let fits =
                |images: &Vec<u32>| pairs.iter().all(|&(from, to)| images[from as usize] == to);
            let found = graph.find_mapping(&pairs, shown, &Stop::never()).unwrap();
            let images =
                found.map(|found| (0..shown as u32).map(|from| found.image(from)).collect());
            assert_eq!(images.is_some(), elements.iter().any(fits), "{pairs:?} in {sketch:?}");
            assert!(images.is_none_or(|images| fits(&images) && elements.contains(&images)));
        }
    }
}
