//! The text of a constraint as a list of words, for the steps that read, fold and lay out text.

use crate::base::FileId;
use crate::language::syntax::tokens;

/// A token that is no comment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Word<'a> {
    pub text: &'a str,
    pub start: usize,
    /// How many brackets and `if`s are around it. A bracket is not around itself.
    pub depth: usize,
}

impl Word<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

pub(super) fn words_in(text: &str) -> Vec<Word<'_>> {
    let mut open = 0_usize;
    let lexemes = tokens(FileId::MODEL, text).filter(|lexeme| !lexeme.token.is_comment());
    let each = lexemes.map(|lexeme| {
        let depth = open.saturating_sub(lexeme.token.closes().into());
        open = depth + usize::from(lexeme.token.closer().is_some());
        Word { text: &text[lexeme.span.range()], start: lexeme.span.range().start, depth }
    });
    each.collect()
}

/// The words of an item, so that neither layout nor comments tell two items apart.
pub(super) fn words(item: &str) -> impl Iterator<Item = &str> {
    words_in(item).into_iter().map(|word| word.text).filter(|&word| word != ";")
}
