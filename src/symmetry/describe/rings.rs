//! Finds the sets that derivation can rotate or reverse, and writes their findings.
//!
//! For a round table, "`guest` can be rotated" holds for all data. "`guest` can be reversed"
//! holds where `rapport` is symmetric. With data, each is confirmed on the ground model.

use itertools::Itertools;
use num_bigint::BigUint;

use super::findings::Narrator;
use super::words::slices_of;
use super::{Array, Description, Finding, Parts, SetRole, Source, hypotheses};
use crate::base::Code;
use crate::base::words::listed;
use crate::language::term::VarId;
use crate::symmetry::derive::{Movement, Turn};
use crate::symmetry::detect::{Detector, Relabelling, Symmetry};

/// A range in one role that can be rotated, or reversed, or both.
#[derive(Clone, Debug)]
pub(crate) struct Ring {
    pub role: SetRole,
    /// Positions among the derivation's turns, the rotation first.
    pub turns: Vec<usize>,
    /// With data: the number of members, the factor that it lies in, and a generator for each turn.
    pub size: Option<usize>,
    pub factor: Option<usize>,
    pub generators: Vec<Symmetry>,
}

impl Ring {
    /// How many symmetries these of its turns give.
    fn order_of<'t>(&self, turns: impl Iterator<Item = &'t Turn>) -> Option<usize> {
        let each =
            turns.map(|turn| if turn.movement == Movement::Rotation { self.size } else { Some(2) });
        self.size.and(each.product())
    }

    pub fn order(&self, turns: &[Turn]) -> usize {
        self.order_of(self.turns.iter().map(|&at| &turns[at])).unwrap_or(1)
    }
}

/// Each turn alone. No short constraint is known for one that rotates values, so those are left out.
fn candidates<'a>(
    arrays: &'a [Array],
    turns: &'a [Turn],
) -> impl Iterator<Item = (Ring, &'a Turn)> {
    turns.iter().enumerate().filter_map(|(at, turn)| {
        let role = hypotheses::of_names(arrays, &turn.axes, &turn.values, &[])?;
        let is_reflected =
            |&array: &usize| turn.movement == Movement::Reversal && !arrays[array].optional;
        let is_plain = role.valued.iter().all(is_reflected);
        is_plain.then(|| {
            (Ring { role, turns: vec![at], size: None, factor: None, generators: Vec::new() }, turn)
        })
    })
}

/// One ring for each role, with the first turn of each movement.
fn merged(rings: Vec<(Ring, &Turn)>) -> Vec<Ring> {
    let distinct = rings.into_iter().unique_by(|(ring, turn)| (ring.role.clone(), turn.movement));
    let mut merged: Vec<Ring> = Vec::new();
    for (ring, _) in distinct.sorted_by_key(|(_, turn)| turn.movement == Movement::Reversal) {
        match merged.iter_mut().find(|other| other.role == ring.role) {
            Some(other) => {
                other.turns.extend(ring.turns);
                other.generators.extend(ring.generators);
            }
            None => merged.push(ring),
        }
    }
    merged
}

/// The rings that ask nothing of the data.
pub(super) fn without_data(arrays: &[Array], turns: &[Turn]) -> Vec<Ring> {
    merged(candidates(arrays, turns).filter(|(_, turn)| turn.hypotheses.is_empty()).collect())
}

impl Description {
    /// The rings that hold on this data, beyond the swap classes. Those of a board are better told
    /// as its whole group, so they count only if nothing else is left of their factor.
    pub(super) fn confirmed_rings(&self, parts: Parts<'_>, detector: &mut Detector) -> Vec<Ring> {
        let turns = &parts.derived.derivation.turns;
        if self.factors.iter().all(|factor| factor.remainder.is_empty()) {
            return Vec::new();
        }
        let each = candidates(&self.arrays, turns);
        let each = each
            .filter_map(|(ring, turn)| Some((self.confirmed(ring, turn, parts, detector)?, turn)));
        let all = merged(each.collect());
        let is_worth_telling = |ring: &&Ring| {
            let first = &turns[ring.turns[0]];
            let is_of_lists =
                ring.role.axes.iter().any(|&(array, _)| self.arrays[array].axes.len() == 1);
            let together = all.iter().filter(|other| other.factor == ring.factor);
            let order: BigUint = together.map(|other| BigUint::from(other.order(turns))).product();
            let factor = ring.factor.map(|at| &self.factors[at]);
            factor.is_some_and(|it| it.order == Some(order * &it.swap_classes_order))
                || (first.movement == Movement::Rotation
                    && first.hypotheses.is_empty()
                    && is_of_lists)
        };
        all.iter().filter(is_worth_telling).cloned().collect()
    }

