//! Hints at symmetries that one item is all that rules out.
//!
//! Derivation proves that the rest of the model has the symmetry, so their cost does not grow with
//! the data.

use itertools::Itertools;

use super::{Analysis, Instance, Level};
use crate::base::words::listed;
use crate::base::{Code, Problem, Stop};
use crate::symmetry::derive::Obstacle;
use crate::symmetry::describe::words::slices_of;
use crate::symmetry::describe::{SetRole, line_of, role_of_sort};
use crate::symmetry::detect::{Detector, Relabelling};

const MOST_HINTS: usize = 3;
const MOST_MEMBERS: u64 = 4_096;

/// The roles that one item is all that keeps from being interchangeable, and where it does.
pub(super) type NearMiss = Vec<(Obstacle, SetRole)>;

impl Analysis {
    /// One for each item.
    pub(super) fn near_misses(
        &self,
        mut detector: Option<&mut Detector>,
        stop: &Stop,
    ) -> Vec<NearMiss> {
        if !self.finished {
            return Vec::new();
        }
        let misses = self.derivation.sorts.iter().filter_map(|sort| {
            let obstacle = sort.sole_obstacle?;
            let role = role_of_sort(&self.description.arrays, sort)
                .filter(|role| self.level != Level::Variables || role.valued.is_empty())?;
            let is_missed = match (&self.instance, detector.as_deref_mut()) {
                (Some(instance), Some(detector)) => is_missed(instance, detector, &role, stop),
                _ => true,
            };
            is_missed.then_some((obstacle.item, (obstacle, role)))
        });
        let by_item = misses.into_group_map().into_iter().sorted_unstable_by_key(|group| group.0);
        by_item.take(MOST_HINTS).map(|(_, misses)| misses).collect()
    }

    /// It stands at the first array that it concerns.
    pub(super) fn hint_at(&self, misses: &NearMiss) -> Problem {
        let arrays = &self.description.arrays;
        let lead = |role: &SetRole| match (role.valued.first(), role.axes.first()) {
            (None, Some(&(array, axis))) => (array, slices_of(arrays[array].axes.len(), axis)),
            (array, _) => (array.copied().unwrap_or_default(), "values".to_owned()),
        };
        let leads = misses.iter().map(|(_, role)| lead(role));
        let leads = leads.unique().sorted_by_key(|lead| lead.0).collect_vec();
        let things = leads.chunk_by(|a, b| a.0 == b.0).map(|own| {
            let nouns = listed(own.iter().map(|lead| lead.1.clone()), 4);
            format!("the {nouns} of {}", arrays[own[0].0].title())
        });
        let message = format!(
            "{} would be interchangeable but for {}",
            listed(things.collect_vec().into_iter(), 3),
            line_of(&self.source, misses[0].0.span)
        );
        let hint = Problem::new(Code::NearMiss, arrays[leads[0].0].span, message);
        misses.iter().unique_by(|miss| miss.0.span).fold(hint, |hint, (obstacle, role)| {
            let noun = lead(role).1;
            hint.with_related(obstacle.span, format!("here the {noun} are {}", obstacle.reason))
        })
    }
}

/// Whether this data has members to swap, and detection has not found them interchangeable.
fn is_missed(instance: &Instance, detector: &mut Detector, named: &SetRole, stop: &Stop) -> bool {
    let model = &instance.model;
    let role = SetRole::new(model, named.axes.clone(), named.valued.clone());
    let part = role.in_slice(model, 0);
    // Two values may be swapped as a reflection, which the detector does not test.
    let fewest = if role.valued.is_empty() { 2 } else { 3 };
    if !(fewest..=MOST_MEMBERS).contains(&part.members().len()) {
        return false;
    }
    let members = part.members().iter().collect_vec();
    let holds =
        |map: Relabelling| part.candidate(&map).is_some_and(|it| detector.holds(model, &it, stop));
    ![Relabelling::swap(members[0], members[1]), Relabelling::cycle(&members)]
        .into_iter()
        .all(holds)
        && !are_in_one_orbit(instance, named, &members)
}

