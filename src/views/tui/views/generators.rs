//! The generators, and one product of their powers drawn on the model's arrays.

use std::sync::Arc;

use itertools::Itertools;
use num_traits::ToPrimitive;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span as Text};

use super::picture::{Picture, draw_map};
use super::{Reply, View, matches, paint, take_list};
use crate::base::Span;
use crate::base::words::{counted, number};
use crate::views::tui::content::{Content, Element, Values, Word};
use crate::views::tui::input::{Hint, Input, Motion};
use crate::views::tui::task::Later;
use crate::views::tui::theme::FAINT;
use crate::views::tui::widgets::text::{heading, say};
use crate::views::tui::widgets::{Board, List};

#[derive(Default)]
pub(super) struct Generators {
    list: List,
    board: Board,
    /// The selected generator is applied once, and then this many times more.
    repeats: i64,
    /// What is applied before it.
    held: Word,
    element: Later<Element>,
    is_placed: bool,
    /// `None` leaves the choice to each element.
    by_value: Option<bool>,
    /// `Some` while the cycles are listed in place of the grids.
    cycles: Option<List>,
    /// `Some` while a solution is shown, with how many were skipped.
    skipped: Option<usize>,
    solution: Later<Result<Values, String>>,
    image: Option<Values>,
}

fn written(word: &Word) -> String {
    let factor = |&(generator, exponent): &(usize, i64)| match exponent {
        1 => format!("g{}", generator + 1),
        _ => format!("g{}^{exponent}", generator + 1),
    };
    word.iter().map(factor).join(" then ")
}

/// The name and the title of a generator or a map.
fn entry(content: &Content, at: usize) -> (String, String) {
    match at.checked_sub(content.titles.len()) {
        None => (format!("g{}", at + 1), content.titles[at].clone()),
        Some(map) => {
            (format!("m{}", map + 1), format!("{}, …", content.formulas[map][0].replace('`', "")))
        }
    }
}

impl Generators {
    fn word(&self) -> Word {
        let own = self.list.selected().map(|generator| (generator, self.repeats + 1));
        self.held.iter().copied().chain(own).collect()
    }

    /// The mirrors and shifts come after the generators.
    fn selected_map(&self, content: &Content) -> Option<usize> {
        self.list.selected()?.checked_sub(content.titles.len())
    }

    fn change(&mut self, repeats: i64) {
        (self.repeats, self.element, self.image) = (repeats, Later::Unasked, None);
        self.is_placed = false;
    }

    /// The powers of one generator go round, through the identity.
    fn step_power(&mut self, content: &Content, by: i64) {
        let generator = content.instance().zip(self.list.selected());
        let order = generator.and_then(|(instance, at)| instance.generator_order(at).to_i64());
        let exponent = self.repeats + 1 + by;
        self.change(order.map_or(exponent, |order| exponent.rem_euclid(order)) - 1);
    }

    fn show_solution(&mut self, skipped: Option<usize>) {
        (self.skipped, self.solution, self.image) = (skipped, Later::Unasked, None);
    }

    fn key(&mut self, content: &Content, input: Input) -> Reply {
        match input {
            Input::Move(Motion::Right | Motion::Left)
            | Input::Char('+' | '-' | 'c' | 'y' | 'v')
                if self.selected_map(content).is_some() =>
            {
                return Reply::Refuse(
                    "This one computes new values, so it has no cycles.".to_owned(),
                );
            }
            Input::Move(Motion::Right) | Input::Char('+') => self.step_power(content, 1),
            Input::Move(Motion::Left) | Input::Char('-') => self.step_power(content, -1),
            Input::Char('c') => {
                self.held = self.word();
                self.change(0);
            }
            Input::Back if !self.held.is_empty() => {
                self.held.clear();
                self.change(0);
            }
            Input::Char('y') => self.cycles = self.cycles.is_none().then(List::default),
            Input::Back if self.cycles.is_some() => self.cycles = None,
            Input::Char('v') if content.value_axes.iter().all(Option::is_none) => {
                return Reply::Refuse("No symmetry of this model changes a value.".to_owned());
            }
            Input::Char('v') => {
                (self.by_value, self.is_placed) = (Some(!self.board.is_by_value()), false);
            }
            Input::Char('s') => self.show_solution(self.skipped.is_none().then_some(0)),
            Input::Char('n') => self.show_solution(Some(self.skipped.map_or(0, |it| it + 1))),
            _ if self.list.handle(input) => self.change(0),
            _ => return Reply::Ignored,
        }
        Reply::Done
    }

    fn draw_element(&mut self, buffer: &mut Buffer, mut area: Rect, content: &Content) {
        if let Some(at) = self.selected_map(content) {
            heading(buffer, &mut area, &format!("m{}, which computes new values", at + 1));
            let solution =
                self.solution.get().and_then(|it| it.as_ref().ok()).zip(self.image.as_ref());
            return draw_map(
                buffer,
                area,
                (content, &mut self.board),
                &content.formulas[at],
                solution,
            );
        }
        let word = written(&self.word());
        let Some((instance, element)) = content.instance().zip(self.element.get()) else {
            heading(buffer, &mut area, &word);
            return say(buffer, &mut area, self.element.placeholder());
        };
        let is_listed = self.held.is_empty() && self.repeats == 0;
        let title = if is_listed {
            format!(" ({})", element.classification())
        } else {
            format!(": {}", element.title)
        };
        heading(buffer, &mut area, &format!("{word}, of order {}{title}", number(&element.order)));
        let solution = match (self.skipped, self.solution.get()) {
            (None, _) => None,
            (_, Some(Ok(solution))) => Some(solution),
            (_, other) => {
                let why = other.and_then(|it| it.as_ref().err()).map(|why| format!("`s`: {why}."));
                say(buffer, &mut area, why.as_deref().unwrap_or(self.solution.placeholder()));
                None
            }
        };
        let picture =
            Picture { content, instance, element, solution: solution.zip(self.image.as_ref()) };
        match &mut self.cycles {
            Some(list) => picture.draw_cycles(buffer, area, list, self.board.has_focus),
            None => picture.draw(buffer, area, &mut self.board),
        }
    }
}

