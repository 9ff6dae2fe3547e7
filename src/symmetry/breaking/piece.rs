//! Plans, and the pieces that they are made of.

use super::library::globals_in;
use super::members::ConstraintText;
use super::{Context, Neighbours, layout};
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

/// The constraints for one symmetry.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Piece {
    /// `None` if it serves several.
    pub finding: Option<usize>,
    /// The symmetry that it breaks, on one line.
    pub comment: String,
    /// Where the constraints apply: the guard, or else what they need of any data.
    pub conditions: Vec<String>,
    /// Whether they are proved for this data alone, or stand beside items that are.
    pub is_guarded: bool,
    /// Whether its guard tells variables apart, which it must do before constraints merge any.
    pub(super) comes_first: bool,
    pub constraints: Vec<String>,
    /// What applies elsewhere.
    pub(super) otherwise: ConstraintText,
    /// The swap classes for whose swaps it stands, if that is all that it does.
    pub swap_classes: Vec<SwapClass>,
    /// Whether it says all that the lex-leader constraints that it stands for say.
    pub is_full: bool,
    /// The library predicates that it calls.
    pub globals: Vec<&'static str>,
}

/// Any subset of its constraints keeps a solution of each class, and so does any union with those
/// of another plan under the same order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Plan {
    pub pieces: Vec<Piece>,
    /// Whether it is proved to leave just one solution of each class.
    pub complete: bool,
    /// What it does not break, and why.
    pub left_out: Vec<String>,
    /// How many more characters its constraints may take.
    room: usize,
}

impl Piece {
    /// Fails with the reason when the constraints cannot stand in this model.
    pub(super) fn new(
        context: Context<'_>,
        finding: Option<usize>,
        comment: String,
        written: ConstraintText,
        scope: Scope,
    ) -> Result<Piece, String> {
        let is_alone = context.neighbours == Neighbours::None;
        let is_guarded = scope != Scope::AllData || !is_alone || context.guard.assigned.is_some();
        if is_guarded && let Some(reason) = context.guard.refusal() {
            return Err(reason);
        }
        let mut piece = Piece {
            finding,
            // A name may hold any character, and a line end would end the comment.
            comment: comment.replace('`', "").replace(char::is_control, " "),
            conditions: if is_guarded {
                context.guard.conditions.clone()
            } else {
                written.conditions
            },
            is_guarded,
            comes_first: context.guard.assigned.is_some(),
            constraints: written.constraints,
            otherwise: match scope {
                Scope::Reordered { otherwise } if is_alone => otherwise,
                _ => ConstraintText::default(),
            },
            swap_classes: Vec::new(),
            is_full: written.is_full,
            globals: Vec::new(),
        };
        piece.globals = globals_in(context.source, &piece.item())?;
        Ok(piece)
    }

    /// As a constraint item of its own.
    pub fn item(&self) -> String {
        layout::item(&self.conditions, &[self])
    }

    /// Whether it lapses on other data.
    pub fn lapses(&self) -> bool {
        self.is_guarded && !self.conditions.is_empty()
    }

    pub fn says_the_same_as(&self, other: &Piece) -> bool {
        (&self.conditions, &self.constraints, &self.otherwise)
            == (&other.conditions, &other.constraints, &other.otherwise)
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
        let length = |piece: &Piece| piece.constraints.iter().map(String::len).sum::<usize>();
        match piece {
            Ok(piece) if length(&piece) <= self.room => {
                self.room -= length(&piece);
                if !self.pieces.iter().any(|other| other.says_the_same_as(&piece)) {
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
