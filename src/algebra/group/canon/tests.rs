//! Everything against the orbits that the generators walk.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::subproblem::Method;
use super::*;
use crate::algebra::group::samples::*;
use crate::algebra::group::{Point, Slot};
use crate::base::IntSet;

fn layout(count: Point, values: i64, is_split: bool) -> Layout {
    let slot = Slot { domain: (0..values).map(|v| 2 * v - 1).collect(), is_set: false, is_split };
    Layout::new(vec![slot; count as usize])
}

/// Every assignment, with what each point holds: its variable's entries, or its literal's truth.
fn assignments(layout: &Layout) -> BTreeMap<Vec<i64>, Vec<Vec<i64>>> {
    let choices = layout.slots().iter().map(|slot| -> Vec<(Vec<i64>, Vec<Vec<i64>>)> {
        let entries = match slot.is_set {
            true => slot.domain.iter().map(|_| 0..2).multi_cartesian_product().collect_vec(),
            false => slot.domain.iter().map(|value| vec![value]).collect_vec(),
        };
        let points = |entries: &Vec<i64>| match (slot.is_split, slot.is_set) {
            (false, _) => vec![entries.clone()],
            (true, true) => entries.iter().map(|&member| vec![member]).collect(),
            (true, false) => slot.domain.iter().map(|v| vec![i64::from(v == entries[0])]).collect(),
        };
        entries.into_iter().map(|entries| (entries.clone(), points(&entries))).collect()
    });
    let joined = choices.multi_cartesian_product().map(|parts| {
        let (entries, points): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        (entries.concat(), points.concat())
    });
    joined.collect()
}

fn moved(held: &[Vec<i64>], element: &Perm) -> Vec<Vec<i64>> {
    let mut image = held.to_vec();
    element.moves().for_each(|(from, to)| image[to as usize] = held[from as usize].clone());
    image
}

fn check(layout: &Layout, group: &Group) -> Symmetries {
    let stop = Stop::never();
    let symmetries = Symmetries::new(layout, group, &stop).unwrap();
    let chain = group.chain(&[], &stop).unwrap();
    let all = assignments(layout);
    let by_points: BTreeMap<_, _> = all.iter().map(|(values, held)| (held, values)).collect();
    let (mut seen, mut expected) = (BTreeSet::new(), Vec::new());
    for (least, held) in &all {
        let (mut pending, mut class) = (vec![held.clone()], Vec::new());
        while let Some(held) = pending.pop() {
            if seen.insert(held.clone()) {
                class.extend(by_points.get(&held).copied());
                pending.extend(group.generators().iter().map(|each| moved(&held, each)));
            }
        }
        for &member in &class {
            let form = symmetries.canonical_form(member, &stop).unwrap();
            assert_eq!((&form.values, form.is_least), (least, true), "{member:?} in {group:?}");
            assert!(chain.contains(&form.element));
            assert_eq!(moved(&all[member], &form.element), *held);
            assert_eq!(symmetries.is_canonical(member, &stop), Ok(member == least));
        }
        if let Some(member) = class.last() {
            assert_eq!(symmetries.class_size(member, &stop), Ok(class.len().into()), "{group:?}");
            expected.push((least.clone(), BigUint::from(class.len())));
        }
    }
    let mut orbits = symmetries.orbits();
    let next = || Some((orbits.advance(&stop).unwrap()?.to_vec(), orbits.size(&stop).unwrap()));
    let listed = std::iter::from_fn(next).sorted().collect_vec();
    assert_eq!(listed, expected, "{group:?}");
    assert_eq!(listed.iter().map(|orbit| &orbit.1).sum::<BigUint>(), all.len().into());
    assert_eq!(symmetries.count(&stop), Ok(expected.len().into()), "{group:?}");
    symmetries
}

/// The permutations of variables and of values, on the literals.
fn on_literals(variables: &Group, values: &Group, count: Point, width: Point) -> Group {
    let everywhere = renamed(&parallel(values, count), |p| p % count * width + p / count);
    Group::new([parallel(variables, width).generators(), everywhere.generators()].concat())
}

#[test]
fn random_groups_of_variables() {
    let mut random = Rng::with_seed(1);
    for _ in 0..40 {
        let count = random.u32(2..=7);
        check(
            &layout(count, if count < 6 { 3 } else { 2 }, false),
            &random_group(count, &mut random),
        );
    }
}

#[test]
fn products_in_any_order_of_the_variables() {
    let mut random = Rng::with_seed(2);
    let groups = [
        wreath(&cyclic(3), &symmetric(2)),
        wreath(&symmetric(2), &cyclic(3)),
        wreath(&symmetric(2), &symmetric(3)),
        wreath(&symmetric(2), &wreath(&symmetric(2), &symmetric(2))),
        parallel(&wreath(&symmetric(2), &symmetric(2)), 2),
        parallel(&symmetric(3), 2),
        direct(&alternating(4), &symmetric(3)),
        grid(&[2, 4], &mut random),
    ];
    for group in groups {
        let count = degree(&group);
        let mut names = (0..count).collect_vec();
        check(&layout(count, 2, false), &renamed(&group, |p| p % 2 * count.div_ceil(2) + p / 2));
        for _ in 0..3 {
            let disguised = renamed(&mixed(&group, &mut random), |point| names[point as usize]);
            check(&layout(count, 2, false), &disguised);
            names[random.usize(..count as usize)..].reverse();
        }
    }
}

