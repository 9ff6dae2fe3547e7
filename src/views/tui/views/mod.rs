//! The six views. Each keeps its own place, and lists its own keys.

mod breaking;
mod classes;
mod constraints;
mod generators;
mod orbits;
mod overview;
mod paint;
mod picture;
mod what_if;

use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::input::{Hint, Input};
use super::session::Change;
use super::widgets::text::{take_left, take_top};
use crate::base::Span;
use crate::views::tui::content::Content;

/// From this width on, a list stands beside its details and not above them.
const WIDE: u16 = 120;

/// Which analysis a view gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Needs {
    /// The latest, whose errors it shows itself.
    Findings,
    /// The latest.
    Plans,
    /// The latest without errors, if it is grounded.
    Variables,
}

/// What a view makes of an input.
pub(super) enum Reply {
    Ignored,
    Done,
    Refuse(String),
    /// The user types a line, beginning with `text`, for [`View::answer`].
    Ask {
        label: String,
        text: String,
    },
    /// After confirmation.
    Write(Change),
    Undo,
}

pub(super) trait View {
    fn name(&self) -> &'static str;

    /// How to read it, for the help.
    fn about(&self) -> &'static [&'static str];

    fn needs(&self) -> Needs {
        Needs::Variables
    }

    /// The keys that work now, the most useful first.
    fn hints(&self) -> Vec<Hint>;

    /// Forgets what it knew of the last analysis, and keeps its place. The other methods get this
    /// content from now on.
    fn load(&mut self, content: &Content);

    /// Starts and collects its work in the background, and says whether some is left.
    fn advance(&mut self, content: &Arc<Content>) -> bool;

    fn cancel(&mut self);

    fn handle(&mut self, content: &Content, input: Input) -> Reply;

    /// Takes the line that it asked for, or says what is wrong with it.
    fn answer(&mut self, _content: &Content, _text: &str) -> Result<(), String> {
        Ok(())
    }

    /// An empty query ends the search.
    fn search(&mut self, content: &Content, query: &str);

    /// Where the editor should open.
    fn place(&self, content: &Content) -> Option<Span>;

    fn draw(&mut self, buffer: &mut Buffer, area: Rect, content: &Content);
}

pub(super) fn all() -> [Box<dyn View>; 6] {
    [
        Box::<overview::Overview>::default(),
        Box::<generators::Generators>::default(),
        Box::<orbits::OrbitsView>::default(),
        Box::<what_if::WhatIf>::default(),
        Box::<constraints::Constraints>::default(),
        Box::<breaking::Breaking>::default(),
    ]
}

impl Reply {
    fn done_if(is_done: bool) -> Reply {
        if is_done { Reply::Done } else { Reply::Ignored }
    }
}

/// Whether `text` has every word of `query`, in either case.
fn matches(text: &str, query: &str) -> bool {
    let text = text.replace('`', "").to_lowercase();
    query.to_lowercase().split_whitespace().all(|word| text.contains(word))
}

/// Cuts the room for a heading and a list of this length off `area`.
fn take_list(area: &mut Rect, len: usize) -> Rect {
    match area.width >= WIDE {
        true => take_left(area, area.width / 3),
        false => take_top(area, 1 + len.clamp(1, usize::from(area.height).max(10) / 5)),
    }
}
