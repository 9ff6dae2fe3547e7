//! The actions on a model, each with the lines that it changes.

use std::sync::Arc;

use itertools::Itertools;

use super::Content;
use crate::analysis::{Action, ActionKind};
use crate::base::FileId;
use crate::language::model::Dialect;

const CONTEXT_LINES: usize = 2;

#[derive(Debug)]
pub(crate) struct Offers {
    pub list: Vec<Offer>,
    /// What to say if the list is empty.
    pub why_none: String,
}

#[derive(Debug)]
pub(crate) struct Offer {
    pub action: Action,
    /// The model's text after it.
    pub text: Arc<str>,
    pub diff: Vec<DiffLine>,
}

#[derive(Debug)]
pub(crate) struct DiffLine {
    /// As in a unified diff: `+`, `-`, a space, or `@` for the line that says where a hunk is.
    pub sign: char,
    pub text: String,
}

impl Offer {
    /// In one word.
    pub fn reach(&self) -> &'static str {
        match self.action.kind {
            _ if self.action.complete => "complete",
            ActionKind::Repair(_)
            | ActionKind::Remove(_)
            | ActionKind::Wrap(_)
            | ActionKind::Fix(_) => "mends",
            _ => "partial",
        }
    }
}

fn diff(before: &str, after: &str) -> Vec<DiffLine> {
    let patch =
        diffy::DiffOptions::new().set_context_len(CONTEXT_LINES).create_patch(before, after);
    let mut lines = Vec::new();
    for hunk in patch.hunks() {
        let text = format!("line {}", hunk.old_range().start().max(1));
        lines.push(DiffLine { sign: '@', text });
        lines.extend(hunk.lines().iter().map(|line| {
            let (sign, text) = match line {
                diffy::Line::Context(text) => (' ', text),
                diffy::Line::Delete(text) => ('-', text),
                diffy::Line::Insert(text) => ('+', text),
            };
            DiffLine { sign, text: text.trim_end().to_owned() }
        }));
    }
    lines
}

impl Content {
    pub fn offers(&self) -> Offers {
        let analysis = &self.analysis;
        let offer = |action: Action| {
            let text = analysis.text_after(Some(&action));
            let diff = diff(&analysis.source.file(FileId::MODEL).text, &text);
            Offer { action, text: text.into(), diff }
        };
        Offers {
            list: analysis.actions().into_iter().map(offer).collect(),
            why_none: self.why_none(),
        }
    }

    fn why_none(&self) -> String {
        let (analysis, plan) = (&self.analysis, self.analysis.recommended());
        let reason = match analysis.lacking(plan).len() {
            _ if !analysis.can_be_planned() => "No plan is made for a model with errors.",
            _ if analysis.source.dialect == Dialect::FlatZinc => {
                "This is FlatZinc; break the model that it was made from."
            }
            _ if analysis.audit.is_none() => "There are no plans until the analysis has ended.",
            _ if analysis.findings().is_empty() => {
                "No symmetry was found, so there is none to break."
            }
            _ if plan.pieces.is_empty() => "There is nothing to insert.",
            0 if analysis.is_completed_by(plan) => {
                "✓ The model has the recommended constraints, and keeps one solution of each class."
            }
            0 if !analysis.keeps_every_class() => {
                "The model has the recommended constraints, beside others that are not proved."
            }
            0 => "✓ The model has the recommended constraints.",
            _ => "No plan is proved to agree with the model's own symmetry breaking.",
        };
        let left_out = plan.left_out.iter().map(|what| format!("The plan leaves out {what}."));
        [reason.to_owned()].into_iter().chain(left_out).join(" ")
    }
}
