//! The plans for breaking the symmetries, with what each would change in the file.

use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span as Text};

use super::{Needs, Reply, View, matches, take_list};
use crate::base::Span;
use crate::views::tui::content::{Content, DiffLine, Offer, Offers};
use crate::views::tui::input::{Hint, Input};
use crate::views::tui::session::Change;
use crate::views::tui::task::Later;
use crate::views::tui::theme::{BAD, FAINT, GOOD, PLAIN};
use crate::views::tui::widgets::List;
use crate::views::tui::widgets::text::{fitted, heading, prose, say, wrapped};

const MOST_LEFT_OUT: usize = 2;
const MOST_OF_A_LINE: usize = 1_000;

#[derive(Default)]
pub(super) struct Breaking {
    list: List,
    diff: List,
    is_in_diff: bool,
    offers: Later<Offers>,
    is_listed: bool,
    query: String,
}

fn diff_lines(line: &DiffLine, width: u16) -> Vec<Line<'static>> {
    let style = match line.sign {
        '+' => GOOD,
        '-' => BAD,
        '@' => FAINT,
        _ => PLAIN,
    };
    wrapped(
        Text::styled(format!("{} ", line.sign), style),
        Text::styled(fitted(&line.text, MOST_OF_A_LINE), style).into(),
        width,
    )
}

impl Breaking {
    fn selected(&self) -> Option<&Offer> {
        self.offers.get()?.list.get(self.list.selected()?)
    }
}

impl View for Breaking {
    fn name(&self) -> &'static str {
        "Breaking"
    }

    fn about(&self) -> &'static [&'static str] {
        &[
            "Each plan keeps at least one solution of every class, and a complete",
            "one keeps just one. A file that has changed is never overwritten.",
        ]
    }

    fn needs(&self) -> Needs {
        Needs::Plans
    }

    fn hints(&self) -> Vec<Hint> {
        match (self.selected(), self.is_in_diff) {
            (None, _) => vec![("u", "undo"), ("e", "edit")],
            (_, true) => {
                vec![("↑↓", "scroll"), ("Esc", "to the plans"), ("w", "write"), ("u", "undo")]
            }
            (_, false) => {
                vec![("↑↓", "select"), ("w", "write"), ("u", "undo"), ("Enter", "scroll the diff")]
            }
        }
    }

    fn load(&mut self, _: &Content) {
        (self.offers, self.is_listed, self.is_in_diff) = (Later::Unasked, false, false);
    }

    fn advance(&mut self, content: &Arc<Content>) -> bool {
        let is_busy = self.offers.want(content, |content, _| content.offers());
        if !self.is_listed
            && let Some(offers) = self.offers.get()
        {
            self.is_listed = true;
            self.list.resize(offers.list.len());
            self.search(content, &self.query.clone());
        }
        is_busy
    }

    fn cancel(&mut self) {
        self.offers.cancel();
    }

    fn handle(&mut self, content: &Content, input: Input) -> Reply {
        if input.position().is_some() {
            self.is_in_diff = self.diff.is_under(input);
        }
        match input {
            Input::Char('u') => return Reply::Undo,
            Input::Char('w') => {
                let source = content.analysis.source.clone();
                return match self.selected() {
                    Some(offer) => Reply::Write(Change { source, text: offer.text.clone() }),
                    None => Reply::Refuse("There is no plan to write.".to_owned()),
                };
            }
            Input::Enter => self.is_in_diff = !self.is_in_diff,
            Input::Back if self.is_in_diff => self.is_in_diff = false,
            _ if self.is_in_diff => return Reply::done_if(self.diff.handle(input)),
            _ if self.list.handle(input) => self.diff.select(0),
            _ => return Reply::Ignored,
        }
        Reply::Done
    }

    fn search(&mut self, _: &Content, query: &str) {
        self.query = query.to_owned();
        if let Some(offers) = self.offers.get() {
            self.list.search(query, |at| matches(&offers.list[at].action.title, query));
        }
    }

    fn place(&self, _: &Content) -> Option<Span> {
        Some(self.selected()?.action.edits.last()?.span)
    }

    fn draw(&mut self, buffer: &mut Buffer, mut area: Rect, _: &Content) {
        let Some(Offers { list: offers, .. }) = self.offers.get().filter(|it| !it.list.is_empty())
        else {
            heading(buffer, &mut area, "Plans");
            let text =
                self.offers.get().map_or(self.offers.placeholder(), |offers| &offers.why_none);
            return say(buffer, &mut area, text);
        };
        let mut list = take_list(&mut area, offers.len());
        heading(buffer, &mut list, "Plans");
        let has_room = usize::from(list.height) > 2 * offers.len();
        self.list.draw(buffer, list, !self.is_in_diff, |at, width| {
            let (reach, action) = (offers[at].reach(), &offers[at].action);
            let reach =
                Text::styled(format!("{reach:9}"), if action.complete { GOOD } else { FAINT });
            match has_room {
                true => wrapped(reach, prose(&action.title, PLAIN), width),
                false => vec![Line::from_iter([reach, Text::raw(action.title.clone())])],
            }
        });
        let Some(offer) = self.list.selected().map(|at| &offers[at]) else { return };
        heading(buffer, &mut area, "What it changes");
        for what in offer.action.left_out.iter().take(MOST_LEFT_OUT) {
            say(buffer, &mut area, &format!("It leaves out {what}."));
        }
        self.diff.resize(offer.diff.len());
        self.diff
            .draw(buffer, area, self.is_in_diff, |at, width| diff_lines(&offer.diff[at], width));
    }
}
