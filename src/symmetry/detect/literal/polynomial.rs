//! Weighted sums of literals and gates, in a form that does not depend on how values are numbered.

use itertools::Itertools;
use num_integer::Integer;

use super::circuit::{Ranges, Wire};
use super::literals::Literals;
use crate::base::IntSet;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Polynomial {
    pub constant: i128,
    pub weights: Vec<(Wire, i128)>,
}

/// The most frequent value, and the least of those.
pub(super) fn commonest<T: Ord + Copy + Default>(values: impl Iterator<Item = T>) -> T {
    let runs = values.sorted_unstable().dedup_with_count();
    runs.min_by_key(|&(count, value)| (std::cmp::Reverse(count), value)).unwrap_or_default().1
}

impl Polynomial {
    pub fn of(wire: Wire) -> Polynomial {
        Polynomial { constant: 0, weights: vec![(wire, 1)] }
    }

    pub fn add(&mut self, factor: i64, other: &Polynomial) {
        let factor = i128::from(factor);
        self.constant += factor * other.constant;
        self.weights.extend(other.weights.iter().map(|&(wire, weight)| (wire, factor * weight)));
    }

    pub fn negated(&self) -> Polynomial {
        let mut negated = Polynomial::default();
        negated.add(-1, self);
        negated
    }

    /// Equal on every assignment. As exactly one literal of a choice holds, its commonest weight
    /// can go into the constant.
    pub fn normal(mut self, literals: &Literals) -> Polynomial {
        self.weights.sort_unstable_by_key(|&(wire, _)| (literals.choice_of(wire), wire));
        let merged = self
            .weights
            .into_iter()
            .coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1 + b.1)) } else { Err((a, b)) });
        let (merged, mut weights) = (merged.collect_vec(), Vec::new());
        for run in merged.chunk_by(|a, b| literals.choice_of(a.0) == literals.choice_of(b.0)) {
            let Some(choice) = literals.choice_of(run[0].0) else {
                weights.extend_from_slice(run);
                continue;
            };
            let weight = |literal: Wire| {
                run.binary_search_by_key(&literal, |entry| entry.0).map_or(0, |at| run[at].1)
            };
            let own = literals.choices[choice].literals.iter().copied();
            let base = commonest(own.clone().map(weight));
            self.constant += base;
            weights.extend(own.map(|literal| (literal, weight(literal) - base)));
        }
        weights.retain(|entry| entry.1 != 0);
        Polynomial { constant: self.constant, weights }
    }
}

/// The statement that a weighted sum is in some ranges, with no constant and no common factor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Test {
    pub weights: Vec<(Wire, i128)>,
    pub allowed: Ranges,
}

impl Test {
    /// Equivalent ways to say that `sum` is in `allowed`. An inequality has one, as `<=`. Anything
    /// else has no natural sign and keeps both, so that reflecting the values can exchange them.
    pub fn forms(sum: Polynomial, allowed: &IntSet, literals: &Literals) -> Vec<Test> {
        let widen = |end: i64| match end {
            i64::MIN => i128::MIN,
            i64::MAX => i128::MAX,
            _ => end.into(),
        };
        let allowed = allowed.ranges().iter().map(|&(low, high)| (widen(low), widen(high)));
        let allowed = allowed.collect_vec();
        if let [(i128::MIN, _)] = allowed[..] {
            return vec![Test::new(sum, allowed, literals)];
        }
        let flip = |end: i128| if end == i128::MAX { i128::MIN } else { end.saturating_neg() };
        let mirrored = allowed.iter().rev().map(|&(low, high)| (flip(high), flip(low))).collect();
        let negative = Test::new(sum.negated(), mirrored, literals);
        let mut forms = vec![Test::new(sum, allowed, literals), negative];
        // Where one form is all below zero, the other is the natural one.
        if forms.iter().any(|form| form.weights.iter().any(|entry| entry.1 > 0)) {
            forms.retain(|form| form.weights.iter().any(|entry| entry.1 > 0));
        }
        forms
    }

    fn new(sum: Polynomial, allowed: Ranges, literals: &Literals) -> Test {
        let Polynomial { constant, mut weights } = sum.normal(literals);
        let divisor = weights.iter().fold(0, |divisor, entry| entry.1.gcd(&divisor)).max(1);
        weights.iter_mut().for_each(|entry| entry.1 /= divisor);
        let moved = |end: i128, divide: fn(&i128, &i128) -> i128| match end {
            i128::MIN | i128::MAX => end,
            _ => divide(&(end - constant), &divisor),
        };
        let scaled = |(low, high)| (moved(low, Integer::div_ceil), moved(high, Integer::div_floor));
        let allowed = allowed.into_iter().map(scaled).filter(|(low, high)| low <= high).collect();
        Test { weights, allowed }
    }
}
