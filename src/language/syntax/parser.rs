//! Runs the grammar on one item after another. LALRPOP's types stay in this file.

use lalrpop_util::{ParseError, lalrpop_mod};

use super::ast::{Expr, Item, ItemKind};
use super::build::{Builder, Parsed};
use super::earlier::EarlierItems;
use super::lexer::tokens;
use super::message;
use super::recover::Outline;
use super::token::{Lexeme, Token};
use crate::base::{Code, FileId, Limits, Problem, Span, Stop, Stopped, Version};

lalrpop_mod!(
    #[allow(
        clippy::all,
        clippy::allow_attributes_without_reason,
        private_interfaces,
        unused_imports,
        reason = "generated code"
    )]
    grammar,
    "/csp.rs"
);

/// The items of one file, why some of them are [`ItemKind::Error`], and hints about the others.
#[derive(Debug, Default)]
pub(crate) struct Parse {
    pub items: Vec<Item>,
    pub problems: Vec<Problem>,
    /// How many of the items were taken from an earlier parse.
    pub reused: usize,
}

/// Parses a model, a data file or FlatZinc.
pub(crate) fn parse(file: FileId, text: &str, limits: &Limits) -> Parse {
    reparse(file, text, limits, Version::default(), &EarlierItems::default(), &Stop::never())
        .unwrap_or_default()
}

/// As [`parse`], but it copies the items that an earlier text of the file had under these limits.
pub(crate) fn reparse(
    file: FileId,
    text: &str,
    limits: &Limits,
    version: Version,
    earlier: &EarlierItems,
    stop: &Stop,
) -> Result<Parse, Stopped> {
    let parser = Parser { version, ..Parser::new(file, text, limits, stop) };
    let mut outline = Outline::new(text, &parser.lexemes);
    let mut parse = Parse::default();
    let mut start = 0;
    while let Some(first) = parser.lexemes.get(start) {
        stop.check()?;
        if first.token == Token::Semicolon {
            start += 1;
            continue;
        }
        let span_before = |next: usize| first.span.to(parser.lexemes[next - 1].span);
        let after_semicolon = parser.lexemes.len().min(outline.semicolon_after(start) + 1);
        let known = earlier.at(text, span_before(after_semicolon));
        parse.reused += usize::from(known.is_some());
        let (kind, next) = match known {
            Some(kind) => (kind, after_semicolon),
            None => parser.item(start, &mut outline, &mut parse.problems),
        };
        let span = span_before(next);
        let doc = parser.docs.binary_search_by_key(&start, |doc| doc.0).ok();
        parse.items.push(Item { kind, span, doc: doc.map(|found| parser.docs[found].1) });
        start = next;
    }
    stop.check().map(|()| parse)
}

/// Parses a text that holds one expression and nothing else.
pub(crate) fn parse_expression(file: FileId, text: &str, limits: &Limits) -> Result<Expr, Problem> {
    let parser = Parser::new(file, text, limits, &Stop::never());
    let nothing = || Problem::new(Code::Syntax, Span::new(file, 0, 0), "expected an expression");
    if parser.lexemes.is_empty() {
        return Err(nothing());
    }
    match parser.run(Some(Token::ExpressionFollows), 0, parser.lexemes.len(), &mut Vec::new()) {
        Ok(Parsed::Expression(expr)) => Ok(expr),
        Ok(Parsed::Item(_)) => Err(nothing()),
        Err(failure) => Err(failure.problem),
    }
}

struct Parser<'text> {
    text: &'text str,
    nesting: usize,
    version: Version,
    /// Once it holds, the input seems to end, and what is parsed means nothing.
    stop: Stop,
    /// Without the comments.
    lexemes: Vec<Lexeme>,
    /// Each documentation comment, with the position of the lexeme that follows it.
    docs: Vec<(usize, Span)>,
}

struct Failure {
    problem: Problem,
    /// The position of the first lexeme that was not accepted.
    at: usize,
}