impl View for Generators {
    fn name(&self) -> &'static str {
        "Generators"
    }

    fn about(&self) -> &'static [&'static str] {
        &[
            "Every symmetry is a product of these. A letter names a cycle: what",
            "is at a1 moves to the place of a2. · stays, and ~ changes its values.",
        ]
    }

    fn hints(&self) -> Vec<Hint> {
        let solution = match self.skipped {
            None => vec![("s", "solution")],
            Some(_) => vec![("n", "next solution"), ("s", "hide it")],
        };
        let first = match (self.board.has_focus, self.held.is_empty()) {
            (true, _) => vec![("←↑↓→", "move"), ("Esc", "to the list"), ("+ -", "power")],
            (false, true) => vec![("←→", "power"), ("c", "compose")],
            (false, false) => {
                vec![("↑↓", "then which"), ("c", "and another"), ("Esc", "start over")]
            }
        };
        let cycles = ("y", if self.cycles.is_some() { "grids" } else { "cycles" });
        let values = ("v", if self.board.is_by_value() { "by variable" } else { "by value" });
        let enter = (!self.board.has_focus).then_some(("Enter", "explore"));
        [first, solution, vec![cycles, values], enter.into_iter().collect()].concat()
    }

    fn load(&mut self, content: &Content) {
        self.list.resize(content.titles.len() + content.formulas.len());
        self.board.load(content);
        self.held.clear();
        self.change(0);
        self.show_solution(self.skipped.map(|_| 0));
    }

    fn advance(&mut self, content: &Arc<Content>) -> bool {
        let (Some(instance), Some(_)) = (content.instance(), self.list.selected()) else {
            return false;
        };
        let mut is_busy = self.skipped.is_some_and(|skipped| {
            self.solution
                .want_of_instance(content, move |it, stop| Values::solution(it, skipped, stop))
        });
        if let Some(map) = self.selected_map(content) {
            if let (None, Some(Ok(solution))) = (&self.image, self.solution.get()) {
                self.image = solution.mapped(instance, map);
                self.board.set_by_value(content, false);
            }
            return is_busy;
        }
        let word = self.word();
        is_busy |=
            self.element.want_of_instance(content, move |it, stop| Element::new(it, &word, stop));
        let Some(element) = self.element.get() else { return is_busy };
        if !std::mem::replace(&mut self.is_placed, true) {
            let by_value = self.by_value.unwrap_or_else(|| element.reads_best_by_value(instance));
            self.board.set_by_value(content, by_value || element.variables.is_none());
            if !self.board.has_focus
                && let Some(first) = element.first_variable(instance)
            {
                self.board.show(content, first);
            }
        }
        if let (None, Some(Ok(solution))) = (&self.image, self.solution.get()) {
            self.image = Some(element.image_of(instance, solution));
        }
        is_busy
    }

    fn cancel(&mut self) {
        self.element.cancel();
        self.solution.cancel();
    }

    fn handle(&mut self, content: &Content, input: Input) -> Reply {
        let is_taken = match &mut self.cycles {
            Some(list)
                if list.is_under(input)
                    || self.board.has_focus && matches!(input, Input::Move(_)) =>
            {
                list.handle(input);
                self.board.has_focus = true;
                true
            }
            _ => self.board.handle(content, input),
        };
        if is_taken { Reply::Done } else { self.key(content, input) }
    }

    fn search(&mut self, content: &Content, query: &str) {
        let Some(instance) = content.instance() else { return };
        let variable = if query.contains('[') { instance.variable_named(query) } else { None };
        let before = self.list.selected();
        self.list.search(query, |at| {
            let (name, title) = entry(content, at);
            matches(&format!("{name} {title}"), query)
                || variable.is_some_and(|it| at < content.titles.len() && instance.affects(at, it))
        });
        if self.list.selected() != before {
            self.change(0);
        }
    }

    fn place(&self, content: &Content) -> Option<Span> {
        paint::declaration(content, &self.board)
    }

    fn draw(&mut self, buffer: &mut Buffer, mut area: Rect, content: &Content) {
        let (count, shown) = (content.titles.len() + content.formulas.len(), self.list.shown());
        if count == 0 {
            heading(buffer, &mut area, "No generators");
            return say(buffer, &mut area, "No symmetry was found. `1` shows any near misses.");
        }
        let mut list = take_list(&mut area, count);
        let part =
            if shown < count { format!("{} of ", number(&shown.into())) } else { String::new() };
        heading(buffer, &mut list, &format!("{part}{}", counted(count, "generator")));
        let width = count.to_string().len() + 1;
        self.list.draw(buffer, list, !self.board.has_focus, |at, _| {
            let (name, title) = entry(content, at);
            vec![Line::from_iter([
                Text::styled(format!("{name:<width$}  "), FAINT),
                Text::raw(title),
            ])]
        });
        if shown > 0 {
            self.draw_element(buffer, area, content);
        }
    }
}
