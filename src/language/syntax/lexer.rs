//! Cuts text into tokens, and finishes those that a regular expression cannot: strings, comments.

use std::borrow::Cow;

use logos::Logos;

use super::ast::BinaryOp;
use super::token::{Flaw, Lexeme, Token};
use crate::base::{FileId, Span};

/// Every token of `text`, comments included. Only white space lies between them.
pub(crate) fn tokens(file: FileId, text: &str) -> impl Iterator<Item = Lexeme> + '_ {
    Lexer {
        file,
        inner: Token::lexer(text),
        interpolations: Vec::new(),
        comments_close: true,
        has_seen_solve: false,
    }
}

/// `name` as it must be written in a model: in single quotes, unless it is a plain word.
pub(crate) fn quote_identifier(name: &str) -> Cow<'_, str> {
    let is_word = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let is_reserved =
        matches!(name, "case" | "op") || Token::lexer(name).next() != Some(Ok(Token::Identifier));
    if is_word && !is_reserved { name.into() } else { format!("'{name}'").into() }
}

struct Lexer<'text> {
    file: FileId,
    inner: logos::Lexer<'text, Token>,
    /// For each `\(` that is open, the number of round and curly brackets open inside it.
    interpolations: Vec<usize>,
    /// False once a search for `*/` has failed, so that it is not repeated.
    comments_close: bool,
    has_seen_solve: bool,
}

impl Iterator for Lexer<'_> {
    type Item = Lexeme;

    fn next(&mut self) -> Option<Lexeme> {
        let token = match self.inner.next()? {
            Ok(token) => self.finish(token),
            Err(()) => Token::Invalid(Flaw::Character),
        };
        let range = self.inner.span();
        Some(Lexeme { token, span: Span::new(self.file, range.start, range.end) })
    }
}

impl Lexer<'_> {
    fn finish(&mut self, token: Token) -> Token {
        match (token, self.interpolations.last_mut()) {
            (Token::Solve, _) => self.has_seen_solve = true,
            (Token::LineComment, _) => self.skip_line(),
            (Token::BlockComment, _) => return self.block_comment(),
            (Token::String, _) => return self.string(Token::String, Token::StringStart),
            (Token::CloseRound, Some(0)) => {
                self.interpolations.pop();
                return self.string(Token::StringEnd, Token::StringMiddle);
            }
            (Token::Semicolon, Some(0)) => self.interpolations.clear(),
            (Token::OpenRound | Token::OpenCurly, Some(open)) => *open += 1,
            (Token::CloseRound | Token::CloseCurly, Some(open @ 1..)) => *open -= 1,
            (Token::Reciprocal, _) if self.inner.remainder().trim_start().starts_with('(') => {
                return Token::Inverse;
            }
            (Token::Operator(Some(BinaryOp::Power)), _) => {
                let after = self.inner.remainder().strip_prefix("-1");
                if after.is_some_and(|after| after.trim_start().starts_with('(')) {
                    self.inner.bump("-1".len());
                    return Token::Inverse;
                }
            }
            _ => {}
        }
        token
    }

    fn skip_line(&mut self) {
        let rest = self.inner.remainder();
        self.inner.bump(rest.find(['\r', '\n']).unwrap_or(rest.len()));
    }

    fn block_comment(&mut self) -> Token {
        let rest = self.inner.remainder();
        let Some(length) = self.comments_close.then(|| rest.find("*/")).flatten() else {
            return self.unclosed_comment();
        };
        self.inner.bump(length + "*/".len());
        let is_doc = length > 0 && rest.starts_with('*') && !rest.starts_with("**");
        if is_doc { Token::DocComment } else { Token::BlockComment }
    }

    /// MiniZinc lets a comment run to the end of the file, and some finished models rely on it.
    /// Before the solve item, it is far more likely to be half typed.
    fn unclosed_comment(&mut self) -> Token {
        if self.has_seen_solve {
            self.inner.bump(self.inner.remainder().len());
            return Token::BlockComment;
        }
        self.comments_close = false;
        self.skip_line();
        Token::Invalid(Flaw::UnclosedComment)
    }

    /// Reads on to a quote, which gives `closed`, or to a `\(`, which gives `interrupted`.
    fn string(&mut self, closed: Token, interrupted: Token) -> Token {
        let rest = self.inner.remainder().as_bytes();
        let mut length = 0;
        loop {
            match rest[length..] {
                [b'"', ..] => {
                    self.inner.bump(length + 1);
                    return closed;
                }
                [b'\\', b'(', ..] => {
                    self.inner.bump(length + 2);
                    self.interpolations.push(0);
                    return interrupted;
                }
                [] | [b'\r' | b'\n', ..] => {
                    self.inner.bump(length);
                    self.interpolations.clear();
                    return Token::Invalid(Flaw::UnclosedString);
                }
                [b'\\', b'"' | b'\\', ..] => length += 2,
                _ => length += 1,
            }
        }
    }
}
