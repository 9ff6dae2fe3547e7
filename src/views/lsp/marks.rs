//! The inlay hints and the code lens of each document.

use std::path::Path;

use tower_lsp::lsp_types::*;

use super::commands::INSERT_RECOMMENDED;
use super::document::{Document, Phase};
use super::settings::Hints;
use super::workspace::Workspace;

impl Workspace {
    /// Marks the model at `path`, and the open files that it reads, by how far its run has come.
    /// Tells whether the client should ask for hints and lenses again.
    pub fn update_marks(&mut self, path: &Path) -> bool {
        let Some(model) = self.documents.get(path) else { return false };
        let Some(report) = model.report.clone() else { return false };
        let is_recent = model.phase != Phase::Loading && model.failure.is_none();
        let is_final = model.phase == Phase::Done;
        let mut changed = std::mem::take(&mut self.has_new_settings);
        for Document { buffer, marks, .. } in self.documents.values_mut().filter(|it| it.is_open())
        {
            let Some((id, _)) = report.files.find(&buffer.identity) else { continue };
            let next = match is_recent {
                true => marks.after(&report.review, id, is_final),
                false => marks.gone_stale(),
            };
            changed |= next != *marks;
            *marks = next;
        }
        changed
    }

    pub fn inlay_hints(&self, uri: &Url, range: Range) -> Option<Vec<InlayHint>> {
        let Document { buffer, marks, .. } = self.document(uri)?;
        let wanted = marks.hints(&buffer.text.content).filter(|hint| match self.settings.hints {
            Hints::All => true,
            Hints::Unbroken => !hint.is_broken,
            Hints::None => false,
        });
        let hints = wanted.map(|hint| InlayHint {
            position: buffer.text.position(hint.offset),
            label: hint.label.into(),
            tooltip: Some(super::markdown::render(&hint.tooltip, self.abilities.markdown).into()),
            padding_left: Some(true),
            kind: None,
            text_edits: None,
            padding_right: None,
            data: None,
        });
        Some(
            hints
                .filter(|hint| (range.start.line..=range.end.line).contains(&hint.position.line))
                .collect(),
        )
    }

    pub fn code_lenses(&self, uri: &Url) -> Option<Vec<CodeLens>> {
        let Document { buffer, marks, .. } = self.document(uri)?;
        let lens =
            if self.settings.code_lens { marks.lens(self.abilities.applies_edits) } else { None };
        let lens = lens.map(|lens| {
            // A command without a name is a plain label.
            let command = if lens.can_break { INSERT_RECOMMENDED } else { "" };
            CodeLens {
                range: buffer.text.range(lens.place),
                command: Some(Command::new(
                    lens.title,
                    command.into(),
                    Some(vec![uri.as_str().into()]),
                )),
                data: None,
            }
        });
        Some(lens.into_iter().collect())
    }
}
