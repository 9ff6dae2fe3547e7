//! The tokens of a text that parses, with how the author laid them out.

use std::ops::Range;

use super::Style;
use crate::base::FileId;
use crate::language::syntax::{self, Token};

/// A token, or a whole string with the expressions inside it.
pub(super) struct Word {
    pub token: Token,
    pub range: Range<usize>,
    /// The line ends before it, and the width of the space after the last of them.
    pub breaks: usize,
    pub spaces: usize,
    pub starts_line: bool,
    pub spans_lines: bool,
    pub column: usize,
    /// The position of the word that closes it, or that it closes.
    pub partner: Option<usize>,
    /// Whether the space before it belongs to a table of data.
    pub in_table: bool,
}

pub(super) fn read(text: &str, style: Style) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::new();
    let (mut end, mut column) = (0, 0);
    for (token, range) in whole_tokens(text) {
        let gap = &text[end..range.start];
        let breaks = gap.matches(['\r', '\n']).count() - gap.matches("\r\n").count();
        let start = style.column_after(column, gap);
        let spaces = if breaks == 0 { start - column } else { start };
        let spelling = &text[range.clone()];
        (end, column) = (range.end, style.column_after(start, spelling));
        words.push(Word {
            token,
            range,
            breaks,
            spaces,
            starts_line: breaks > 0 || words.is_empty(),
            spans_lines: spelling.contains(['\r', '\n']),
            column: start,
            partner: None,
            in_table: false,
        });
    }
    pair_brackets(&mut words);
    words
}

fn whole_tokens(text: &str) -> impl Iterator<Item = (Token, Range<usize>)> {
    let (mut depth, mut start) = (0, 0);
    syntax::tokens(FileId::MODEL, text).filter_map(move |lexeme| {
        let range = lexeme.span.range();
        if depth == 0 {
            start = range.start;
        }
        depth += i32::from(lexeme.token == Token::StringStart);
        depth -= i32::from(lexeme.token == Token::StringEnd);
        let token = if lexeme.token == Token::StringEnd { Token::String } else { lexeme.token };
        (depth == 0).then_some((token, start..range.end))
    })
}

fn pair_brackets(words: &mut [Word]) {
    let mut open = Vec::new();
    for at in 0..words.len() {
        if words[at].token.closer().is_some() {
            open.push(at);
        } else if let Some(opener) = open.pop_if(|_| words[at].token.closes()) {
            (words[opener].partner, words[at].partner) = (Some(at), Some(opener));
            if is_table(&words[opener..=at]) {
                words[opener + 1..=at].iter_mut().for_each(|word| word.in_table = true);
            }
        }
    }
}

/// Whether these brackets hold data on several lines, whose columns the author may have lined up.
fn is_table(words: &[Word]) -> bool {
    use Token::*;
    let [opener, inside @ .., _] = words else { return false };
    let is_data = |word: &Word| {
        matches!(word.token, Literal(_) | Identifier | Sign(_) | Range | Comma)
            || matches!(word.token, OpenCurly | CloseCurly | LineComment)
    };
    let holds_data = match opener.token {
        OpenMatrix => true,
        OpenSquare => inside.iter().all(is_data) && inside.iter().any(|it| it.token == Comma),
        _ => false,
    };
    holds_data && inside.iter().any(|word| word.starts_line)
}

/// Whether only a comment follows the word at `at` on its line.
pub(super) fn ends_line(words: &[Word], at: usize) -> bool {
    words.get(at + 1).is_none_or(|next| next.starts_line || next.token == Token::LineComment)
}

/// Whether the word at `at` is a curly bracket of a `let`.
pub(super) fn is_let_bracket(words: &[Word], at: usize) -> bool {
    let opener = words[at].partner.map_or(at, |partner| partner.min(at));
    opener > 0 && words[opener - 1].token == Token::Let
}