#[test]
fn random_groups_of_variables_and_values() {
    let mut random = Rng::with_seed(3);
    for round in 0..30 {
        let (variables, values) = (random_group(4, &mut random), random_group(3, &mut random));
        let mut generators = on_literals(&variables, &values, 4, 3).generators().to_vec();
        generators.extend((round % 3 == 0).then(|| random_perm(3, &mut random)));
        let group = Group::new(generators);
        check(
            &layout(4, 3, true),
            &if round % 2 == 0 { mixed(&group, &mut random) } else { group },
        );
    }
}

#[test]
fn random_groups_that_mix_variables_values_and_members() {
    let mut random = Rng::with_seed(4);
    for _ in 0..60 {
        let mut layout = Layout::default();
        for _ in 0..3 {
            let last = random.i64(1..=3);
            if random.u8(..4) == 0 {
                layout.push_set(1..=last)
            } else {
                layout.push_literals(1..=last)
            }
        }
        check(&layout, &random_group(layout.point_count() as Point, &mut random));
    }
}

#[test]
fn independent_factors_that_mix_variables_and_values_stay_apart() {
    let pairs =
        |count: Point| Group::new((0..count).map(|i| Perm::swap(4 * i, 4 * i + 2)).collect());
    check(&layout(5, 2, true), &pairs(2));
    let many = Symmetries::new(&layout(200, 2, true), &pairs(100), &Stop::never()).unwrap();
    assert_eq!(many.count(&Stop::never()), Ok(BigUint::from(4u8).pow(100)));
}

#[test]
fn rows_and_columns() {
    let mut random = Rng::with_seed(8);
    check(&layout(10, 2, false), &grid(&[2, 5], &mut random));
    check(&layout(6, 3, false), &mixed(&wreath(&symmetric(3), &symmetric(2)), &mut random));
    let (group, stop) = (grid(&[6, 14], &mut random), Stop::never());
    let symmetries = Symmetries::new(&layout(84, 3, false), &group, &stop).unwrap();
    let matrix = (0..84).map(|_| 2 * random.i64(0..3) - 1).collect_vec();
    // For each order of the rows, the least image has its columns sorted.
    let images = matrix.chunks(14).permutations(6).map(|rows| {
        let columns = (0..14).map(|at| rows.iter().map(|row| row[at]).collect_vec()).sorted();
        (0..6).flat_map(|row| columns.clone().map(move |column| column[row])).collect_vec()
    });
    assert_eq!(Some(symmetries.canonical_form(&matrix, &stop).unwrap().values), images.min());
}

#[test]
fn whole_sets_move_with_their_members() {
    let set = |last| Slot { domain: IntSet::range(1, last), is_set: true, is_split: false };
    let layout = Layout::new(vec![set(2), set(1), set(2), set(2), set(1)]);
    check(&layout, &Group::new(vec![cycle([0, 2, 3]), Perm::swap(0, 2).then(&Perm::swap(1, 4))]));
}

#[test]
fn notices_classes_of_variables_and_values() {
    let mut random = Rng::with_seed(5);
    let variables = direct(&symmetric(2), &symmetric(2));
    let group = on_literals(&variables, &Group::new(vec![Perm::swap(0, 2)]), 5, 3);
    for group in [mixed(&group, &mut random), group] {
        let parts = check(&layout(5, 3, true), &group).parts;
        assert!(matches!(parts[..], [Subproblem { method: Method::Piecewise(_), .. }]));
    }
}

#[test]
fn counts_what_the_literature_counts() {
    let count = |cells, values, group: Group| {
        let symmetries = Symmetries::new(&layout(cells, values, false), &group, &Stop::never());
        symmetries.unwrap().count(&Stop::never()).unwrap().to_string()
    };
    // Binary matrices up to rows and columns, binary necklaces, and bracelets in three colours.
    assert_eq!(count(49, 2, grid(&[7, 7], &mut Rng::with_seed(6))), "33642660");
    assert_eq!(count(20, 2, cyclic(20)), "52488");
    assert_eq!(count(6, 3, dihedral(6)), "92");
}

#[test]
fn says_when_a_form_is_not_proved() {
    let mut random = Rng::with_seed(7);
    let stop = Stop::never();
    let group = grid(&[12, 12], &mut random);
    let symmetries = Symmetries::new(&layout(144, 2, false), &group, &stop).unwrap();
    let values = (0..144).map(|_| 2 * random.i64(0..2) - 1).collect_vec();
    stop.cancel();
    let form = symmetries.canonical_form(&values, &stop).unwrap();
    assert!(!form.is_least && form.values <= values);
}

#[test]
fn names_what_does_not_fit() {
    let (mut layout, stop) = (layout(2, 2, false), Stop::never());
    layout.push_whole(0..=9);
    let new = |a, b| Symmetries::new(&layout, &Group::new(vec![Perm::swap(a, b)]), &stop);
    assert_eq!(new(0, 2).err(), Some(Error::Generator { index: 0 }));
    assert_eq!(new(0, 3).err(), Some(Error::Generator { index: 0 }));
    let form = |values: &[i64]| new(0, 1).unwrap().canonical_form(values, &stop).err();
    assert_eq!(form(&[1, 1]), Some(Error::Length { expected: 3, found: 2 }));
    assert_eq!(form(&[1, 0, 0]), Some(Error::Value { index: 1 }));
}
