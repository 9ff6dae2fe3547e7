//! Carries the results of an earlier analysis over to the places that an edit has moved them to.

use std::sync::Arc;

use super::Instance;
use crate::audit::Audit;
use crate::base::{Problem, Span};
use crate::derive::{Derivation, Obstacle, Verdict};
use crate::ground::{Constraint, GroundModel};
use crate::model::Shift;
use crate::structure::{Array, Structure, Subject};

/// Something that holds places in the source.
pub(super) trait Placed: Clone {
    /// Moves every one of them.
    fn shift(&mut self, by: &Shift);

    fn moved(&self, by: &Shift) -> Self {
        let mut moved = self.clone();
        moved.shift(by);
        moved
    }
}

impl Placed for Span {
    fn shift(&mut self, by: &Shift) {
        *self = by.of(*self);
    }
}

impl<T: Placed> Placed for Vec<T> {
    fn shift(&mut self, by: &Shift) {
        self.iter_mut().for_each(|each| each.shift(by));
    }
}

impl Placed for Problem {
    fn shift(&mut self, by: &Shift) {
        self.span.shift(by);
        self.related.iter_mut().for_each(|(span, _)| span.shift(by));
    }
}

impl Placed for Obstacle {
    fn shift(&mut self, by: &Shift) {
        self.span.shift(by);
        self.item.shift(by);
    }
}

impl Placed for (Obstacle, Subject) {
    fn shift(&mut self, by: &Shift) {
        self.0.shift(by);
    }
}

impl Placed for Derivation {
    fn shift(&mut self, by: &Shift) {
        for sort in &mut self.sorts {
            if let Verdict::Blocked(obstacle) = &mut sort.verdict {
                obstacle.shift(by);
            }
            sort.sole_obstacle.iter_mut().for_each(|obstacle| obstacle.shift(by));
        }
    }
}

/// Long runs of constraints have one place, which is looked up once.
fn shift_constraints(constraints: &mut [Constraint], by: &Shift) {
    for run in constraints.chunk_by_mut(|a, b| (a.item, a.span) == (b.item, b.span)) {
        let places = (by.of(run[0].item), by.of(run[0].span));
        run.iter_mut().for_each(|constraint| (constraint.item, constraint.span) = places);
    }
}

impl Placed for GroundModel {
    fn shift(&mut self, by: &Shift) {
        Arc::make_mut(&mut self.declarations).iter_mut().for_each(|each| each.span.shift(by));
        shift_constraints(&mut self.constraints, by);
        shift_constraints(&mut self.breaking, by);
        self.objective.iter_mut().for_each(|objective| objective.span.shift(by));
        self.unread_breaking.shift(by);
    }
}

impl Placed for Instance {
    fn shift(&mut self, by: &Shift) {
        self.model.shift(by);
        self.unsimplified.iter_mut().for_each(|model| model.shift(by));
    }
}

impl Placed for Array {
    fn shift(&mut self, by: &Shift) {
        self.span.shift(by);
    }
}

impl Placed for Structure {
    fn shift(&mut self, by: &Shift) {
        self.arrays.shift(by);
        self.contradiction.iter_mut().for_each(|span| span.shift(by));
    }
}

impl Placed for Audit {
    fn shift(&mut self, by: &Shift) {
        self.problems.shift(by);
        self.existing.shift(by);
        self.unproved.shift(by);
        self.unwrapped.shift(by);
    }
}
