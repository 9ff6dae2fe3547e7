//! Where the cells of one array lie: slice below slice, each with its heading.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::views::tui::content::{Axis, Declaration, Notation};

const WIDEST_LABEL: usize = 12;
/// A longer name stands above its array, and not beside it.
const WIDEST_NAME: usize = 6;
const WIDEST_CELL: usize = 24;
/// Only this many members of an enum are measured.
const SAMPLE: usize = 64;

/// An array of one dimension wraps, and each of its rows is a slice of its own.
pub(super) struct Grid<'a> {
    pub array: &'a Declaration,
    /// With the values as one more, if they are drawn.
    pub axes: Vec<&'a Axis>,
    pub len: usize,
    /// The number of rows in one slice.
    pub rows: usize,
    pub columns: usize,
    pub label_width: usize,
    pub cell_width: usize,
    pub has_name_above: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Row {
    Name,
    /// The title of the slice with this number.
    Title(usize),
    Header(usize),
    /// Starting at this cell.
    Cells(usize),
    Gap,
}

pub(super) fn index_text(axis: &Axis, offset: usize) -> String {
    axis.notation.show(axis.index(offset))
}

fn index_width(axis: &Axis) -> usize {
    let sample = (0..axis.len.min(SAMPLE)).chain(axis.len.checked_sub(1));
    sample.map(|offset| index_text(axis, offset).width()).max().unwrap_or(0)
}

impl<'a> Grid<'a> {
    /// `content` is the width of the widest cell, and `room` that of the pane.
    pub fn new(
        array: &'a Declaration,
        values: Option<&'a Axis>,
        content: usize,
        room: usize,
    ) -> Self {
        let axes: Vec<&Axis> = array.axes.iter().chain(values).collect();
        let name = array.name.width() + array.field.width();
        let has_name_above = matches!(axes.len(), 1 | 2) && name > WIDEST_NAME;
        let name = if has_name_above { 0 } else { name };
        let label_width = match axes[..] {
            [] => name.clamp(WIDEST_NAME, 2 * WIDEST_LABEL),
            [_] => name,
            [rows, _] => name.max(index_width(rows).min(WIDEST_LABEL)),
            [.., rows, _] => index_width(rows).min(WIDEST_LABEL),
        };
        let room = room.saturating_sub(label_width + 1);
        // Names of columns are cut short to fit the pane, and numbers never are.
        let header = axes.last().map_or(0, |axis| match axis.notation {
            Notation::Int => index_width(axis),
            _ if axes.len() == 1 => index_width(axis).min(WIDEST_LABEL),
            _ => index_width(axis).min((room / axis.len.max(1)).clamp(5, WIDEST_LABEL) - 1),
        });
        let cell_width = content.max(header).clamp(1, WIDEST_CELL) + 1;
        let (rows, columns) = match axes[..] {
            [] => (1, 1),
            [only] => (1, only.len.min(room / cell_width)),
            [.., rows, columns] => (rows.len, columns.len),
        };
        let len = axes.iter().map(|axis| axis.len).product();
        Grid {
            array,
            axes,
            len,
            rows: rows.max(1),
            columns: columns.max(1),
            label_width,
            cell_width,
            has_name_above,
        }
    }

    pub fn slice_len(&self) -> usize {
        self.rows * self.columns
    }

    /// The lines of a slice above its cells.
    fn lead(&self) -> usize {
        [0, 1, 1].get(self.axes.len()).copied().unwrap_or(2)
    }

    fn slice_height(&self) -> usize {
        self.lead() + self.rows + usize::from(self.axes.len() > 1)
    }

    fn slice_start(&self, slice: usize) -> usize {
        usize::from(self.has_name_above) + slice * self.slice_height()
    }

    /// With the gap below it.
    pub fn height(&self) -> usize {
        match self.len.div_ceil(self.slice_len()) {
            0 => 0,
            slices => self.slice_start(slices) + usize::from(self.axes.len() == 1),
        }
    }

    /// The lines of the slice that holds `cell`, without the gap below it.
    pub fn slice_lines(&self, cell: usize) -> Range<usize> {
        let start = self.slice_start(cell / self.slice_len());
        let first = if cell < self.slice_len() { 0 } else { start };
        first..start + self.lead() + self.rows
    }

    pub fn line_of(&self, cell: usize) -> usize {
        self.slice_start(cell / self.slice_len())
            + self.lead()
            + cell % self.slice_len() / self.columns
    }

    pub fn row(&self, line: usize) -> Row {
        let Some(line) = line.checked_sub(self.slice_start(0)) else { return Row::Name };
        let (slice, within) = (line / self.slice_height(), line % self.slice_height());
        let first = slice * self.slice_len();
        match within.checked_sub(self.lead()) {
            _ if first >= self.len => Row::Gap,
            None if within + 1 < self.lead() => Row::Title(slice),
            None => Row::Header(slice),
            Some(row) if row < self.rows => Row::Cells(first + row * self.columns),
            Some(_) => Row::Gap,
        }
    }

    /// What heads the array when its start has scrolled away, and the line at the top is `line`.
    pub fn sticky_rows(&self, line: usize) -> Vec<Row> {
        let (slice, has_lost_header) = match self.row(line) {
            Row::Header(slice) => (slice, false),
            Row::Cells(cell) if !self.axes.is_empty() => (cell / self.slice_len(), true),
            _ => return Vec::new(),
        };
        let name = self.has_name_above.then_some(Row::Name);
        let title = (self.axes.len() > 2).then_some(Row::Title(slice));
        name.or(title).into_iter().chain(has_lost_header.then_some(Row::Header(slice))).collect()
    }

    pub fn name(&self) -> String {
        format!("{}{}", self.array.name, self.array.field)
    }

    /// `x[2,..,..]`.
    pub fn title(&self, mut slice: usize) -> String {
        let mut indices = vec!["..".to_owned(); self.array.axes.len()];
        for (index, axis) in indices.iter_mut().zip(&self.axes[..self.axes.len() - 2]).rev() {
            (*index, slice) = (index_text(axis, slice % axis.len), slice / axis.len);
        }
        self.array.cell(indices, ",")
    }

    /// What stands to the left of the row that starts at `cell`.
    pub fn label(&self, cell: usize) -> String {
        match self.axes[..] {
            [_] if self.has_name_above => String::new(),
            [] | [_] => self.name(),
            [.., rows, _] => index_text(rows, cell / self.columns % self.rows),
        }
    }
}
