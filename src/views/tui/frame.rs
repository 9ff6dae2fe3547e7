//! What surrounds a view: the tabs, the state of the analysis, notices and the keys.

use std::time::Duration;

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::browser::{Browser, Tab};
use super::dialog::Dialog;
use super::input::Hint;
use super::session::Lag;
use super::theme::{ACCENT, BAD, CURSOR, FAINT, KEY, PLAIN, STRONG, WARNING, remove_colour};
use super::views::Needs;
use super::widgets::source::{address, short_name};
use super::widgets::text::{fitted, prose, put, put_lines, say, take_bottom, take_top, wrapped};
use crate::analysis::Level;
use crate::base::words::counted;

const LEAST_WIDTH: u16 = 50;
const LEAST_HEIGHT: u16 = 14;
const SPINNER: [char; 4] = ['|', '/', '-', '\\'];

impl Browser {
    /// Draws one frame into an empty buffer.
    pub fn draw(&mut self, buffer: &mut Buffer) {
        let mut area = buffer.area;
        if area.width < LEAST_WIDTH || area.height < LEAST_HEIGHT {
            let request =
                format!("symtui needs a window of {LEAST_WIDTH} × {LEAST_HEIGHT}. `q` quits.");
            return say(buffer, &mut area, &request);
        }
        self.draw_tabs(buffer, take_top(&mut area, 1));
        self.draw_status(buffer, take_top(&mut area, 1));
        put_lines(buffer, &mut area, self.banner());
        self.draw_footer(buffer, take_bottom(&mut area, 1));
        if let Some((notice, style)) = &self.notice {
            let lines = wrapped(Span::raw(" "), prose(notice, *style), area.width);
            put_lines(buffer, &mut take_bottom(&mut area, lines.len().min(3)), lines);
        }
        let placeholder = self.placeholder();
        match &mut self.tabs[self.current] {
            Tab { view, content: Some(content), .. } => view.draw(buffer, area, content),
            _ => say(buffer, &mut area.inner(ratatui::layout::Margin::new(1, 1)), placeholder),
        }
        if let Some(Dialog::Menu(menu)) = &mut self.dialog {
            menu.draw(buffer, area);
        }
        if !self.has_colour {
            remove_colour(buffer);
        }
    }

