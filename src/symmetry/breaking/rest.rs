//! Adds to a plan what its swap classes leave: the rest of each factor, and the unconstrained variables.

use std::cell::OnceCell;

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::One;

use super::factor::FactorWriter;
use super::listed::Writer;
use super::members::ConstraintText;
use super::piece::Scope;
use super::plan::Planner;
use super::{Listing, Strength};
use crate::algebra::group::Group;
use crate::base::Stop;
use crate::symmetry::describe::{Ring, Source};
use crate::symmetry::detect::Symmetry;

/// All the symmetries of a ring, if they are few.
fn elements(writer: &Writer<'_>, ring: &Ring, strength: Strength) -> Vec<Symmetry> {
    let layout = &writer.symmetries.layout;
    let group = Group::new(ring.generators.iter().map(|it| it.on_points(layout)).collect());
    let all = group.elements(strength.bounds().0).into_iter().flatten().skip(1);
    all.map(|element| Symmetry::from_points(element, layout)).collect()
}

impl Planner<'_> {
    /// Whether every factor with constraints on its variables is now broken completely.
    pub fn add_factors(&mut self, listing: &Listing, stop: &Stop) -> bool {
        let (strength, turns) = (self.strength, &self.context.derivation.turns);
        let (description, listed) = (self.context.description, OnceCell::new());
        let owners =
            description.findings.iter().enumerate().flat_map(|(at, finding)| {
                match &finding.source {
                    Source::Factors(factors) => {
                        factors.iter().map(|&factor| (factor, at)).collect()
                    }
                    _ => Vec::new(),
                }
            });
        let owners: rustc_hash::FxHashMap<usize, usize> = owners.collect();
        let (mut complete, mut room) = (true, self.plan.room());
        if let Some(reason) = self.context.guard.refusal() {
            room = 0;
            if !owners.is_empty() {
                self.plan.leave_out(&reason);
            }
        }
        let mut by_finding: indexmap::IndexMap<Option<usize>, Vec<String>> =
            indexmap::IndexMap::new();
        for (at, factor) in description.factors.iter().enumerate() {
            if description.is_unconstrained(factor) || self.swap_classes_complete(factor) {
                continue;
            }
            let is_skipped = self.skips(&factor.variables);
            let rings = description.rings_in(at).filter(|ring| self.writes(ring)).collect_vec();
            let order_with = |order: &BigUint, with_values: bool| {
                let counted =
                    rings.iter().filter(|ring| with_values || ring.role.valued.is_empty());
                Some(counted.fold(order.clone(), |order, ring| order * ring.order(turns)))
            };
            let is_full =
                |ring: &&&Ring| ring.turns.iter().all(|turn| self.full_turns.contains(turn));
            let is_one_ring = rings.len() == 1 && factor.swap_classes.is_empty();
            if is_one_ring && factor.order == order_with(&BigUint::one(), true) {
                complete &= is_full(&&rings[0]);
                continue;
            }
            let may_write =
                room > 0 && !is_skipped && !self.is_counted(factor) && stop.check().is_ok();
            let (Some(writer), true) = (&self.writer, may_write) else {
                complete = false;
                continue;
            };
            let solutions = || listed.get_or_init(|| listing.list(writer.model, stop)).as_ref();
            let rings_are_all =
                factor.variable_order == order_with(&factor.swap_classes_variable_order, false);
            let factor_writer = FactorWriter {
                writer,
                most_elements: strength.bounds().0,
                is_thorough: strength == Strength::Thorough,
                rings_are_all: (!rings.is_empty()).then_some(rings_are_all),
                solutions: &solutions,
                stop,
            };
            let applied = || {
                let full =
                    factor.swap_classes.iter().filter(|&&swap_class| self.is_full(swap_class));
                let turned =
                    rings.iter().filter(is_full).flat_map(|ring| elements(writer, ring, strength));
                full.flat_map(|&swap_class| self.swaps(swap_class)).chain(turned).collect()
            };
            let written = factor_writer.write(factor, applied);
            complete &= written.is_full;
            for constraint in written.constraints {
                room = room.saturating_sub(constraint.len() + 8);
                if room == 0 {
                    (complete, room) = (false, 0);
                    self.plan.leave_out("some lex-leader constraints, to keep the text short");
                    break;
                }
                by_finding.entry(owners.get(&at).copied()).or_default().push(constraint);
            }
        }
        for (finding, constraints) in by_finding {
            let comment = finding.map_or_else(
                || "combinations of the symmetries above".to_owned(),
                |finding| self.claim(finding),
            );
            complete &=
                self.add(finding, comment, ConstraintText::new(constraints, true), Scope::ThisData);
        }
        complete
    }

    /// Whether the symmetries of the variables that are in no constraint are now broken completely.
    /// Their constraints are usually still to be typed, so only the thorough plan touches them.
    pub fn add_unconstrained(&mut self) -> bool {
        let description = self.context.description;
        let finding =
            description.findings.iter().position(|finding| finding.source == Source::Unconstrained);
        let Some((writer, finding)) = self.writer.as_ref().zip(finding) else { return true };
        let (mut written, mut orbits) =
            (writer.settle(&description.arbitrary), writer.symmetries.variable_orbits());
        for factor in
            description.factors.iter().filter(|factor| description.is_unconstrained(factor))
        {
            let rest = factor
                .variables
                .iter()
                .copied()
                .filter(|variable| description.arbitrary.binary_search(variable).is_err());
            let classes = rest.into_group_map_by(|variable| orbits.find(variable.0));
            written.is_full &= classes.is_empty() || !factor.changes_values(writer.symmetries);
            for class in classes.into_values().sorted_unstable().filter(|class| class.len() > 1) {
                let sorted = writer.class(&class);
                written.constraints.extend(sorted.constraints);
                written.is_full &= sorted.is_full;
            }
        }
        if self.strength != Strength::Thorough && !written.constraints.is_empty() {
            self.plan
                .leave_out("the unconstrained variables, which only the complete plan restricts");
            return false;
        }
        self.add(Some(finding), self.claim(finding), written, Scope::ThisData)
    }
}
