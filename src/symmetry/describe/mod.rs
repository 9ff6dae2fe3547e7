//! Says what a group of symmetries means, in the modeller's names.
//!
//! Detection gives generators, such as `(m[1,1] m[2,1])(m[1,2] m[2,2])`. This module turns them
//! into findings, such as "the rows of `m` are interchangeable".
//!
//! It looks first for what can be permuted freely: `classes` of variables, `families` of indices
//! and values, and `value_classes` within one variable. `factors` then splits the group into
//! independent parts. `rings` names the rotations and reversals that derivation proves, and
//! `remainder` whatever is left, by the `motions` that `recognition` finds in it.
//! The kinds of interchangeability are those of Van Hentenryck et al., §3 and §9.

mod arrays;
mod board;
mod classes;
mod contradiction;
mod example;
mod exchange;
mod factors;
mod families;
mod findings;
mod frame;
mod helpers;
mod hypotheses;
mod maps;
mod motions;
mod recognition;
mod remainder;
mod repeats;
mod rings;
mod separable;
mod set_role;
mod unconstrained;
mod value_classes;
pub(crate) mod words;

pub(crate) use arrays::{Array, cells, grounded as grounded_arrays};
pub(crate) use exchange::{Exchange, line_of, locate};
use factors::Explainer;
pub(crate) use factors::{Factor, SwapClass};
use families::Tester;
pub(crate) use families::{Family, Proof};
use findings::Narrator;
pub(crate) use findings::{Finding, Source};
pub(crate) use hypotheses::of_sort as role_of_sort;
use remainder::Describer;
pub(crate) use rings::Ring;
pub(crate) use value_classes::ValueClass;

pub(crate) use separable::{Coordinate, separate, separate_exactly};
pub(crate) use set_role::{RoleSlice, SetRole};

use std::sync::Arc;

use num_bigint::BigUint;

use crate::algebra::group::product;
use crate::base::{Span, Stop, Stopped};
use crate::language::ground::GroundModel;
use crate::language::model::Model;
use crate::language::term::VarId;
use crate::symmetry::derive::{Classes, Derivation, Verdict};
use crate::symmetry::detect::{Detector, Extension, Level, Symmetries};

#[derive(Clone, Debug, Default)]
pub(crate) struct Description {
    pub arrays: Vec<Array>,
    pub families: Vec<Family>,
    /// The classes of interchangeable variables that no family stands for.
    pub classes: Vec<Vec<VarId>>,
    /// In order of their variables.
    pub value_classes: Vec<ValueClass>,
    /// The variables that are in no constraint, in order.
    pub unconstrained: Vec<VarId>,
    /// The unconstrained variables on which the group sends any value to any other.
    pub arbitrary: Vec<VarId>,
    /// Where to say that the model has no solution, if that is plain.
    pub contradiction: Option<Span>,
    pub factors: Vec<Factor>,
    pub rings: Vec<Ring>,
    /// What was proved beyond detection. The factors are those of its whole group.
    pub extension: Option<Arc<Extension>>,
    /// For each variable, whether it is unconstrained, or a helper on which the search does not branch.
    is_minor: Vec<bool>,
    pub findings: Vec<Finding>,
}

/// What derivation proves, and its classes on the data at hand.
#[derive(Clone, Copy)]
pub(crate) struct Derived<'a> {
    pub derivation: &'a Derivation,
    pub classes: &'a [Classes],
    /// Whether these conditions are true of the data.
    pub all_hold: &'a dyn Fn(&[String]) -> bool,
}

/// What a description is made from.
#[derive(Clone, Copy)]
struct Parts<'a> {
    model: &'a GroundModel,
    symmetries: &'a Symmetries,
    derived: Derived<'a>,
    /// For each declared variable, whether it is unconstrained.
    is_free: &'a [bool],
    stop: &'a Stop,
}

impl Description {
    /// What holds for all data.
    pub fn without_data(model: &Model, derivation: &Derivation, level: Level) -> Description {
        let arrays = arrays::declared(model, derivation);
        let sorts = derivation.sorts.iter().enumerate();
        let families = sorts
            .filter(|(_, sort)| !matches!(sort.verdict, Verdict::Blocked(_)))
            .filter_map(|(at, sort)| {
                let role = role_of_sort(&arrays, sort)
                    .filter(|role| level != Level::Variables || role.valued.is_empty())?;
                Some(Family { role, classes: Vec::new(), sort: Some(at), proof: Proof::Whole })
            });
        let mut rings = rings::without_data(&arrays, &derivation.turns);
        rings.retain(|ring| level != Level::Variables || ring.role.valued.is_empty());
        let mut description =
            Description { families: families.collect(), rings, arrays, ..Description::default() };
        let narrator = Narrator { description: &description, derivation, model: None };
        description.findings = [narrator.families(), narrator.rings()].concat();
        description
    }

