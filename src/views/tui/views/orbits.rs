//! The orbits of variables and of values, painted on the grids, and the classes of assignments.

use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span as Text};

use super::classes::{Form, Stream};
use super::{Reply, View, matches, paint, take_list};
use crate::base::Span;
use crate::base::words::counted;
use crate::views::tui::content::{self, Content};
use crate::views::tui::input::{Hint, Input, Motion};
use crate::views::tui::theme::{FAINT, KEY, MARKED};
use crate::views::tui::widgets::text::{heading, put, say, take_top};
use crate::views::tui::widgets::{Board, Cell, List};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Page {
    #[default]
    Variables,
    Values,
    Solutions,
    Assignments,
    Form,
}

const PAGES: [(Page, &str); 5] = [
    (Page::Variables, "variables"),
    (Page::Values, "values"),
    (Page::Solutions, "solutions"),
    (Page::Assignments, "assignments"),
    (Page::Form, "canonical form"),
];

#[derive(Default)]
pub(super) struct OrbitsView {
    page: Page,
    /// Where the name of each page was last drawn.
    labels: Vec<Rect>,
    list: List,
    board: Board,
    stream: Stream,
    form: Form,
    query: String,
}

impl OrbitsView {
    fn painted<'a>(&self, content: &'a Content) -> Option<&'a content::OrbitList> {
        match self.page {
            Page::Variables => Some(&content.variable_orbits),
            Page::Values => Some(&content.literal_orbits),
            _ => None,
        }
    }

    fn turn_to(&mut self, content: &Content, page: usize) {
        (self.page, self.list) = (PAGES[page % PAGES.len()].0, List::default());
        self.board.set_by_value(content, self.page == Page::Values);
        self.load(content);
        self.search(content, &self.query.clone());
    }

    fn draw_pages(&mut self, buffer: &mut Buffer, area: Rect) {
        let mut line = Line::from(Text::styled(" of ", FAINT));
        self.labels.clear();
        for (page, name) in PAGES {
            let label = match page == self.page {
                true => Text::styled(format!("[{name}]"), KEY),
                false => Text::raw(format!(" {name} ")),
            };
            let (x, width) = (area.x + line.width() as u16, label.width() as u16);
            self.labels.push(Rect { x, width, ..area });
            line.push_span(label);
        }
        put(buffer, area, 0, line);
    }

    fn draw_painted(&mut self, buffer: &mut Buffer, mut area: Rect, content: &Content) {
        let Some((instance, orbits)) = content.instance().zip(self.painted(content)) else {
            return;
        };
        let is_values = self.page == Page::Values;
        let mut list = take_list(&mut area, orbits.list.len());
        heading(buffer, &mut list, &counted(orbits.list.len(), "orbit"));
        if orbits.list.is_empty() {
            let what = if is_values { "changes a value" } else { "only moves variables" };
            say(buffer, &mut list, &format!("No symmetry was found that {what}."));
        }
        self.list
            .draw(buffer, list, !self.board.has_focus, |at, _| vec![paint::class_line(orbits, at)]);
        let title = match self.board.has_focus {
            true => paint::cell_name(instance, self.board.selected(content)),
            false if is_values => format!("One letter for each orbit; {}", content.value_legend()),
            false => "Cells with one letter are in one orbit".to_owned(),
        };
        heading(buffer, &mut area, &title);
        let selected = if orbits.list.len() > 1 { self.list.selected() } else { None };
        let paint = |cell: Cell| {
            let member =
                if is_values { paint::point(instance, cell) } else { Some(cell.variable.0) };
            match member.map(|member| orbits.of(member)) {
                _ if is_values && cell.value.is_none() => paint::untouched(),
                None => Text::raw(""),
                Some(None) => paint::untouched(),
                Some(Some(orbit)) if Some(orbit) == selected => {
                    paint::class(orbit).patch_style(MARKED)
                }
                Some(Some(orbit)) => paint::class(orbit),
            }
        };
        self.board.draw(buffer, content, &[(paint::inset(area), &paint)], &|_| {
            paint::class_width(orbits)
        });
    }

    /// Selects the orbit of the cell under the cursor.
    fn follow_board(&mut self, content: &Content) -> Option<()> {
        let (cell, orbits) = (self.board.selected(content), self.painted(content)?);
        let member = match self.page {
            Page::Values => paint::point(content.instance()?, cell)?,
            _ => cell.variable.0,
        };
        self.list.select(orbits.of(member)?);
        Some(())
    }
}

