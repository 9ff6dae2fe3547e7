//! Proposes the symmetries that the model would have without one of its parts.
//!
//! Running totals that only help the solver tell five like jars apart. Without them the graph shows
//! that the jars are interchangeable, and what is left to prove is that the other totals follow.

use itertools::Itertools;

use super::Conjecture;
use super::trial::Trial;
use crate::base::Span;
use crate::language::ground::{Constraint, GroundModel};
use crate::symmetry::detect::{Image, Symmetry, detect_in_terms};

/// A search of the graphs takes about as long, for each term, as this many steps.
const STEPS_PER_TERM: usize = 60;
const MOST_PARTS: usize = 24;
const MOST_FAILURES: usize = 4;

impl Trial<'_> {
    pub fn try_relaxations(&mut self) {
        let model = self.model;
        let parts = model.constraints.iter().flat_map(|it| [it.span, it.item]).counts();
        let items: Vec<Span> = model.constraints.iter().map(|it| it.item).unique().collect();
        let is_all_of_an_item = |span: &Span| {
            items
                .iter()
                .any(|item| item != span && item.contains(*span) && parts[item] == parts[span])
        };
        let within_items = parts
            .keys()
            .copied()
            .filter(|it| !items.contains(it) && !is_all_of_an_item(it))
            .sorted_unstable();
        let parts = items
            .iter()
            .copied()
            .chain(within_items)
            .map(Some)
            .chain(model.objective.map(|_| None));
        for part in parts.take(MOST_PARTS) {
            if self.prover.normaliser.budget.spend(STEPS_PER_TERM * model.terms.len()).is_err() {
                return;
            }
            let stays =
                |it: &&Constraint| part.is_none_or(|part| it.span != part && it.item != part);
            let constraints = model.constraints.iter().filter(stays).copied().collect();
            self.try_relaxation(&GroundModel {
                constraints,
                objective: part.and(model.objective),
                ..model.clone()
            });
        }
    }

    fn try_relaxation(&mut self, relaxed: &GroundModel) {
        let (terms, known) = (&relaxed.terms, self.known.symmetries);
        // What it leaves without any constraint can do anything, so it is held still.
        let is_live = terms.reachable(relaxed.roots());
        let pinned = terms
            .variables()
            .map(|it| relaxed.pinned[it.index()] || !is_live[terms.term_of(it).index()])
            .collect();
        let Some(found) = detect_in_terms(
            &GroundModel { pinned, ..relaxed.clone() },
            self.prover.normaliser.budget.stop(),
        ) else {
            return;
        };
        let is_new = |it: &&Symmetry| found.order != known.order && !known.generators.contains(it);
        let conjectures = found
            .generators
            .iter()
            .filter(is_new)
            .filter_map(|it| Image::all_of(it, &found.layout));
        let conjectures = conjectures.filter(|images| !self.is_detected(images));
        let conjectures =
            conjectures.filter_map(|images| Conjecture::renaming(relaxed, images.into_iter()));
        let conjectures = conjectures.collect_vec();
        self.together(|trial| {
            let failures = conjectures.into_iter().filter(|it| !trial.proves(it.clone()));
            failures.take(MOST_FAILURES).count() == 0
        });
    }
}
