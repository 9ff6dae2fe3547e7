//! Carries the results of an earlier analysis over to the places that an edit has moved them to.

use std::sync::Arc;

use super::Instance;
use crate::base::{Problem, Span, Spanned};
use crate::language::ground::{GroundModel, move_constraints};
use crate::symmetry::audit::Audit;
use crate::symmetry::derive::{Derivation, Obstacle, Verdict};
use crate::symmetry::describe::{Array, Description, SetRole};

impl Spanned for Problem {
    fn move_spans(&mut self, to: &impl Fn(Span) -> Span) {
        self.span.move_spans(to);
        self.related.iter_mut().for_each(|(span, _)| span.move_spans(to));
    }
}

impl Spanned for Obstacle {
    fn move_spans(&mut self, to: &impl Fn(Span) -> Span) {
        self.span.move_spans(to);
        self.item.move_spans(to);
    }
}

impl Spanned for Derivation {
    fn move_spans(&mut self, to: &impl Fn(Span) -> Span) {
        for sort in &mut self.sorts {
            if let Verdict::Blocked(obstacle) = &mut sort.verdict {
                obstacle.move_spans(to);
            }
            sort.sole_obstacle.iter_mut().for_each(|obstacle| obstacle.move_spans(to));
        }
    }
}

impl Spanned for GroundModel {
    fn move_spans(&mut self, to: &impl Fn(Span) -> Span) {
        Arc::make_mut(&mut self.declarations).iter_mut().for_each(|each| each.span.move_spans(to));
        move_constraints(&mut self.constraints, to);
        move_constraints(&mut self.breaking, to);
        self.objective.iter_mut().for_each(|objective| objective.span.move_spans(to));
        self.unread_breaking.move_spans(to);
    }
}

impl Spanned for Instance {
    fn move_spans(&mut self, to: &impl Fn(Span) -> Span) {
        self.model.move_spans(to);
        self.unsimplified.iter_mut().for_each(|model| model.move_spans(to));
    }
}

impl Spanned for Array {
    fn move_spans(&mut self, to: &impl Fn(Span) -> Span) {
        self.span.move_spans(to);
    }
}

impl Spanned for Description {
    fn move_spans(&mut self, to: &impl Fn(Span) -> Span) {
        self.arrays.move_spans(to);
        self.contradiction.iter_mut().for_each(|span| span.move_spans(to));
    }
}

impl Spanned for Audit {
    fn move_spans(&mut self, to: &impl Fn(Span) -> Span) {
        self.problems.move_spans(to);
        self.existing.move_spans(to);
        self.unordered.iter_mut().for_each(|item| item.span.move_spans(to));
        self.wrappable.move_spans(to);
        self.unwrapped.move_spans(to);
    }
}

impl Spanned for SetRole {
    fn move_spans(&mut self, _: &impl Fn(Span) -> Span) {}
}
