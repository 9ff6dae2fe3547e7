//! The model's arrays as grids, one below the other, with a cursor on one cell.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use rustc_hash::FxHashMap;

use super::grid::{Grid, Row, index_text};
use super::text::{put, right_aligned};
use crate::views::tui::content::{Axis, Content, Declaration, VarId};
use crate::views::tui::input::{Input, Motion};
use crate::views::tui::theme::{CURSOR, FAINT, STRONG};

/// A variable, with one of its values where those are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::views::tui) struct Cell {
    pub variable: VarId,
    pub value: Option<i64>,
}

/// A place on the screen, and what each cell shows there.
pub(in crate::views::tui) type Pane<'a> = (Rect, &'a dyn Fn(Cell) -> Span<'static>);

/// An array, and a cell or a line of it.
type Spot = (usize, usize);

#[derive(Default)]
pub(in crate::views::tui) struct Board {
    pub has_focus: bool,
    /// Whether each value has a cell of its own, in the arrays where symmetries change values.
    by_value: bool,
    cursor: Spot,
    top: Spot,
    left: usize,
    /// The cursor was put somewhere, and its slice should be seen from the start.
    has_jumped: bool,
    /// The rest describes the last frame, which is what keys and clicks refer to.
    areas: Vec<Rect>,
    widths: FxHashMap<usize, usize>,
    cells: Vec<(Rect, Spot)>,
}

fn arrays(content: &Content) -> &[Declaration] {
    content.instance().map_or(&[], |instance| &instance.model.declarations)
}