impl View for OrbitsView {
    fn name(&self) -> &'static str {
        "Orbits"
    }

    fn about(&self) -> &'static [&'static str] {
        &[
            "An orbit holds the things that symmetries turn into one another.",
            "Each class of solutions or assignments is shown by its least member.",
        ]
    }

    fn hints(&self) -> Vec<Hint> {
        let mut hints = match self.board.has_focus {
            true => vec![("←↑↓→", "move"), ("Esc", "to the list")],
            false => vec![("←→", "orbits of what"), ("Enter", "explore")],
        };
        hints.push(("c", "canonical form"));
        if !matches!(self.page, Page::Variables | Page::Values) {
            hints.push(("v", if self.board.is_by_value() { "by variable" } else { "by value" }));
        }
        hints
    }

    fn load(&mut self, content: &Content) {
        self.stream = Stream::new(self.page == Page::Solutions);
        self.form.forget();
        self.board.load(content);
        if let Some(orbits) = self.painted(content) {
            self.list.resize(orbits.list.len());
        }
    }

    fn advance(&mut self, content: &Arc<Content>) -> bool {
        match self.page {
            Page::Variables | Page::Values => false,
            Page::Solutions | Page::Assignments => {
                self.stream.advance(content, &mut self.list, &self.query)
            }
            Page::Form => self.form.advance(content),
        }
    }

    fn cancel(&mut self) {
        self.stream.cancel();
        self.form.cancel();
    }

    fn handle(&mut self, content: &Content, input: Input) -> Reply {
        if self.board.handle(content, input) {
            self.follow_board(content);
            return Reply::Done;
        }
        match input {
            Input::Move(Motion::Right) => self.turn_to(content, self.page as usize + 1),
            Input::Move(Motion::Left) => {
                self.turn_to(content, self.page as usize + PAGES.len() - 1)
            }
            Input::Click(at)
                if let Some(page) = self.labels.iter().position(|it| it.contains(at)) =>
            {
                self.turn_to(content, page);
            }
            Input::Char('c') => return self.form.ask(content),
            Input::Char('v') if self.painted(content).is_none() => {
                self.board.set_by_value(content, !self.board.is_by_value());
            }
            _ if self.list.handle(input) => {
                if let Some((orbits, at)) = self.painted(content).zip(self.list.selected()) {
                    self.board.show(content, orbits.list[at].first);
                }
            }
            _ => return Reply::Ignored,
        }
        Reply::Done
    }

    fn answer(&mut self, content: &Content, text: &str) -> Result<(), String> {
        self.form.typed = text.to_owned();
        self.turn_to(content, Page::Form as usize);
        Ok(())
    }

    fn search(&mut self, content: &Content, query: &str) {
        self.query = query.to_owned();
        match self.painted(content) {
            Some(orbits) => {
                let named = content.instance().and_then(|it| it.variable_named(query));
                let own = if self.page == Page::Variables {
                    named.and_then(|it| orbits.of(it.0))
                } else {
                    None
                };
                self.list
                    .search(query, |at| Some(at) == own || matches(&orbits.list[at].text, query));
            }
            None => self.stream.search(&mut self.list, query),
        }
    }

    fn place(&self, content: &Content) -> Option<Span> {
        paint::declaration(content, &self.board)
    }

    fn draw(&mut self, buffer: &mut Buffer, mut area: Rect, content: &Content) {
        self.draw_pages(buffer, take_top(&mut area, 1));
        match self.page {
            Page::Variables | Page::Values => self.draw_painted(buffer, area, content),
            Page::Solutions | Page::Assignments => {
                self.stream.draw(buffer, area, content, &mut self.list, &mut self.board);
            }
            Page::Form => self.form.draw(buffer, area, content, &mut self.board),
        }
    }
}
