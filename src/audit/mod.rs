//! Judges the symmetry-breaking constraints that a model has already, and says what may join them.

use crate::base::{Problem, Span, Stop};
use crate::breaking::{Context, Order, Piece, Plan, Strength, existing_items};

#[derive(Clone, Debug, Default)]
pub(crate) struct Audit {
    /// The order that new constraints must follow.
    pub order: Order,
    /// For [`Context::guards_everything`].
    pub guards_everything: bool,
    pub problems: Vec<Problem>,
    existing: Vec<Span>,
    /// Whether all of `existing` is proved to follow the order.
    is_proved: bool,
}

impl Audit {
    pub fn new(context: Context<'_>, stop: &Stop) -> Audit {
        let order = match context.ground {
            Some((model, _)) => Order::of_search(model, context.structure),
            None => Order::declared(&context.structure.arrays),
        };
        let existing = existing_items(context);
        let mut unmatched = existing.clone();
        for strength in [Strength::Recommended, Strength::Light, Strength::Thorough] {
            if !unmatched.is_empty() {
                let pieces = Plan::new(context, &order, strength, stop).pieces;
                unmatched.retain(|&item| {
                    !pieces.iter().any(|piece| piece.is_written_as(context.source.text(item)))
                });
            }
        }
        Audit { order, existing, is_proved: unmatched.is_empty(), ..Audit::default() }
    }

    /// Whether every symmetry-breaking constraint of the model is proved to follow the order.
    pub fn is_proved(&self) -> bool {
        self.is_proved
    }

    /// Whether the model has any symmetry-breaking constraint.
    pub fn has_constraints(&self) -> bool {
        !self.existing.is_empty()
    }

    /// Whether the model's constraints already say what `piece` says.
    pub fn implies(&self, context: Context<'_>, piece: &Piece) -> bool {
        self.existing.iter().any(|&item| piece.is_written_as(context.source.text(item)))
    }

    /// Whether `piece` is proved to agree with the model's constraints.
    pub fn admits(&self, _piece: &Piece) -> bool {
        self.is_proved
    }
}
