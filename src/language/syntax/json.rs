//! Reads JSON data as assignments. It has a parser of its own because every value needs a span.
//!
//! Every object becomes a record: whether it is one of the [forms](super::JsonForm) for a set or a
//! member of an enum depends on the declared type.

use std::iter::Peekable;

use logos::{Logos, SpannedIter};
use ustr::Ustr;

use super::Parse;
use super::ast::*;
use super::json_forms::enum_definition;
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
                let value = self.spelling().parse().ok();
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
                let mut members = self.nested(Json::CloseObject, Self::member)?;
                members.sort_by_key(|member| member.0.text);
                ExprKind::Record(members.into())
            }
            _ => return Err(self.unexpected("a value")),
        };
        Ok(Expr::new(kind, start.to(self.last)))
    }
}
