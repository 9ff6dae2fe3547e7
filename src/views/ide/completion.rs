//! What can be written at the cursor.

use itertools::Itertools;

use super::{Edit, Kind, Source};
use crate::base::Span;
use crate::language::library;
use crate::language::model::Dialect;
use crate::language::syntax::ast::ItemKind;
use crate::language::syntax::{Lexeme, Token, quote_identifier};
use crate::symmetry::breaking::inclusion;

const ITEM_KEYWORDS: &str = "annotation ann any array bool constraint enum float function include \
    int list opt output par predicate record set solve string test tuple type var";

const INNER_KEYWORDS: &str = "ann any array bool constraint default diff div else elseif endif false \
    float if in infinity int intersect let maximize minimize mod not of opt par satisfy set string \
    subset superset symdiff then true union var where xor";

/// Labels and bodies, in the snippet syntax that editors share.
const ITEM_SNIPPETS: &[(&str, &str)] = &[
    ("array of var", "array[${1:1..n}] of var ${2:1..n}: ${3:x};"),
    ("constraint forall", "constraint forall(${1:i} in ${2:1..n})($0);"),
    ("enum of members", "enum ${1:Name} = {$0};"),
    ("include globals", "include \"${1:globals}.mzn\";"),
    ("predicate with a body", "predicate ${1:name}(${2:var int: x}) =\n\t$0;"),
    ("solve satisfy", "solve satisfy;"),
    ("solve minimize", "solve minimize $0;"),
];

const INNER_SNIPPETS: &[(&str, &str)] = &[
    ("forall in", "forall(${1:i} in ${2:1..n})($0)"),
    ("exists in", "exists(${1:i} in ${2:1..n})($0)"),
    ("sum in", "sum(${1:i} in ${2:1..n})($0)"),
    ("if then else", "if $1 then $2 else $3 endif"),
    ("let in", "let { ${1:int}: ${2:k} = $3 } in $0"),
];

#[derive(Debug)]
pub(crate) struct Completion {
    pub label: String,
    pub kind: Kind,
    /// A type or a signature; for a snippet, its body.
    pub detail: Option<String>,
    pub summary: Option<&'static str>,
    /// Adds the include that it needs.
    pub include: Option<Edit>,
    /// What was typed of it, where that is more than the word before the cursor.
    pub replaces: Option<std::ops::Range<usize>>,
}

impl Source<'_> {
    /// The names that the letters before `offset` could be short for, the nearest in scope first.
    pub fn completions(self, offset: usize) -> Vec<Completion> {
        let mut before = self.tokens_before(offset);
        if before.last().is_some_and(|last| self.is_within_text(*last, offset)) {
            return Vec::new();
        }
        let typed = before.pop_if(|last| {
            offset <= last.span.range().end
                && self.model.text(last.span).starts_with(char::is_alphanumeric)
        });
        let typed = typed.map_or("", |word| &self.text()[word.span.range().start..offset]);
        before.retain(|lexeme| !lexeme.token.is_comment());
        let (keywords, snippets) = match before.last().map(|last| last.token) {
            // A new name or a field follows.
            Some(Token::Colon | Token::Dot | Token::Enum | Token::Predicate) => return Vec::new(),
            None | Some(Token::Semicolon) => (ITEM_KEYWORDS, ITEM_SNIPPETS),
            Some(_) => (INNER_KEYWORDS, INNER_SNIPPETS),
        };
        let keywords =
            keywords.split_whitespace().map(|word| Completion::new(word, Kind::Keyword, None));
        let snippets = snippets.iter().map(|it| Completion::new(it.0, Kind::Snippet, Some(it.1)));
        let names = self.locals(&before, offset).into_iter().chain(self.top_level_names());
        let all = names.chain(keywords).chain(snippets).filter(|it| abbreviates(typed, &it.label));
        all.chain(self.library_names(typed)).unique_by(|it| it.label.clone()).collect()
    }

    fn is_within_text(self, last: Lexeme, offset: usize) -> bool {
        use Token::*;
        let end = last.span.range().end;
        match last.token {
            LineComment | Invalid(_) | Literal(crate::language::syntax::Literal::Int) => {
                offset <= end
            }
            BlockComment | DocComment | String | StringStart | StringMiddle | StringEnd => {
                offset < end
            }
            _ => false,
        }
    }

    fn locals(self, before: &[Lexeme], offset: usize) -> Vec<Completion> {
        let around = |span: Span| {
            span.file == self.file && (span.start..=span.end).contains(&(offset as u32))
        };
        let scoped = self.model.index().locals.iter().filter(|local| around(local.scope));
        let mut spans = scoped.map(|local| local.name.span).collect_vec();
        let item = self.items().take_while(|item| item.span.range().start < offset).last();
        if item.is_some_and(|item| matches!(item.kind, ItemKind::Error(_))) {
            spans.extend(bound_names(before));
        }
        spans.into_iter().rev().map(|span| self.declared(span)).collect()
    }

    fn top_level_names(self) -> impl Iterator<Item = Completion> {
        let symbols = self.model.symbols().map(|symbol| symbol.name.span).sorted();
        let functions = self.model.items().filter_map(move |(_, item)| match &item.kind {
            ItemKind::Function(function) => {
                let name = quote_identifier(&function.name.text);
                Some(Completion::new(&name, Kind::Function, Some(&self.signature(item, function))))
            }
            _ => None,
        });
        symbols.map(move |span| self.declared(span)).chain(functions)
    }

    fn declared(self, span: Span) -> Completion {
        let name = self.declared_name(span).text;
        Completion::new(&quote_identifier(&name), self.kind(span), self.type_of(span))
    }

    fn library_names(self, typed: &str) -> impl Iterator<Item = Completion> {
        let entries = library::entries().filter(move |entry| abbreviates(typed, &entry.name));
        entries.map(move |entry| {
            let global =
                if self.model.dialect == Dialect::MiniZinc { entry.needs_include() } else { None };
            Completion {
                summary: Some(entry.summary()),
                include: global
                    .and_then(|row| inclusion(self.model, [(row.name, row.file())].into_iter())),
                ..Completion::new(
                    &quote_identifier(&entry.name),
                    Kind::Library,
                    Some(&entry.signatures()[0]),
                )
            }
        })
    }
}

