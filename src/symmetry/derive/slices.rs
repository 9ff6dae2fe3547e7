//! Finds the sorts whose members can be swapped in one slice of an array alone.
//!
//! Under `forall(r in Row)(all_different(m[r, ..]))`, each row can have its values permuted in its
//! own way. A constraint on the columns would end that.
//!
//! Expressions tie the slots of a sort into components, before the reads of a decision are joined.
//! If all reads in a component are of one slice, and the component lies within the loop that picks
//! that slice, it can follow that slice's own permutation.

use std::ops::RangeInclusive;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::infer::{Notes, Read, Slice, Slot, Table};
use super::tree::GlobalId;

pub(super) struct Components<'a> {
    notes: &'a Notes,
    /// For each slot, the first of its component.
    first: Vec<Slot>,
    /// For the first slot of each component, its last.
    last: Vec<Slot>,
}

impl<'a> Components<'a> {
    pub fn new(notes: &'a Notes) -> Components<'a> {
        let mut slots = notes.slots.clone();
        let first = (0..slots.len()).map(|slot| slots.root(Slot(slot))).collect_vec();
        let mut last = first.clone();
        for (slot, root) in (0..).map(Slot).zip(&first) {
            last[root.0 as usize] = slot;
        }
        Components { notes, first, last }
    }

    fn extent(&self, slot: Slot) -> RangeInclusive<u32> {
        let first = self.first[slot.0 as usize];
        first.0..=self.last[first.0 as usize].0
    }

    /// Whether each of `uses`, a read with one of its slots, keeps to one slice of the given axis.
    pub fn keep_to_slices(
        &self,
        uses: &[(&Read, Slot)],
        axes: &FxHashMap<GlobalId, usize>,
    ) -> bool {
        let mut chosen = FxHashMap::default();
        uses.iter().all(|&(read, slot)| {
            let Some(slice) = read.slices[axes[&read.global]] else { return false };
            let extent = self.extent(slot);
            let is_inside = match slice {
                Slice::Constant(_) => true,
                Slice::Each(_, looped) => {
                    let inside = &self.notes.loops[looped];
                    inside.contains(extent.start()) && inside.contains(extent.end())
                }
            };
            is_inside && *chosen.entry(*extent.start()).or_insert(slice) == slice
        })
    }

    /// Whether a parameter array relates no two components of a sort. The condition only says that
    /// it survives a swap made in all places at once.
    pub fn hold_together(&self, table: &Table, is_in_sort: impl FnMut(&Slot) -> bool) -> bool {
        let slots = table.axes.iter().copied().chain(table.values).filter(is_in_sort);
        slots.map(|slot| self.first[slot.0 as usize]).all_equal()
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::found;

    #[test]
    fn values_are_swapped_row_by_row_until_a_constraint_joins_two_rows() {
        let rows = "int: n; array[1..n, 1..n] of var 1..n: m; constraint forall(r in 1..n)(all_different(m[r, ..]));";
        let columns = "constraint forall(c in 1..n)(all_different(m[.., c]));";
        assert!(found(rows).contains(&"1..n: m per m#1".to_owned()), "{:?}", found(rows));
        assert!(found(&format!("{rows}{columns}")).contains(&"1..n: m".to_owned()));
    }
}
