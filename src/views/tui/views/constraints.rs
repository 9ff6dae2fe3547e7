//! Each constraint, with the variables that can be swapped within it alone.

use std::sync::Arc;

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span as Text};

use super::{Reply, View, matches, paint, take_list};
use crate::base::Span;
use crate::base::words::{counted, number};
use crate::views::tui::content::{Content, Local, Statement};
use crate::views::tui::input::{Hint, Input, Motion};
use crate::views::tui::task::Later;
use crate::views::tui::theme::{ACCENT, FAINT, STRONG};
use crate::views::tui::widgets::source::{self, line_number};
use crate::views::tui::widgets::text::{heading, put_lines, say, take_bottom, take_left};
use crate::views::tui::widgets::{Board, Cell, List};

const MOST_WORDS: usize = 60;

#[derive(Default)]
pub(super) struct Constraints {
    list: List,
    board: Board,
    /// Which of the selected statement's ground constraints is shown.
    copy: usize,
    local: Later<Option<Local>>,
    is_placed: bool,
}

/// The start of a statement's text, on one line.
fn excerpt(content: &Content, statement: &Statement) -> String {
    content.analysis.source.text(statement.span).split_whitespace().take(MOST_WORDS).join(" ")
}

impl Constraints {
    fn selected<'a>(&self, content: &'a Content) -> Option<&'a Statement> {
        content.statements.get(self.list.selected()?)
    }

    fn show(&mut self, copy: usize) {
        (self.copy, self.local, self.is_placed) = (copy, Later::Unasked, false);
    }

    fn draw_local(&mut self, buffer: &mut Buffer, mut area: Rect, content: &Content, count: usize) {
        let which = format!("{} of {}", number(&(self.copy + 1).into()), number(&count.into()));
        let Some(Some(local)) = self.local.get() else {
            heading(buffer, &mut area, &which);
            return say(buffer, &mut area, self.local.placeholder());
        };
        let title = match (count, local.scope.is_empty()) {
            (_, true) => "On no variable that has a name".to_owned(),
            (1, _) => format!("On {}", local.scope_text),
            _ => format!("{which}, on {}", local.scope_text),
        };
        heading(buffer, &mut area, &title);
        let (classes, columns) = (&local.classes, area.width * 2 / 5);
        let mut legend = take_left(&mut area, columns);
        match classes.list.len() {
            0 => {
                say(buffer, &mut legend, "No two of its variables (○) can be swapped on their own.")
            }
            _ => say(buffer, &mut legend, "It allows any swap within:"),
        }
        let lines = (0..classes.list.len()).map(|at| paint::class_line(classes, at));
        put_lines(buffer, &mut paint::inset(legend), lines);
        let paint = |cell: Cell| match classes.of(cell.variable.0) {
            Some(class) => paint::class(class),
            None if local.scope.binary_search(&cell.variable).is_ok() => Text::styled("○", STRONG),
            None => paint::untouched(),
        };
        self.board.draw(buffer, content, &[(area, &paint)], &|_| paint::class_width(classes));
    }
}

impl View for Constraints {
    fn name(&self) -> &'static str {
        "Constraints"
    }

    fn about(&self) -> &'static [&'static str] {
        &[
            "Variables with one letter can be swapped within this one constraint.",
            "○ marks its other variables. ×9 means that a loop posts it nine times.",
        ]
    }

    fn hints(&self) -> Vec<Hint> {
        match self.board.has_focus {
            true => vec![("←↑↓→", "move"), ("Esc", "to the list"), ("e", "edit")],
            false => vec![
                ("↑↓", "select"),
                ("←→", "step through its loop"),
                ("e", "edit"),
                ("Enter", "explore"),
            ],
        }
    }

    fn load(&mut self, content: &Content) {
        self.list.resize(content.statements.len());
        self.board.load(content);
        self.show(self.selected(content).map_or(0, |it| self.copy.min(it.constraints.len() - 1)));
    }

    fn advance(&mut self, content: &Arc<Content>) -> bool {
        let Some(statement) = self.selected(content) else { return false };
        let constraint = statement.constraints[self.copy];
        let is_busy = self
            .local
            .want_of_instance(content, move |it, stop| Local::new(it, constraint, stop).ok());
        if let Some(Some(local)) = self.local.get()
            && !std::mem::replace(&mut self.is_placed, true)
        {
            local.scope.iter().take(1).for_each(|&first| self.board.show(content, first));
        }
        is_busy
    }

    fn cancel(&mut self) {
        self.local.cancel();
    }

    fn handle(&mut self, content: &Content, input: Input) -> Reply {
        let count = self.selected(content).map_or(1, |statement| statement.constraints.len());
        match input {
            _ if self.board.handle(content, input) => {}
            Input::Move(Motion::Right) => self.show((self.copy + 1) % count),
            Input::Move(Motion::Left) => self.show((self.copy + count - 1) % count),
            _ if self.list.handle(input) => self.show(0),
            _ => return Reply::Ignored,
        }
        Reply::Done
    }

    fn search(&mut self, content: &Content, query: &str) {
        let before = self.list.selected();
        self.list.search(query, |at| matches(&excerpt(content, &content.statements[at]), query));
        if self.list.selected() != before {
            self.show(0);
        }
    }

    fn place(&self, content: &Content) -> Option<Span> {
        Some(self.selected(content)?.span)
    }

    fn draw(&mut self, buffer: &mut Buffer, mut area: Rect, content: &Content) {
        let mut list = take_list(&mut area, content.statements.len());
        heading(buffer, &mut list, &counted(content.statements.len(), "constraint"));
        self.list.draw(buffer, list, !self.board.has_focus, |at, _| {
            let statement = &content.statements[at];
            let line = line_number(&content.analysis.source, statement.span);
            let copies = match statement.constraints.len() {
                1 if statement.is_objective => "objective ".to_owned(),
                1 => String::new(),
                count => format!("×{} ", number(&count.into())),
            };
            let (line, copies) =
                (Text::styled(format!("{line:>3}  "), FAINT), Text::styled(copies, ACCENT));
            vec![Line::from_iter([line, copies, Text::raw(excerpt(content, statement))])]
        });
        let Some(statement) = self.selected(content) else { return };
        let rows = usize::from(area.height) / if area.height > 24 { 3 } else { 4 };
        source::draw(buffer, take_bottom(&mut area, rows.max(2)), content, statement.span);
        self.draw_local(buffer, area, content, statement.constraints.len());
    }
}
