use std::collections::BTreeMap;

use super::*;
use crate::base::Stop;

fn listed(classes: &Piecewise) -> Vec<(Vec<Point>, BigUint)> {
    let mut orbits = classes.orbits();
    std::iter::from_fn(|| Some((orbits.advance()?.to_vec(), orbits.size()))).collect()
}

#[test]
fn gives_the_examples_of_the_paper() {
    let form = |classes: &Piecewise, values: &[Point]| {
        let from_zero = values.iter().map(|value| value - 1).collect_vec();
        classes.least(&from_zero).values.iter().map(|value| value + 1).collect_vec()
    };
    let rows = [
        (Piecewise::new(&[3], &[0; 5]), 3),
        (Piecewise::new(&[5], &[0, 0, 1, 1, 2]), 50),
        (Piecewise::new(&[3, 2, 1], &[0; 5]), 51),
        (Piecewise::new(&[2, 1, 1], &[0; 3]), 10),
    ];
    assert_eq!(form(&rows[0].0, &[4, 3, 4]), [1, 1, 2]);
    assert_eq!(form(&rows[1].0, &[3, 2, 2, 4, 3]), [1, 1, 3, 3, 4]);
    assert_eq!(form(&rows[2].0, &[4, 5, 3, 5, 5, 4]), [1, 2, 3, 1, 1, 2]);
    for (classes, orbits) in rows {
        assert_eq!(listed(&classes).len(), orbits);
        assert_eq!(classes.count(&Stop::never()), Ok(orbits.into()));
    }
}

#[test]
fn agrees_with_trying_every_renaming_of_values() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        let mut lengths = (0..random.usize(..=4)).map(|_| random.usize(1..=3)).collect_vec();
        while lengths.iter().sum::<usize>() > 5 {
            lengths.pop();
        }
        let labels = (0..random.usize(..=4)).map(|_| random.usize(..2)).collect_vec();
        let classes = Piecewise::new(&lengths, &labels);
        let values = 0..labels.len() as Point;
        let renamings = values.clone().permutations(labels.len());
        let renamings = renamings
            .filter(|to| to.iter().map(|&value| &labels[value as usize]).eq(&labels))
            .collect_vec();
        let mut sizes: BTreeMap<Vec<Point>, BigUint> = BTreeMap::new();
        for x in vec![values; classes.variable_count()].into_iter().multi_cartesian_product() {
            let images = renamings.iter().map(|to| {
                let mut image = x.iter().map(|&value| to[value as usize]).collect_vec();
                classes.runs.iter().for_each(|run| image[run.clone()].sort_unstable());
                image
            });
            let form = classes.canonical_form(&x).unwrap();
            assert_eq!(Some(&form.values), images.min().as_ref());
            for (variable, &value) in (0..).zip(&x) {
                let moved = form.values[form.variable_permutation.image(variable) as usize];
                assert_eq!(moved, form.value_permutation.image(value));
            }
            *sizes.entry(form.values).or_default() += 1u8;
        }
        assert!(sizes.iter().all(|(least, size)| classes.size_of_least(least) == *size));
        assert_eq!(classes.count(&Stop::never()), Ok(sizes.len().into()));
        assert_eq!(listed(&classes), sizes.into_iter().collect_vec());
    }
}

#[test]
fn sizes_sum_to_the_number_of_assignments() {
    let cases = [(&[40][..], &[0, 1, 0, 0][..]), (&[4, 2, 3], &[0, 0, 0, 1, 0, 0, 1, 0])];
    for (lengths, labels) in cases {
        let classes = Piecewise::new(lengths, labels);
        let orbits = listed(&classes);
        assert_eq!(classes.count(&Stop::never()), Ok(orbits.len().into()));
        let total: BigUint = orbits.into_iter().map(|(_, size)| size).sum();
        assert_eq!(total, BigUint::from(labels.len()).pow(classes.variable_count() as u32));
    }
}

#[test]
fn counts_partitions_of_numbers_and_of_sets() {
    let count = |lengths: &[usize], values| {
        Piecewise::new(lengths, &vec![0; values]).count(&Stop::never()).unwrap().to_string()
    };
    assert_eq!(count(&[200], 200), "3972999029388");
    assert_eq!(count(&[1; 25], 90), "4638590332229999353");
}

#[test]
fn names_what_does_not_fit() {
    let classes = Piecewise::new(&[2], &[0, 0]);
    assert_eq!(classes.canonical_form(&[0]), Err(Error::Length { expected: 2, found: 1 }));
    assert_eq!(classes.canonical_form(&[0, 2]), Err(Error::Value { index: 1 }));
}
