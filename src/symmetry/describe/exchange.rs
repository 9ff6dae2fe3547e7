//! Swaps that a modeller may expect to be symmetries, and words for what stands in their way.

use super::RoleSlice;
use crate::algebra::group::Perm;
use crate::base::{FileId, Span};
use crate::language::ground::GroundModel;
use crate::language::model::Model;
use crate::language::term::VarId;
use crate::symmetry::detect::{Candidate, Obstacle, Relabelling};

/// A [`Candidate`] that borrows nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Exchange {
    pub moves: Perm,
    /// The variables whose values are swapped, in ascending order.
    pub relabelled: Vec<VarId>,
    pub values: Relabelling,
}

impl Exchange {
    /// The swap of two members throughout `part`, or `None` if it disagrees with a fixed cell.
    pub fn of_members(part: &RoleSlice<'_>, [a, b]: [i64; 2]) -> Option<Exchange> {
        let Candidate { variables, relabelled, values } =
            part.candidate(&Relabelling::swap(a, b))?;
        Some(Exchange { moves: variables, relabelled: relabelled.to_vec(), values })
    }

    pub fn candidate(&self) -> Candidate<'_> {
        Candidate {
            variables: self.moves.clone(),
            relabelled: &self.relabelled,
            values: self.values.clone(),
        }
    }
}

/// Where an obstacle is, and what a sentence calls it.
pub(crate) fn locate(source: &Model, model: &GroundModel, obstacle: Obstacle) -> (Span, String) {
    match obstacle {
        Obstacle::Domain(variable, _) => (
            model.declaration_of(variable).span,
            format!("the domain of `{}`", model.name(variable)),
        ),
        Obstacle::Pinned(variable) => (
            model.declaration_of(variable).span,
            "a part of the model that was not analysed".to_owned(),
        ),
        Obstacle::Constraint(span) => {
            (span, format!("the constraint on {}", line_of(source, span)))
        }
        Obstacle::Objective(span) => (span, "the objective".to_owned()),
    }
}

/// "line 12", or "line 12 of rules.mzn" outside the model's own file.
pub(crate) fn line_of(source: &Model, span: Span) -> String {
    let file = source.file(span.file);
    let line = file.lines().line_of(span.range().start) + 1;
    match file.path.as_ref().and_then(|path| path.file_name()) {
        Some(name) if span.file != FileId::MODEL => {
            format!("line {line} of {}", name.display())
        }
        _ => format!("line {line}"),
    }
}