    fn confirmed(
        &self,
        ring: Ring,
        turn: &Turn,
        parts: Parts<'_>,
        detector: &mut Detector,
    ) -> Option<Ring> {
        let Parts { model, symmetries, derived, stop, .. } = parts;
        let (arrays, role) = (ring.role.arrays(), ring.role);
        let is_in_ring = |&variable: &VarId| arrays.contains(&model.declaration_index(variable));
        let mut open = self.factors.iter().filter(|factor| !factor.remainder.is_empty());
        open.find(|factor| factor.variables.iter().any(is_in_ring))?;
        let role = SetRole::new(model, role.axes, role.valued);
        let part = role.in_slice(model, 0);
        let members =
            Some(part.members()).filter(|it| it.is_range() && it.len() > 2)?.iter().collect_vec();
        let map = match turn.movement {
            Movement::Rotation => Relabelling::cycle(&members),
            Movement::Reversal => {
                Relabelling::new(members.iter().copied().zip(members.iter().rev().copied()))
            }
        };
        let is_of_family = self.families.iter().any(|family| {
            let class_of =
                |it: &i64| family.classes.iter().position(|class| class.binary_search(it).is_ok());
            (&family.role.axes, &family.role.valued) == (&role.axes, &role.valued)
                && map
                    .moves()
                    .iter()
                    .all(|(a, b)| class_of(a).is_some() && class_of(a) == class_of(b))
        });
        let candidate =
            part.candidate(&map).filter(|it| !is_of_family && detector.holds(model, it, stop))?;
        let generator = candidate.to_symmetry(&symmetries.layout)?;
        let factor_of = |link: (u32, u32)| {
            self.factors
                .iter()
                .position(|factor| factor.variables.binary_search(&VarId(link.0)).is_ok())
        };
        let factor = generator
            .links(&symmetries.layout)
            .into_iter()
            .map(factor_of)
            .all_equal_value()
            .ok()??;
        let holds =
            !self.factors[factor].remainder.is_empty() && (derived.all_hold)(&turn.hypotheses);
        let (size, generators) = (Some(members.len()), vec![generator]);
        holds.then(|| Ring {
            role: role.clone(),
            turns: ring.turns,
            size,
            factor: Some(factor),
            generators,
        })
    }

    /// The rings that lie in a factor.
    pub fn rings_in(&self, factor: usize) -> impl Iterator<Item = &Ring> + Clone {
        self.rings.iter().filter(move |ring| ring.factor == Some(factor))
    }
}

impl Narrator<'_> {
    /// For each ring one finding, or two if its turns hold for different reasons.
    pub fn rings(&self) -> Vec<Finding> {
        let (mut findings, all) = (Vec::new(), &self.derivation.turns);
        for (at, ring) in self.description.rings.iter().enumerate() {
            let groups = ring.turns.chunk_by(|&a, &b| all[a].hypotheses == all[b].hypotheses);
            findings.extend(groups.map(|turns| self.ring(at, turns)));
        }
        findings
    }

    fn ring(&self, at: usize, positions: &[usize]) -> Finding {
        let Description { rings, arrays, factors, .. } = self.description;
        let (ring, turns) = (&rings[at], positions.iter().map(|&at| &self.derivation.turns[at]));
        let (role, reason) = (&ring.role, &self.derivation.turns[positions[0]].reason);
        let axis = |&(array, axis): &(usize, usize)| match arrays[array].axes.len() {
            1 => arrays[array].title(),
            rank => format!("the {} of {}", slices_of(rank, axis), arrays[array].title()),
        };
        let values =
            role.valued.iter().map(|&array| format!("the values of {}", arrays[array].title()));
        let subject = listed(role.axes.iter().map(axis).chain(values).collect_vec().into_iter(), 4);
        let mut verbs = turns.clone().map(|turn| match turn.movement {
            Movement::Rotation => "rotated",
            Movement::Reversal if role.axes.is_empty() => "mirrored",
            Movement::Reversal => "reversed",
        });
        let (verbs, order) = (verbs.join(" and "), ring.order_of(turns));
        let together = if role.axes.len() + role.valued.len() > 1 { " together" } else { "" };
        let is_moved = |&variable: &VarId| {
            self.model.is_some_and(|it| role.arrays().contains(&it.declaration_index(variable)))
        };
        let claim = format!("{subject} can be {verbs}{together}");
        Finding {
            code: if role.valued.is_empty() {
                Code::VariableSymmetry
            } else {
                Code::LiteralSymmetry
            },
            claim_on_any_data: reason.as_ref().map(|reason| format!("{claim} ({reason})")),
            claim,
            reason: reason.clone(),
            hint: format!("can be {verbs}"),
            order: order.map(BigUint::from),
            order_text: order.iter().map(usize::to_string).collect(),
            detail: None,
            for_all_data: reason.is_none(),
            arrays: role.arrays(),
            variables: ring
                .factor
                .iter()
                .flat_map(|&at| &factors[at].variables)
                .copied()
                .filter(is_moved)
                .collect(),
            source: Source::Ring { ring: at, turns: positions.to_vec() },
        }
    }
}
