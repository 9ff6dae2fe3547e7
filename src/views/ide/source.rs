//! One file of a loaded model, and the tokens around a place in it.

use std::time::Duration;

use itertools::Itertools;

use crate::base::{FileId, Limits, Span, Stop};
use crate::language::ground::{self, Constant};
use crate::language::model::Model;
use crate::language::syntax::ast::{Expr, Item, ItemKind, Name};
use crate::language::syntax::{self, Lexeme, Token};

/// An expression that takes longer is taken to have no value.
const EVALUATION_TIME: Duration = Duration::from_millis(250);

/// What the language features are asked about. They need `base::with_big_stack`, and no analysis.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub model: &'a Model,
    pub file: FileId,
}

impl<'a> Source<'a> {
    pub(super) fn text(self) -> &'a str {
        &self.model.file(self.file).text
    }

    pub(super) fn items(self) -> impl Iterator<Item = &'a Item> {
        self.model.items().map(|(_, item)| item).filter(move |item| item.span.file == self.file)
    }

    pub(super) fn tokens_from(self, start: usize) -> impl Iterator<Item = Lexeme> + use<'a> {
        syntax::tokens(self.file, &self.text()[start..]).map(move |Lexeme { token, span }| {
            let range = span.range();
            Lexeme { token, span: Span::new(span.file, start + range.start, start + range.end) }
        })
    }

    /// The tokens from the start of the item at `offset` onwards. Recovery may have cut an
    /// unfinished item in pieces, so one that did not parse counts with what follows it.
    pub(super) fn tokens_around(self, offset: usize) -> impl Iterator<Item = Lexeme> + use<'a> {
        let before = self.items().take_while(|item| item.span.range().start < offset).collect_vec();
        let unfinished = |item: &&&Item| matches!(item.kind, ItemKind::Error(_));
        let first = before.iter().rev().skip(1).take_while(unfinished).last().or(before.last());
        self.tokens_from(first.map_or(0, |item| item.span.range().start))
    }

    /// The tokens of [`tokens_around`](Source::tokens_around) that start before `offset`.
    pub(super) fn tokens_before(self, offset: usize) -> Vec<Lexeme> {
        self.tokens_around(offset).take_while(|it| it.span.range().start < offset).collect()
    }

    pub(super) fn evaluate(self, exprs: &[Expr]) -> Vec<Option<Constant>> {
        let stop = Stop::never().within(EVALUATION_TIME);
        ground::evaluate(self.model, exprs, &Limits::default(), &stop)
            .into_iter()
            .map(Result::ok)
            .collect()
    }

    /// The identifier that touches `offset`.
    pub fn name_at(self, offset: usize) -> Option<Name> {
        let near = self.tokens_around(offset).take_while(|it| it.span.range().start <= offset);
        near.filter(|it| offset <= it.span.range().end).find_map(|lexeme| self.name(lexeme))
    }

    pub(super) fn name(self, lexeme: Lexeme) -> Option<Name> {
        matches!(lexeme.token, Token::Identifier | Token::Operator(None)).then(|| Name {
            text: unquoted(self.model.text(lexeme.span)).into(),
            span: lexeme.span,
        })
    }
}

/// By how much a token changes the number of open brackets.
pub(super) fn nesting(token: Token) -> i32 {
    i32::from(token.closer().is_some()) - i32::from(token.closes())
}

pub(super) fn unquoted(spelling: &str) -> &str {
    let inside = |quote| spelling.strip_prefix(quote)?.strip_suffix(quote);
    inside('\'').or_else(|| inside('`')).unwrap_or(spelling)
}

/// The file `model.csp`, and the offset at which `$0` stood in `marked`.
#[cfg(test)]
pub(super) fn at_cursor<T>(marked: &str, ask: impl FnOnce(Source, usize) -> T) -> T {
    let model = Model::from_text(&marked.replace("$0", ""), "");
    ask(Source { model: &model, file: FileId::MODEL }, marked.find("$0").unwrap_or(0))
}
