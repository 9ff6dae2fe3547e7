//! One line that the user types.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthChar;

use super::text::{fitted, put};
use crate::views::tui::theme::{CURSOR, KEY};

pub(in crate::views::tui) struct Prompt {
    label: String,
    pub text: String,
    cursor: usize,
}

impl Prompt {
    pub fn new(label: String, text: String) -> Prompt {
        Prompt { label, cursor: text.len(), text }
    }

    pub fn insert(&mut self, text: &str) {
        self.text.insert_str(self.cursor, text);
        self.cursor += text.len();
    }

    pub fn edit(&mut self, key: KeyEvent) {
        let previous = self.text.floor_char_boundary(self.cursor.saturating_sub(1));
        let next = self.text.ceil_char_boundary(self.text.len().min(self.cursor + 1));
        let gone = match (key.code, key.modifiers == KeyModifiers::CONTROL) {
            (KeyCode::Backspace, _) | (KeyCode::Char('h'), true) => previous..self.cursor,
            (KeyCode::Delete, _) => self.cursor..next,
            (KeyCode::Char('u'), true) => 0..self.cursor,
            (KeyCode::Char('k'), true) => self.cursor..self.text.len(),
            (KeyCode::Left, _) => previous..previous,
            (KeyCode::Right, _) => next..next,
            (KeyCode::Home, _) | (KeyCode::Char('a'), true) => 0..0,
            (KeyCode::End, _) | (KeyCode::Char('e'), true) => self.text.len()..self.text.len(),
            (KeyCode::Char(letter), false) => return self.insert(&letter.to_string()),
            _ => return,
        };
        self.cursor = gone.start;
        self.text.drain(gone);
    }

    pub fn draw(&self, buffer: &mut Buffer, area: Rect) {
        let width = usize::from(area.width);
        let label = Span::styled(fitted(&format!(" {} ", self.label), width * 2 / 3), KEY);
        let (before, rest) = self.text.split_at(self.cursor);
        let (mut room, mut after) = (width.saturating_sub(label.width() + 3), rest.chars());
        let overflows = |letter: char| {
            room = room.saturating_sub(letter.width().unwrap_or(1));
            room == 0
        };
        let before = &before[before.rfind(overflows).unwrap_or(0)..];
        let cursor = Span::styled(after.next().unwrap_or(' ').to_string(), CURSOR);
        let after = fitted(after.as_str(), width);
        put(buffer, area, 0, Line::from_iter([label, before.into(), cursor, after.into()]));
    }
}