/// In the array that the hint would name. The group may then have the symmetry in a form that the
/// detector does not see, as when it leaves another array of the role alone.
fn are_in_one_orbit(instance: &Instance, named: &SetRole, members: &[i64]) -> bool {
    let Instance { model, symmetries, .. } = instance;
    let array = named.valued.first().or(named.axes.first().map(|it| &it.0)).copied();
    let axes = named.axes.iter().copied().filter(|it| Some(it.0) == array).collect();
    let role = SetRole::new(model, axes, named.valued.iter().copied().take(1).collect());
    let (part, layout) = (role.in_slice(model, 0), &symmetries.layout);
    let cycle = part.candidate(&Relabelling::cycle(members)).and_then(|it| it.to_symmetry(layout));
    cycle.is_some_and(|cycle| symmetries.keeps_orbits()(&cycle))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::testing::analysis_of;

    const MATRIX: &str = "int: n; array[1..n, 1..n + 1] of var 0..3: m;
        constraint forall(i in 1..n)(sum(j in 1..n + 1)(m[i, j]) = 4);\n";

    fn hints(model: &str, data: &str) -> Vec<String> {
        let problems = analysis_of(model, data).problems.into_iter();
        problems.filter(|it| it.code == Code::NearMiss).map(|it| it.message).collect()
    }

    #[test]
    fn the_one_item_is_named_with_data_and_without() {
        let model = format!("{MATRIX}constraint forall(j in 1..n + 1)(m[1, j] < 3);");
        for data in ["n = 3", ""] {
            assert_eq!(
                hints(&model, data),
                ["the rows of `m` would be interchangeable but for line 3"]
            );
        }
        assert_eq!(
            hints(&format!("{MATRIX}constraint m[1, 1] > 1;"), "n = 3"),
            ["the rows and columns of `m` would be interchangeable but for line 3"]
        );
    }

    #[test]
    fn an_objective_can_be_the_one() {
        let model = "array[1..4] of var 1..4: c; constraint c[1] != c[2];
            constraint c[3] != c[2] /\\ c[3] != c[4];
            solve minimize max(c);";
        assert_eq!(hints(model, ""), ["the values of `c` would be interchangeable but for line 3"]);
    }

    #[test]
    fn there_is_no_hint_where_it_would_be_false_or_noise() {
        let twice = format!("{MATRIX}constraint sum(m[1, ..]) > 1; constraint max(m[2, ..]) > 2;");
        let inactive = format!("{MATRIX}constraint n > 5 -> m[1, 1] > 1;");
        let unwrapped =
            "int: n; array[1..n] of var 0..5: x; constraint sum(x) = 7; constraint increasing(x);";
        let only = "int: n; array[1..n] of var 0..5: x; constraint x[1] * x[2] = 4;";
        let costs =
            "int: n; array[1..n, 1..n] of int: cost = array2d(1..n, 1..n, [i * i | i in 1..n * n]);
            array[1..n] of var 1..n: x; constraint alldifferent(x);
            solve minimize sum(i in 1..n)(cost[i, x[i]]);";
        let queens = "int: n; array[1..n] of var 1..n: q; constraint alldifferent(q);
            constraint forall(i, j in 1..n where i < j)(abs(q[i] - q[j]) != j - i);";
        let teams = "int: n; array[1..6] of var 1..3: team; array[1..3] of var 0..21: strength;
            constraint forall(t in 1..3)(strength[t] = sum(p in 1..6 where team[p] = t)(p));
            constraint forall(t in 2..3)(strength[t] = strength[1]);";
        let spaced = "int: n; array[1..3] of var 0..99: t; constraint sum(t) = 140;
            constraint forall(i, j in 1..3 where i < j)(let { var int: gap = t[j] - t[i]; var bool: late } in
              (late -> gap >= 45) /\\ (not late -> gap <= -45));";
        for model in [&twice, &inactive, unwrapped, only, costs, queens, teams, spaced] {
            assert_eq!(hints(model, "n = 4"), [""; 0], "{model}");
        }
    }
}
