//! What is laid over a view and takes its keys: questions, menus and the help.

use std::path::PathBuf;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Margin, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Widget};

use super::input::Hint;
use super::session::{Change, Session};
use super::theme::{ACCENT, FAINT, KEY, STRONG};
use super::widgets::text::put;
use super::widgets::{List, Prompt};
use crate::analysis::Level;
use crate::views::tui::content::identity;

const EVERYWHERE: &[Hint] = &[
    ("1-6, Tab", "go to a view"),
    ("arrows, hjkl", "move; g and G go to the ends, PgUp and PgDn by pages"),
    ("[ ]", "the previous or next slice or array of a grid"),
    ("/", "search"),
    ("e", "open $EDITOR at the line"),
    ("d, L", "choose the data file, or the level"),
    ("r", "analyse again (saving a file does so too)"),
    ("Esc", "go back, or cancel what is running"),
    ("q, Ctrl-C", "quit"),
];

pub(super) enum Dialog {
    Search(Prompt),
    /// The view gets the answer.
    Question(Prompt),
    Confirm(Change),
    Menu(Menu),
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Choice {
    Level(Level),
    Data(PathBuf),
    NoData,
}

pub(super) struct Menu {
    title: &'static str,
    pub list: List,
    entries: Vec<(Line<'static>, Option<Choice>)>,
}

fn entry(is_current: bool, name: String, note: String) -> Line<'static> {
    let mark = Span::styled(if is_current { "● " } else { "  " }, ACCENT);
    Line::from_iter([mark, Span::raw(name), Span::styled(note, FAINT)])
}

impl Menu {
    fn new(title: &'static str, entries: Vec<(Line<'static>, Option<Choice>)>, at: usize) -> Menu {
        let mut list = List::default();
        list.resize(entries.len());
        list.select(at);
        Menu { title, list, entries }
    }

    pub fn help(about: &[&'static str], own: &[Hint]) -> Menu {
        let hint = |&(key, what): &Hint| {
            Line::from_iter([Span::styled(format!("{key:>12}  "), KEY), what.into()])
        };
        let lines = about.iter().map(|&line| Line::from(line)).chain(own.iter().map(hint));
        let lines = lines.chain([Span::styled("In every view", STRONG).into()]);
        let lines = lines.chain(EVERYWHERE.iter().map(hint));
        Menu::new("Help", lines.map(|line| (line, None)).collect(), 0)
    }

    pub fn levels(current: Level) -> Menu {
        use clap::ValueEnum;
        let levels = Level::value_variants();
        let entries = levels.iter().map(|&level| {
            let help = level.to_possible_value().and_then(|it| Some(it.get_help()?.to_string()));
            let line =
                entry(level == current, format!("{:15}", level.name()), help.unwrap_or_default());
            (line, Some(Choice::Level(level)))
        });
        let at = levels.iter().position(|&level| level == current).unwrap_or(0);
        Menu::new("Which symmetries to look for", entries.collect(), at)
    }

    pub fn data(session: &Session) -> Menu {
        let read = session.latest.iter().flat_map(|content| content.analysis.source.files());
        let read = read.filter(|(_, file)| file.is_data()).filter_map(|(_, it)| it.path.as_ref());
        let current: Vec<PathBuf> = read.map(|path| identity(path)).collect();
        let files = session.data_files();
        let is_current = |path: &PathBuf| current.contains(&identity(path));
        let at = files.iter().position(is_current).unwrap_or(0);
        let entries = files.into_iter().map(|path| {
            let name = path.file_name().unwrap_or_default().display().to_string();
            let folder = format!("  {}", path.parent().unwrap_or(&path).display());
            (entry(is_current(&path), name, folder), Some(Choice::Data(path)))
        });
        let note = "  what holds for all data".to_owned();
        let none = entry(session.request.no_data, "no data".to_owned(), note);
        Menu::new("Data", entries.chain([(none, Some(Choice::NoData))]).collect(), at)
    }

    pub fn choice(&self) -> Option<Choice> {
        self.entries[self.list.selected()?].1.clone()
    }

    pub fn draw(&mut self, buffer: &mut Buffer, within: Rect) {
        let widest = self.entries.iter().map(|entry| entry.0.width()).max().unwrap_or(0);
        let length = |size: usize| Constraint::Length(size.try_into().unwrap_or(u16::MAX));
        let area = within.centered(length(widest.max(30) + 5), length(self.entries.len() + 2));
        Clear.render(Rect { x: within.x, width: within.width, ..area }, buffer);
        Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(ACCENT)
            .render(area, buffer);
        put(
            buffer,
            area.inner(Margin::new(2, 0)),
            0,
            Span::styled(format!(" {} ", self.title), STRONG),
        );
        let (entries, has_choice) = (&self.entries, self.choice().is_some());
        self.list.draw(buffer, area.inner(Margin::new(1, 1)), has_choice, |at, _| {
            vec![entries[at].0.clone()]
        });
    }
}
