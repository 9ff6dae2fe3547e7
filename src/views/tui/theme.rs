//! Styles that read on light and dark backgrounds alike. None of them carries a meaning alone.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};

pub(super) const PLAIN: Style = Style::new();
pub(super) const STRONG: Style = Style::new().add_modifier(Modifier::BOLD);
pub(super) const FAINT: Style = Style::new().add_modifier(Modifier::DIM);
pub(super) const CURSOR: Style = Style::new().add_modifier(Modifier::REVERSED);
pub(super) const MARKED: Style = STRONG.add_modifier(Modifier::UNDERLINED);
pub(super) const ACCENT: Style = Style::new().fg(Color::Indexed(32));
pub(super) const KEY: Style = ACCENT.add_modifier(Modifier::BOLD);
pub(super) const GOOD: Style = Style::new().fg(Color::Indexed(28));
pub(super) const WARNING: Style = Style::new().fg(Color::Indexed(166));
pub(super) const BAD: Style = Style::new().fg(Color::Indexed(160));
pub(super) const KEYWORD: Style = Style::new().fg(Color::Indexed(133));

/// Pale backgrounds, whose neighbours differ in hue.
const PALETTE: [u8; 10] = [117, 216, 150, 183, 222, 116, 218, 187, 147, 210];

/// The style of the cycle or the class with this number.
pub(super) fn of_class(number: usize) -> Style {
    Style::new().fg(Color::Indexed(16)).bg(Color::Indexed(PALETTE[number % PALETTE.len()]))
}

/// The mark that goes with that colour: a to z, A to Z, then aa and so on.
pub(super) fn letters(number: usize) -> String {
    const ALPHABET: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    let places = std::iter::successors(Some(number), |rest| (rest / ALPHABET.len()).checked_sub(1));
    let letters: Vec<u8> = places.map(|rest| ALPHABET[rest % ALPHABET.len()]).collect();
    letters.into_iter().rev().map(char::from).collect()
}

pub(super) fn remove_colour(buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        cell.set_fg(Color::Reset).set_bg(Color::Reset);
    }
}
