//! What the cells of a grid show. Each colour comes with a letter, which stands in for it.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::analysis::Instance;
use crate::base::Span as Place;
use crate::base::words::number;
use crate::views::tui::content::{Content, OrbitList, Point, Values};
use crate::views::tui::theme::{FAINT, PLAIN, STRONG, letters, of_class};
use crate::views::tui::widgets::text::{heading, take_left};
use crate::views::tui::widgets::{Board, Cell};

pub(super) fn untouched() -> Span<'static> {
    Span::styled("·", FAINT)
}

pub(super) fn class(number: usize) -> Span<'static> {
    Span::styled(letters(number), of_class(number))
}

/// The width of the widest orbit mark.
pub(super) fn class_width(classes: &OrbitList) -> usize {
    letters(classes.list.len().saturating_sub(1)).len()
}

/// One class in a list, as its mark, its size and its members.
pub(super) fn class_line(classes: &OrbitList, at: usize) -> Line<'static> {
    let (orbit, padding) = (&classes.list[at], class_width(classes) - letters(at).len());
    let size =
        Span::styled(format!("{} {:>4}  ", " ".repeat(padding), number(&orbit.size.into())), FAINT);
    Line::from_iter([class(at), size, Span::raw(orbit.text.clone())])
}

/// The point of the layout that a cell stands for; `None` for a value outside the domain.
pub(super) fn point(instance: &Instance, cell: Cell) -> Option<Point> {
    let (layout, variable) = (&instance.symmetries.layout, cell.variable.index());
    match cell.value {
        Some(value) if layout.slots()[variable].is_split => layout.literal(variable, value),
        Some(value) if !layout.slots()[variable].domain.contains(value) => None,
        _ => layout.points(variable).next(),
    }
}

/// A variable's value, or whether it has the value of the cell.
pub(super) fn value(instance: &Instance, values: &Values, cell: Cell) -> Span<'static> {
    match cell.value {
        None => Span::styled(values.show(instance, cell.variable), PLAIN),
        Some(value) if values.all[cell.variable.index()].contains(value) => {
            Span::styled("●", STRONG)
        }
        Some(_) => untouched(),
    }
}

pub(super) fn value_width(
    content: &Content,
    values: &Values,
    by_value: bool,
    array: usize,
) -> usize {
    if by_value && content.value_axes[array].is_some() { 1 } else { values.widths[array] }
}

pub(super) fn cell_name(instance: &Instance, cell: Cell) -> String {
    let model = &instance.model;
    cell.value.map_or_else(|| model.name(cell.variable), |it| model.literal_name(cell.variable, it))
}

/// The declaration of the variable under the cursor.
pub(super) fn declaration(content: &Content, board: &Board) -> Option<Place> {
    Some(content.instance()?.model.declaration_of(board.selected(content).variable).span)
}

/// The two halves of `area`, below their titles.
pub(super) fn side_by_side(buffer: &mut Buffer, mut area: Rect, titles: [&str; 2]) -> [Rect; 2] {
    let half = area.width / 2;
    let mut halves = [take_left(&mut area, half), area];
    halves.iter_mut().zip(titles).for_each(|(half, title)| heading(buffer, half, title));
    halves.map(inset)
}

/// Leaves a margin on the left.
pub(super) fn inset(mut area: Rect) -> Rect {
    take_left(&mut area, 0);
    area
}
