//! Each rule is checked against the meaning, on every assignment of small random calls.

use std::collections::BTreeMap;

use fastrand::Rng;
use itertools::Itertools;

use super::sample::{Cell, Grid, Overload, Sample, overloads, samples};
use crate::base::IntSet;
use crate::language::globals::call::{Range, length};
use crate::language::globals::{Axes, Place, Rule, Sort};
use crate::language::term::Datum;

/// A permutation for each sort. It keeps the values that it does not list.
#[derive(Default)]
struct Renaming(BTreeMap<(Sort, i64), i64>);

impl Renaming {
    /// `grids` are the places of a call with their axes.
    fn random(random: &mut Rng, grids: &[(&Place, &[Range])], sorts: &[Sort]) -> Renaming {
        let mut renaming = Renaming::default();
        for &sort in sorts {
            let indices = grids.iter().find_map(|(place, axes)| match &place.axes {
                Axes::Each(sorts) => Some(axes[sorts.iter().position(|&s| s == Some(sort))?]),
                _ => None,
            });
            let is_index = |value: &i64| indices.is_some_and(|(a, b)| (a..=b).contains(value));
            let movable = (-1..=5).filter(|&value| sort.fixed_value() != Some(value));
            let (inside, outside): (Vec<i64>, Vec<i64>) = movable.partition(is_index);
            for values in [inside, outside] {
                let mut images = values.clone();
                random.shuffle(&mut images);
                renaming.0.extend(values.into_iter().map(|value| (sort, value)).zip(images));
            }
        }
        renaming
    }

    fn int(&self, sort: Option<Sort>, value: i64) -> i64 {
        sort.and_then(|sort| self.0.get(&(sort, value))).copied().unwrap_or(value)
    }

    fn set(&self, sort: Option<Sort>, members: &IntSet) -> IntSet {
        members.iter().map(|member| self.int(sort, member)).collect()
    }

    fn datum(&self, sort: Option<Sort>, datum: &Datum) -> Datum {
        match datum {
            Datum::Set(members) => Datum::Set(self.set(sort, members)),
            _ => Datum::Int(self.int(sort, datum.int().unwrap())),
        }
    }

    fn moved<T: Clone>(&self, place: &Place, grid: &Grid<T>) -> Grid<T> {
        let Axes::Each(sorts) = &place.axes else { return grid.clone() };
        let indices = grid.axes.iter().map(|&(low, high)| low..=high).multi_cartesian_product();
        let mut moved = grid.clone();
        for (index, cell) in indices.zip(&grid.cells) {
            let at = itertools::izip!(index, sorts, &grid.axes).fold(0, |at, (i, &sort, &axis)| {
                at * length(axis) + (self.int(sort, i) - axis.0) as usize
            });
            moved.cells[at] = cell.clone();
        }
        moved
    }

    /// The image of the sample, and the sort of each variable.
    fn sample(
        &self,
        random: &mut Rng,
        rule: &Rule,
        sample: &Sample,
    ) -> (Sample, Vec<Option<Sort>>) {
        let (mut image, mut sorts) = (sample.clone(), vec![None; sample.variables.len()]);
        for (place, arg) in rule.args.iter().zip(&mut image.args) {
            *arg = self.moved(place, arg);
            if place.axes == Axes::AnyOrder {
                random.shuffle(&mut arg.cells);
            }
            for cell in &mut arg.cells {
                match cell {
                    Cell::Fixed(value) => *value = self.datum(place.values, value),
                    Cell::Variable(at) => {
                        sorts[*at] = place.values;
                        image.variables[*at].1 = self.set(place.values, &sample.variables[*at].1);
                    }
                }
            }
        }
        (image, sorts)
    }
}

/// The sorts of the rule, but for those whose values stand at a place that `is_held` picks.
fn sorts(rule: &Rule, is_held: impl Fn(usize) -> bool) -> Vec<Sort> {
    let on_axes = rule.args.iter().flat_map(|place| match &place.axes {
        Axes::Each(sorts) => sorts.clone(),
        _ => Vec::new(),
    });
    let held = |sort: &Sort| rule.args.iter().positions(|p| p.values == Some(*sort)).any(&is_held);
    let all = on_axes.chain(rule.args.iter().map(|place| place.values)).flatten();
    all.unique().filter(|sort| !held(sort)).collect()
}

/// Whether a random permutation that `rule` allows keeps the meaning of the call.
fn is_respected(overload: &Overload, sample: &Sample, rule: &Rule, random: &mut Rng) -> bool {
    let before = sample.compile(overload.row, usize::MAX).unwrap();
    let mut grids = rule.args.iter().zip(sample.args.iter().map(|arg| &arg.axes[..])).collect_vec();
    grids.extend(rule.result.iter().map(|place| (place, before.built.value.axes())));
    let sorts = sorts(rule, |position| sample.types[position].ends_with("bool"));
    let renaming = Renaming::random(random, &grids, &sorts);
    let (image, sorts) = renaming.sample(random, rule, sample);
    let after = image.compile(overload.row, usize::MAX).unwrap();
    sample.points().iter().all(|point| {
        let expected = before.value(point).map(|value| {
            let Some(place) = &rule.result else { return value };
            let cells = value.cells.iter().map(|cell| renaming.datum(place.values, cell)).collect();
            renaming.moved(place, &Grid { cells, ..value })
        });
        let renamed = point.iter().zip(&sorts).map(|(value, &sort)| renaming.datum(sort, value));
        after.value(&renamed.collect_vec()) == expected
    })
}

#[test]
fn every_rule_keeps_the_meaning() {
    let mut random = Rng::with_seed(1);
    for (overload, sample) in samples(1).chain(samples(2)) {
        let respected = is_respected(&overload, &sample, overload.form.rule(), &mut random);
        assert!(respected, "{}", overload.declaration);
    }
}

#[test]
fn a_rule_that_claims_too_much_is_caught() {
    let mut random = Rng::with_seed(2);
    for (name, rule) in [
        ("all_different_except_0", "[*]v"),
        ("cumulative", "[*]_ [t]_ [t]_ _"),
        ("circuit", "[n]_"),
        ("increasing", "[*]_"),
    ] {
        let overload = overloads().filter(|each| each.row.name == name).last().unwrap();
        let rule = Rule::parse(rule);
        let respected = (0..100).all(|_| {
            let sample = overload.sample(&mut random, 16);
            is_respected(&overload, &sample, &rule, &mut random)
        });
        assert!(!respected, "{name}");
    }
}

/// Where no value moves, the permuted call must be the very same term, or no symmetry is found.
#[test]
fn units_that_change_places_give_the_same_term() {
    let mut random = Rng::with_seed(3);
    for (overload, sample) in samples(3).filter(|each| each.0.form.rule().result.is_none()) {
        let rule = overload.form.rule();
        let grids = rule.args.iter().zip(sample.args.iter().map(|arg| &arg.axes[..])).collect_vec();
        // A large table keeps its columns in place, and large boxes their dimensions.
        let kept = [Sort('k'), Sort('c')];
        for (budget, kept) in [(usize::MAX, &kept[..0]), (0, &kept)] {
            let mut sorts = sorts(rule, |_| true);
            sorts.retain(|sort| !kept.contains(sort));
            let renaming = Renaming::random(&mut random, &grids, &sorts);
            let (image, _) = renaming.sample(&mut random, rule, &sample);
            let mut terms = sample.terms();
            let [a, b] = [&sample, &image].map(|it| it.build_in(&mut terms, overload.row, budget));
            assert_eq!(a, b, "{} within {budget}", overload.declaration);
        }
    }
}
