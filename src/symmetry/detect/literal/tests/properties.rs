//! On random models, what is found maps the solutions onto themselves and has the stated order.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::*;
use crate::base::IntSet;
use crate::language::ground::ground_text;
use crate::language::term::{Datum, Kind, Terms, VarId};
use crate::symmetry::solutions::Solution;
use crate::symmetry::solutions::testing::{
    model_of, random_ground_model, random_model_text, simplified, solutions,
};

/// Larger groups are not listed element by element.
const MOST_LISTED: usize = 300;

type Solutions = BTreeMap<BTreeSet<Point>, Option<i64>>;

fn as_points(solutions: &[Solution], layout: &Layout) -> Solutions {
    let points = |(variable, value): (usize, &Datum)| {
        let held = layout.slots()[variable].domain.iter().filter(|&each| value.has(each));
        held.map(|each| layout.literal(variable, each).unwrap()).collect_vec()
    };
    let entry = |solution: &Solution| {
        (solution.values.iter().enumerate().flat_map(points).collect(), solution.objective)
    };
    solutions.iter().map(entry).collect()
}

fn keeps(perm: &Perm, solutions: &Solutions) -> bool {
    solutions.iter().all(|(points, objective)| {
        solutions.get(&points.iter().map(|&point| perm.image(point)).collect()) == Some(objective)
    })
}

fn closure_size(generators: &[Perm]) -> usize {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![Perm::identity()]);
    while let Some(element) = pending.pop().filter(|_| seen.len() <= MOST_LISTED) {
        if seen.insert(element.clone()) {
            pending.extend(generators.iter().map(|generator| element.then(generator)));
        }
    }
    seen.len()
}

/// Returns how many levels found some symmetry.
fn check_all_levels(model: &GroundModel, context: &str) -> usize {
    let (listed, stop) = (solutions(model), Stop::never());
    let mut symmetric = 0;
    for level in DEFINED_LEVELS.into_iter().chain([LiteralLevel::Auto]) {
        let group = detect(model, level, &stop).unwrap_or_else(|why| panic!("{why}: {context}"));
        let solutions = as_points(&listed, &group.layout);
        assert!(group.finished || level == LiteralLevel::Auto, "{level:?}: {context}");
        assert!(
            group.generators.iter().all(|each| keeps(each, &solutions)),
            "{level:?}: {context}"
        );
        let order = usize::try_from(&group.order).unwrap_or(usize::MAX);
        assert_eq!(closure_size(&group.generators), order.min(MOST_LISTED + 1), "{context}");
        let moved = group.generators.iter().flat_map(Perm::support);
        for variable in moved.map(|point| group.layout.variable_of(point)) {
            assert!(!model.pinned[variable] && !model.terms.is_fixed(VarId(variable as u32)));
        }
        symmetric += usize::from(order > 1);
    }
    symmetric
}

#[test]
fn generators_keep_the_solutions_of_random_terms() {
    let mut symmetric = 0;
    for seed in 0..150 {
        let mut model = random_ground_model(seed);
        model.pinned[0] = seed % 5 == 0;
        symmetric += check_all_levels(&model, &format!("seed {seed}"));
    }
    assert!(symmetric > 400);
}

#[test]
fn generators_keep_the_solutions_of_random_text() {
    let mut symmetric = 0;
    for seed in 0..40 {
        let text = random_model_text(seed);
        let model = ground_text(&text, "");
        symmetric +=
            check_all_levels(&if seed % 2 == 0 { simplified(model) } else { model }, &text);
    }
    assert!(symmetric > 120);
}

#[test]
fn the_check_accepts_only_symmetries() {
    let (mut accepted, mut refused, stop) = (0, 0, Stop::never());
    for seed in 0..150 {
        let model = random_ground_model(seed);
        let encoding = Encoding::new(&model, LiteralLevel::Auto, &stop).unwrap();
        let solutions = as_points(&solutions(&model), encoding.layout());
        for pair in (0..encoding.layout().point_count() as Point).combinations(2) {
            let swap = Perm::swap(pair[0], pair[1]);
            if encoding.contains(&swap, &stop) {
                assert!(keeps(&swap, &solutions), "seed {seed}");
                accepted += 1;
            } else {
                refused += 1;
            }
        }
    }
    assert!(accepted > 200 && refused > 200);
}

#[test]
fn permutations_of_another_layout_carry_over() {
    let mut terms = Terms::default();
    let [a, b, wide, other] = [3, 3, 1000, 1000].map(|most| {
        let variable = terms.new_variable(Kind::Int, &IntSet::range(1, most));
        terms.term_of(variable)
    });
    let constraints = [terms.le(a, wide), terms.le(b, other)];
    let (model, stop) = (model_of(terms, 4, &constraints, None), Stop::never());
    let encoding = Encoding::new(&model, LiteralLevel::Auto, &stop).unwrap();
    assert_eq!(encoding.group(&Default::default(), &stop).order, 2_u8.into());

    let layout = |is_split: bool| {
        let slots = encoding.layout().slots().iter().cloned();
        Layout::new(slots.map(|slot| crate::algebra::group::Slot { is_split, ..slot }).collect())
    };
    let translated = |is_split: bool, cycles: &[[Point; 2]]| {
        encoding.translate(&layout(is_split), &Perm::from_cycles(cycles).unwrap())
    };
    assert!(encoding.contains(&translated(false, &[[0, 1], [2, 3]]).unwrap(), &stop));
    assert!(!encoding.contains(&translated(false, &[[0, 1]]).unwrap(), &stop));
    assert_eq!(translated(true, &[[0, 1]]), Some(Perm::swap(0, 1)));
    assert_eq!(translated(true, &[[6, 7]]), None);
    assert_eq!(translated(false, &[[0, 2]]), None);
}
