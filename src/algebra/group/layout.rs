//! How the points of a permutation stand for variables and their values.

use std::ops::{Range, RangeInclusive};

use super::Point;
use crate::base::IntSet;

/// One variable of a [`Layout`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Slot {
    /// Its values, or the possible members of a set variable.
    pub domain: IntSet,
    pub is_set: bool,
    /// Whether it has one point for each member of `domain`. Otherwise it is one point, which moves
    /// only to another whole variable and takes its value along, so a wide domain costs nothing.
    pub is_split: bool,
}

impl Slot {
    fn width(&self) -> Point {
        if self.is_split { self.domain.len() as Point } else { 1 }
    }
}

/// Numbers the points variable by variable, and within a variable by ascending value.
///
/// ```
/// let mut layout = symtui::group::Layout::default();
/// layout.push_whole(0..=1_000_000);
/// layout.push_literals([2, 4, 8]);
/// assert_eq!(layout.points(1), 1..4);
/// assert_eq!(layout.literal(1, 4), Some(2));
/// assert_eq!(layout.meaning(3), (1, Some(8)));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Layout {
    slots: Vec<Slot>,
    /// One past the last point of each variable.
    ends: Vec<Point>,
}

impl Layout {
    /// The caller keeps the number of points within `u32`.
    pub(crate) fn new(slots: Vec<Slot>) -> Layout {
        let ends = slots.iter().scan(0, |end, slot| {
            *end += slot.width();
            Some(*end)
        });
        Layout { ends: ends.collect(), slots }
    }

    /// Adds an integer variable as one point. It takes its value along to a variable like it.
    pub fn push_whole(&mut self, values: RangeInclusive<i64>) {
        let domain = IntSet::range(*values.start(), *values.end());
        self.push(Slot { domain, is_set: false, is_split: false });
    }

    /// Adds an integer variable with a point for each value.
    pub fn push_literals(&mut self, values: impl IntoIterator<Item = i64>) {
        self.push(Slot { domain: values.into_iter().collect(), is_set: false, is_split: true });
    }

    /// Adds a set variable with a point for each possible member.
    pub fn push_set(&mut self, members: impl IntoIterator<Item = i64>) {
        self.push(Slot { domain: members.into_iter().collect(), is_set: true, is_split: true });
    }

    fn push(&mut self, slot: Slot) {
        self.ends.push(self.point_count() as Point + slot.width());
        self.slots.push(slot);
    }

    pub(crate) fn slots(&self) -> &[Slot] {
        &self.slots
    }

    /// The number of points of all variables.
    pub fn point_count(&self) -> usize {
        self.ends.last().map_or(0, |&end| end as usize)
    }

    /// The points of a variable. Variables count from 0.
    pub fn points(&self, variable: usize) -> Range<Point> {
        variable.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[variable]
    }

    /// The point for `variable = value`, or for `value in variable`, of a split variable.
    pub fn literal(&self, variable: usize, value: i64) -> Option<Point> {
        let slot = &self.slots[variable];
        let position = slot.is_split.then(|| slot.domain.position(value))??;
        Some(self.points(variable).start + position as Point)
    }

    pub(crate) fn variable_of(&self, point: Point) -> usize {
        // Variables tend to be equally wide, and then the first guess is right.
        let share = u64::from(point) * self.ends.len() as u64;
        let guess = share.checked_div(self.point_count() as u64).unwrap_or(0) as usize;
        if guess < self.ends.len() && self.points(guess).contains(&point) {
            return guess;
        }
        self.ends.partition_point(|&end| end <= point)
    }

    /// The variable of a point, with the value if it is split.
    pub fn meaning(&self, point: Point) -> (usize, Option<i64>) {
        self.meaning_in(self.variable_of(point), point)
    }

    /// As [`meaning`](Layout::meaning), and quicker for one point after another of one variable.
    pub(crate) fn reader(&self) -> impl FnMut(Point) -> (usize, Option<i64>) {
        let mut variable = 0;
        move |point| {
            if !self.points(variable).contains(&point) {
                variable = self.variable_of(point);
            }
            self.meaning_in(variable, point)
        }
    }

    fn meaning_in(&self, variable: usize, point: Point) -> (usize, Option<i64>) {
        let slot = &self.slots[variable];
        let position = (point - self.points(variable).start) as usize;
        (variable, if slot.is_split { slot.domain.nth(position) } else { None })
    }
}
