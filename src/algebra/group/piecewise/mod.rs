//! Classes of interchangeable variables with classes of interchangeable values, after Olive and
//! Nakashima. Here an orbit is determined by how often each value occurs in each class of variables.
//!
//! With three interchangeable variables and two interchangeable values, `[1, 0, 1]` has the counts
//! 2 and 1, and its least form is `[0, 0, 1]`. See their §2.2 and §3.2.

mod count;
mod stream;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::ops::Range;

use itertools::Itertools;
use num_bigint::BigUint;
pub use stream::PiecewiseOrbits;

use super::numbers::multinomial;
use super::{Error, Perm, Point};

/// All permutations within each run of variables, with all permutations within each class of
/// values. The values are `0, 1, 2, ...`.
///
/// ```
/// use symtui::group::{Piecewise, Stop};
///
/// // Three interchangeable variables, and five values of one class.
/// let classes = Piecewise::new(&[3], &[0; 5]);
/// assert_eq!(classes.canonical_form(&[3, 2, 3])?.values, [0, 0, 1]);
/// assert_eq!(classes.count(&Stop::never())?, 3u32.into());
///
/// let mut orbits = classes.orbits();
/// assert_eq!(orbits.advance(), Some(&[0, 0, 0][..]));
/// assert_eq!(orbits.advance(), Some(&[0, 0, 1][..]));
/// assert_eq!(orbits.size(), 60u32.into());
/// # Ok::<(), symtui::group::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Piecewise {
    runs: Vec<Range<usize>>,
    /// Each ascending.
    value_classes: Vec<Vec<Point>>,
    value_count: usize,
}

/// The least assignment of an orbit, and how to get there.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PiecewiseForm {
    /// The value of each variable.
    pub values: Vec<Point>,
    /// Where each variable's value went.
    pub variable_permutation: Perm,
    /// What each value became.
    pub value_permutation: Perm,
}

/// How often a value occurs in each run that has it. The values that should be least sort first.
type Signature = Vec<(usize, Reverse<usize>)>;

impl Piecewise {
    /// `run_lengths` divides the variables, from the first on, into classes. `value_classes` has a
    /// label for each value, and values with the same label are interchangeable.
    pub fn new(run_lengths: &[usize], value_classes: &[usize]) -> Piecewise {
        let ends = run_lengths.iter().scan(0, |end, length| {
            *end += length;
            Some(*end - length..*end)
        });
        let by_label = value_classes.iter().zip(0..).into_group_map();
        Piecewise {
            runs: ends.filter(|run| !run.is_empty()).collect(),
            value_classes: by_label.into_values().sorted().collect(),
            value_count: value_classes.len(),
        }
    }

    fn variable_count(&self) -> usize {
        self.runs.last().map_or(0, |run| run.end)
    }

    /// The lexicographically least assignment that is equivalent to `values`, in the time of a sort.
    pub fn canonical_form(&self, values: &[Point]) -> Result<PiecewiseForm, Error> {
        if values.len() != self.variable_count() {
            return Err(Error::Length { expected: self.variable_count(), found: values.len() });
        }
        match values.iter().position(|&value| value as usize >= self.value_count) {
            Some(index) => Err(Error::Value { index }),
            None => Ok(self.least(values)),
        }
    }

    /// As [`canonical_form`](Piecewise::canonical_form), for values that are known to fit.
    pub(super) fn least(&self, values: &[Point]) -> PiecewiseForm {
        let renamed = self.renaming(values);
        let mut placed = values.iter().map(|&value| renamed[value as usize]).zip(0..).collect_vec();
        self.runs.iter().for_each(|run| placed[run.clone()].sort_unstable());
        PiecewiseForm {
            values: placed.iter().map(|&(value, _)| value).collect(),
            variable_permutation: Perm::from_bijection(placed.iter().map(|p| p.1).zip(0..)),
            value_permutation: Perm::from_bijection((0..).zip(renamed)),
        }
    }

    /// The values of the least form alone.
    pub(crate) fn make_least(&self, values: &mut [Point]) {
        if self.value_classes.len() < self.value_count {
            let renamed = self.renaming(values);
            values.iter_mut().for_each(|value| *value = renamed[*value as usize]);
        }
        self.runs.iter().for_each(|run| values[run.clone()].sort_unstable());
    }

    /// What each value becomes in the least form.
    fn renaming(&self, values: &[Point]) -> Vec<Point> {
        let signatures = self.signatures(values);
        let mut renamed = vec![0; self.value_count];
        for class in &self.value_classes {
            let ranked = class.iter().sorted_by_key(|&&value| &signatures[value as usize]);
            ranked.zip(class).for_each(|(&from, &to)| renamed[from as usize] = to);
        }
        renamed
    }

    fn signatures(&self, values: &[Point]) -> Vec<Signature> {
        let mut signatures = vec![Signature::new(); self.value_count];
        for (index, run) in self.runs.iter().enumerate() {
            for &value in &values[run.clone()] {
                match &mut signatures[value as usize][..] {
                    [.., (last, Reverse(count))] if *last == index => *count += 1,
                    _ => signatures[value as usize].push((index, Reverse(1))),
                }
            }
        }
        // A value that occurs no more comes after one that does.
        signatures.iter_mut().for_each(|signature| signature.push((usize::MAX, Reverse(0))));
        signatures
    }

    /// The size of the orbit of a least assignment: the ways to arrange each run, times the ways to
    /// hand out the signatures in each class of values.
    pub(super) fn size_of_least(&self, values: &[Point]) -> BigUint {
        let signatures = self.signatures(values);
        let of_class = |class: &Vec<Point>| {
            let alike = |a: &Point, b: &Point| signatures[*a as usize] == signatures[*b as usize];
            multinomial(class.chunk_by(alike).map(<[Point]>::len))
        };
        self.arrangements(values) * self.value_classes.iter().map(of_class).product::<BigUint>()
    }

    /// The number of images of a least assignment under the permutations of variables.
    fn arrangements(&self, values: &[Point]) -> BigUint {
        let repeats = |run: &Range<usize>| values[run.clone()].chunk_by(Point::eq).map(<[_]>::len);
        self.runs.iter().map(|run| multinomial(repeats(run))).product()
    }

    /// The least assignment of each orbit, in lexicographic order and constant memory.
    pub fn orbits(&self) -> PiecewiseOrbits<'_> {
        PiecewiseOrbits::new(self)
    }
}
