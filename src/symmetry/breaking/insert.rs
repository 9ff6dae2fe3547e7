//! Puts constraints and their includes into a model, and leaves every other byte as it is.

use itertools::Itertools;

use super::Piece;
use super::layout::{MARKER, text_of};
use crate::base::{FileId, Span};
use crate::language::library::provided_by;
use crate::language::model::{Dialect, Model, line_end_of};
use crate::language::syntax::ast::{Item, ItemKind};
use crate::language::syntax::tokens;

/// New text for a span of the model's own file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Edit {
    pub span: Span,
    pub text: String,
}

/// `edits` are in order, and do not overlap.
pub(crate) fn applied(text: &str, edits: &[Edit]) -> String {
    let (mut result, mut done) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        result.extend([&text[done..edit.span.range().start], &edit.text]);
        done = edit.span.range().end;
    }
    result + &text[done..]
}

/// The edits that add `pieces`: as a rule before the solve item, or else at the end.
pub(crate) fn insertion(source: &Model, pieces: &[&Piece]) -> Vec<Edit> {
    if pieces.is_empty() {
        return Vec::new();
    }
    let page = Page::new(source);
    let globals = pieces.iter().flat_map(|piece| &piece.globals).copied();
    let files = globals.map(|name| (name, format!("{name}.mzn")));
    let includes = if source.dialect == Dialect::Csp { None } else { page.includes(files) };
    let first = page.items.iter().find(|item| matches!(item.kind, ItemKind::Constraint(_)));
    let items = match first {
        Some(first) if pieces[0].comes_first => page.before(first, &text_of(pieces), true),
        _ => page.before_solve(&text_of(pieces)),
    };
    let edits = includes.into_iter().chain([items]);
    edits.sorted_by_key(|edit| edit.span.start).collect()
}

/// The edit that deletes an item of the model's own file, with the comment that symtui put above
/// it, and with its lines if it has them to itself.
pub(crate) fn removal(source: &Model, item: Span) -> Edit {
    let (file, place) = (source.file(FileId::MODEL), item.range());
    let (first, last) = (file.lines().line_of(place.start), file.lines().line_of(place.end));
    let around = [
        &file.text[file.lines().line_start(first)..place.start],
        &file.text[place.end..file.lines().line_range(last).end],
    ];
    if around.iter().any(|text| !text.trim().is_empty()) {
        return Edit { span: item, text: String::new() };
    }
    let start = file.lines().line_start(first - usize::from(is_marked(source, item)));
    Edit {
        span: Span::new(FileId::MODEL, start, file.lines().line_start(last + 1)),
        text: String::new(),
    }
}

/// Whether the line above an item is a comment of the kind that symtui inserts.
pub(crate) fn is_marked(source: &Model, item: Span) -> bool {
    let file = source.file(item.file);
    let above = file
        .lines()
        .line_of(item.range().start)
        .checked_sub(1)
        .map(|line| file.lines().line_range(line));
    let comment = above.and_then(|line| file.text[line].trim_start().strip_prefix(MARKER));
    comment.is_some_and(|words| {
        !words.strip_prefix("data").is_some_and(|rest| rest.trim_start().starts_with('='))
    })
}

/// The edit that includes these files, each for the sake of one name, where nothing provides it yet.
pub(crate) fn inclusion<'a>(
    source: &Model,
    files: impl Iterator<Item = (&'a str, String)>,
) -> Option<Edit> {
    Page::new(source).includes(files)
}

/// The model's own file.
struct Page<'a> {
    source: &'a Model,
    text: &'a str,
    items: Vec<&'a Item>,
}

impl<'a> Page<'a> {
    fn new(source: &'a Model) -> Page<'a> {
        let items =
            source.items().map(|(_, item)| item).filter(|item| item.span.file == FileId::MODEL);
        Page { source, text: &source.file(FileId::MODEL).text, items: items.collect() }
    }

    /// `lines` at an offset, with the file's own line ends.
    fn edit(&self, offset: usize, lines: &str) -> Edit {
        let line_end = line_end_of(self.text);
        Edit { span: Span::new(FileId::MODEL, offset, offset), text: lines.replace('\n', line_end) }
    }

    /// Whole `lines` before an item, and before the comments that belong to it.
    fn before(&self, item: &Item, lines: &str, keeps_comments: bool) -> Edit {
        let index = self.source.file(FileId::MODEL).lines();
        let mut start = item.doc.unwrap_or(item.span).range().start;
        let earlier = self
            .items
            .iter()
            .map(|other| other.span.range().end)
            .filter(|&end| end <= start)
            .max()
            .unwrap_or(0);
        let starts_line = |offset: usize| {
            self.text[index.line_start(index.line_of(offset))..offset].trim().is_empty()
        };
        let between = if keeps_comments { &self.text[earlier..start] } else { "" };
        let comments: Vec<Span> =
            tokens(FileId::MODEL, between).map(|lexeme| lexeme.span).collect();
        for comment in comments.iter().rev() {
            let (from, to) = (earlier + comment.range().start, earlier + comment.range().end);
            if !starts_line(from) || index.line_of(to) + 1 < index.line_of(start) {
                break;
            }
            start = from;
        }
        match starts_line(start) {
            true => self.edit(index.line_start(index.line_of(start)), lines),
            false => self.edit(start, &format!("\n{lines}")),
        }
    }

    fn includes<'n>(&self, files: impl Iterator<Item = (&'n str, String)>) -> Option<Edit> {
        let is_provided = |name: &str, file: &str| {
            self.source.library_includes.iter().any(|included| {
                included == file || provided_by(included).any(|row| row.name == name)
            })
        };
        let missing = files
            .filter(|(name, file)| !is_provided(name, file))
            .map(|(_, file)| file)
            .sorted()
            .dedup();
        let lines: String = missing.map(|file| format!("include \"{file}\";\n")).collect();
        let is_include = |item: &&&Item| matches!(item.kind, ItemKind::Include { .. });
        let anchor = self.items.iter().find(is_include).or(self.items.first())?;
        (!lines.is_empty()).then(|| self.before(anchor, &lines, false))
    }

    fn before_solve(&self, lines: &str) -> Edit {
        if let Some(solve) = self.items.iter().find(|item| matches!(item.kind, ItemKind::Solve(_)))
        {
            return self.before(solve, lines, true);
        }
        match self.items.last().filter(|last| !self.source.text(last.span).ends_with(';')) {
            // The last item may go without its semicolon only while it stays the last.
            Some(last) => self.before(last, lines, true),
            None if self.text.ends_with(['\r', '\n']) => self.edit(self.text.len(), lines),
            None => self.edit(self.text.len(), &format!("\n{lines}")),
        }
    }
}
