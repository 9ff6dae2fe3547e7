//! Between the protocol's positions and byte offsets.

use std::sync::Arc;

use tower_lsp::lsp_types::{Position, Range, TextDocumentContentChangeEvent, TextEdit};

use crate::language::model::LineIndex;
use crate::symmetry::breaking::{Edit, applied};

/// What the column of a position counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum ColumnUnit {
    Utf8,
    #[default]
    Utf16,
}

/// A text with its lines, cheap to clone.
#[derive(Clone, Debug)]
pub(super) struct Text {
    pub content: Arc<str>,
    lines: Arc<LineIndex>,
    unit: ColumnUnit,
    columns_are_bytes: bool,
}

impl Text {
    pub fn new(content: Arc<str>, unit: ColumnUnit) -> Text {
        let columns_are_bytes = unit == ColumnUnit::Utf8 || content.is_ascii();
        Text { lines: Arc::new(LineIndex::new(content.clone())), content, unit, columns_are_bytes }
    }

    /// A position outside the text, or inside a character, is taken back to the last one before it.
    pub fn offset(&self, position: Position) -> usize {
        let range = self.lines.line_range(position.line as usize);
        let (line, column) = (&self.content[range.clone()], position.character as usize);
        if self.columns_are_bytes {
            return range.start + line.floor_char_boundary(column);
        }
        let mut units = 0;
        let found = line.char_indices().find(|(_, character)| {
            units += character.len_utf16();
            units > column
        });
        found.map_or(range.end, |(at, _)| range.start + at)
    }

    pub fn offsets(&self, range: Range) -> std::ops::Range<usize> {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        start.min(end)..start.max(end)
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.content.floor_char_boundary(offset);
        let line = self.lines.line_of(offset);
        let before = &self.content[self.lines.line_start(line)..offset];
        let column =
            if self.columns_are_bytes { before.len() } else { before.encode_utf16().count() };
        Position::new(line as u32, column as u32)
    }

    pub fn range(&self, bytes: std::ops::Range<usize>) -> Range {
        Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    /// The bytes of the whole lines that `range` touches.
    pub fn lines_of(&self, range: Range) -> std::ops::Range<usize> {
        let (start, end) = (range.start.line, range.end.line);
        self.offsets(Range::new(Position::new(start, 0), Position::new(end, u32::MAX)))
    }

    pub fn text_edit(&self, edit: Edit) -> TextEdit {
        TextEdit::new(self.range(edit.span.range()), edit.text)
    }

    /// Makes the change, and gives the least edit that has its effect.
    pub fn change(&mut self, change: TextDocumentContentChangeEvent) -> Edit {
        let range = change.range.map_or(0..self.content.len(), |range| self.offsets(range));
        let edit = Edit::new(range, change.text).narrowed(&self.content);
        let content = applied(&self.content, std::slice::from_ref(&edit));
        *self = Text::new(content.into(), self.unit);
        edit
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_the_negotiated_unit() {
        let content = "a\r\n😀é\u{2028}x\r\n";
        let offset = content.find('x').unwrap();
        for (unit, column) in [(ColumnUnit::Utf8, 9), (ColumnUnit::Utf16, 4)] {
            let text = Text::new(content.into(), unit);
            assert_eq!(text.position(offset), Position::new(1, column));
            assert_eq!(text.offset(Position::new(1, column)), offset);
            assert_eq!(text.offset(Position::new(1, 1)), 3, "inside the emoji");
            assert_eq!(text.offset(Position::new(0, 99)), 1, "before the CR");
            assert_eq!(text.offset(Position::new(u32::MAX, u32::MAX)), content.len());
        }
    }
}
