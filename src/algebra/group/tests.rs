//! Groups and chains against the list of all their elements.

use fastrand::Rng;
use itertools::Itertools;
use num_bigint::BigUint;

use super::numbers::factorial;
use super::samples::*;
use super::*;

#[test]
fn chains_agree_with_the_list_of_elements() {
    let (mut random, stop) = (Rng::with_seed(1), Stop::never());
    for round in 0..300 {
        let group = random_group(random.u32(2..=9), &mut random);
        let Some(mut elements) = group.elements(800) else { continue };
        let order = BigUint::from(elements.len());
        assert_eq!(group.clone().order(&stop), Ok(order.clone()));
        let group = match round % 2 {
            0 => group,
            _ => Group::with_order(group.generators().to_vec(), order.clone()),
        };
        let of_factors = group.factors().into_iter().map(|factor| factor.order(&stop).unwrap());
        assert_eq!(of_factors.product::<BigUint>(), order);
        let mut base = (0..10).collect_vec();
        random.shuffle(&mut base);
        let chain = group.chain(&base, &stop).unwrap();
        for other in (0..10).map(|_| random_perm(9, &mut random)) {
            assert_eq!(chain.contains(&other), elements.contains(&other));
        }
        for (depth, level) in chain.levels().enumerate() {
            let moved = |&&point: &&Point| elements.iter().any(|each| each.image(point) != point);
            assert_eq!(base.iter().find(moved), Some(&level.base()));
            let images = elements.iter().map(|each| each.image(level.base()));
            assert!(level.orbit().sorted().eq(images.sorted().dedup()));
            for point in level.orbit() {
                let element = level.transversal(point).unwrap();
                assert!(elements.contains(&element) && element.image(level.base()) == point);
            }
            elements.retain(|each| each.image(level.base()) == level.base());
            assert_eq!(chain.stabiliser(depth + 1).elements(800).unwrap().len(), elements.len());
        }
        assert_eq!(elements, [Perm::identity()]);
    }
}

#[test]
fn a_run_of_images_is_each_image_in_turn() {
    let mut random = Rng::with_seed(3);
    for _ in 0..100 {
        let (perm, points) = (random_perm(9, &mut random), random.u32(0..6)..random.u32(6..12));
        assert!(perm.images(points.clone()).eq(points.map(|point| perm.image(point))));
    }
}

#[test]
fn images_are_found_among_runs_and_gaps() {
    let mut random = Rng::with_seed(4);
    for longest in [2, 30, 900] {
        let (mut support, mut end) = (Vec::new(), 0);
        while end < 5_000 {
            let start = end + random.u32(1..longest);
            end = start + random.u32(1..longest);
            support.extend(start..end);
        }
        let (perm, mut images) =
            (Perm::from_cycles([&support]).unwrap(), (0..end + 9).collect_vec());
        support.iter().circular_tuple_windows().for_each(|(&from, &to)| images[from as usize] = to);
        assert!((0..end + 9).map(|point| perm.image(point)).eq(images));
    }
}

#[test]
fn finds_an_element_for_each_pair_in_an_orbit() {
    let mut random = Rng::with_seed(2);
    for _ in 0..50 {
        let group = random_group(6, &mut random);
        let elements = group.elements(720).unwrap();
        for (a, b) in (0..7).cartesian_product(0..7) {
            let exists = elements.iter().any(|each| each.image(a) == b);
            let together = group.orbits().iter().any(|o| o.contains(&a) && o.contains(&b));
            assert_eq!(together || a == b, exists);
            let found = group.element_mapping(a, b);
            assert_eq!(found.is_some_and(|e| elements.contains(&e) && e.image(a) == b), exists);
        }
    }
}

#[test]
fn powers_repeat_a_permutation() {
    let mut random = Rng::with_seed(3);
    for element in (0..100).map(|_| random_perm(11, &mut random)) {
        let powers = Group::new(vec![element.clone()]).elements(100).unwrap();
        assert_eq!(element.order(), powers.len().into());
        for exponent in -5..15i64 {
            let expected = &powers[exponent.rem_euclid(powers.len() as i64) as usize];
            assert_eq!(&element.pow(exponent), expected);
        }
    }
}

#[test]
fn knows_the_orders_of_famous_groups() {
    let order = |group: Group| group.chain(&[], &Stop::never()).unwrap().order();
    let mathieu = Perm::from_cycles([[2, 6, 10, 7], [3, 9, 4, 5]]).unwrap();
    assert_eq!(order(Group::new(vec![cycle(0..11), mathieu])), 7920u32.into());
    assert_eq!(order(symmetric(30)), factorial(30));
    assert_eq!(order(alternating(20)), factorial(20) / 2u8);
    assert_eq!(order(cyclic(5000)), 5000u32.into());
    assert_eq!(order(grid(&[5, 6], &mut Rng::with_seed(4))), factorial(5) * factorial(6));
}

#[test]
fn strong_generators_of_an_array_stay_sparse() {
    let generators = grid(&[12, 12, 12], &mut Rng::with_seed(5)).generators().to_vec();
    let group = Group::with_order(generators, factorial(12).pow(3));
    let strong = group.chain(&[], &Stop::never()).unwrap().strong_generators();
    assert!(strong.iter().all(|generator| generator.moves().len() == 2 * 12 * 12));
}

#[test]
fn stops_when_cancelled() {
    let stop = Stop::never();
    stop.cancel();
    assert!(symmetric(50).chain(&[], &stop).is_err());
}
