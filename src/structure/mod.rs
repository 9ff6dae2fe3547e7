//! From generators to what a modeller would say: interchangeable variables, indices and values,
//! and the independent factors with whatever else they have.

mod arrays;
mod classes;
mod factors;
mod families;
mod findings;
mod hypotheses;
mod remainder;
mod separable;
mod subject;
pub(crate) mod words;

pub(crate) use arrays::{Array, cells};
use factors::Explainer;
pub(crate) use factors::{Factor, Unit};
use families::Tester;
pub(crate) use families::{Family, Proof};
use findings::Narrator;
pub(crate) use findings::{Finding, Source};
pub(crate) use hypotheses::of_sort as subject_of_sort;
use itertools::Itertools;
use remainder::Describer;
pub(crate) use remainder::notation;
use rustc_hash::FxHashMap;
pub(crate) use separable::{Coordinate, separate};
pub(crate) use subject::Subject;

use crate::base::Stop;
use crate::derive::{Classes, Derivation, Verdict};
use crate::detect::{Detector, Level, Relabelling, Symmetries};
use crate::ground::GroundModel;
use crate::model::Model;
use crate::term::{Kind, VarId};

#[derive(Clone, Debug, Default)]
pub(crate) struct Structure {
    pub arrays: Vec<Array>,
    pub families: Vec<Family>,
    /// The classes of interchangeable variables that no family stands for.
    pub classes: Vec<Vec<VarId>>,
    /// The variables that are in no constraint, in order.
    pub unconstrained: Vec<VarId>,
    /// Those of them on which the group sends any value to any other.
    pub arbitrary: Vec<VarId>,
    pub factors: Vec<Factor>,
    pub findings: Vec<Finding>,
}

/// What derivation proves, and its classes on the data at hand.
#[derive(Clone, Copy)]
pub(crate) struct Derived<'a> {
    pub derivation: &'a Derivation,
    pub classes: &'a [Classes],
}

impl Structure {
    /// What holds for all data.
    pub fn without_data(model: &Model, derivation: &Derivation, level: Level) -> Structure {
        let arrays = arrays::declared(model, derivation);
        let sorts = derivation.sorts.iter().enumerate();
        let families = sorts
            .filter(|(_, sort)| !matches!(sort.verdict, Verdict::Blocked(_)))
            .filter_map(|(at, sort)| {
                let subject = subject_of_sort(&arrays, sort)
                    .filter(|subject| level != Level::Variables || subject.valued.is_empty())?;
                Some(Family { subject, classes: Vec::new(), sort: Some(at), proof: Proof::Whole })
            });
        let mut structure =
            Structure { families: families.collect(), arrays, ..Structure::default() };
        structure.findings = Narrator { structure: &structure, derivation, model: None }.families();
        structure
    }

    pub fn new(
        model: &GroundModel,
        symmetries: &Symmetries,
        detector: Option<&mut Detector>,
        derived: Derived<'_>,
        stop: &Stop,
    ) -> Structure {
        let is_free = unconstrained(model);
        let mut structure = Structure {
            arrays: arrays::grounded(model, derived.derivation),
            unconstrained: (0..)
                .map(VarId)
                .zip(&is_free)
                .filter(|free| *free.1)
                .map(|free| free.0)
                .collect(),
            ..Structure::default()
        };
        let mut factors = factors::split(symmetries);
        if let Some(detector) = detector.filter(|_| !factors.is_empty()) {
            let mut is_affected = vec![false; is_free.len()];
            for variable in factors.iter().flat_map(|factor| &factor.variables) {
                is_affected[variable.index()] = !is_free[variable.index()];
            }
            let guesses = hypotheses::of_group(model, symmetries, &is_affected);
            let mut tester = Tester { model, detector, stop };
            structure.families = tester.families(&structure.arrays, derived, guesses);
            structure.classes = tester.variable_classes(symmetries);
            structure.drop_repeats(model, &is_free);
            let arbitrary = structure
                .unconstrained
                .iter()
                .filter(|&&v| is_arbitrary(model, symmetries, detector, v));
            structure.arbitrary = arbitrary.copied().collect();
        }
        let (families, classes) = (&structure.families, &structure.classes);
        Explainer { model, symmetries, families, classes, is_free: &is_free }
            .explain(&mut factors, stop);
        structure.factors = factors;
        let narrator =
            Narrator { structure: &structure, derivation: derived.derivation, model: Some(model) };
        let mut findings = [narrator.families(), narrator.classes()].concat();
        findings.extend(Describer { narrator: &narrator, model, symmetries }.findings(stop));
        findings.extend(narrator.unconstrained());
        findings.sort_by_key(|finding| finding.arrays.first().copied());
        Structure { findings, ..structure }
    }

