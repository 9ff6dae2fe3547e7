//! How the points of a permutation stand for variables and their values.

use std::ops::Range;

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

/// Numbers the points variable by variable, and within a variable by ascending value.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Layout {
    slots: Vec<Slot>,
    /// One past the last point of each variable.
    ends: Vec<Point>,
}

impl Layout {
    /// The caller keeps the number of points within `u32`.
    pub fn new(slots: Vec<Slot>) -> Layout {
        let widths = slots.iter().map(|slot| if slot.is_split { slot.domain.len() } else { 1 });
        let ends = widths.scan(0, |end: &mut Point, width| {
            *end += width as Point;
            Some(*end)
        });
        Layout { ends: ends.collect(), slots }
    }

    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    pub fn point_count(&self) -> usize {
        self.ends.last().map_or(0, |&end| end as usize)
    }

    pub fn points(&self, variable: usize) -> Range<Point> {
        variable.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[variable]
    }

    /// The point for `variable = value`, or for `value in variable`, of a split variable.
    pub fn literal(&self, variable: usize, value: i64) -> Option<Point> {
        let slot = &self.slots[variable];
        let position = slot.domain.position(value).filter(|_| slot.is_split)?;
        Some(self.points(variable).start + position as Point)
    }

    pub fn variable_of(&self, point: Point) -> usize {
        self.ends.partition_point(|&end| end <= point)
    }

    /// The variable of a point, with the value if it is split.
    pub fn meaning(&self, point: Point) -> (usize, Option<i64>) {
        let variable = self.variable_of(point);
        let slot = &self.slots[variable];
        let position = (point - self.points(variable).start) as usize;
        (variable, slot.domain.nth(position).filter(|_| slot.is_split))
    }
}
