//! A partition of the vertices whose splits can be undone.

use rustc_hash::FxHashMap;

use super::Vertex;

/// Cells count from 0 in the order of their making, so two partitions that were split alike give
/// matching cells the same number.
pub(super) type CellId = u32;

#[derive(Clone, Copy, Debug, Default)]
struct Cell {
    start: u32,
    len: u32,
    /// The cell that this one was split from.
    parent: CellId,
}

/// The members of a cell lie together in one array, in no particular order.
#[derive(Clone, Debug, Default)]
pub(super) struct Partition {
    vertices: Vec<Vertex>,
    positions: Vec<u32>,
    cell_of: Vec<CellId>,
    /// Refinement asks this for every link, so it is kept apart from the cells.
    alone: Vec<bool>,
    cells: Vec<Cell>,
}

impl Partition {
    /// A cell for each colour, with the shown vertices apart from the others.
    pub(super) fn by_colour(colours: &[u32], shown: Vertex) -> Partition {
        let mut cells: Vec<Cell> = Vec::new();
        let mut cell_of = Vec::with_capacity(colours.len());
        let (shown, hidden) = colours.split_at(shown as usize);
        for colours in [shown, hidden] {
            let mut known = FxHashMap::default();
            for run in colours.chunk_by(|a, b| a == b) {
                let cell = *known.entry(run[0]).or_insert_with(|| {
                    cells.push(Cell::default());
                    cells.len() - 1
                });
                cells[cell].len += run.len() as u32;
                cell_of.extend(std::iter::repeat_n(cell as CellId, run.len()));
            }
        }
        let mut end = 0;
        for cell in &mut cells {
            end += cell.len;
            cell.start = end;
        }
        let (mut vertices, mut positions) = (vec![0; colours.len()], vec![0; colours.len()]);
        for (vertex, &cell) in cell_of.iter().enumerate().rev() {
            let start = &mut cells[cell as usize].start;
            *start -= 1;
            vertices[*start as usize] = vertex as Vertex;
            positions[vertex] = *start;
        }
        let alone = cell_of.iter().map(|&cell| cells[cell as usize].len == 1).collect();
        Partition { vertices, positions, cell_of, alone, cells }
    }

    /// Every vertex, cell after cell.
    pub(super) fn vertices(&self) -> &[Vertex] {
        &self.vertices
    }

    pub(super) fn cell_count(&self) -> CellId {
        self.cells.len() as CellId
    }

    pub(super) fn cells(&self) -> std::ops::Range<CellId> {
        0..self.cell_count()
    }

    pub(super) fn is_discrete(&self) -> bool {
        self.cells.len() == self.vertices.len()
    }

    #[inline]
    pub(super) fn cell_of(&self, vertex: Vertex) -> CellId {
        self.cell_of[vertex as usize]
    }

    #[inline]
    pub(super) fn len(&self, cell: CellId) -> usize {
        self.cells[cell as usize].len as usize
    }

    #[inline]
    pub(super) fn members(&self, cell: CellId) -> &[Vertex] {
        let Cell { start, len, .. } = self.cells[cell as usize];
        &self.vertices[start as usize..(start + len) as usize]
    }

    /// Some member of the cell.
    #[inline]
    pub(super) fn member(&self, cell: CellId) -> Vertex {
        self.vertices[self.cells[cell as usize].start as usize]
    }

    /// Whether the vertex has a cell to itself.
    #[inline]
    pub(super) fn is_alone(&self, vertex: Vertex) -> bool {
        self.alone[vertex as usize]
    }

    /// Moves some members of `cell`, but not all, to a new cell.
    #[inline]
    pub(super) fn split_off(
        &mut self,
        cell: CellId,
        members: impl Iterator<Item = Vertex>,
    ) -> CellId {
        let new = self.cell_count();
        let Cell { start, len, .. } = self.cells[cell as usize];
        let mut boundary = start + len;
        for vertex in members {
            boundary -= 1;
            let position = std::mem::replace(&mut self.positions[vertex as usize], boundary);
            let displaced = std::mem::replace(&mut self.vertices[boundary as usize], vertex);
            if displaced != vertex {
                self.vertices[position as usize] = displaced;
                self.positions[displaced as usize] = position;
            }
            self.cell_of[vertex as usize] = new;
        }
        self.cells[cell as usize].len = boundary - start;
        self.cells.push(Cell { start: boundary, len: start + len - boundary, parent: cell });
        for (start, len) in [(start, boundary - start), (boundary, start + len - boundary)] {
            if len == 1 {
                self.alone[self.vertices[start as usize] as usize] = true;
            }
        }
        new
    }

    /// Gives a vertex a cell to itself, unless it has one.
    pub(super) fn isolate(&mut self, vertex: Vertex) -> CellId {
        let cell = self.cell_of(vertex);
        if self.is_alone(vertex) { cell } else { self.split_off(cell, std::iter::once(vertex)) }
    }

    /// Undoes the latest splits until `cell_count` cells are left.
    pub(super) fn undo_to(&mut self, cell_count: CellId) {
        for cell in (cell_count as usize..self.cells.len()).rev() {
            let Cell { start, len, parent } = self.cells[cell];
            for &vertex in &self.vertices[start as usize..(start + len) as usize] {
                self.cell_of[vertex as usize] = parent;
            }
            for member in [self.vertices[start as usize], self.member(parent)] {
                self.alone[member as usize] = false;
            }
            self.cells[parent as usize].len += len;
        }
        self.cells.truncate(cell_count as usize);
    }
}
