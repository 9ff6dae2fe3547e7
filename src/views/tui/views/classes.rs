//! The classes of solutions and of assignments as they come, and the canonical form of one.

use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};

use num_bigint::BigUint;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::{Reply, matches, paint, take_list};
use crate::base::words::number;
use crate::views::tui::content::{CanonicalForm, Content, Representative};
use crate::views::tui::task::{Later, Task};
use crate::views::tui::theme::FAINT;
use crate::views::tui::widgets::text::{fitted, heading, say};
use crate::views::tui::widgets::{Board, List};

/// The list is kept ahead of its cursor by this many classes, or this many values if that is less.
const CLASSES_AHEAD: usize = 500;
const VALUES_AHEAD: usize = 500_000;

/// With the way to tell it how many classes are wanted, so that it seeks no more.
type Listing = (Task<Result<Representative, String>>, Sender<usize>);

#[derive(Default)]
pub(super) struct Stream {
    of_solutions: bool,

    task: Option<Listing>,
    wanted: usize,
    size_width: usize,
    found: Vec<Representative>,
    /// `Ok` once every class is listed.
    end: Option<Result<(), String>>,
    count: Later<Option<BigUint>>,
}

fn listing(content: Arc<Content>, of_solutions: bool) -> Listing {
    let (demand, demands) = channel();
    let task = Task::start(move |stop, found| {
        let (mut sent, mut wanted) = (0, 0);
        content.list_classes(of_solutions, stop, |class| {
            let is_taken = found.send(class).is_ok();
            sent += 1;
            if sent >= wanted {
                wanted = demands.iter().find(|&wanted| wanted > sent).unwrap_or(0);
            }
            is_taken && sent < wanted
        });
    });
    (task, demand)
}

impl Stream {
    pub fn new(of_solutions: bool) -> Stream {
        Stream { of_solutions, ..Stream::default() }
    }

    pub fn advance(&mut self, content: &Arc<Content>, list: &mut List, query: &str) -> bool {
        let is_counting = !self.of_solutions && self.count.want(content, Content::count_of_classes);
        if self.end.is_some() {
            return is_counting;
        }
        let (task, demand) =
            self.task.get_or_insert_with(|| listing(content.clone(), self.of_solutions));
        let size = content.instance().map_or(1, |instance| instance.model.declared_count());
        let wanted = list.selected().unwrap_or(0) + (VALUES_AHEAD / size).clamp(8, CLASSES_AHEAD);
        let wanted = wanted.max(self.wanted);
        if std::mem::replace(&mut self.wanted, wanted) < wanted {
            _ = demand.send(wanted);
        }
        let before = self.found.len();
        while self.found.len() < wanted && self.end.is_none() {
            match task.take() {
                Some(Ok(class)) => {
                    self.size_width = self.size_width.max(number(&class.size).chars().count());
                    self.found.push(class);
                }
                Some(Err(why)) => self.end = Some(Err(why)),
                None if task.has_ended() => self.end = Some(Ok(())),
                None => break,
            }
        }
        if self.found.len() > before || self.end.is_some() {
            list.resize(self.found.len());
            self.search(list, query);
        }
        is_counting || self.end.is_none() && self.found.len() < wanted
    }

    pub fn cancel(&mut self) {
        self.count.cancel();
        if self.found.len() < self.wanted && self.task.take().is_some() {
            self.end.get_or_insert(Err("the search was cancelled".to_owned()));
        }
    }

    pub fn search(&self, list: &mut List, query: &str) {
        list.search(query, |at| self.found.get(at).is_some_and(|it| matches(&it.text, query)));
    }

    fn title(&self) -> String {
        let things = if self.of_solutions { "solutions" } else { "assignments" };
        let (len, ending) =
            (number(&self.found.len().into()), if self.found.len() == 1 { "" } else { "es" });
        match (&self.end, self.count.get()) {
            (Some(Ok(())), _) => {
                let total: BigUint = self.found.iter().map(|class| &class.size).sum();
                format!("{len} class{ending} of {} {things}", number(&total))
            }
            (_, Some(Some(count))) => format!("{len} of {} classes of {things}", number(count)),
            _ => format!("{len} class{ending} of {things} so far"),
        }
    }

