//! How places follow a change to their text.

use std::ops::Range;

use crate::base::{FileId, Span};
use crate::symmetry::breaking::Edit;

impl Edit {
    /// An edit of a text that is considered alone.
    pub fn new(bytes: Range<usize>, text: String) -> Edit {
        Edit { span: Span::new(FileId::MODEL, bytes.start, bytes.end), text }
    }

    /// The same change to `text`, without the bytes at either end that stay as they were.
    pub fn narrowed(&self, text: &str) -> Edit {
        fn shared(a: impl Iterator<Item = char>, b: impl Iterator<Item = char>) -> usize {
            a.zip(b).take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum()
        }
        let Range { start, end } = self.span.range();
        let (old, new) = (&text[start..end], &self.text);
        let head = shared(old.chars(), new.chars());
        let tail = shared(old[head..].chars().rev(), new[head..].chars().rev());
        Edit::new(start + head..end - tail, new[head..new.len() - tail].into())
    }

    /// Where `place` is afterwards, unless all of it is gone. Text put at its edges stays outside.
    pub fn moved(&self, place: &Range<usize>) -> Option<Range<usize>> {
        let Range { start, end } = self.span.range();
        let shifted = |offset: usize| offset - (end - start) + self.text.len();
        if place.end <= start {
            Some(place.clone())
        } else if place.start >= end {
            Some(shifted(place.start)..shifted(place.end))
        } else if start <= place.start && place.end <= end {
            None
        } else {
            Some(place.start.min(start)..if place.end >= end { shifted(place.end) } else { start })
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symmetry::breaking::applied;

    #[test]
    fn a_place_follows_its_text() {
        let after = |bytes, text: &str| {
            let edit = Edit::new(bytes, text.into());
            let place = edit.moved(&(2..6))?;
            Some(applied("ab[cd]ef", &[edit])[place].to_owned())
        };
        for (bytes, text) in [(0..1, "xyz"), (2..2, "x"), (6..6, "x"), (6..8, "")] {
            assert_eq!(after(bytes, text).unwrap(), "[cd]");
        }
        assert_eq!(after(3..4, "xy").unwrap(), "[xyd]");
        assert_eq!(after(5..7, "").unwrap(), "[cd");
        assert_eq!(after(1..3, "").unwrap(), "cd]");
        assert_eq!(after(1..7, "x"), None);
    }

    #[test]
    fn narrowing_keeps_whole_characters() {
        assert_eq!(Edit::new(0..4, "aèèb".into()).narrowed("aéb"), Edit::new(1..3, "èè".into()));
    }
}
