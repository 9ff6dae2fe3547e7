//! Numbers, strings and identifiers.

use std::sync::Arc;

use super::{Builder, Operand};
use crate::language::syntax::ast::*;
use crate::language::syntax::token::{Lexeme, Literal, Token};

impl Builder<'_> {
    pub fn literal(&self, lexeme: Lexeme) -> Operand {
        let text = self.text(lexeme);
        let kind = match lexeme.token {
            // The least integer has no positive twin, so its sign is applied to itself.
            Token::Literal(Literal::Int) if self.is_least_integer(lexeme) => {
                Some(ExprKind::Int(i64::MIN))
            }
            Token::Literal(Literal::Int) => integer(text).map(ExprKind::Int),
            Token::Literal(Literal::Float) => float(text).map(ExprKind::Float),
            Token::Literal(Literal::Bool) => Some(ExprKind::Bool(text == "true")),
            Token::Literal(Literal::Infinity) => Some(ExprKind::Infinity),
            _ => Some(ExprKind::Absent),
        };
        match kind {
            Some(kind) => self.node(kind, lexeme.span),
            None => self.reject(lexeme.span, "this number is too large for 64 bits"),
        }
    }

    fn is_least_integer(&self, lexeme: Lexeme) -> bool {
        self.text(lexeme) == "9223372036854775808"
            && self.text[..lexeme.span.range().start].ends_with('-')
    }

    pub fn identifier(&self, lexeme: Lexeme) -> Operand {
        let kind = match self.text(lexeme) {
            "_" => ExprKind::Anonymous,
            _ => ExprKind::Identifier(self.name(lexeme).text),
        };
        self.node(kind, lexeme.span)
    }

    pub fn string(&self, lexeme: Lexeme) -> Operand {
        self.node(ExprKind::String(self.string_value(lexeme)), lexeme.span)
    }

    pub(super) fn string_value(&self, lexeme: Lexeme) -> Arc<str> {
        let text = &self.text(lexeme)[1..];
        let closer = if text.ends_with('"') { "\"" } else { "\\(" };
        unescape(&text[..text.len() - closer.len()]).into()
    }

    pub fn interpolation(&self, parts: Vec<(Lexeme, Operand)>, end: Lexeme) -> Operand {
        let span = parts[0].0.span.to(end.span);
        let parts = parts.into_iter().flat_map(|(text, value)| [self.string(text), value]);
        let parts = parts.chain([self.string(end)]).map(|part| part.expr);
        self.node(ExprKind::Interpolation(parts.collect()), span)
    }
}

fn integer(text: &str) -> Option<i64> {
    let (digits, radix) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&text[2..], 16),
        [b'0', b'o', ..] => (&text[2..], 8),
        [b'0', b'b', ..] => (&text[2..], 2),
        _ => (text, 10),
    };
    i64::from_str_radix(digits, radix).ok()
}

fn float(text: &str) -> Option<f64> {
    let value = match text.split_once(['p', 'P']) {
        None => text.parse().ok()?,
        Some((mantissa, exponent)) => {
            let digits = mantissa[2..].chars().filter_map(|digit| digit.to_digit(16));
            let whole = digits.fold(0.0, |value, digit| value * 16.0 + f64::from(digit));
            let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
            whole * (exponent.parse::<f64>().ok()? - 4.0 * places as f64).exp2()
        }
    };
    f64::is_finite(value).then_some(value)
}

/// A backslash that starts no escape stands for itself.
fn unescape(text: &str) -> String {
    let mut bytes = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some((plain, escaped)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        let (byte, length) = escape(escaped).unwrap_or((b'\\', 0));
        bytes.push(byte);
        rest = &escaped[length..];
    }
    bytes.extend(rest.bytes());
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The byte that the text after a backslash stands for, and how much of that text it takes.
fn escape(text: &str) -> Option<(u8, usize)> {
    let code = |skip: usize, radix: u32, most: usize| {
        let digits = text[skip..].chars().take(most).take_while(|it| it.is_digit(radix)).count();
        Some((u8::from_str_radix(&text[skip..skip + digits], radix).ok()?, skip + digits))
    };
    match text.bytes().next()? {
        b'n' => Some((b'\n', 1)),
        b't' => Some((b'\t', 1)),
        b'r' => Some((b'\r', 1)),
        byte @ (b'"' | b'\'' | b'\\') => Some((byte, 1)),
        b'x' => code(1, 16, 2),
        _ => code(0, 8, 3),
    }
}
