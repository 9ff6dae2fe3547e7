//! Lists orbits straight from their counts.
//!
//! An assignment is least when each run ascends, and no value occurs in a run more often than the
//! value before it in its class. Each run splits the classes by its counts before the next.

use num_bigint::BigUint;

use super::Piecewise;
use crate::algebra::group::Point;
use crate::algebra::group::numbers::multinomial;

/// A cursor over the orbits of a [`Piecewise`].
#[derive(Clone, Debug)]
pub struct PiecewiseOrbits<'a> {
    classes: &'a Piecewise,
    runs: Vec<Vec<Tally>>,
    values: Vec<Point>,
    started: bool,
}

/// One value in one run of variables.
#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    count: usize,
    /// The value before it among those that the earlier runs leave interchangeable with it.
    before: Option<usize>,
    /// How many of those come after it.
    after: usize,
}

/// Gives `rest` variables to the values from `first` on, as many as may be to each in turn.
fn fill(tallies: &mut [Tally], first: usize, mut rest: usize) {
    for value in first..tallies.len() {
        let most = tallies[value].before.map_or(rest, |before| tallies[before].count);
        tallies[value].count = most.min(rest);
        rest -= tallies[value].count;
    }
}

/// Takes one variable from the last value that can spare it, and refills the later ones.
fn step(tallies: &mut [Tally]) -> bool {
    // How many variables the later values have, and how many they can hold, if that is bounded.
    let (mut rest, mut room) = (0, Some(0));
    for value in (0..tallies.len()).rev() {
        let Tally { count, before, after } = tallies[value];
        if count > 0 && room.is_none_or(|room| room - after > rest) {
            tallies[value].count -= 1;
            fill(tallies, value + 1, rest + 1);
            return true;
        }
        rest += count;
        let gained = before.map(|before| tallies[before].count * (after + 1));
        room = room.zip(gained).map(|(room, gained)| room + gained - count * after);
    }
    false
}

/// The value before `value` that is still interchangeable with it after this run.
fn tied(tallies: &[Tally], value: usize) -> Option<usize> {
    tallies[value].before.filter(|&before| tallies[before].count == tallies[value].count)
}

impl<'a> PiecewiseOrbits<'a> {
    pub(super) fn new(classes: &'a Piecewise) -> PiecewiseOrbits<'a> {
        let mut runs = vec![vec![Tally::default(); classes.value_count]; classes.runs.len()];
        if let Some(first) = runs.first_mut() {
            for pair in classes.value_classes.iter().flat_map(|class| class.windows(2)) {
                first[pair[1] as usize].before = Some(pair[0] as usize);
            }
        }
        PiecewiseOrbits { classes, runs, values: vec![0; classes.variable_count()], started: false }
    }

    /// Moves to the next orbit, and gives its least assignment.
    pub fn advance(&mut self) -> Option<&[Point]> {
        if self.classes.value_count == 0 && !self.values.is_empty() {
            return None;
        }
        let mut fresh = 0;
        if std::mem::replace(&mut self.started, true) {
            let changed = self.runs.iter_mut().rposition(|tallies| step(tallies))?;
            self.write(changed);
            fresh = changed + 1;
        }
        (fresh..self.runs.len()).for_each(|run| self.restart(run));
        Some(&self.values)
    }

    /// Goes back to before the first orbit.
    pub(in crate::algebra::group) fn rewind(&mut self) {
        self.started = false;
    }

    fn restart(&mut self, run: usize) {
        let (earlier, later) = self.runs.split_at_mut(run);
        let tallies = &mut later[0];
        tallies.iter_mut().for_each(|tally| tally.after = 0);
        for value in (0..tallies.len()).rev() {
            if let Some(previous) = earlier.last() {
                tallies[value].before = tied(previous, value);
            }
            if let Some(before) = tallies[value].before {
                tallies[before].after = tallies[value].after + 1;
            }
        }
        fill(tallies, 0, self.classes.runs[run].len());
        self.write(run);
    }

    fn write(&mut self, run: usize) {
        let mut next = self.classes.runs[run].start;
        for (value, tally) in (0..).zip(&self.runs[run]) {
            self.values[next..next + tally.count].fill(value);
            next += tally.count;
        }
    }

    /// The number of assignments in the current orbit.
    pub fn size(&self) -> BigUint {
        let mut size = self.classes.arrangements(&self.values);
        let Some(last) = self.runs.last() else { return size };
        for class in self.classes.value_classes.iter().filter(|class| class.len() > 1) {
            let alike = class.chunk_by(|_, &value| tied(last, value as usize).is_some());
            size *= multinomial(alike.map(<[Point]>::len));
        }
        size
    }
}
