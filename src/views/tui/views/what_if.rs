//! The group with some variables fixed, and why two variables are or are not interchangeable.

use std::sync::Arc;

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span as Text};
use unicode_width::UnicodeWidthStr;

use super::{Reply, View, paint};
use crate::analysis::{Explanation, Instance, Relation};
use crate::base::Span;
use crate::views::tui::content::{Content, Fixing, VarId};
use crate::views::tui::input::{Hint, Input};
use crate::views::tui::task::Later;
use crate::views::tui::theme::{ACCENT, BAD, FAINT, GOOD, MARKED, PLAIN, STRONG, WARNING};
use crate::views::tui::widgets::source::{self, address};
use crate::views::tui::widgets::text::{
    fitted, heading, prose, put_lines, take_bottom, take_left, wrapped,
};
use crate::views::tui::widgets::{Board, Cell};

const MOST_STEPS_SHOWN: usize = 5;
/// So many cells of an array are looked at for the widest fixed value.
const SAMPLE: usize = 1_000;

#[derive(Default)]
pub(super) struct WhatIf {
    board: Board,
    steps: Vec<Step>,
    /// At most two, by name, so that they outlive an edit of the model.
    marks: Vec<String>,
    explanation: Later<Result<Explanation, String>>,
}

/// One fixed variable, and the analysis with it and those before it.
struct Step {
    fixing: Fixing,
    outcome: Later<Result<Arc<Content>, String>>,
}

impl WhatIf {
    /// With all the steps taken; `None` until that is known.
    fn projected(&self) -> Option<&Arc<Content>> {
        self.steps.last()?.outcome.get()?.as_ref().ok()
    }

    /// The latest that is known. It has the same variables as `content`.
    fn shown<'a>(steps: &'a [Step], content: &'a Content) -> &'a Content {
        let known = steps.iter().rev().find_map(|step| step.outcome.get()?.as_ref().ok());
        known.map_or(content, |it| it)
    }

