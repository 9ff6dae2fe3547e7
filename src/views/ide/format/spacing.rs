//! The space between two words of one line.

use super::words::{Word, is_let_bracket};
use crate::language::syntax::Token::{self, *};
use crate::language::syntax::ast::BinaryOp;

/// How many spaces go before the word at `at`, when the line so far ends at `column`.
pub(super) fn before(words: &[Word], at: usize, column: usize) -> usize {
    let word = &words[at];
    if word.in_table {
        word.spaces
    } else if word.token.is_comment() && word.spaces > 1 {
        word.column.saturating_sub(column).max(1)
    } else {
        usize::from(stands_apart(words, at))
    }
}

fn stands_apart(words: &[Word], at: usize) -> bool {
    match (words[at - 1].token, words[at].token) {
        (_, Comma | Semicolon) => false,
        (left, right) if left.is_comment() || right.is_comment() => true,
        (OpenCurly, _) => is_let_bracket(words, at - 1),
        (_, CloseCurly) => is_let_bracket(words, at),
        (OpenRound | OpenSquare | Dot, _) => false,
        (_, CloseRound | CloseSquare | Colon | Dot | TupleField | Inverse) => false,
        (left, OpenRound | OpenSquare) if takes_brackets(left) => false,
        (Sign(_), Sign(_)) | (Comma, _) => true,
        (Sign(_), _) if !follows_operand(words, at - 1) => false,
        (Range, right) if right == In || right == Bar => true,
        (Range, _) => is_spaced(words, at - 1),
        (left, Range) if ends_operand(left) => is_spaced(words, at),
        (left, _) if is_arithmetic(left) => !is_tight(words, at - 1),
        (_, right) if is_arithmetic(right) && follows_operand(words, at) => !is_tight(words, at),
        _ => true,
    }
}

fn takes_brackets(token: Token) -> bool {
    matches!(token, Identifier | TupleField | Inverse | Array | Set | Structure)
        || matches!(token, CloseRound | CloseSquare)
}

fn ends_operand(token: Token) -> bool {
    token.closes() || matches!(token, Identifier | Literal(_) | String | TupleField)
}

fn follows_operand(words: &[Word], at: usize) -> bool {
    let previous = words[..at].iter().rev().find(|word| !word.token.is_comment());
    previous.is_some_and(|word| ends_operand(word.token))
}

/// Whether the author chooses its spacing, which shows precedence in `2*x + y` and `1..n-1`.
fn is_arithmetic(token: Token) -> bool {
    use BinaryOp::*;
    matches!(token.binary_op(), Some(Add | Subtract | Multiply | Divide | Power))
}

fn is_tight(words: &[Word], at: usize) -> bool {
    words[at..].iter().take(2).all(|word| word.spaces == 0 && !word.starts_line)
}

fn is_spaced(words: &[Word], at: usize) -> bool {
    ends_operand(words[at - 1].token)
        && words.get(at + 1).is_some_and(|next| !next.token.closes() && next.token != Comma)
        && words[at..].iter().take(2).all(|word| word.spaces > 0 || word.starts_line)
}
