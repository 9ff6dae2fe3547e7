//! The shape of a file: its symbols, what folds, and the kind of each name.

use std::ops::Range;

use itertools::Itertools;

use super::{Kind, Source};
use crate::base::Span;
use crate::language::library;
use crate::language::syntax::Token;
use crate::language::syntax::ast::{EnumPart, Item, ItemKind, Name};

/// A top-level name that the file declares or assigns.
#[derive(Debug)]
pub(crate) struct Entry {
    pub name: Name,
    pub kind: Kind,
    pub detail: Option<String>,
    pub item: Span,
    pub members: Vec<Entry>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Fold {
    /// The first line stays in sight.
    pub lines: Range<usize>,
    pub is_comment: bool,
}

impl Source<'_> {
    pub fn outline(self) -> Vec<Entry> {
        let entries = self.items().filter_map(|item| {
            let name = match &item.kind {
                ItemKind::Assignment(assignment) => assignment.name,
                _ => item.declared_name()?,
            };
            let entry = self.entry(name, item.span);
            let members = if entry.kind == Kind::Enum { self.members(item) } else { Vec::new() };
            Some(Entry { members, ..entry })
        });
        entries.collect()
    }

    fn entry(self, name: Name, item: Span) -> Entry {
        let declaration = self.declaration(name).unwrap_or(name.span);
        let detail = self.type_of(declaration).map(str::to_owned);
        Entry { name, kind: self.kind(declaration), detail, item, members: Vec::new() }
    }

    fn members(self, item: &Item) -> Vec<Entry> {
        let parts = item.value().into_iter().flat_map(|value| value.enum_parts());
        let names = parts.flat_map(|part| match part {
            EnumPart::Members(names) => names,
            EnumPart::Constructor(name, _) => vec![name],
            _ => Vec::new(),
        });
        names.map(|name| self.entry(name, name.span)).collect()
    }

    /// Items, brackets and comments of several lines; the longest of those that start together.
    pub fn folds(self) -> Vec<Fold> {
        let lines = self.model.file(self.file).lines();
        let lines_of =
            |span: Span| lines.line_of(span.range().start)..lines.line_of(span.range().end) + 1;
        let code = |lines| Fold { lines, is_comment: false };
        let mut folds = self.items().map(|item| code(lines_of(item.span))).collect_vec();
        let (mut open, mut comments, mut code_ends) = (Vec::new(), Vec::new(), 0);
        for lexeme in self.tokens_from(0) {
            let own = lines_of(lexeme.span);
            if lexeme.token.is_comment() {
                comments.extend((own.start >= code_ends).then_some(own));
                continue;
            }
            code_ends = own.end;
            if lexeme.token.closer().is_some() {
                open.push(own.start);
            } else if let Some(first) = open.pop_if(|_| lexeme.token.closes()) {
                // The line of the closer stays in sight.
                folds.push(code(first..own.start));
            }
        }
        let runs = comments
            .into_iter()
            .coalesce(|a, b| if a.end == b.start { Ok(a.start..b.end) } else { Err((a, b)) });
        folds.extend(runs.map(|lines| Fold { lines, is_comment: true }));
        folds.retain(|fold| fold.lines.len() > 1);
        folds.sort_by_key(|fold| (fold.lines.start, usize::MAX - fold.lines.end));
        folds.dedup_by_key(|fold| fold.lines.start);
        folds
    }

    /// Each name whose kind is known, in order.
    pub fn classified_names(self) -> Vec<(Span, Kind)> {
        let tokens = self.tokens_from(0).filter(|lexeme| lexeme.token == Token::Identifier);
        let classified = tokens.filter_map(|lexeme| {
            let name = self.name(lexeme)?;
            let provided = || library::lookup(&name.text).map(|_| Kind::Library);
            Some((name.span, self.declaration(name).map(|it| self.kind(it)).or_else(provided)?))
        });
        classified.collect()
    }
}

#[cfg(test)]
mod tests {
    use super::super::source::at_cursor;
    use super::*;

    const MODEL: &str = "\
% One
% two
enum E = {A, B}; % three
array[E] of var bool: x; % four
predicate p(int: k) =
  forall(e in E)(
    x[e] \\/ k > 0
  );
";

    #[test]
    fn lists_declarations_with_the_members_of_enums() {
        let entries = at_cursor(MODEL, |source, _| source.outline());
        let listed = entries.iter().map(|it| (it.name.text.as_str(), it.kind, it.members.len()));
        assert!(listed.eq([
            ("E", Kind::Enum, 2),
            ("x", Kind::Variable, 0),
            ("p", Kind::Function, 0)
        ]));
    }

    #[test]
    fn folds_comments_items_and_brackets() {
        let folds = at_cursor(MODEL, |source, _| source.folds());
        let expected = [(0..2, true), (4..8, false), (5..7, false)];
        assert_eq!(folds, expected.map(|(lines, is_comment)| Fold { lines, is_comment }));
    }

    #[test]
    fn tells_variables_from_parameters() {
        use Kind::*;
        let names = at_cursor(MODEL, |source, _| source.classified_names());
        let in_body = names.iter().skip(7).map(|name| name.1).collect_vec();
        assert_eq!(in_body, [Library, Parameter, Enum, Variable, Parameter, Parameter]);
    }
}
