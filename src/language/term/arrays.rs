//! Collections of terms, and access to an array by variable indices.

use itertools::Itertools;

use super::store::{Args, Bounds, Children, UNBOUNDED};
use super::{Arg, Kind, Op, TermId, Terms};

/// What it takes a look at all the entries of an array to know.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entries {
    only: Option<TermId>,
    kind: Kind,
    /// Whether it is a square matrix that equals its transpose, as distances do.
    is_symmetric: bool,
}

impl Terms {
    pub fn list(&mut self, entries: &[TermId]) -> TermId {
        self.positional(Op::List, entries, Kind::Collection, UNBOUNDED)
    }

    /// A collection whose order does not matter, though repeats do.
    pub fn bag(&mut self, entries: impl IntoIterator<Item = TermId>) -> TermId {
        let runs = entries.into_iter().sorted_unstable().dedup_with_count();
        let mut args: Args = runs.map(|(count, term)| Arg { role: count as i64, term }).collect();
        self.intern(Op::Bag, &mut args, Kind::Collection, UNBOUNDED)
    }

    /// The entries of a bag, with their repeats.
    pub fn bag_entries(&self, bag: TermId) -> impl Iterator<Item = TermId> + '_ {
        self.args(bag).iter().flat_map(|arg| std::iter::repeat_n(arg.term, arg.role as usize))
    }

    /// For [`element`](Terms::element). `entries` fills `shape` in row-major order, and is not empty.
    pub fn array(&mut self, shape: &[Bounds], entries: &[TermId]) -> TermId {
        let (shape, bounds) = (self.shape_id(shape), self.hull(entries.iter().copied()));
        self.positional(Op::Array(shape), entries, Kind::Collection, bounds)
    }

    /// The index ranges of an array term.
    pub fn axes(&self, array: TermId) -> &[Bounds] {
        if let Op::Array(shape) = self.op(array) { self.shape(shape) } else { &[] }
    }

    /// An index outside its range stands for the nearest one inside.
    pub fn element(&mut self, array: TermId, indices: &[TermId]) -> TermId {
        if indices.iter().any(|&index| self.is_constant(index)) {
            return self.element_of_slice(array, indices);
        }
        let Entries { only, kind, is_symmetric } = self.entries_of(array);
        if let Some(only) = only {
            return only;
        }
        let children: Children = std::iter::once(array).chain(indices.iter().copied()).collect();
        if !is_symmetric {
            return self.positional(Op::Element, &children, kind, self.bounds(array));
        }
        let args = children.iter().map(|&term| Arg { role: i64::from(term != array), term });
        self.intern(Op::Element, &mut args.collect::<Args>(), kind, self.bounds(array))
    }

    fn entries_of(&mut self, array: TermId) -> Entries {
        if let Some(&known) = self.entries.get(&array) {
            return known;
        }
        // Booleans may stand among integers.
        let kind = self.children(array).map(|it| self.kind(it)).find(|&kind| kind != Kind::Bool);
        let entries = Entries {
            kind: kind.unwrap_or(Kind::Bool),
            only: self.children(array).all_equal_value().ok(),
            is_symmetric: self.is_symmetric(array),
        };
        self.entries.insert(array, entries);
        entries
    }

    fn is_symmetric(&self, array: TermId) -> bool {
        let &[rows, columns] = self.axes(array) else { return false };
        let (len, entries) = ((rows.1 - rows.0 + 1) as usize, self.args(array));
        let is_mirrored = |row: usize| {
            (0..row)
                .all(|column| entries[row * len + column].term == entries[column * len + row].term)
        };
        rows == columns && (0..len).all(is_mirrored)
    }

    fn element_of_slice(&mut self, array: TermId, indices: &[TermId]) -> TermId {
        let (mut positions, mut shape, mut open) = (vec![0], Vec::new(), Children::new());
        for (&(low, high), &index) in self.axes(array).iter().zip(indices) {
            let (from, to) = match self.as_int(index) {
                Some(value) => (value.clamp(low, high), value.clamp(low, high)),
                None => {
                    shape.push((low, high));
                    open.push(index);
                    (low, high)
                }
            };
            let along =
                |outer: i64| (from..=to).map(move |at| outer * (high - low + 1) + (at - low));
            positions = positions.into_iter().flat_map(along).collect();
        }
        let entries: Vec<TermId> =
            positions.iter().map(|&at| self.child(array, at as usize)).collect();
        if open.is_empty() {
            return entries[0];
        }
        let slice = self.array(&shape, &entries);
        self.element(slice, &open)
    }
}