    fn cursor<'a>(&'a self, content: &'a Content) -> Option<(&'a Instance, VarId)> {
        Some((
            WhatIf::shown(&self.steps, content).instance()?,
            self.board.selected(content).variable,
        ))
    }

    fn mark(&mut self, name: String) {
        if self.marks.contains(&name) {
            self.marks.retain(|mark| *mark != name);
        } else {
            self.marks.truncate(1);
            self.marks.push(name);
        }
        self.explanation.forget();
    }

    fn history(&self, content: &Content, width: u16) -> Vec<Line<'static>> {
        let row = |what: &str, order: String, style| {
            wrapped(Text::raw(" "), prose(&format!("`{what}` {order}"), style), width)
        };
        let steps = self.steps.iter().skip(self.steps.len().saturating_sub(MOST_STEPS_SHOWN));
        let steps = steps.flat_map(|Step { fixing, outcome }| {
            let (order, style) = match outcome.get() {
                Some(Ok(content)) => (content.order_in_words().unwrap_or_default(), PLAIN),
                Some(Err(why)) => (why.clone(), BAD),
                None => ("…".to_owned(), FAINT),
            };
            row(&format!("+ {} = {}:", fixing.variable, fixing.value), order, style)
        });
        let first = row("as written:", content.order_in_words().unwrap_or_default(), PLAIN);
        first.into_iter().chain(steps).collect()
    }

    fn draw_group(&self, buffer: &mut Buffer, mut area: Rect, content: &Content) {
        heading(buffer, &mut area, "The group");
        let width = area.width;
        put_lines(
            buffer,
            &mut area,
            self.history(content, width).into_iter().chain([Line::default()]),
        );
        let findings = WhatIf::shown(&self.steps, content).analysis.findings().iter();
        let sentences = findings.flat_map(|it| {
            wrapped(Text::styled(" ● ", ACCENT), prose(&it.sentence(), PLAIN), width)
        });
        put_lines(buffer, &mut area, sentences);
    }

    fn explanation_lines(&self, content: &Content, width: u16) -> Vec<Line<'static>> {
        let line =
            |mark, style, text: &str| wrapped(Text::styled(mark, style), prose(text, PLAIN), width);
        let explanation = match (&self.marks[..], self.explanation.get()) {
            ([first], _) => {
                return line(
                    " ",
                    PLAIN,
                    &format!("`m` on another cell compares it with `{first}`."),
                );
            }
            (_, None) => return line(" ", PLAIN, self.explanation.placeholder()),
            (_, Some(Err(why))) => return line(" ✗ ", BAD, why),
            (_, Some(Ok(explanation))) => explanation,
        };
        let mut lines = match explanation.relation {
            Relation::Apart => line(" ≠ ", WARNING, &explanation.sentence),
            _ => line(" ↔ ", GOOD, &explanation.sentence),
        };
        let cycles = explanation
            .cycles
            .iter()
            .map(|it| Line::styled(format!("   {}", fitted(it, width.into())), FAINT));
        lines.extend(cycles);
        for (&span, place) in explanation.spans.iter().zip(&explanation.places).take(3) {
            let address = address(&content.analysis.source, span);
            lines.extend(line("   ", PLAIN, &format!("{address}: {}", place.message)));
        }
        lines
    }

    /// The first place that tells the marked cells apart.
    fn culprit(&self) -> Option<Span> {
        self.explanation.get()?.as_ref().ok()?.spans.first().copied()
    }

    fn draw_explanation(&self, buffer: &mut Buffer, area: &mut Rect, content: &Content) {
        let (lines, half) =
            (self.explanation_lines(content, area.width), usize::from(area.height) / 2);
        let spare = half.saturating_sub(lines.len() + 1).min(8);
        if spare >= 2
            && let Some(place) = self.culprit()
        {
            source::draw(buffer, take_bottom(area, spare), content, place);
        }
        let mut pane = take_bottom(area, half.min(lines.len() + 1));
        heading(buffer, &mut pane, &self.marks.join(" and "));
        put_lines(buffer, &mut pane, lines);
    }

    fn draw_board(&mut self, buffer: &mut Buffer, mut area: Rect, content: &Content) {
        let shown = WhatIf::shown(&self.steps, content);
        let Some(instance) = shown.instance() else { return };
        let (model, orbits) = (&instance.model, &shown.variable_orbits);
        let cursor = self.board.selected(content).variable;
        heading(
            buffer,
            &mut area,
            &format!("{}: {}", model.name(cursor), instance.domain_in_words(cursor)),
        );
        let fixed = |variable: VarId| {
            let value = if model.terms.is_fixed(variable) {
                model.terms.domain(variable).only()
            } else {
                None
            };
            let chosen =
                || self.steps.iter().find(|step| step.fixing.variable == model.name(variable));
            let value = value.map(|value| model.declaration_of(variable).values.show(value));
            value.or_else(|| Some(chosen()?.fixing.value.clone())).map(|value| format!("={value}"))
        };
        let paint = |Cell { variable, .. }| {
            let class = || orbits.of(variable.0).map_or_else(paint::untouched, paint::class);
            let own = fixed(variable).map_or_else(class, |value| Text::styled(value, STRONG));
            match self.marks.contains(&model.name(variable)) {
                true => Text::styled(format!("*{}", own.content), own.style.patch(MARKED)),
                false => own,
            }
        };
        let width = |array: usize| {
            let values = model.declarations[array].variables().take(SAMPLE).filter_map(fixed);
            let chosen = self.steps.iter().map(|step| step.fixing.value.width() + 1);
            let widest = values
                .map(|it| it.width())
                .chain(chosen)
                .fold(paint::class_width(orbits), usize::max);
            widest + 1
        };
        self.board.has_focus = true;
        self.board.draw(buffer, content, &[(paint::inset(area), &paint)], &width);
    }
}

