//! Diagnostics with their source lines, for a terminal.

use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::base::{Code, Problem, Severity, Span};
use crate::language::model::{Model, identity};

/// A longer line is shown only around the place.
const CONTEXT_BYTES: usize = 2_000;

/// A place for another program. Lines and columns count from 1, and the end is excluded.
pub(super) struct Region {
    /// With `/` between folders, and relative to the current folder if it lies there.
    pub file: String,
    pub start: (usize, usize),
    pub end: (usize, usize),
}

impl Region {
    /// `None` in the text of a `-D`.
    pub fn of(source: &Model, span: Span) -> Option<Region> {
        let file = source.file(span.file);
        let (path, here) = (identity(file.path.as_ref()?), identity(Path::new(".")));
        let path = path.strip_prefix(here).unwrap_or(&path).to_string_lossy();
        let [start, end] = [span.range().start, span.range().end]
            .map(|offset| file.lines().position(offset))
            .map(|(line, column)| (line + 1, column + 1));
        Some(Region { file: path.replace(std::path::MAIN_SEPARATOR, "/"), start, end })
    }
}

/// `text` with nothing in it that a terminal would obey.
pub(super) fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// Without a final line end. Colour needs a terminal, and no `NO_COLOR`.
pub(super) fn diagnostic(source: &Model, problem: &Problem, is_terminal: bool) -> String {
    let level = match problem.code.severity() {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Information => Level::INFO,
        Severity::Hint => Level::HELP.with_name("hint"),
    };
    let title = level.primary_title(printable(&problem.message)).id(problem.code.name());
    let related = problem
        .related
        .iter()
        .map(|(span, label)| snippet(source, *span, AnnotationKind::Context, Some(label)));
    // A note on the whole model has no place worth showing.
    let is_placed = problem.span != Span::default() || problem.is_error();
    let primary = is_placed.then(|| snippet(source, problem.span, AnnotationKind::Primary, None));
    // The message itself is shown in editors too, which have no flags.
    let define = source.missing.first().filter(|_| problem.code == Code::MissingData).map(|name| {
        Level::HELP.message(printable(&format!("data can also be text: -D '{} = ...'", name.text)))
    });
    renderer(is_terminal)
        .render(&[title.elements(primary.into_iter().chain(related)).elements(define)])
}

/// One place with what it shows, and no title.
pub(super) fn place(source: &Model, span: Span, label: &str, is_terminal: bool) -> String {
    let snippet = snippet(source, span, AnnotationKind::Primary, Some(label));
    renderer(is_terminal).render(&[Group::with_level(Level::INFO).element(snippet)])
}

fn renderer(is_terminal: bool) -> Renderer {
    let has_colour =
        is_terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    if has_colour { Renderer::styled() } else { Renderer::plain() }
}

/// The first line of a place.
fn snippet<'a>(
    source: &'a Model,
    span: Span,
    kind: AnnotationKind,
    label: Option<&str>,
) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let (file, place) = (source.file(span.file), span.range());
    let line = file.lines().line_of(place.start);
    let whole = file.lines().line_range(line);
    let start = place.start.min(whole.end);
    let from = file.text.floor_char_boundary(whole.start.max(start.saturating_sub(CONTEXT_BYTES)));
    let to = file.text.floor_char_boundary(whole.end.min(start + CONTEXT_BYTES));
    let annotation = kind.span(start - from..place.end.min(to) - from).label(label.map(printable));
    Snippet::source(&file.text[from..to])
        .line_start(line + 1)
        .path(printable(&file.name()))
        .annotation(annotation)
}