    /// Why a view has nothing to show.
    fn placeholder(&self) -> &'static str {
        let analysis = self.session.latest.as_ref().map(|content| &content.analysis);
        match (&self.session.lag, analysis) {
            (Some(Lag::Analysing { .. }), _) => "Analysing…",
            (Some(_), _) | (_, None) => "There is no analysis. `r` starts one.",
            (_, Some(it)) if it.has_errors() => "The model has errors. `1` lists them.",
            (_, Some(it)) if !it.source.missing.is_empty() => {
                "This view needs the model's data. `d` chooses a file, and `1` shows what holds for all data."
            }
            (_, Some(it)) if it.instance.is_some() => "The model has no variables without a value.",
            _ => "The model was not grounded within the limits. `1` says more.",
        }
    }

    fn draw_tabs(&mut self, buffer: &mut Buffer, area: Rect) {
        let needed: usize = self.tabs.iter().map(|tab| tab.view.name().len() + 4).sum();
        let (mut line, has_room) = (Line::default(), needed <= area.width.into());
        for (at, tab) in self.tabs.iter_mut().enumerate() {
            let (start, name) = (line.width() as u16, tab.view.name());
            if at == self.current {
                line.push_span(Span::styled(format!("[{} {name}]", at + 1), KEY.patch(CURSOR)));
            } else {
                line.push_span(Span::styled(format!(" {} ", at + 1), KEY));
                line.push_span(if has_room { format!("{name} ") } else { String::new() });
            }
            tab.label = Rect { x: area.x + start, width: line.width() as u16 - start, ..area };
        }
        put(buffer, area, 0, line);
    }

    fn draw_status(&self, buffer: &mut Buffer, area: Rect) {
        let request = &self.session.request;
        let content = self.tabs[self.current].content.as_ref().or(self.session.latest.as_ref());
        let (state, style) = match &self.session.lag {
            Some(Lag::Analysing { since, step }) => (progress(step, since.elapsed()), ACCENT),
            Some(Lag::Cancelled) => ("cancelled · r starts again".to_owned(), WARNING),
            _ if self.is_view_busy => ("working · Esc cancels".to_owned(), ACCENT),
            _ => (content.and_then(|it| it.order_in_words()).unwrap_or_default(), STRONG),
        };
        let data = content.map(|it| it.analysis.data_names()).unwrap_or_default();
        let data =
            Some(data.iter().map(|it| short_name(it)).join(", ")).filter(|it| !it.is_empty());
        let level =
            (request.level != Level::Auto).then(|| format!("level {}", request.level.name()));
        let instance = content.and_then(|it| it.instance());
        let size = instance.map(|it| counted(it.model.declared_count(), "variable"));
        let name = short_name(&request.path.to_string_lossy()).to_owned();
        let facts = [Some(name), data, level, size].into_iter().flatten().join(" · ");
        let state = Span::styled(format!("{state} "), style);
        let room = usize::from(area.width).saturating_sub(state.width());
        let facts = Span::raw(fitted(&format!(" {facts}"), room.saturating_sub(2)));
        let gap = Span::raw(" ".repeat(room.saturating_sub(facts.width())));
        put(buffer, area, 0, Line::from_iter([facts, gap, state]));
    }

    /// What is wrong with the files, in the views that do not list it themselves.
    fn banner(&self) -> Vec<Line<'static>> {
        let line = |text: String, style: Style| prose(&format!(" {text}"), style);
        if let Some(Lag::Unreadable(why)) = &self.session.lag {
            return vec![line(format!("✗ {why}"), BAD)];
        }
        let (tab, Some(latest)) = (&self.tabs[self.current], &self.session.latest) else {
            return Vec::new();
        };
        let error = latest.analysis.problems.iter().find(|problem| problem.is_blocking());
        let error = if tab.view.needs() == Needs::Findings { None } else { error };
        let Some(error) = error else {
            return Vec::new();
        };
        let place = address(&latest.analysis.source, error.span);
        let is_older = tab.content.as_ref().is_some_and(|it| !it.analysis.has_errors());
        let note =
            is_older.then(|| line("  Below is the last version without errors.".into(), FAINT));
        [line(format!("✗ {place}: {}", error.message), BAD)].into_iter().chain(note).collect()
    }

    fn draw_footer(&self, buffer: &mut Buffer, area: Rect) {
        let (mut line, tab) = (Line::default(), &self.tabs[self.current]);
        let (own, last): (Vec<Hint>, &[Hint]) = match &self.dialog {
            Some(Dialog::Search(prompt) | Dialog::Question(prompt)) => {
                return prompt.draw(buffer, area);
            }
            Some(Dialog::Confirm(_)) => {
                let path = self.session.request.path.to_string_lossy();
                let name = fitted(short_name(&path), usize::from(area.width) / 3);
                line.push_span(Span::styled(
                    format!(" Write this to {name}? "),
                    STRONG.patch(CURSOR),
                ));
                (Vec::new(), &[("y", "yes"), ("n", "no")])
            }
            Some(Dialog::Menu(menu)) if menu.choice().is_some() => {
                (vec![("↑↓", "move"), ("Enter", "choose")], &[("Esc", "close")])
            }
            Some(Dialog::Menu(_)) => (Vec::new(), &[("Esc", "close")]),
            None => {
                if !tab.query.is_empty() {
                    line.push_span(Span::styled(format!(" /{} ", fitted(&tab.query, 16)), CURSOR));
                }
                let hints = if tab.content.is_some() { tab.view.hints() } else { Vec::new() };
                (hints, &[("?", "help"), ("q", "quit")])
            }
        };
        let spans = |(key, what): Hint| {
            [Span::styled(format!(" {key}"), KEY), Span::styled(format!(" {what} "), PLAIN)]
        };
        let last = Line::from_iter(last.iter().copied().flat_map(spans));
        for hint in own.into_iter().map(spans).map(Line::from_iter) {
            if line.width() + hint.width() + last.width() <= area.width.into() {
                line.extend(hint);
            }
        }
        line.extend(last);
        put(buffer, area, 0, line);
    }
}

fn progress(step: &str, elapsed: Duration) -> String {
    let spinner = SPINNER[(elapsed.as_millis() / 120) as usize % SPINNER.len()];
    format!("{spinner} {step} {:.1} s · Esc cancels", elapsed.as_secs_f64())
}
