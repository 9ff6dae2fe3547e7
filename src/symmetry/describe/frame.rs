//! Sees a symmetry as it acts on the coordinates of one array: its axes and, last, its values.
//!
//! A *mark* is one member of one coordinate, such as row 2. A transposition sends the mark of each
//! row to that of a column. There are few marks, so their groups are quick to work with.

use std::ops::Range;

use itertools::Itertools;

use crate::algebra::group::{Layout, Perm, Point};
use crate::language::ground::GroundModel;
use crate::language::term::VarId;
use crate::symmetry::detect::Symmetry;

/// With more coordinates than this, none are taken to change places.
const MOST_EXCHANGED: usize = 4;

pub(super) struct Frame<'a> {
    layout: &'a Layout,
    pub array: usize,
    /// The members that the cells have along each coordinate, ascending.
    pub coordinates: Vec<Vec<i64>>,
    pub has_values: bool,
    /// The cells, or their literals if it has values, ascending; and the marks of each in turn.
    spots: Vec<Point>,
    marks: Vec<Point>,
}

impl<'a> Frame<'a> {
    /// `cells` are of one array, and ascending. `None` if values are wanted and the layout lacks them.
    pub fn new(
        model: &GroundModel,
        layout: &'a Layout,
        cells: &[VarId],
        has_values: bool,
    ) -> Option<Frame<'a>> {
        let array = model.declaration_index(*cells.first()?);
        let declaration = &model.declarations[array];
        let (mut spots, mut members) = (Vec::new(), Vec::new());
        for &cell in cells {
            let offsets = declaration.offsets(cell);
            let indices = declaration.axes.iter().zip(&offsets).map(|(axis, &at)| axis.index(at));
            if has_values {
                let slot = Some(&layout.slots()[cell.index()]).filter(|it| it.is_split)?;
                spots.extend(layout.points(cell.index()));
                members.extend(slot.domain.iter().flat_map(|it| indices.clone().chain([it])));
            } else {
                spots.push(cell.0);
                members.extend(indices);
            }
        }
        let width = Some(declaration.axes.len() + usize::from(has_values)).filter(|&it| it > 0)?;
        let along = |at: usize| members[at..].iter().step_by(width).copied().dedup();
        let coordinates =
            (0..width).map(|at| along(at).sorted_unstable().dedup().collect()).collect();
        let frame = Frame { layout, array, coordinates, has_values, spots, marks: Vec::new() };
        let marks = members.iter().zip((0..width).cycle()).map(|(&it, at)| frame.mark(at, it));
        Some(Frame { marks: marks.collect::<Option<_>>()?, ..frame })
    }

    pub fn marks_of(&self, coordinate: usize) -> Range<Point> {
        let start: usize = self.coordinates[..coordinate].iter().map(Vec::len).sum();
        start as Point..(start + self.coordinates[coordinate].len()) as Point
    }

    pub fn mark_count(&self) -> usize {
        self.coordinates.iter().map(Vec::len).sum()
    }

    pub fn mark(&self, coordinate: usize, member: i64) -> Option<Point> {
        let position = self.coordinates[coordinate].binary_search(&member).ok()?;
        Some(self.marks_of(coordinate).start + position as Point)
    }

    pub fn member(&self, coordinate: usize, mark: Point) -> i64 {
        self.coordinates[coordinate][(mark - self.marks_of(coordinate).start) as usize]
    }

    pub fn value_coordinate(&self) -> Option<usize> {
        self.has_values.then(|| self.coordinates.len() - 1)
    }

    /// What `symmetry` does to the marks, if that says all that it does to the cells.
    pub fn project(&self, symmetry: &Symmetry) -> Option<Perm> {
        let perm = match (self.has_values, symmetry) {
            (false, Symmetry::Variables(perm)) => perm.clone(),
            _ => symmetry.on_points(self.layout),
        };
        let image = |&spot: &Point| match (self.has_values, symmetry) {
            (false, Symmetry::Literals(_)) => {
                let image = perm.image(self.layout.points(spot as usize).start);
                self.layout.variable_of(image) as Point
            }
            _ => perm.image(spot),
        };
        let images = self.spots.iter().map(|spot| self.spots.binary_search(&image(spot)).ok());
        let (images, width) = (images.collect::<Option<Vec<_>>>()?, self.coordinates.len());
        let orders = (0..width).permutations(width);
        orders.take(if width > MOST_EXCHANGED { 1 } else { usize::MAX }).find_map(|targets| {
            let mut moves = vec![None; self.mark_count()];
            for (before, &image) in self.marks.chunks(width).zip(&images) {
                for (&from, &target) in before.iter().zip(&targets) {
                    let to = self.marks[image * width + target];
                    (*moves[from as usize].get_or_insert(to) == to).then_some(())?;
                }
            }
            Perm::from_moves((0..).zip(moves.into_iter().flatten()))
        })
    }

    /// `None` unless its members lie alike about their middle.
    pub fn reversal(&self, coordinate: usize) -> Option<Perm> {
        let (members, marks) = (&self.coordinates[coordinate], self.marks_of(coordinate));
        let sums = members.iter().zip(members.iter().rev()).map(|(a, b)| a.wrapping_add(*b));
        sums.dedup().exactly_one().ok()?;
        Some(Perm::from_bijection(marks.clone().zip(marks.rev())))
    }

    pub fn rotation(&self, coordinate: usize) -> Option<Perm> {
        let marks = self.marks_of(coordinate);
        (marks.len() > 2 && self.is_range(coordinate))
            .then(|| Perm::from_bijection(marks.circular_tuple_windows()))
    }

    pub fn exchange(&self, a: usize, b: usize) -> Option<Perm> {
        let (ours, theirs) = (self.marks_of(a), self.marks_of(b));
        (ours.len() == theirs.len() && self.is_range(a) && self.is_range(b))
            .then(|| Perm::from_bijection(ours.zip(theirs).flat_map(|(a, b)| [(a, b), (b, a)])))
    }

    fn is_range(&self, coordinate: usize) -> bool {
        self.coordinates[coordinate].windows(2).all(|pair| pair[0] + 1 == pair[1])
    }
}
