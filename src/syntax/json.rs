//! Reads JSON data as assignments. It has a parser of its own because every value needs a span.

use std::iter::Peekable;

use logos::{Logos, SpannedIter};
use ustr::Ustr;

use super::Parse;
use super::ast::*;
use crate::base::{Code, FileId, Limits, Problem, Span};

/// Parses one object of names and values. `enums` are the names whose value defines an enum.
/// After an error, what came before it is kept.
pub(crate) fn parse_json(file: FileId, text: &str, enums: &[Ustr], limits: &Limits) -> Parse {
    let tokens = Json::lexer(text).spanned().peekable();
    let mut reader = Reader { text, tokens, last: Span::new(file, 0, 0), room: limits.nesting };
    let mut items = Vec::new();
    let read = reader.expect(Json::OpenObject, "`{`").and_then(|()| {
        reader.sequence(Json::CloseObject, |reader| {
            let (name, value) = reader.member()?;
            let span = name.span.to(value.span);
            let value = if enums.contains(&name.text) { enum_definition(value) } else { value };
            let kind = ItemKind::Assignment(Assignment { name, value, from_json: true });
            items.push(Item { kind, span, doc: None });
            Ok(())
        })
    });
    let rest = || reader.next().map(|_| reader.unexpected("the end of the file"));
    Parse { items, problems: read.err().or_else(rest).into_iter().collect(), reused: 0 }
}

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[ \t\r\n\u{feff}]+")]
enum Json {
    #[token("{")]
    OpenObject,
    #[token("}")]
    CloseObject,
    #[token("[")]
    OpenArray,
    #[token("]")]
    CloseArray,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("null")]
    Null,
    #[regex("true|false")]
    Bool,
    #[regex("-?[0-9]+")]
    Int,
    #[regex(r"-?[0-9]+(\.[0-9]+|(\.[0-9]+)?[eE][-+]?[0-9]+)")]
    Float,
    #[regex(r#""([^"\\\r\n]|\\[^\r\n])*""#)]
    String,
    Invalid,
}

struct Reader<'text> {
    text: &'text str,
    tokens: Peekable<SpannedIter<'text, Json>>,
    /// The token read last; empty at the end of the text.
    last: Span,
    /// How much deeper values may nest.
    room: usize,
}

