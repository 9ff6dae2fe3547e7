//! The lines around a place in the source, highlighted.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span as Text};

use super::text::{heading, put};
use crate::base::Span;
use crate::views::tui::content::{Content, Model, Token, tokens};
use crate::views::tui::theme::{ACCENT, FAINT, GOOD, KEY, KEYWORD, MARKED, PLAIN};

/// No more of a line is read.
const MOST_BYTES: usize = 1_000;

/// The line on which `place` starts, from 1.
pub fn line_number(source: &Model, place: Span) -> usize {
    source.file(place.file).lines().line_of(place.range().start) + 1
}

/// `queens.csp:5`.
pub fn address(source: &Model, place: Span) -> String {
    format!("{}:{}", source.file(place.file).short_name(), line_number(source, place))
}

pub fn short_name(path: &str) -> &str {
    path.rsplit(std::path::is_separator).next().unwrap_or(path)
}

pub fn draw(buffer: &mut Buffer, mut area: Rect, content: &Content, place: Span) {
    let source = &content.analysis.source;
    heading(buffer, &mut area, &address(source, place));
    let (file, height) = (source.file(place.file), usize::from(area.height));
    let (lines, marked) = (file.lines(), place.range());
    let (own, last) = (lines.line_of(marked.start), lines.line_of(file.text.trim_end().len()));
    let end = lines.line_of(marked.end.saturating_sub(1)).max(own);
    let count = last.max(end) + 1;
    let margin = height.saturating_sub(end + 1 - own) / 2;
    let first = own.saturating_sub(margin).min(count.saturating_sub(height));
    let digits = count.to_string().len();
    for (row, number) in (first..count).take(height).enumerate() {
        let mut bytes = lines.line_range(number);
        let is_marked = (own..=end).contains(&number);
        let (sign, style) = if is_marked { ("▶", KEY) } else { (" ", FAINT) };
        let mut line = Line::from(Text::styled(format!("{sign}{:>digits$} ", number + 1), style));
        let room = usize::from(area.width).saturating_sub(digits + 2);
        if number == own && marked.start.min(bytes.end) > bytes.start + room * 4 / 5 {
            bytes.start = file.text.floor_char_boundary(marked.start.min(bytes.end) - room / 3);
            line.push_span(Text::styled("…", FAINT));
        }
        bytes.end = file.text.floor_char_boundary(bytes.end.min(bytes.start + MOST_BYTES));
        line.extend(highlighted(content, Span::new(place.file, bytes.start, bytes.end), &marked));
        put(buffer, area, row, line);
    }
}

/// Part of one line, with what lies in `marked` underlined.
fn highlighted(content: &Content, part: Span, marked: &Range<usize>) -> Vec<Text<'static>> {
    let (text, comments) = (&content.analysis.source.file(part.file).text, &content.block_comments);
    let earlier = comments.partition_point(|it| (it.file, it.start) < (part.file, part.start));
    let open = comments[..earlier].last().filter(|it| it.file == part.file);
    let code = open.map_or(part.start, |it| it.end.clamp(part.start, part.end)) as usize;
    let mut stretches = vec![(code, FAINT)];
    for lexeme in tokens(part.file, &text[code..part.range().end]) {
        let (bytes, style) = (lexeme.span.range(), style_of(lexeme.token));
        let is_word = text[code + bytes.start..].starts_with(char::is_alphabetic);
        let style = style.unwrap_or(if is_word { KEYWORD } else { PLAIN });
        stretches.extend([(code + bytes.start, PLAIN), (code + bytes.end, style)]);
    }
    let mut start = part.range().start;
    let piece = |(end, style): (usize, Style)| {
        let bytes = std::mem::replace(&mut start, end)..end;
        let is_marked = bytes.start < marked.end && marked.start < bytes.end;
        Text::styled(text[bytes].to_owned(), if is_marked { style.patch(MARKED) } else { style })
    };
    stretches.into_iter().map(piece).collect()
}

/// `None` for keywords and signs.
fn style_of(token: Token) -> Option<Style> {
    match token {
        Token::Identifier | Token::Invalid(_) => Some(PLAIN),
        Token::Literal(_) => Some(ACCENT),
        Token::String | Token::StringStart | Token::StringMiddle | Token::StringEnd => Some(GOOD),
        _ => token.is_comment().then_some(FAINT),
    }
}
