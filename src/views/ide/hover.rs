//! What a name is: its declaration, its value and its documentation.

use itertools::Itertools;

use super::source::nesting;
use super::{Kind, Source};
use crate::base::Span;
use crate::base::words::shortened;
use crate::language::library;
use crate::language::model::Symbol;
use crate::language::syntax::ast::{Expr, ExprKind, Function, Item, Name};
use crate::language::syntax::{Token, quote_identifier};

const LONGEST_VALUE: usize = 300;
const MOST_SIGNATURES: usize = 6;

/// A paragraph of a hover.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Block {
    Code(String),
    /// Plain words, in which names stand between backticks.
    Prose(String),
}

impl Source<'_> {
    pub fn describe(self, name: Name) -> Vec<Block> {
        let (code, prose) = match self.declaration(name) {
            Some(declaration) => self.describe_declared(declaration),
            None => match library::lookup(&name.text) {
                Some(entry) => {
                    let signatures = entry.signatures().iter().take(MOST_SIGNATURES).join("\n");
                    (signatures, Some(entry.summary().to_owned()))
                }
                None => return Vec::new(),
            },
        };
        [Block::Code(code)].into_iter().chain(prose.map(Block::Prose)).collect()
    }

    fn describe_declared(self, declaration: Span) -> (String, Option<String>) {
        let name = self.declared_name(declaration).text;
        if let Some((id, function)) =
            self.model.functions(name).find(|it| it.1.name.span == declaration)
        {
            let item = self.model.item(id);
            return (self.signature(item, function), self.documentation(item));
        }
        let typed = || {
            format!("{}: {}", self.type_of(declaration).unwrap_or("any"), quote_identifier(&name))
        };
        let Some(symbol) = self.symbol(declaration) else { return (typed(), None) };
        let item = self.model.item(symbol.item);
        let head = || self.on_one_line(item.span.to(declaration));
        let code = match self.kind(declaration) {
            Kind::Member => {
                let owner = item.declared_name().map_or("", |owner| self.model.text(owner.span));
                return (format!("{owner}: {}", quote_identifier(&name)), None);
            }
            Kind::Alias => self.on_one_line(item.span),
            Kind::Variable => head(),
            _ => [head()].into_iter().chain(self.value(symbol)).join(" = "),
        };
        (code, self.documentation(item))
    }

    fn value(self, symbol: &Symbol) -> Option<String> {
        let name = Expr::new(ExprKind::Identifier(symbol.name.text), symbol.name.span);
        Some(shortened(self.evaluate(&[name]).pop()??.to_string(), LONGEST_VALUE))
    }

    /// The function's item up to the end of its parameters.
    pub(super) fn signature(self, item: &Item, function: &Function) -> String {
        let source = Source { file: item.span.file, ..self };
        let mut depth = 0;
        let parameters = source.tokens_from(function.name.span.range().end).take_while(|lexeme| {
            let is_inside = depth > 0 || lexeme.token == Token::OpenRound;
            depth += nesting(lexeme.token);
            is_inside
        });
        self.on_one_line(item.span.to(parameters.last().map_or(function.name.span, |it| it.span)))
    }

    /// The text at `span` without its comments and line breaks.
    fn on_one_line(self, span: Span) -> String {
        let tokens = Source { file: span.file, ..self }.tokens_from(span.range().start);
        let (mut line, mut end) = (String::new(), span.start);
        for lexeme in
            tokens.take_while(|it| span.contains(it.span)).filter(|it| !it.token.is_comment())
        {
            line.extend([
                if lexeme.span.start > end { " " } else { "" },
                self.model.text(lexeme.span),
            ]);
            end = lexeme.span.end;
        }
        line
    }

    /// The item's `/** ... */` comment, or else the comment that ends its line.
    pub(super) fn documentation(self, item: &Item) -> Option<String> {
        let comment = match item.doc {
            Some(doc) => self.model.text(doc).trim_start_matches('/').trim_end_matches('/'),
            None => {
                let after = &self.model.file(item.span.file).text[item.span.range().end..];
                after.trim_start_matches([' ', '\t']).strip_prefix('%')?.lines().next()?
            }
        };
        let lines = comment.lines().map(|line| line.trim_matches([' ', '\t', '*', '%']));
        Some(lines.filter(|line| !line.is_empty()).join(" ")).filter(|text| !text.is_empty())
    }
}

#[cfg(test)]
mod tests {
    use super::super::source::at_cursor;
    use super::*;

    fn hover(marked: &str) -> String {
        let blocks = at_cursor(marked, |source, at| source.describe(source.name_at(at).unwrap()));
        blocks.into_iter().map(|(Block::Code(text) | Block::Prose(text))| text).join(" | ")
    }

    #[test]
    fn a_parameter_shows_its_value() {
        assert_eq!(hover("int: n = 3; int: k$0 = n * n; % squared"), "int: k = 9 | squared");
        assert_eq!(hover("/** Size. */ int: n; int: k = $0n;"), "int: n | Size.");
        assert_eq!(hover("enum E$0 = {A, B};"), "enum E = {A, B}");
        assert!(hover("array[int] of int: a$0 = [i | i in 1..999];").ends_with('…'));
    }

    #[test]
    fn other_names_show_their_declarations() {
        assert_eq!(hover("array[1..2] of % c\n var 0..1: x$0;"), "array[1..2] of var 0..1: x");
        assert_eq!(hover("enum E = {A}; E: e = A$0;"), "E: A");
        assert_eq!(hover("enum E = {A}; constraint forall(e in E)(e$0 = A);"), "E: e");
        assert_eq!(hover("test t(int: a) = (a > 0); bool: b = t$0(1);"), "test t(int: a)");
        assert!(hover("constraint alldifferent$0([1]);").starts_with("predicate alldifferent("));
    }
}