impl Reader<'_> {
    fn next(&mut self) -> Option<Json> {
        self.last.start = self.last.end;
        let (token, range) = self.tokens.next()?;
        self.last = Span::new(self.last.file, range.start, range.end);
        Some(token.unwrap_or(Json::Invalid))
    }

    fn take(&mut self, token: Json) -> bool {
        self.tokens.peek().is_some_and(|next| next.0 == Ok(token)) && self.next().is_some()
    }

    fn spelling(&self) -> &str {
        &self.text[self.last.range()]
    }

    fn error(&self, message: impl Into<String>) -> Problem {
        Problem::new(Code::Syntax, self.last, message)
    }

    fn unexpected(&self, wanted: &str) -> Problem {
        match self.spelling() {
            "" => self.error(format!("expected {wanted}, found the end of the file")),
            found => self.error(format!("expected {wanted}, found `{found:.40}`")),
        }
    }

    fn expect(&mut self, token: Json, wanted: &str) -> Result<(), Problem> {
        if self.next() == Some(token) { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    fn sequence(
        &mut self,
        closer: Json,
        mut read_one: impl FnMut(&mut Self) -> Result<(), Problem>,
    ) -> Result<(), Problem> {
        let wanted = if closer == Json::CloseArray { "`,` or `]`" } else { "`,` or `}`" };
        while !self.take(closer) {
            read_one(self)?;
            if !self.take(Json::Comma) {
                return self.expect(closer, wanted);
            }
        }
        Ok(())
    }

    fn nested<T>(
        &mut self,
        closer: Json,
        read_one: fn(&mut Self) -> Result<T, Problem>,
    ) -> Result<Vec<T>, Problem> {
        let message = "this is nested too deep; --max-nesting raises the limit";
        let too_deep = || Problem::new(Code::Limit, self.last, message);
        self.room = self.room.checked_sub(1).ok_or_else(too_deep)?;
        let mut all = Vec::new();
        self.sequence(closer, |reader| read_one(reader).map(|one| all.push(one)))?;
        self.room += 1;
        Ok(all)
    }

    fn string(&self) -> Result<String, Problem> {
        serde_json::from_str(self.spelling())
            .map_err(|_| self.error("this is no valid JSON string"))
    }

    fn member(&mut self) -> Result<(Name, Expr), Problem> {
        self.expect(Json::String, "a name in double quotes")?;
        let name = Name { text: self.string()?.into(), span: self.last };
        self.expect(Json::Colon, "`:`")?;
        Ok((name, self.value()?))
    }

    fn value(&mut self) -> Result<Expr, Problem> {
        let token = self.next();
        let start = self.last;
        let too_large = || self.error("this number is too large for 64 bits");
        let kind = match token {
            Some(Json::Null) => ExprKind::Absent,
            Some(Json::Bool) => ExprKind::Bool(self.spelling() == "true"),
            Some(Json::Int) => {
                let value = self.spelling().parse().ok().filter(|&value| value != i64::MIN);
                ExprKind::Int(value.ok_or_else(too_large)?)
            }
            Some(Json::Float) => {
                let value = self.spelling().parse().ok().filter(|value: &f64| value.is_finite());
                ExprKind::Float(value.ok_or_else(too_large)?)
            }
            Some(Json::String) => ExprKind::String(self.string()?.into()),
            Some(Json::OpenArray) => {
                ExprKind::Array(self.nested(Json::CloseArray, Self::value)?.into())
            }
            Some(Json::OpenObject) => {
                object(self.nested(Json::CloseObject, Self::member)?, start.to(self.last))
            }
            _ => return Err(self.unexpected("a value")),
        };
        Ok(Expr::new(kind, start.to(self.last)))
    }
}

/// A set, a member of an enum, or else a record.
fn object(mut members: Vec<(Name, Expr)>, span: Span) -> ExprKind {
    use ExprKind::{Array, Int, String};
    members.sort_by_key(|member| member.0.text);
    let shape: Vec<_> =
        members.iter().map(|(name, value)| (name.text.as_str(), &value.kind)).collect();
    let last = || members[members.len() - 1].1.clone();
    let first_name = |text: &str| Name { text: text.into(), span: members[0].1.span };
    match shape[..] {
        [("set", Array(parts))] => set(parts, span),
        [("e", String(_))] => as_member(last()).kind,
        [("c", String(name)), ("e", _)] => call(first_name(name), vec![as_member(last())]),
        [("e", String(_)), ("i", Int(_))] => {
            call(first_name("to_enum"), vec![as_member(members[0].1.clone()), last()])
        }
        _ => ExprKind::Record(members.into()),
    }
}

fn call(name: Name, arguments: Vec<Expr>) -> ExprKind {
    ExprKind::Call(Box::new(Call { name, arguments, is_inverse: false }))
}

fn as_member(value: Expr) -> Expr {
    match &value.kind {
        ExprKind::String(name) => Expr::new(ExprKind::Identifier((**name).into()), value.span),
        _ => value,
    }
}

/// Each part is a member, or the two ends of a range.
fn set(parts: &[Expr], span: Span) -> ExprKind {
    let (mut members, mut ranges) = (Vec::new(), Vec::new());
    for part in parts {
        match &part.kind {
            ExprKind::Array(ends) if matches!(ends.len(), 1 | 2) => {
                let [low, high] =
                    [ends.first(), ends.last()].map(|end| end.cloned().map(as_member));
                let range = Range { low, high, excludes_low: false, excludes_high: false };
                ranges.push(Expr::new(ExprKind::Range(Box::new(range)), part.span));
            }
            _ => members.push(part.clone()),
        }
    }
    if !members.is_empty() {
        ranges.push(Expr::new(ExprKind::Set(members.into()), span));
    }
    joined(BinaryOp::Union, ranges)
}

/// The sets joined by `op`.
fn joined(op: BinaryOp, sets: Vec<Expr>) -> ExprKind {
    let mut sets = sets.into_iter();
    let Some(first) = sets.next() else { return ExprKind::Set(Box::new([])) };
    let rest: Vec<_> = sets.map(|set| (op, set)).collect();
    if rest.is_empty() { first.kind } else { ExprKind::Binary(Box::new(Binary { first, rest })) }
}

/// Rewrites a list of members and constructors as `{A, B} ++ C(...)`.
fn enum_definition(value: Expr) -> Expr {
    let (ExprKind::Array(list) | ExprKind::Set(list)) = &value.kind else { return value };
    let list: Vec<_> = list.iter().cloned().map(as_member).collect();
    let parts = list.chunk_by(|a, b| a.as_name().is_some() && b.as_name().is_some()).map(|part| {
        let span = part[0].span.to(part[part.len() - 1].span);
        match part[0].as_name() {
            Some(_) => Expr::new(ExprKind::Set(part.into()), span),
            None => part[0].clone(),
        }
    });
    Expr::new(joined(BinaryOp::Concat, parts.collect()), value.span)
}
