//! The formatter. It changes white space only, and keeps the author's line breaks and alignment.

mod indent;
mod spacing;
#[cfg(test)]
mod tests;
mod words;

use std::ops::Range;

use indent::Indenter;
use words::Word;

use super::Edit;
use crate::base::{FileId, Limits};
use crate::language::model::line_end_of;
use crate::language::syntax;
use crate::symmetry::breaking::applied;

const MOST_BLANK_LINES: usize = 2;

/// How to indent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    /// The columns of one level of indentation, and of a tab.
    pub width: usize,
    pub tabs: bool,
}

/// The edits that format `text`, or nothing if it does not parse.
pub(crate) fn format(text: &str, style: Style) -> Option<Vec<Edit>> {
    if !syntax::parse(FileId::MODEL, text, &Limits::default()).problems.is_empty() {
        return None;
    }
    let style = Style { width: style.width.clamp(1, 16), ..style };
    let edits = lay_out(text, &words::read(text, style), style);
    // Two signs that come to touch can read as a third, as `^` and `-1` do.
    spellings(&applied(text, &edits)).eq(spellings(text)).then_some(edits)
}

/// The same for the bytes in `range` alone.
pub(crate) fn format_range(text: &str, style: Style, range: Range<usize>) -> Option<Vec<Edit>> {
    let inside = |edit: Edit| {
        // The gap before a line's first word starts on an earlier line.
        let (gap, breaks) = (edit.span.range(), ['\r', '\n']);
        let indentation = edit.text.rsplit(breaks).next().unwrap_or_default();
        let last_line = text[gap.clone()].rfind(breaks).map(|at| gap.start + at + 1..gap.end);
        let edit = match last_line {
            Some(line) if gap.start < range.start => Edit::new(line, indentation.to_owned()),
            _ => edit,
        };
        (range.start <= edit.span.range().start && gap.end <= range.end).then_some(edit)
    };
    Some(format(text, style)?.into_iter().filter_map(inside).collect())
}

fn spellings(text: &str) -> impl Iterator<Item = &str> {
    syntax::tokens(FileId::MODEL, text).map(|lexeme| &text[lexeme.span.range()])
}

fn lay_out(text: &str, words: &[Word], style: Style) -> Vec<Edit> {
    let newline = line_end_of(text);
    let mut indenter = Indenter::new(words, style.width);
    let mut edits = Vec::new();
    let mut set_gap = |range: Range<usize>, gap: String| {
        if text[range.clone()] != gap {
            edits.push(Edit::new(range, gap));
        }
    };
    let (mut end, mut column) = (0, 0);
    for (at, word) in words.iter().enumerate() {
        let gap = if word.starts_line {
            column = indenter.start_line(at);
            let breaks = if at == 0 { 0 } else { word.breaks.min(MOST_BLANK_LINES + 1) };
            newline.repeat(breaks) + &style.indentation(column)
        } else {
            let spaces = spacing::before(words, at, column);
            column += spaces;
            " ".repeat(spaces)
        };
        set_gap(end..word.range.start, gap);
        indenter.place(at, column);
        column = style.column_after(column, &text[word.range.clone()]);
        end = word.range.end;
    }
    set_gap(end..text.len(), if words.is_empty() { "" } else { newline }.into());
    edits
}

impl Style {
    fn indentation(self, column: usize) -> String {
        let tabs = if self.tabs { column / self.width } else { 0 };
        "\t".repeat(tabs) + &" ".repeat(column - tabs * self.width)
    }

    fn column_after(self, column: usize, text: &str) -> usize {
        text.chars().fold(column, |column, character| match character {
            '\r' | '\n' => 0,
            '\t' => (column / self.width + 1) * self.width,
            _ => column + 1,
        })
    }
}