impl<'text> Parser<'text> {
    fn new(file: FileId, text: &'text str, limits: &Limits, stop: &Stop) -> Self {
        let (mut lexemes, mut docs) = (Vec::new(), Vec::<(usize, Span)>::new());
        let until_stopped =
            tokens(file, text).enumerate().take_while(|it| stop.check_at(it.0).is_ok());
        for (_, lexeme) in until_stopped {
            if lexeme.token == Token::DocComment {
                docs.pop_if(|earlier| earlier.0 == lexemes.len());
                docs.push((lexemes.len(), lexeme.span));
            } else if !lexeme.token.is_comment() {
                lexemes.push(lexeme);
            }
        }
        let version = Version::default();
        Parser { text, nesting: limits.nesting, version, stop: stop.clone(), lexemes, docs }
    }

    /// The item at `start`, and the position after it.
    fn item(
        &self,
        start: usize,
        outline: &mut Outline,
        problems: &mut Vec<Problem>,
    ) -> (ItemKind, usize) {
        let end = outline.semicolon_after(start);
        let failure = match self.whole_item(start, end, problems) {
            Ok(kind) => return (kind, self.lexemes.len().min(end + 1)),
            Err(failure) => failure,
        };
        let next = outline.next_item(start, failure.at);
        let cut_short = next <= end && next < self.lexemes.len();
        let problem = match cut_short.then(|| self.whole_item(start, next, problems)) {
            Some(Ok(kind)) => {
                let last = self.lexemes[next - 1].span;
                problems.push(Problem::new(Code::Syntax, last, "expected `;` after this"));
                return (kind, next);
            }
            Some(Err(shorter)) => shorter.problem,
            None => failure.problem,
        };
        problems.push(problem);
        (ItemKind::Error(outline.error_item(start, next)), next)
    }

    fn whole_item(
        &self,
        start: usize,
        end: usize,
        hints: &mut Vec<Problem>,
    ) -> Result<ItemKind, Failure> {
        let is_assignment = matches!(
            self.lexemes[start..end],
            [Lexeme { token: Token::Identifier, .. }, Lexeme { token: Token::Equals, .. }, ..]
        );
        match self.run(is_assignment.then_some(Token::AssignmentFollows), start, end, hints)? {
            Parsed::Item(kind) => Ok(kind),
            Parsed::Expression(_) => unreachable!("only `ExpressionFollows` starts an expression"),
        }
    }

    /// Runs the grammar on `marker` and then the lexemes `start..end`, of which there is one at least.
    fn run(
        &self,
        marker: Option<Token>,
        start: usize,
        end: usize,
        hints: &mut Vec<Problem>,
    ) -> Result<Parsed, Failure> {
        let builder = Builder::new(self.text, self.nesting, self.version);
        let marker = marker.map(|token| (start, Lexeme { token, ..self.lexemes[start] }, start));
        let (mut depth, mut reached) = (0usize, start);
        let input = (start..end).map_while(|at| {
            self.stop.check_at(at).ok()?;
            let lexeme = self.for_grammar(at);
            depth += usize::from(lexeme.token.closer().is_some());
            depth = depth.saturating_sub(usize::from(lexeme.token.closes()));
            if depth > self.nesting {
                builder.reject_nesting(lexeme.span);
            }
            reached = at;
            builder.problem.get().is_none().then_some((at, lexeme, at + 1))
        });
        let result = grammar::StartParser::new().parse(&builder, marker.into_iter().chain(input));
        if let Some(problem) = builder.problem.into_inner() {
            return Err(Failure { problem, at: reached });
        }
        let (at, expected) = match result {
            Ok(parsed) => {
                hints.extend(builder.hints.into_inner());
                return Ok(*parsed);
            }
            Err(ParseError::UnrecognizedToken { token, expected }) => (token.0, expected),
            Err(ParseError::UnrecognizedEof { expected, .. }) => (end, expected),
            Err(_) => (reached, Vec::new()),
        };
        let found = self.lexemes.get(at).filter(|it| at < end || it.token == Token::Semicolon);
        let problem = message::unexpected(self.text, &self.lexemes[start..at], found, &expected);
        Err(Failure { problem, at })
    }

    fn for_grammar(&self, at: usize) -> Lexeme {
        match self.lexemes[at..] {
            [Lexeme { token: Token::Concat, span }, next, ..]
                if matches!(next.token, Token::Structure | Token::Modifier) =>
            {
                Lexeme { token: Token::JoinTypes, span }
            }
            _ => self.lexemes[at],
        }
    }
}
