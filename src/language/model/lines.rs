//! Between byte offsets and lines.

use std::ops::Range;
use std::sync::Arc;

/// The lines of a text, which end in LF, CRLF or CR. Lines and columns count from 0.
#[derive(Clone, Debug)]
pub(crate) struct LineIndex {
    text: Arc<str>,
    starts: Vec<usize>,
}

/// The line end for what is added to `text`: that of its first line.
pub(crate) fn line_end_of(text: &str) -> &'static str {
    match text.find(['\r', '\n']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}

impl LineIndex {
    pub fn new(text: Arc<str>) -> LineIndex {
        let ends = text.match_indices(['\r', '\n']).map(|(at, _)| at);
        let after_ends = ends.filter(|&at| !text[at..].starts_with("\r\n")).map(|at| at + 1);
        LineIndex { starts: [0].into_iter().chain(after_ends).collect(), text }
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset) - 1
    }

    /// The end of the text for a line past the last.
    pub fn line_start(&self, line: usize) -> usize {
        self.starts.get(line).copied().unwrap_or(self.text.len())
    }

    /// The bytes of a line, without its line end.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let start = self.line_start(line);
        let with_end = &self.text[start..self.line_start(line.saturating_add(1))];
        start..start + with_end.trim_end_matches(['\r', '\n']).len()
    }

    /// The line of an offset, and the number of characters before it on that line.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.line_of(offset);
        (line, self.text[self.starts[line]..offset].chars().count())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_end_counts_once() {
        let text = "a\r\néb\r\rc\n";
        let lines = LineIndex::new(text.into());
        assert_eq!(lines.line_of(text.len()), 4);
        for (letter, position) in [('a', (0, 0)), ('b', (1, 1)), ('c', (3, 0))] {
            let offset = text.find(letter).unwrap();
            assert_eq!(lines.position(offset), position);
        }
    }
}