impl Board {
    fn values<'a>(&self, content: &'a Content, array: usize) -> Option<&'a Axis> {
        if self.by_value { content.value_axes[array].as_ref() } else { None }
    }

    fn grid<'a>(&self, content: &'a Content, array: usize) -> Grid<'a> {
        let widest = self.widths.get(&array).copied().unwrap_or(1);
        let room = self.areas.iter().map(|area| area.width.into()).min().unwrap_or(40);
        Grid::new(&arrays(content)[array], self.values(content, array), widest, room)
    }

    fn cell(&self, content: &Content, (array, cell): Spot) -> Cell {
        let values = self.values(content, array);
        let count = values.map_or(1, |axis| axis.len);
        let variable = VarId(arrays(content)[array].first.0 + (cell / count) as u32);
        Cell { variable, value: values.map(|axis| axis.index(cell % count)) }
    }

    pub fn selected(&self, content: &Content) -> Cell {
        self.cell(content, self.cursor)
    }

    /// Puts the cursor on a variable.
    pub fn show(&mut self, content: &Content, variable: VarId) {
        let Some(instance) = content.instance() else { return };
        let array = instance.model.declaration_index(variable);
        let count = self.values(content, array).map_or(1, |axis| axis.len);
        self.cursor = (array, (variable.index() - arrays(content)[array].first.index()) * count);
        self.has_jumped = true;
    }

    pub fn is_by_value(&self) -> bool {
        self.by_value
    }

    pub fn set_by_value(&mut self, content: &Content, by_value: bool) {
        if by_value != self.by_value {
            let variable = self.selected(content).variable;
            (self.by_value, self.top) = (by_value, (0, 0));
            self.show(content, variable);
        }
    }

    /// Keeps the cursor's place in a new version of the model, if it has one there.
    pub fn load(&mut self, content: &Content) {
        let (array, cell) = self.cursor;
        if array >= arrays(content).len() || cell >= self.grid(content, array).len {
            self.show(content, VarId(0));
        }
        self.cells.clear();
        self.top = self.top.min((self.cursor.0, 0));
    }

    pub fn is_under(&self, input: Input) -> bool {
        input.position().is_some_and(|at| self.areas.iter().any(|area| area.contains(at)))
    }

    /// Takes the focus on Enter or a click, and gives it up on Esc or a click elsewhere. Says
    /// whether the input was for the board.
    pub fn handle(&mut self, content: &Content, input: Input) -> bool {
        match input {
            Input::Enter if !self.has_focus => self.has_focus = true,
            Input::Back | Input::Enter if self.has_focus => self.has_focus = false,
            Input::Click(at) => {
                self.has_focus = self.is_under(input);
                let hit = self.cells.iter().find(|(area, _)| area.contains(at));
                self.cursor = hit.map_or(self.cursor, |hit| hit.1);
                return self.has_focus;
            }
            Input::Wheel(_, motion) if self.is_under(input) => {
                self.has_focus = true;
                self.go(content, motion);
            }
            Input::Move(motion) if self.has_focus => self.go(content, motion),
            Input::Char(key @ ('[' | ']')) => {
                let size = self.grid(content, self.cursor.0).slice_len();
                self.step(content, size, key == ']');
                self.has_jumped = true;
            }
            _ => return false,
        }
        true
    }

    fn go(&mut self, content: &Content, motion: Motion) {
        let Grid { columns, len, .. } = self.grid(content, self.cursor.0);
        let (cell, page) =
            (self.cursor.1, self.areas.first().map_or(1, |area| area.height / 2 + 1));
        match motion {
            Motion::Left if cell % columns > 0 => self.cursor.1 -= 1,
            Motion::Right if cell % columns + 1 < columns && cell + 1 < len => self.cursor.1 += 1,
            Motion::Left | Motion::Right => {}
            Motion::Up | Motion::Down => self.step(content, columns, motion == Motion::Down),
            Motion::PageUp => (0..page).for_each(|_| self.go(content, Motion::Up)),
            Motion::PageDown => (0..page).for_each(|_| self.go(content, Motion::Down)),
            Motion::Home => self.show(content, VarId(0)),
            Motion::End => {
                let end = arrays(content).last().map_or(1, |last| last.ids().end);
                self.show(content, VarId(end - 1));
            }
        }
    }

    /// Goes `size` cells on or back, or else to the next array.
    fn step(&mut self, content: &Content, size: usize, is_forward: bool) {
        let ((array, cell), all) = (self.cursor, arrays(content));
        let last = self.grid(content, array).len - 1;
        let has_cells = |&other: &usize| all[other].len() > 0;
        let next = match is_forward {
            true if cell / size < last / size => Some((array, last.min(cell + size))),
            true => (array + 1..all.len()).find(has_cells).map(|next| (next, 0)),
            false if cell >= size => Some((array, cell - size)),
            false => (0..array).rfind(has_cells).map(|previous| {
                let grid = self.grid(content, previous);
                (previous, (grid.len - 1) / grid.columns * grid.columns)
            }),
        };
        self.cursor = next.unwrap_or(self.cursor);
    }

    /// Draws the same cells in each pane. `widest` gives the width of an array's widest cell.
    pub fn draw(
        &mut self,
        buffer: &mut Buffer,
        content: &Content,
        panes: &[Pane],
        widest: &dyn Fn(usize) -> usize,
    ) {
        let height = panes.iter().map(|pane| usize::from(pane.0.height)).min().unwrap_or(0);
        let all = arrays(content);
        let has_cells = |&array: &usize| all[array].len() > 0;
        let before = (0..self.cursor.0).rev().filter(has_cells).take(height);
        let near = before.chain((self.cursor.0..all.len()).filter(has_cells).take(height + 1));
        self.widths = near.map(|array| (array, widest(array))).collect();
        self.areas = panes.iter().map(|pane| pane.0).collect();
        self.cells.clear();
        self.scroll(content, height);
        let mut rows = self.rows_from(content, self.top).take(height + 2).collect::<Vec<_>>();
        let has_more = rows.drain(height.min(rows.len())..).any(|(_, row)| row != Row::Gap);
        for (y, &(array, row)) in (0..).zip(&rows) {
            let grid = self.grid(content, array);
            for &(area, paint) in panes {
                let area = Rect { y: area.y + y, height: 1, ..area };
                self.draw_row(buffer, content, (array, &grid), row, (area, paint));
            }
        }
        if !has_more || height == 0 {
            return;
        }
        for (area, _) in panes {
            let corner = Rect { x: area.right().saturating_sub(1), width: 1, ..*area };
            put(buffer, corner, height - 1, Span::styled("↓", FAINT));
        }
    }

    /// What is drawn when this line is the first, each row with its array.
    fn rows_from(&self, content: &Content, top: Spot) -> impl Iterator<Item = (usize, Row)> {
        (top.0..arrays(content).len()).flat_map(move |array| {
            let (grid, first) = (self.grid(content, array), if array == top.0 { top.1 } else { 0 });
            let lines = first..grid.height();
            let sticky = if first > 0 { grid.sticky_rows(first) } else { Vec::new() };
            sticky.into_iter().chain(lines.map(move |it| grid.row(it))).map(move |row| (array, row))
        })
    }

    /// The earliest first line with which `last` is still in view.
    fn top_above(&self, content: &Content, last: Spot, height: usize) -> Spot {
        let earlier = (0..last.0).rev().flat_map(|array| {
            (0..self.grid(content, array).height()).rev().map(move |line| (array, line))
        });
        let upwards = (0..=last.1).rev().map(|line| (last.0, line)).chain(earlier).enumerate();
        let fits = |&(below, (array, line)): &(usize, Spot)| {
            below + self.grid(content, array).sticky_rows(line).len() < height
        };
        upwards.take(height).filter(fits).last().map_or(last, |it| it.1)
    }

    /// Brings the cursor into view, and after a jump also what follows it.
    fn scroll(&mut self, content: &Content, height: usize) {
        let ((array, cell), has_jumped) = (self.cursor, std::mem::take(&mut self.has_jumped));
        let grid = self.grid(content, array);
        let (line, slice) = (grid.line_of(cell), grid.slice_lines(cell));
        let last = if has_jumped { (slice.end - 1).min(line + height / 2) } else { line };
        let least = self.top_above(content, (array, last), height);
        let is_first_row = cell % grid.slice_len() < grid.columns;
        let most = (array, if is_first_row || has_jumped { slice.start } else { line });
        if has_jumped && !(least..=most).contains(&self.top) {
            self.top = most;
        }
        let mut ends =
            (array..arrays(content).len()).rev().map(|it| (it, self.grid(content, it).height()));
        let end = ends.find_map(|(array, lines)| Some((array, lines.checked_sub(1)?)));
        let most = end.map_or(most, |end| most.min(self.top_above(content, end, height)));
        self.top = self.top.min(most).max(least).min((array, line));

        let (column, count) = (cell % grid.columns, self.fitting(&grid));
        let last = if has_jumped { column + count / 2 } else { column };
        let left = if has_jumped { 0 } else { self.left.min(grid.columns.saturating_sub(count)) };
        self.left = left.min(column).max((last + 1).saturating_sub(count));
    }

    /// How many columns there is room for.
    fn fitting(&self, grid: &Grid) -> usize {
        let room = self.areas.iter().map(|area| usize::from(area.width)).min().unwrap_or(0);
        (room.saturating_sub(grid.label_width + 1) / grid.cell_width).max(1)
    }

    fn draw_row(
        &mut self,
        buffer: &mut Buffer,
        content: &Content,
        (array, grid): (usize, &Grid),
        row: Row,
        (area, paint): Pane,
    ) {
        let count = self.fitting(grid).min(grid.columns);
        let left = self.left.min(grid.columns - count);
        let columns = |first: usize| first + left..grid.len.min(first + left + count);
        let label = |text: &str, style| Span::styled(right_aligned(text, grid.label_width), style);
        let mut line = Line::default();
        match row {
            Row::Gap => return,
            Row::Name => return put(buffer, area, 0, Span::styled(grid.name(), STRONG)),
            Row::Title(slice) => {
                return put(buffer, area, 0, Span::styled(grid.title(slice), STRONG));
            }
            Row::Header(slice) => {
                let (name, axis) = (grid.name(), grid.axes[grid.axes.len() - 1]);
                line.push_span(label(
                    if grid.axes.len() == 2 && !grid.has_name_above { &name } else { "" },
                    STRONG,
                ));
                for cell in columns(slice * grid.slice_len()) {
                    let index =
                        right_aligned(&index_text(axis, cell % axis.len), grid.cell_width - 1);
                    line.push_span(Span::styled(format!(" {index}"), FAINT));
                }
            }
            Row::Cells(first) => {
                line.push_span(label(
                    &grid.label(first),
                    if grid.axes.len() < 2 { STRONG } else { FAINT },
                ));
                for (column, cell) in columns(first).enumerate() {
                    let painted = paint(self.cell(content, (array, cell)));
                    let is_cursor = self.has_focus && (array, cell) == self.cursor;
                    line.extend(cell_spans(painted, grid.cell_width, is_cursor));
                    let x = area.x + (grid.label_width + column * grid.cell_width) as u16;
                    self.cells
                        .push((Rect { x, width: grid.cell_width as u16, ..area }, (array, cell)));
                }
            }
        }
        if left + count < grid.columns {
            line.push_span(Span::styled("…", FAINT));
        }
        put(buffer, area, 0, line);
    }
}

/// A cell with the gap before it, where the cursor has a mark that needs no colour.
fn cell_spans(Span { content, style }: Span, width: usize, is_cursor: bool) -> [Span<'static>; 2] {
    let text = right_aligned(&content, width - 1);
    if !is_cursor {
        return [Span::raw(" "), Span::styled(text, style)];
    }
    let (padding, text) = text.split_at(text.len() - text.trim_start().len());
    [Span::raw(format!("{padding}›")), Span::styled(text.to_owned(), style.patch(CURSOR))]
}
