//! The quick fixes that diagnostics bring with them.

use super::{Action, ActionKind, Analysis};
use crate::base::{FileId, Fix, Span};
use crate::language::globals;
use crate::symmetry::breaking::{Edit, inclusion};

impl Analysis {
    pub(super) fn fixes(&self) -> impl Iterator<Item = Action> {
        self.source.problems.iter().filter_map(|problem| {
            let (title, edits) = match problem.fix? {
                Fix::Brackets => (
                    "Add brackets, as MiniZinc 2.10 reads this".to_owned(),
                    brackets(problem.span)?,
                ),
                Fix::Include(global) => {
                    let file = globals::lookup(global)?.file();
                    let title = format!("Add include \"{file}\"");
                    (title, vec![inclusion(&self.source, [(global, file)].into_iter())?])
                }
            };
            Some(Action::new(ActionKind::Fix(problem.span), &title, edits))
        })
    }
}

/// `None` outside the model's own file, which is all that an action changes.
fn brackets(span: Span) -> Option<Vec<Edit>> {
    let at = |offset: usize, text: &str| Edit {
        span: Span::new(span.file, offset, offset),
        text: text.to_owned(),
    };
    (span.file == FileId::MODEL)
        .then(|| vec![at(span.range().start, "("), at(span.range().end, ")")])
}
