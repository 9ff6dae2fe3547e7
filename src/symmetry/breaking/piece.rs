//! Plans, and the constraint items that they are made of.

use super::layout::item;
use super::library::globals_in;
use super::members::ConstraintText;
use super::{Context, Neighbours};
use crate::symmetry::describe::SwapClass;

/// The data on which constraints are proved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Scope {
    AllData,
    ThisData,
    /// This data, in an order of its own; with constraints for any other data.
    Reordered {
        otherwise: ConstraintText,
    },
}

/// One constraint item.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Piece {
    /// `None` if it serves several.
    pub finding: Option<usize>,
    /// The symmetry that it breaks, on one line.
    pub comment: String,
    /// From `constraint` to the semicolon, with `\n` between its lines.
    pub item: String,
    /// The same with the data spelt out in its guard, as release 1 wrote it, if that differs.
    pub earlier_item: Option<String>,
    /// The conjuncts within the wrapper and the guard.
    pub constraints: Vec<String>,
    /// The swap classes for whose swaps it stands, if that is all that it does.
    pub swap_classes: Vec<SwapClass>,
    /// Whether it takes the variables of its factor in an order of its own.
    pub reorders: bool,
    /// The library predicates that it calls.
    pub globals: Vec<&'static str>,
}

/// Any subset of its pieces keeps a solution of each class, and so does any union with those of
/// another plan under the same order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Plan {
    pub pieces: Vec<Piece>,
    /// Whether it is proved to leave just one solution of each class.
    pub complete: bool,
    /// What it does not break, and why.
    pub left_out: Vec<String>,
    /// How many more characters it may take.
    room: usize,
}

impl Piece {
    /// Fails with the reason when the constraints cannot stand in this model.
    pub(super) fn new(
        context: Context<'_>,
        finding: Option<usize>,
        comment: String,
        written: &ConstraintText,
        scope: Scope,
    ) -> Result<Piece, String> {
        let is_alone = context.neighbours == Neighbours::None;
        let is_guarded = scope != Scope::AllData || !is_alone;
        if let Some(reason) = context.guard.refusal(is_guarded) {
            return Err(reason);
        }
        let conditions = if is_guarded { &context.guard.conditions } else { &written.conditions };
        let otherwise = match &scope {
            Scope::Reordered { otherwise } if is_alone => otherwise,
            _ => &ConstraintText::default(),
        };
        let earlier_item = match &context.guard.spelt_out {
            Some(earlier) if is_guarded && earlier != conditions => {
                Some(item(earlier, &written.constraints, otherwise))
            }
            _ => None,
        };
        let item = item(conditions, &written.constraints, otherwise);
        let globals = globals_in(context.source, &item)?;
        // A name may hold any character, and a line end would end the comment.
        let comment = comment.replace('`', "").replace(char::is_control, " ");
        let reorders = matches!(scope, Scope::Reordered { .. });
        Ok(Piece {
            finding,
            comment,
            item,
            earlier_item,
            constraints: written.constraints.clone(),
            swap_classes: Vec::new(),
            reorders,
            globals,
        })
    }
}

impl Plan {
    pub(super) fn with_room(room: usize) -> Plan {
        Plan { room, ..Plan::default() }
    }

    pub(super) fn room(&self) -> usize {
        self.room
    }

    /// Adds the piece if there is one and it fits, and otherwise notes why not.
    pub(super) fn admit(&mut self, piece: Result<Piece, String>) -> bool {
        match piece {
            Ok(piece) if piece.item.len() <= self.room => {
                self.room -= piece.item.len();
                if self.pieces.iter().all(|other| other.item != piece.item) {
                    self.pieces.push(piece);
                }
                return true;
            }
            Ok(piece) => self.leave_out(&format!("that {}, to keep the text short", piece.comment)),
            Err(reason) => self.leave_out(&reason),
        }
        false
    }

    pub fn leave_out(&mut self, what: &str) {
        if self.left_out.iter().all(|other| other != what) {
            self.left_out.push(what.to_owned());
        }
    }
}