    pub fn draw(
        &self,
        buffer: &mut Buffer,
        mut area: Rect,
        content: &Content,
        list: &mut List,
        board: &mut Board,
    ) {
        let Some(instance) = content.instance() else { return };
        let mut rows = take_list(&mut area, usize::MAX);
        heading(buffer, &mut rows, &self.title());
        if !instance.maps().is_empty() {
            say(buffer, &mut rows, "Symmetries that compute new values are left out here.");
        }
        match &self.end {
            Some(Err(why)) => say(buffer, &mut rows, &format!("The list ends early: {why}.")),
            None if self.found.is_empty() => say(buffer, &mut rows, "Searching…"),
            _ => {}
        }
        if self.found.is_empty() {
            return;
        }
        list.draw(buffer, rows, !board.has_focus, |at, _| {
            let Representative { size, text, .. } = &self.found[at];
            let size = Span::styled(format!("{:>1$} × ", number(size), self.size_width), FAINT);
            vec![Line::from_iter([size, Span::raw(text.clone())])]
        });
        let Some((at, class)) = list.selected().and_then(|at| Some((at, self.found.get(at)?)))
        else {
            return;
        };
        let objective = class.objective.map(|it| format!(", objective {it}")).unwrap_or_default();
        heading(
            buffer,
            &mut area,
            &format!("Class {}: the least of {}{objective}", at + 1, number(&class.size)),
        );
        let (values, by_value) = (&class.values, board.is_by_value());
        let paint = |cell| paint::value(instance, values, cell);
        let width = |array| paint::value_width(content, values, by_value, array);
        board.draw(buffer, content, &[(paint::inset(area), &paint)], &width);
    }
}

#[derive(Default)]
pub(super) struct Form {
    pub typed: String,
    result: Later<Result<CanonicalForm, String>>,
}

impl Form {
    pub fn forget(&mut self) {
        self.result.forget();
    }

    pub fn cancel(&mut self) {
        self.result.cancel();
    }

    pub fn ask(&self, content: &Content) -> Reply {
        let first = content.instance().map(|instance| &instance.model.declarations[0]);
        let suggested = if self.typed.is_empty() { first } else { None };
        let text = match suggested {
            Some(it) => format!("{} = {}", it.name, if it.axes.is_empty() { "" } else { "[" }),
            None => self.typed.clone(),
        };
        Reply::Ask { label: "Assignment:".to_owned(), text }
    }

    pub fn advance(&mut self, content: &Arc<Content>) -> bool {
        let typed = self.typed.clone();
        !typed.is_empty()
            && self.result.want(content, move |it, stop| it.canonical_form(&typed, stop))
    }

    pub fn draw(&self, buffer: &mut Buffer, mut area: Rect, content: &Content, board: &mut Board) {
        heading(buffer, &mut area, "Equivalent assignments have one canonical form");
        let Some((instance, Ok(form))) = content.instance().zip(self.result.get()) else {
            let text = match self.result.get() {
                _ if self.typed.is_empty() => {
                    "`c` lets you type or paste a value for every variable, as in `x = [3, 1, 2];`."
                        .to_owned()
                }
                Some(Err(why)) => format!("✗ {why}. `c` lets you correct it."),
                _ => self.result.placeholder().to_owned(),
            };
            return say(buffer, &mut area, &text);
        };
        let size =
            form.size.as_ref().map(|size| format!("Its class has the size {}. ", number(size)));
        let way = format!("{}The symmetry: {}", size.unwrap_or_default(), form.description);
        let room = usize::from(area.width) * 3 / 2;
        say(buffer, &mut area, &fitted(&way, room));
        let title = if form.is_least { "Canonical" } else { "Least so far, not proved" };
        let [left, right] = paint::side_by_side(buffer, area, ["Typed", title]);
        let by_value = board.is_by_value();
        let given = |cell| paint::value(instance, &form.given, cell);
        let least = |cell| paint::value(instance, &form.least, cell);
        let width = |array| {
            let of = |values| paint::value_width(content, values, by_value, array);
            of(&form.given).max(of(&form.least))
        };
        board.draw(buffer, content, &[(left, &given), (right, &least)], &width);
    }
}
