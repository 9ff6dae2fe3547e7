//! A list with a cursor, whose entries are asked for only when they are on the screen.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::text::{put, take_left};
use crate::views::tui::input::{Input, Motion};
use crate::views::tui::theme::{FAINT, KEY, STRONG};

#[derive(Default)]
pub(in crate::views::tui) struct List {
    len: usize,
    /// The entries that a search has left, in order.
    matches: Option<Vec<usize>>,
    /// `cursor` and `top` count among the entries that a search has left.
    cursor: usize,
    top: usize,
    area: Rect,
    /// The entry in each row, as it was last drawn.
    rows: Vec<usize>,
}

impl List {
    /// The cursor stays where it is, if it can.
    pub fn resize(&mut self, len: usize) {
        self.len = len;
        self.matches.iter_mut().for_each(|matches| matches.retain(|&entry| entry < len));
        self.cursor = self.cursor.min(self.shown().saturating_sub(1));
    }

    /// How many entries a search has left.
    pub fn shown(&self) -> usize {
        self.matches.as_ref().map_or(self.len, Vec::len)
    }

    fn entry(&self, place: usize) -> usize {
        self.matches.as_ref().map_or(place, |matches| matches[place])
    }

    pub fn selected(&self) -> Option<usize> {
        (self.cursor < self.shown()).then(|| self.entry(self.cursor))
    }

    /// Goes to this entry, or else to the next that is shown.
    pub fn select(&mut self, entry: usize) {
        let place = self.matches.as_ref().map_or(entry, |it| it.partition_point(|&it| it < entry));
        self.cursor = place.min(self.shown().saturating_sub(1));
    }

    /// Leaves the entries that match; all of them for an empty query.
    pub fn search(&mut self, query: &str, is_match: impl Fn(usize) -> bool) {
        let selected = self.selected().unwrap_or(0);
        self.matches =
            (!query.is_empty()).then(|| (0..self.len).filter(|&it| is_match(it)).collect());
        self.select(selected);
    }

    pub fn is_under(&self, input: Input) -> bool {
        input.position().is_some_and(|at| self.area.contains(at))
    }

    /// Says whether another entry is selected now.
    pub fn handle(&mut self, input: Input) -> bool {
        let (before, page) = (self.cursor, usize::from(self.area.height).max(2) - 1);
        let motion = match input {
            Input::Move(motion) => motion,
            Input::Wheel(_, motion) if self.is_under(input) => motion,
            Input::Click(at) if self.is_under(input) => {
                self.cursor =
                    self.rows.get(usize::from(at.y - self.area.y)).map_or(before, |it| *it);
                return self.cursor != before;
            }
            _ => return false,
        };
        let wanted = match motion {
            Motion::Up => before.saturating_sub(1),
            Motion::Down => before + 1,
            Motion::PageUp => before.saturating_sub(page),
            Motion::PageDown => before + page,
            Motion::Home => 0,
            Motion::End => usize::MAX,
            Motion::Left | Motion::Right => before,
        };
        self.cursor = wanted.min(self.shown().saturating_sub(1));
        self.cursor != before
    }

    /// `lines` gets an entry and its width. A line in the style [`STRONG`] is a title above the entry.
    pub fn draw(
        &mut self,
        buffer: &mut Buffer,
        area: Rect,
        has_focus: bool,
        lines: impl Fn(usize, u16) -> Vec<Line<'static>>,
    ) {
        let (mut text, height) = (area, usize::from(area.height));
        let gutter = take_left(&mut text, 1);
        text.width = text.width.saturating_sub(1);
        self.area = area;
        self.rows.clear();
        if self.shown() == 0 {
            let note = if self.len > 0 { "Nothing matches. Esc ends the search." } else { "" };
            return put(buffer, text, 0, Span::styled(note, FAINT));
        }
        let first_fitting = |last: usize| {
            let mut used = 0;
            let fitting = (0..=last).rev().take_while(|&place| {
                used += lines(self.entry(place), text.width).len();
                used <= height
            });
            fitting.last().unwrap_or(last)
        };
        let (least, most) = (first_fitting(self.cursor), first_fitting(self.shown() - 1));
        self.top = self.top.min(self.cursor).min(most).max(least);
        for place in self.top..self.shown().min(self.top + height) {
            for line in
                lines(self.entry(place), text.width).into_iter().take(height - self.rows.len())
            {
                let row = self.rows.len();
                if place == self.cursor && line.style != STRONG {
                    put(
                        buffer,
                        gutter,
                        row,
                        Span::styled("▌", if has_focus { KEY } else { FAINT }),
                    );
                }
                put(buffer, text, row, line);
                self.rows.push(place);
            }
        }
        let edge = Rect { x: text.right(), width: area.right() - text.right(), ..area };
        if self.top > 0 {
            put(buffer, edge, 0, Span::styled("↑", FAINT));
        }
        if self.top < most {
            put(buffer, edge, height.saturating_sub(1), Span::styled("↓", FAINT));
        }
    }
}
