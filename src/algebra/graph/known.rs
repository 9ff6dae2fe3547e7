//! The groups of components, kept from the graphs of one model for those of its next version.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::piece::Piece;
use super::subgroup::Subgroup;
use crate::base::Budget;

/// All that the search of a component reads.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Component {
    /// [Renumbered](Piece::renumbered), so that the rest of its graph does not show in it.
    pub(super) piece: Piece,
    pub(super) can_fall_apart: bool,
}

#[derive(Debug)]
struct Solved {
    group: Subgroup,
    steps: u64,
}

type Groups = FxHashMap<Arc<Component>, Arc<Solved>>;

/// A search that draws on it gives what it would without, and counts as many steps.
#[derive(Debug, Default)]
pub(crate) struct KnownGroups {
    earlier: Groups,
    /// Graphs are searched side by side.
    round: Mutex<Round>,
}

#[derive(Debug, Default)]
struct Round {
    met: Groups,
    searched: usize,
}

impl KnownGroups {
    fn round(&self) -> MutexGuard<'_, Round> {
        self.round.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The group of `component`, from `search` unless it is known.
    pub(super) fn group_of(
        &self,
        component: Component,
        budget: &mut Budget,
        search: impl FnOnce(&Component, &mut Budget) -> Subgroup,
    ) -> Subgroup {
        let known = self.earlier.get_key_value(&component);
        if let Some((component, solved)) = known.filter(|it| budget.has_room_for(it.1.steps)) {
            // The budget remembers a stop.
            _ = budget.spend(solved.steps as usize);
            self.round().met.insert(component.clone(), solved.clone());
            return solved.group.clone();
        }
        let start = budget.spent;
        let group = search(&component, budget);
        let mut round = self.round();
        round.searched += 1;
        if !budget.ran_out() {
            let solved = Solved { group: group.clone(), steps: budget.spent - start };
            round.met.insert(Arc::new(component), Arc::new(solved));
        }
        group
    }

    /// Ends the searches of one version, and tells how many components they had to search. If they
    /// were whole, it forgets the components that they did not meet; if not, those that they found.
    pub(crate) fn end_round(&mut self, was_whole: bool) -> usize {
        let Round { met, searched } = std::mem::take(&mut *self.round());
        if was_whole {
            self.earlier = met;
        }
        searched
    }
}
