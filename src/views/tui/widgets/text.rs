//! Text on the screen. All of it passes through [`put`], which lets no control character by.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::views::tui::theme::{FAINT, PLAIN, STRONG};

/// No pane shows more of one paragraph.
const MOST_BYTES: usize = 2_000;

fn printable(letter: char) -> char {
    match letter {
        '\t' => ' ',
        // These turn the rest of a line around.
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ if letter.is_control() => '\u{fffd}',
        _ => letter,
    }
}

/// Draws a line in one row of `area`, ending it with `…` if it is too long.
pub fn put<'a>(buffer: &mut Buffer, area: Rect, row: usize, line: impl Into<Line<'a>>) {
    if row >= area.height.into() || area.width == 0 {
        return;
    }
    let (line, y) = (line.into(), area.y + row as u16);
    let cleaned = |span: &Span| {
        Span::styled(span.content.chars().map(printable).collect::<String>(), span.style)
    };
    let line = Line::from_iter(line.iter().map(cleaned)).style(line.style);
    if line.width() <= area.width.into() {
        buffer.set_line(area.x, y, &line, area.width);
    } else {
        buffer.set_line(area.x, y, &line, area.width - 1);
        buffer.set_string(area.right() - 1, y, "…", FAINT);
    }
}

/// Draws lines from the top of `area`, and leaves in it what is below them.
pub fn put_lines<'a>(
    buffer: &mut Buffer,
    area: &mut Rect,
    lines: impl IntoIterator<Item = Line<'a>>,
) {
    for line in lines.into_iter().take(area.height.into()) {
        put(buffer, take_top(area, 1), 0, line);
    }
}

/// As [`put_lines`], for a sentence.
pub fn say(buffer: &mut Buffer, area: &mut Rect, sentence: &str) {
    let lines = wrapped(Span::raw(" "), prose(sentence, PLAIN), area.width);
    put_lines(buffer, area, lines);
}

/// A rule with a title, at the top of `area`.
pub fn heading(buffer: &mut Buffer, area: &mut Rect, title: &str) {
    let title = fitted(&format!(" {title} "), usize::from(area.width).saturating_sub(2));
    let rest = "─".repeat(usize::from(area.width).saturating_sub(title.width() + 1));
    let spans = [Span::styled("─", FAINT), Span::styled(title, STRONG), Span::styled(rest, FAINT)];
    put(buffer, take_top(area, 1), 0, Line::from_iter(spans));
}

/// Cuts off as many of these rows as there are.
pub fn take_top(area: &mut Rect, rows: usize) -> Rect {
    let height = rows.min(area.height.into()) as u16;
    let taken = Rect { height, ..*area };
    (area.y, area.height) = (area.y + height, area.height - height);
    taken
}

pub fn take_bottom(area: &mut Rect, rows: usize) -> Rect {
    let rest = take_top(area, usize::from(area.height).saturating_sub(rows));
    std::mem::replace(area, rest)
}

/// Cuts off these columns, and one more as a gap.
pub fn take_left(area: &mut Rect, columns: u16) -> Rect {
    let (width, gone) = (columns.min(area.width), columns.saturating_add(1).min(area.width));
    let taken = Rect { width, ..*area };
    (area.x, area.width) = (area.x + gone, area.width - gone);
    taken
}

/// A sentence, in which backticks set off the model's own words.
pub fn prose(text: &str, style: Style) -> Line<'static> {
    let parts = text[..text.floor_char_boundary(MOST_BYTES)].split('`');
    let styles = [style, style.patch(STRONG)].into_iter().cycle();
    parts.zip(styles).map(|(part, style)| Span::styled(part.to_owned(), style)).collect()
}

/// `lead` and then `line`, broken at spaces, with the later lines indented as far as `lead` goes.
pub fn wrapped(lead: Span<'static>, line: Line<'_>, width: u16) -> Vec<Line<'static>> {
    let (indent, width) = (lead.width(), usize::from(width));
    let room = width.saturating_sub(indent).max(2);
    let (mut lines, mut current, mut used) = (Vec::new(), Line::from(lead), 0);
    for span in &line {
        for word in span.content.split_inclusive(' ').flat_map(|word| pieces(word, room)) {
            if used > 0 && used + word.trim_end().width() > room {
                lines.push(std::mem::replace(&mut current, Line::from(" ".repeat(indent))));
                used = 0;
            }
            let word = if used + word.width() > room { word.trim_end() } else { word };
            current.push_span(Span::styled(word.to_owned(), span.style));
            used += word.width();
        }
    }
    lines.push(current);
    lines
}

/// The longest start of `text` that fits in `width`.
fn start(text: &str, width: usize) -> &str {
    let mut used = 0;
    let overflows = |letter: char| {
        used += printable(letter).width().unwrap_or(1);
        used > width
    };
    &text[..text.find(overflows).unwrap_or(text.len())]
}

fn pieces(mut word: &str, width: usize) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let piece;
        (piece, word) = word.split_at(start(word, width).len());
        Some(piece).filter(|piece| !piece.is_empty())
    })
}

/// No wider than `width`.
pub fn fitted(text: &str, width: usize) -> String {
    match start(text, width) {
        all if all.len() == text.len() => all.to_owned(),
        _ => format!("{}…", start(text, width.saturating_sub(1))),
    }
}

/// Exactly as wide as `width`, with the padding in front.
pub fn right_aligned(text: &str, width: usize) -> String {
    let text = fitted(text, width);
    " ".repeat(width.saturating_sub(text.width())) + &text
}