    /// The part of a finding's claim that one of its families makes.
    pub fn family_claim(&self, finding: usize, family: usize) -> String {
        match (&self.findings[finding], &self.families[family].subject.axes[..]) {
            (Finding { source: Source::Families(all), .. }, &[(array, axis)]) if all.len() > 1 => {
                let array = &self.arrays[array];
                format!(
                    "{} of {} are interchangeable",
                    words::slices_of(array.axes.len(), axis),
                    array.title()
                )
            }
            (Finding { claim, reason: Some(reason), for_all_data: true, .. }, _) => {
                // The members that the claim names belong to this data.
                let named = claim.split_once(" of ").map_or(claim.as_str(), |parts| parts.1);
                let noun = claim.trim_start_matches("some ").split(' ').next().unwrap_or_default();
                format!("some {noun} of {named} ({reason})")
            }
            (finding, _) => finding.claim.clone(),
        }
    }

    pub fn is_unconstrained(&self, factor: &Factor) -> bool {
        factor.variables.iter().all(|variable| self.unconstrained.binary_search(variable).is_ok())
    }

    /// Leaves each symmetry to the one of families, classes and free variables that says it best.
    fn drop_repeats(&mut self, model: &GroundModel, is_free: &[bool]) {
        self.classes.retain(|class| !is_free[class[0].index()]);
        let class_of: FxHashMap<u32, usize> = self
            .classes
            .iter()
            .enumerate()
            .flat_map(|(at, class)| class.iter().map(move |v| (v.0, at)))
            .collect();
        let mut is_replaced = vec![false; self.classes.len()];
        self.families.retain(|family| {
            let subject = &family.subject;
            let parts: Vec<_> =
                (0..subject.part_count(model)).map(|slice| subject.part(model, slice)).collect();
            let units = family.classes.iter().cartesian_product(&parts);
            let variables: Vec<Vec<VarId>> =
                units.map(|(class, part)| part.variables(class)).collect();
            let as_class = |variables: &Vec<VarId>| {
                class_of.get(&variables.first()?.0).filter(|&&at| self.classes[at] == *variables)
            };
            if subject.has_single_cells(|array| model.declarations[array].axes.len()) {
                let same: Option<Vec<&usize>> = variables.iter().map(as_class).collect();
                let same =
                    same.filter(|_| family.proof != Proof::None || !subject.slices.is_empty());
                return same
                    .map(|same| same.into_iter().for_each(|&at| is_replaced[at] = true))
                    .is_some();
            }
            let is_within_classes = |class: &Vec<i64>| {
                let swap = parts[0].candidate(&Relabelling::cycle(class)).unwrap_or_default();
                let mut moves = swap.variables.moves().filter(|&(from, _)| !is_free[from as usize]);
                swap.values.is_identity()
                    && moves.all(|(a, b)| {
                        class_of.get(&a).is_some_and(|at| class_of.get(&b) == Some(at))
                    })
            };
            variables.iter().flatten().any(|variable| !is_free[variable.index()])
                && !family.classes.iter().all(is_within_classes)
        });
        let mut replaced = is_replaced.into_iter();
        self.classes.retain(|_| replaced.next() == Some(false));
    }
}

/// For each declared variable, whether it is open and nothing mentions it.
fn unconstrained(model: &GroundModel) -> Vec<bool> {
    let (terms, is_live) = (&model.terms, model.terms.reachable(model.roots()));
    let is_free = |variable: VarId| {
        !is_live[terms.term_of(variable).index()]
            && !terms.is_fixed(variable)
            && !model.pinned[variable.index()]
    };
    terms.variables().take(model.declared_count()).map(is_free).collect()
}

fn is_arbitrary(
    model: &GroundModel,
    symmetries: &Symmetries,
    detector: &mut Detector,
    variable: VarId,
) -> bool {
    let slot = &symmetries.layout.slots()[variable.index()];
    let mut orbits =
        slot.domain.iter().map(|value| detector.orbit_of_value(model, variable, value));
    slot.is_split
        && !slot.is_set
        && !model.declaration_of(variable).optional
        && (model.terms.kind_of(variable) == Kind::Bool
            || orbits.all_equal_value().is_ok_and(|orbit| orbit.is_some()))
}
