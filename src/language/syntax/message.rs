//! Says in plain words what the parser found and what it expected.

use super::token::{Flaw, Lexeme, Token};
use crate::base::{Code, Problem};

/// `found` cannot follow `accepted`; `None` is the end of the item. One of the two is not empty.
/// `expected` holds the grammar's names of terminals, in their quotes.
pub(super) fn unexpected(
    text: &str,
    accepted: &[Lexeme],
    found: Option<&Lexeme>,
    expected: &[String],
) -> Problem {
    let spelling = |lexeme: &Lexeme| &text[lexeme.span.range()];
    let span = found.or(accepted.last()).map(|lexeme| lexeme.span).unwrap_or_default();
    if let Some(lexeme @ Lexeme { token: Token::Invalid(flaw), .. }) = found {
        return Problem::new(Code::Syntax, span, flaw_message(*flaw, spelling(lexeme)));
    }
    let expected: Vec<_> = expected.iter().map(|name| name.trim_matches('"')).collect();
    let open = innermost_open(accepted);
    let wanted = describe(&expected, open.is_none());
    let message = match found {
        None => format!("expected {wanted} after this"),
        Some(found) => {
            let is_keyword = found.token != Token::Identifier
                && spelling(found).starts_with(char::is_alphabetic);
            let note = if is_keyword && wanted == "a name" { ", which is a keyword" } else { "" };
            format!("expected {wanted}, found {}{note}", shown(found.token, spelling(found)))
        }
    };
    let problem = Problem::new(Code::Syntax, span, message);
    let ends_something = found.is_none_or(|it| it.token.closes() || it.token == Token::Semicolon);
    match open.filter(|open| ends_something && open.token.closer() != found.map(|it| it.token)) {
        Some(open) => {
            let opener = shown(open.token, spelling(open));
            problem.with_related(open.span, format!("{opener} is still open"))
        }
        None => problem,
    }
}

fn flaw_message(flaw: Flaw, spelling: &str) -> String {
    match (flaw, spelling.chars().next().unwrap_or_default()) {
        (Flaw::UnclosedString, _) => "this string has no closing `\"` on its line".into(),
        (Flaw::UnclosedComment, _) => "this comment has no closing `*/`".into(),
        (_, '\'') => "this quoted name has no closing `'` on its line".into(),
        (_, '&') => "`&` is no operator; \"and\" is written `/\\`".into(),
        (_, '!') => "`!` is no operator; write `not` or `!=`".into(),
        (_, '#') => "unexpected character `#`; a comment starts with `%`".into(),
        (_, other) if other.is_ascii_graphic() => format!("unexpected character `{other}`"),
        (_, other) => format!("unexpected character U+{:04X}", u32::from(other)),
    }
}

fn shown(token: Token, spelling: &str) -> String {
    match token {
        Token::String | Token::StringStart => "a string".into(),
        Token::StringMiddle | Token::StringEnd => "`)`".into(),
        _ => format!("`{}`", spelling.chars().take(40).collect::<String>()),
    }
}

fn innermost_open(accepted: &[Lexeme]) -> Option<&Lexeme> {
    let mut open = Vec::new();
    for lexeme in accepted {
        if lexeme.token.closer().is_some() {
            open.push(lexeme);
        } else if lexeme.token.closes() {
            open.pop();
        }
    }
    open.pop()
}

/// The few expectations worth naming, out of all that the grammar allows.
fn describe(expected: &[&str], at_top_level: bool) -> String {
    let allows = |name| expected.contains(&name);
    let wholes = [
        ("solve", "a declaration, a constraint or another item"),
        ("constraint", "a declaration or a constraint"),
        ("simple type", "a type"),
        ("literal", "an expression"),
        ("name", "a name"),
        ("string literal", "a string"),
    ];
    if let Some((_, whole)) = wholes.into_iter().find(|(name, _)| allows(name)) {
        return whole.into();
    }
    let in_list = [")", "]", "}"].into_iter().any(allows);
    let closers = [")", "]", "}", "|]", "then", "elseif", "else", "endif", "of", "satisfy"];
    let mut words = Vec::from_iter((in_list || allows(",")).then_some(","));
    words.extend(closers.into_iter().filter(|it| allows(it)));
    words.extend(allows("optimize").then_some(["minimize", "maximize"]).into_iter().flatten());
    words.extend(allows("string end").then_some(")"));
    if words.is_empty() {
        words = match (allows(":"), allows("operator") || allows("::") || allows("++")) {
            (true, _) => vec![":"],
            (false, true) if allows("operator") => vec![";"],
            (false, true) if allows("=") => vec!["=", ";"],
            (false, false) if !expected.is_empty() => expected.to_vec(),
            (false, _) => vec![if at_top_level { ";" } else { "," }],
        };
    }
    let mut words: Vec<_> = words.into_iter().map(|word| format!("`{word}`")).collect();
    let last = words.pop().unwrap_or_default();
    if words.is_empty() { last } else { format!("{} or {last}", words.join(", ")) }
}
