//! Finds the sorts whose members can be swapped in one slice alone, as each week's groups.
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
