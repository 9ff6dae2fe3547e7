//! The hints and the lens of one file, which outlive their analysis by moving with the text.

use std::ops::Range;

use super::{Block, Edit, Review};
use crate::base::FileId;
use crate::language::syntax::{self, Token};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Marks {
    notes: Vec<Note>,
    lens: Option<Lens>,
    /// They describe an earlier text.
    is_stale: bool,
}

/// What is said of the findings at one declared name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Note {
    pub place: Range<usize>,
    pub label: String,
    pub sentences: Vec<String>,
    pub is_broken: bool,
}

/// A note as it is drawn.
pub(crate) struct Hint {
    pub offset: usize,
    pub label: String,
    pub tooltip: Vec<Block>,
    pub is_broken: bool,
}

/// A line above the first symmetric declaration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lens {
    pub place: Range<usize>,
    pub title: String,
    pub can_break: bool,
}

impl Marks {
    /// The marks to show next. Those of a whole analysis of a sound text replace these; any other
    /// only fill a gap.
    pub fn after(&self, review: &Review, file: FileId, is_final: bool) -> Marks {
        let is_stale = review.has_errors() && !review.analysis.is_only_too_large();
        if (is_stale || !is_final) && !self.notes.is_empty() {
            return self.gone_stale();
        }
        Marks {
            notes: review.notes(file),
            lens: if is_final { review.lens(file) } else { None },
            is_stale,
        }
    }

    pub fn gone_stale(&self) -> Marks {
        Marks { is_stale: true, ..self.clone() }
    }

    pub fn follow(&mut self, edit: &Edit) {
        let follow =
            |place: &mut Range<usize>| edit.moved(place).map(|moved| *place = moved).is_some();
        self.notes.retain_mut(|note| follow(&mut note.place));
        self.lens.take_if(|lens| !follow(&mut lens.place));
    }

    pub fn hints(&self, text: &str) -> impl Iterator<Item = Hint> {
        self.notes.iter().map(|note| Hint {
            offset: end_of_declaration(text, note.place.end),
            label: self.marked(&note.label),
            tooltip: note.sentences.iter().cloned().map(Block::Prose).collect(),
            is_broken: note.is_broken,
        })
    }

    pub fn lens(&self, may_edit: bool) -> Option<Lens> {
        let Lens { place, title, can_break } = self.lens.clone()?;
        let can_break = can_break && may_edit && !self.is_stale;
        let title = if can_break { format!("{title} · Break") } else { self.marked(&title) };
        Some(Lens { place, title, can_break })
    }

    fn marked(&self, label: &str) -> String {
        if self.is_stale { format!("{label} (stale)") } else { label.to_owned() }
    }
}

/// After the `;` that follows a name on its line, or else after the last code on that line.
fn end_of_declaration(text: &str, name_end: usize) -> usize {
    let line = text[name_end..].split(['\r', '\n']).next().unwrap_or_default();
    let mut end = 0;
    for lexeme in syntax::tokens(FileId::MODEL, line).filter(|it| !it.token.is_comment()) {
        end = lexeme.span.range().end;
        if lexeme.token == Token::Semicolon {
            break;
        }
    }
    name_end + end
}