impl Completion {
    pub(super) fn new(label: &str, kind: Kind, detail: Option<&str>) -> Completion {
        let (label, detail) = (label.to_owned(), detail.map(str::to_owned));
        Completion { label, kind, detail, summary: None, include: None, replaces: None }
    }
}

/// The names that the tokens of an unfinished item seem to bind: `T: x` and `i, j in S`.
fn bound_names(tokens: &[Lexeme]) -> Vec<Span> {
    let mut names = Vec::new();
    let mut in_generator = false;
    for pair in tokens.windows(2).rev() {
        match pair[1].token {
            Token::Identifier if in_generator || pair[0].token == Token::Colon => {
                names.push(pair[1].span)
            }
            Token::In => in_generator = true,
            Token::Comma => {}
            _ => in_generator = false,
        }
        in_generator &= pair[1].token != Token::Identifier || pair[0].token == Token::Comma;
    }
    names
}

/// Whether `label` has the letters of `typed` in order.
fn abbreviates(typed: &str, label: &str) -> bool {
    let mut letters = label.chars();
    typed.chars().all(|wanted| letters.any(|letter| letter.eq_ignore_ascii_case(&wanted)))
}

#[cfg(test)]
mod tests {
    use super::super::source::at_cursor;

    fn labels(marked: &str) -> Vec<String> {
        let all = at_cursor(marked, |source, offset| source.completions(offset));
        all.into_iter().map(|completion| completion.label).collect()
    }

    #[test]
    fn locals_come_first_and_only_in_their_scope() {
        let declared = "int: zz_top; int: s = sum(zz_other in 1..2)(1); constraint ";
        let labels = |rest: &str| labels(&format!("{declared}{rest}"));
        assert_eq!(labels("forall(zz_i in 1..2)(zz_$0);"), ["zz_i", "zz_top"]);
        assert_eq!(labels("forall(zz_i, zz_j in 1..2)(1 + zz_$0"), ["zz_i", "zz_j", "zz_top"]);
        assert_eq!(labels("let { int: zz_k = 1 } in (zz_$0"), ["zz_k", "zz_top"]);
    }

    #[test]
    fn the_library_keywords_and_snippets_fit_the_place() {
        assert!(labels("constraint alldif$0").contains(&"all_different".into()));
        assert!(labels("int: n; sol$0").contains(&"solve satisfy".into()));
        assert!(!labels("constraint sol$0").contains(&"solve satisfy".into()));
        for marked in ["% a$0", "string: s = \"a$0\";", "var int: a$0", "int: n = 1$0"] {
            assert_eq!(labels(marked), [""; 0], "{marked}");
        }
    }
}
