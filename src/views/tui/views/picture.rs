//! One symmetry as grids before and after, or as its cycles.

use itertools::Itertools;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::paint;
use crate::analysis::Instance;
use crate::views::tui::content::{
    Content, CyclePlace, Cycles, Element, Point, ValueMap, Values, VarId,
};
use crate::views::tui::theme::{ACCENT, FAINT, PLAIN, STRONG, letters, of_class};
use crate::views::tui::widgets::text::{
    heading, prose, put, put_lines, take_bottom, take_left, wrapped,
};
use crate::views::tui::widgets::{Board, Cell, List};

/// From this width on, the value maps stand beside the grids and not above them.
const ROOM_FOR_MAPS: u16 = 100;
const MAPS_WIDTH: u16 = 24;
/// No pane has room for more of one cycle or one map.
const MOST_NAMES: usize = 60;

pub(super) struct Picture<'a> {
    pub content: &'a Content,
    pub instance: &'a Instance,
    pub element: &'a Element,
    /// With its image.
    pub solution: Option<(&'a Values, &'a Values)>,
}

/// Draws a mirror or a shift as its formulas, above a solution and its image.
pub(super) fn draw_map(
    buffer: &mut Buffer,
    mut area: Rect,
    (content, board): (&Content, &mut Board),
    formulas: &[String],
    solution: Option<(&Values, &Values)>,
) {
    let rows = usize::from(if solution.is_some() { area.height / 3 } else { area.height });
    let shown = if formulas.len() > rows { rows.saturating_sub(1) } else { rows };
    let lines = formulas.iter().take(shown).map(|it| prose(&format!(" {it}"), PLAIN));
    let more = (formulas.len() > shown).then(|| Line::styled(" … and so on", FAINT));
    put_lines(buffer, &mut area, lines.chain(more));
    let Some((instance, (before, after))) = content.instance().zip(solution) else { return };
    let [left, right] = paint::side_by_side(buffer, area, ["A solution", "Its image"]);
    let [old, new] = [before, after].map(|values| move |cell| paint::value(instance, values, cell));
    let width = |array: usize| before.widths[array].max(after.widths[array]);
    board.draw(buffer, content, &[(left, &old), (right, &new)], &width);
}

fn place_mark(CyclePlace { cycle, position }: CyclePlace) -> Span<'static> {
    Span::styled(format!("{}{}", letters(cycle), position + 1), of_class(cycle))
}

