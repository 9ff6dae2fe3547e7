//! Where items end, also when brackets or semicolons are missing, and what a broken one meant.

use rustc_hash::FxHashMap;

use super::ast::{ErrorItem, Name};
use super::build::name_at;
use super::token::{Flaw, Lexeme, Token};

/// The coarse shape of a file. Positions count lexemes.
pub(super) struct Outline<'a> {
    text: &'a str,
    lexemes: &'a [Lexeme],
    /// From the `{` of each `let` to its `}`, if it has one.
    let_ends: FxHashMap<usize, usize>,
    /// The last answer of `semicolon_after`, which items without semicolons share.
    semicolon: usize,
}

impl<'a> Outline<'a> {
    pub fn new(text: &'a str, lexemes: &'a [Lexeme]) -> Self {
        let mut let_ends = FxHashMap::default();
        let mut open = Vec::new();
        for (at, lexeme) in lexemes.iter().enumerate() {
            if lexeme.token == Token::OpenCurly {
                open.push(at);
            } else if lexeme.token == Token::CloseCurly
                && let Some(start @ 1..) = open.pop()
                && lexemes[start - 1].token == Token::Let
            {
                let_ends.insert(start, at);
            }
        }
        Outline { text, lexemes, let_ends, semicolon: 0 }
    }

    fn token(&self, at: usize) -> Option<Token> {
        self.lexemes.get(at).map(|lexeme| lexeme.token)
    }

    /// The next position, leaping over the declarations of a `let`.
    fn step(&self, at: usize) -> usize {
        match self.lexemes[at].token {
            Token::OpenCurly => self.let_ends.get(&at).map_or(at + 1, |&end| end),
            _ => at + 1,
        }
    }

    /// The first semicolon that belongs to no `let`, or the end of the file.
    pub fn semicolon_after(&mut self, start: usize) -> usize {
        if self.semicolon <= start {
            self.semicolon = start;
            while !matches!(self.token(self.semicolon), None | Some(Token::Semicolon)) {
                self.semicolon = self.step(self.semicolon);
            }
        }
        self.semicolon
    }

    /// Where to go on after the item at `start`, which failed at `failure`.
    pub fn next_item(&self, start: usize, failure: usize) -> usize {
        let indent = self.indent(start).unwrap_or(0);
        let mut in_open_let = false;
        let mut at = start;
        while let Some(token) = self.token(at) {
            let is_outdented = || self.indent(at).is_some_and(|it| it <= indent);
            let after_error = at >= failure && !in_open_let;
            if at > start && self.starts_item(at, after_error, is_outdented) {
                return at;
            }
            match token {
                Token::Semicolon if !in_open_let => return at + 1,
                Token::Invalid(Flaw::UnclosedComment) if at == start => return at + 1,
                Token::Let if self.token(at + 1) == Some(Token::OpenCurly) => {
                    in_open_let |= !self.let_ends.contains_key(&(at + 1));
                }
                _ => {}
            }
            at = self.step(at);
        }
        at
    }

    fn starts_item(&self, at: usize, after_error: bool, is_outdented: impl Fn() -> bool) -> bool {
        use Token::*;
        let before = self.lexemes[at - 1].token;
        let follows_value = before.closes()
            || matches!(before, Semicolon | Identifier | Literal(_) | String | Invalid(_));
        let next = self.token(at + 1);
        // A keyword that is misused as a name starts nothing.
        let is_named = matches!(next, Some(Identifier));
        match self.lexemes[at].token {
            Constraint | Solve | Output | Include | Function => {
                (after_error && follows_value) || is_outdented()
            }
            Predicate | Enum | Type => is_named,
            Modifier | SimpleType | Array | Set | List | Structure | Ann | Any => {
                before != Of && before != Modifier && is_outdented() && !self.in_signature(at)
            }
            Identifier => follows_value && matches!(next, Some(Equals | Colon)) && is_outdented(),
            _ => false,
        }
    }

    /// Whether the type at `at` is evidently a parameter's: a comma or a bracket follows its name.
    fn in_signature(&self, at: usize) -> bool {
        matches!(self.lexemes[at - 1].token, Token::OpenRound | Token::Comma) && {
            let ahead = &self.lexemes[at..self.lexemes.len().min(at + 64)];
            let colon = ahead.iter().position(|lexeme| lexeme.token == Token::Colon);
            let after_name = colon.and_then(|colon| self.token(at + colon + 2));
            matches!(after_name, Some(Token::Comma | Token::CloseRound))
        }
    }

    /// The width of the white space before a lexeme that starts its line.
    fn indent(&self, at: usize) -> Option<usize> {
        let before = &self.text[..self.lexemes[at].span.start as usize];
        let trimmed = before.trim_end_matches([' ', '\t']);
        (trimmed.is_empty() || trimmed.ends_with(['\r', '\n']))
            .then(|| before.len() - trimmed.len())
    }

    fn name(&self, at: usize) -> Option<Name> {
        let lexeme = self.lexemes.get(at).filter(|lexeme| lexeme.token == Token::Identifier)?;
        Some(name_at(self.text, lexeme.span))
    }

    pub fn error_item(&self, start: usize, end: usize) -> ErrorItem {
        let mentions = (start..end).filter_map(|at| self.name(at)).collect();
        let assigns =
            if self.token(start + 1) == Some(Token::Equals) { self.name(start) } else { None };
        let declares = match self.lexemes[start].token {
            Token::Constraint | Token::Solve | Token::Output | Token::Include => None,
            Token::Predicate | Token::Enum | Token::Type => self.name(start + 1),
            _ if assigns.is_some() => None,
            _ => self.name_after_type(start, end),
        };
        ErrorItem { declares, assigns, mentions }
    }

    /// The name after the first colon; without a colon, the last name before any `=`.
    fn name_after_type(&self, start: usize, end: usize) -> Option<Name> {
        let find = |token| (start..end).find(|&at| self.token(at) == Some(token));
        if let Some(colon) = find(Token::Colon) {
            return if colon + 1 < end { self.name(colon + 1) } else { None };
        }
        let last = find(Token::Equals).or(find(Token::Semicolon)).unwrap_or(end).checked_sub(1)?;
        let is_operand =
            |at| self.token(at).is_some_and(|it| it == Token::Range || it.binary_op().is_some());
        if last > start && !is_operand(last - 1) { self.name(last) } else { None }
    }
}