impl View for WhatIf {
    fn name(&self) -> &'static str {
        "What if"
    }

    fn about(&self) -> &'static [&'static str] {
        &[
            "Fix variables, and see which symmetries are left; no file is changed.",
            "Letters are orbits of variables, =3 is a fixed value, and * a mark.",
        ]
    }

    fn hints(&self) -> Vec<Hint> {
        let undo = (!self.steps.is_empty()).then_some(("u", "unfix"));
        let clear = (!self.marks.is_empty()).then_some(("Esc", "unmark"));
        let always = [("f", "fix a value"), ("m", "mark two to compare")];
        always.into_iter().chain(undo).chain(clear).chain([("←↑↓→", "move")]).collect()
    }

    fn load(&mut self, content: &Content) {
        self.board.load(content);
        let exists =
            |name: &String| content.instance().is_some_and(|it| it.variable_named(name).is_some());
        self.marks.retain(exists);
        self.steps.retain(|step| exists(&step.fixing.variable));
        self.steps.iter_mut().for_each(|step| step.outcome.forget());
        self.explanation.forget();
    }

    fn advance(&mut self, content: &Arc<Content>) -> bool {
        for at in (0..self.steps.len()).rev().take(MOST_STEPS_SHOWN) {
            let fixings = self.steps[..=at].iter().map(|step| step.fixing.clone()).collect_vec();
            let project = move |it: &Content, stop: &_| it.projected(&fixings, stop).map(Arc::new);
            if self.steps[at].outcome.want(content, project) {
                return true;
            }
        }
        let Ok([a, b]) = <[String; 2]>::try_from(self.marks.clone()) else { return false };
        let subject = self.projected().unwrap_or(content).clone();
        let written = content.clone();
        self.explanation.want(&subject, move |it, stop| it.explanation(&written, [&a, &b], stop))
    }

    fn cancel(&mut self) {
        self.steps.iter_mut().for_each(|step| step.outcome.cancel());
        self.explanation.cancel();
    }

    fn handle(&mut self, content: &Content, input: Input) -> Reply {
        let Some((instance, variable)) = self.cursor(content) else { return Reply::Ignored };
        let name = instance.model.name(variable);
        match input {
            Input::Char('f') | Input::Enter if instance.model.terms.is_fixed(variable) => {
                return Reply::Refuse(format!("`{name}` has only one value left."));
            }
            Input::Char('f') | Input::Enter => {
                let label = format!("Fix {name} to ({}):", instance.domain_in_words(variable));
                return Reply::Ask { label, text: String::new() };
            }
            Input::Char('u') if self.steps.pop().is_some() => self.explanation.forget(),
            Input::Char('m' | ' ') => self.mark(name),
            Input::Back if !self.marks.is_empty() => {
                self.marks.clear();
                self.explanation.forget();
            }
            Input::Back => return Reply::Ignored,
            _ => {
                self.board.has_focus = true;
                return Reply::done_if(self.board.handle(content, input));
            }
        }
        Reply::Done
    }

    fn answer(&mut self, content: &Content, text: &str) -> Result<(), String> {
        let Some((instance, variable)) = self.cursor(content) else { return Ok(()) };
        let fixing = instance.fixing(variable, text)?;
        self.steps.push(Step { fixing, outcome: Later::Unasked });
        self.explanation.forget();
        Ok(())
    }

    fn search(&mut self, content: &Content, query: &str) {
        if let Some(variable) = content.instance().and_then(|it| it.variable_named(query)) {
            self.board.show(content, variable);
        }
    }

    fn place(&self, content: &Content) -> Option<Span> {
        self.culprit().or_else(|| paint::declaration(content, &self.board))
    }

    fn draw(&mut self, buffer: &mut Buffer, mut area: Rect, content: &Content) {
        if !self.marks.is_empty() {
            self.draw_explanation(buffer, &mut area, content);
        }
        let columns = area.width * 11 / 20;
        self.draw_board(buffer, take_left(&mut area, columns), content);
        self.draw_group(buffer, area, content);
    }
}