impl Picture<'_> {
    /// The cycles that a cell belongs with, and its point there.
    fn among(&self, cell: Cell) -> Option<(&Cycles, Point)> {
        match (&self.element.variables, cell.value) {
            (Some(cycles), None) => Some((cycles, cell.variable.0)),
            _ => Some((&self.element.points, paint::point(self.instance, cell)?)),
        }
    }

    fn paint(&self, cell: Cell, is_after: bool) -> Span<'static> {
        let Some((cycles, point)) = self.among(cell) else { return Span::raw("") };
        let place = if is_after { cycles.arrival(point) } else { cycles.place(point) };
        let source = place.map_or(cell.variable, |place| VarId(cycles.point(place)));
        let is_changed = cell.value.is_none() && self.element.changes_values_of(source);
        if let Some((before, after)) = self.solution {
            let shown = paint::value(self.instance, if is_after { after } else { before }, cell);
            return match place {
                _ if shown.style == FAINT => shown,
                Some(place) => shown.style(of_class(place.cycle).patch(STRONG)),
                None if before.all[source.index()] != after.all[source.index()] => {
                    shown.style(ACCENT.patch(STRONG))
                }
                None => shown,
            };
        }
        match (place.map(place_mark), is_changed) {
            (Some(mark), true) => Span::styled(format!("{}~", mark.content), mark.style),
            (Some(mark), false) => mark,
            (None, true) => Span::styled("~", ACCENT),
            (None, false) => paint::untouched(),
        }
    }

    fn width(&self, by_value: bool, array: usize) -> usize {
        if let Some((before, after)) = self.solution {
            let width = |values| paint::value_width(self.content, values, by_value, array);
            return width(before).max(width(after));
        }
        let has_values = by_value && self.content.value_axes[array].is_some();
        let variables = if has_values { None } else { self.element.variables.as_ref() };
        let cycles = variables.unwrap_or(&self.element.points);
        let Some(cycle) = cycles.list.len().checked_sub(1) else { return 1 };
        let has_tilde = !has_values && !self.element.value_maps.is_empty();
        place_mark(CyclePlace { cycle, position: cycles.longest - 1 }).width()
            + usize::from(has_tilde)
    }

    pub fn draw(&self, buffer: &mut Buffer, mut area: Rect, board: &mut Board) {
        let by_value = board.is_by_value();
        if board.has_focus {
            put(buffer, take_bottom(&mut area, 1), 0, self.journey(board.selected(self.content)));
        }
        self.draw_value_maps(buffer, &mut area);
        let (before, after) =
            if self.solution.is_some() { ("A solution", "Its image") } else { ("Before", "After") };
        let before = match by_value {
            true => format!("{before} ({})", self.content.value_legend()),
            false => before.to_owned(),
        };
        let titles = [before.as_str(), after];
        let [left, right] = paint::side_by_side(buffer, area, titles);
        let (before, after) = (|cell| self.paint(cell, false), |cell| self.paint(cell, true));
        let width = |array| self.width(by_value, array);
        board.draw(buffer, self.content, &[(left, &before), (right, &after)], &width);
    }

    /// Where the cell under the cursor goes.
    fn journey(&self, cell: Cell) -> Line<'static> {
        let next = self.among(cell).and_then(|(cycles, point)| {
            let CyclePlace { cycle, position } = cycles.place(point)?;
            let target = cycles.list[cycle][(position + 1) % cycles.list[cycle].len()];
            Some(self.name(std::ptr::eq(cycles, &self.element.points), target))
        });
        let name = paint::cell_name(self.instance, cell);
        let fate = next.map_or_else(|| "stays".to_owned(), |next| format!("goes to `{next}`"));
        prose(&format!(" `{name}` {fate}"), PLAIN)
    }

    fn name(&self, is_point: bool, point: Point) -> String {
        if is_point {
            self.instance.point_name(point)
        } else {
            self.instance.model.name(VarId(point))
        }
    }

    fn value_map(&self, map: &ValueMap, width: u16) -> Vec<Line<'static>> {
        let notation = &self.instance.model.declaration_of(map.variables[0]).values;
        let change =
            |&(from, to): &(i64, i64)| format!("{}→{}", notation.show(from), notation.show(to));
        let more = if map.changes.len() > MOST_NAMES { " …" } else { "" };
        let changes = map.changes.iter().take(MOST_NAMES).map(change).join("  ");
        wrapped(
            Span::styled(" ~ ", ACCENT),
            prose(&format!("`{}`: {changes}{more}", map.owner), PLAIN),
            width,
        )
    }

    fn draw_value_maps(&self, buffer: &mut Buffer, area: &mut Rect) {
        let maps = self.element.value_maps.iter();
        if maps.len() > 0 && area.width >= ROOM_FOR_MAPS {
            let grids = take_left(area, area.width - MAPS_WIDTH - 1);
            let mut beside = std::mem::replace(area, grids);
            heading(buffer, &mut beside, "Values");
            put_lines(buffer, &mut beside, maps.flat_map(|map| self.value_map(map, MAPS_WIDTH)));
        } else {
            let mut lines =
                maps.flat_map(|map| self.value_map(map, area.width)).take(3).collect_vec();
            if lines.len() == 3 {
                lines[2] = Line::styled("   … and more; y lists the cycles", FAINT);
            }
            put_lines(buffer, area, lines);
        }
    }

    /// Draws the cycles of variables if the symmetry changes no value, or else those of literals.
    pub fn draw_cycles(&self, buffer: &mut Buffer, area: Rect, list: &mut List, has_focus: bool) {
        let variables =
            if self.element.value_maps.is_empty() { self.element.variables.as_ref() } else { None };
        let cycles = variables.unwrap_or(&self.element.points);
        list.resize(cycles.list.len());
        list.draw(buffer, area, has_focus, |at, width| {
            let names = cycles.list[at].iter().map(|&point| self.name(variables.is_none(), point));
            let more = if names.len() > MOST_NAMES { " …" } else { "" };
            let text = format!(" ({}{more})", names.take(MOST_NAMES).join(", "));
            wrapped(paint::class(at), Line::from(text), width)
        });
    }
}