    /// If `stop` is cancelled, it has only the arrays. A time limit leaves what was found by then.
    pub fn new(
        source: &Model,
        model: &GroundModel,
        (symmetries, extension): (&Symmetries, Option<&Arc<Extension>>),
        detector: Option<&mut Detector>,
        derived: Derived<'_>,
        stop: &Stop,
    ) -> Description {
        let is_free = unconstrained::flags(model);
        let mut description = Description {
            arrays: arrays::grounded(source, model, derived.derivation),
            extension: extension.cloned(),
            unconstrained: (0..)
                .map(VarId)
                .zip(&is_free)
                .filter(|free| *free.1)
                .map(|free| free.0)
                .collect(),
            ..Description::default()
        };
        description.contradiction =
            contradiction::find(model, !description.unconstrained.is_empty(), stop);
        let parts = Parts { model, symmetries, derived, is_free: &is_free, stop };
        match description.describe(parts, detector) {
            Ok(findings) => Description { findings, ..description },
            Err(Stopped) => Description { arrays: description.arrays, ..Description::default() },
        }
    }

    /// Each step may end early on cancellation, so none begins after it.
    fn describe(
        &mut self,
        parts: Parts<'_>,
        mut detector: Option<&mut Detector>,
    ) -> Result<Vec<Finding>, Stopped> {
        let Parts { model, symmetries, derived, is_free, stop } = parts;
        let factors = factors::split(symmetries);
        if let Some(detector) = detector.as_deref_mut()
            && !factors.is_empty()
        {
            self.find_swap_classes(parts, &factors, detector)?;
        }
        let explained = |description: &Description| {
            Explainer { model, symmetries, description, is_free }.explain(factors.clone(), stop)
        };
        self.factors = explained(self)?;
        if self.drop_mirrors(model, symmetries, stop) {
            self.factors = explained(self)?;
        }
        stop.check_cancelled()?;
        self.rings = detector.map(|it| self.confirmed_rings(parts, it)).unwrap_or_default();
        let narrator =
            Narrator { description: self, derivation: derived.derivation, model: Some(model) };
        let mut findings =
            [narrator.families(), narrator.classes(), narrator.value_classes(), narrator.rings()]
                .concat();
        findings.extend(Describer { narrator: &narrator, model, symmetries }.findings(stop));
        findings.extend(self.extension.iter().flat_map(|it| narrator.maps(it)));
        findings.extend(narrator.unconstrained());
        findings.sort_by_key(|finding| finding.arrays.first().copied());
        let helpers = helpers::flags(model, findings.iter().map(|it| &it.variables[..]));
        self.is_minor = is_free.iter().zip(helpers).map(|(&free, helper)| free || helper).collect();
        stop.check_cancelled().map(|()| findings)
    }

    /// The families, the classes of variables and the values of a value class.
    fn find_swap_classes(
        &mut self,
        parts: Parts<'_>,
        factors: &[Factor],
        detector: &mut Detector,
    ) -> Result<(), Stopped> {
        let Parts { model, symmetries, derived, is_free, stop } = parts;
        let mut is_affected = vec![false; is_free.len()];
        for variable in factors.iter().flat_map(|factor| &factor.variables) {
            is_affected[variable.index()] = !is_free[variable.index()];
        }
        let guesses = hypotheses::of_group(model, symmetries, &is_affected, stop);
        let mut tester = Tester { model, detector, stop };
        self.families = tester.families(&self.arrays, derived, guesses);
        stop.check_cancelled()?;
        self.classes = tester.variable_classes(symmetries);
        stop.check_cancelled()?;
        let affected = model.terms.variables().zip(&is_affected).filter(|pair| *pair.1);
        self.value_classes = tester.value_classes(affected.map(|pair| pair.0));
        stop.check_cancelled()?;
        self.drop_repeats(model, is_free);
        let arbitrary = self
            .unconstrained
            .iter()
            .filter(|&&v| unconstrained::is_arbitrary(model, symmetries, detector, v));
        self.arbitrary = arbitrary.copied().collect();
        Ok(())
    }

    /// The part of a finding's claim that one of its families makes, for a comment in the model.
    pub fn family_claim(&self, finding: usize, family: usize) -> String {
        let finding = &self.findings[finding];
        match (&finding.source, &self.families[family].role.axes[..]) {
            (Source::Families(all), &[(array, axis)]) if all.len() > 1 => {
                let array = &self.arrays[array];
                format!(
                    "{} of {} are interchangeable",
                    words::slices_of(array.axes.len(), axis),
                    array.title()
                )
            }
            _ => finding.claim_on_any_data.clone().unwrap_or_else(|| finding.claim.clone()),
        }
    }

    /// The arrays that some symmetry recomputes.
    pub fn recomputed_arrays(&self) -> &[usize] {
        self.extension.as_ref().map_or(&[], |it| &it.recomputed_arrays)
    }

    /// Whether a symmetry of these variables alone costs the solver nothing.
    pub fn are_minor(&self, variables: &[VarId]) -> bool {
        !variables.is_empty()
            && variables.iter().all(|it| self.is_minor.get(it.index()) == Some(&true))
    }

    /// The order of the factors that are minor, as far as it is known.
    pub fn minor_order(&self) -> BigUint {
        let minor = self.factors.iter().filter(|factor| self.are_minor(&factor.variables));
        product(minor.filter_map(|factor| factor.order.clone()))
    }

    /// Whether it is neither fixed nor unconstrained.
    fn is_open(&self, model: &GroundModel, variable: VarId) -> bool {
        !model.terms.is_fixed(variable) && self.unconstrained.binary_search(&variable).is_err()
    }

    pub fn is_unconstrained(&self, factor: &Factor) -> bool {
        factor.variables.iter().all(|variable| self.unconstrained.binary_search(variable).is_ok())
    }
}
