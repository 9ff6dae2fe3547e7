//! Diagnostics with their source lines, for a terminal.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::base::{Problem, Severity, Span};
use crate::language::model::Model;

/// A longer line is shown only around the place.
const CONTEXT_BYTES: usize = 2_000;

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
    renderer(is_terminal).render(&[title.elements(primary.into_iter().chain(related))])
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
