//! Chooses the constraints for a whole group.

use itertools::Itertools;

use super::existing::constrained_names;
use super::factor::together;
use super::listed::Writer;
use super::members::{MemberWriter, Written};
use super::pairs::Pairs;
use super::piece::{Piece, Plan, Scope};
use super::text::Names;
use super::{Context, Listing, Order, Ranking};
use crate::base::Stop;
use crate::derive::{Sort, Verdict};
use crate::detect::{Candidate, Relabelling, Symmetry};
use crate::group::Perm;
use crate::structure::{Alike, Family, Proof, Source, Subject, Unit, subject_of_sort};

/// Up to this many, swaps that mix axes and values read best spelt out one by one.
const FEW_SWAPS: usize = 12;

/// How much text to spend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strength {
    /// A few inequalities.
    Light,
    Recommended,
    /// Complete wherever that is feasible.
    Thorough,
}

impl Strength {
    /// The most elements of a group that are listed, and the most characters in a plan.
    pub(super) fn bounds(self) -> (usize, usize) {
        if self == Strength::Thorough { (2_000, 200_000) } else { (200, 24_000) }
    }
}

pub(super) struct Planner<'a> {
    pub context: Context<'a>,
    pub strength: Strength,
    order: &'a Order,
    names: &'a Names,
    /// `None` without data.
    pub writer: Option<Writer<'a>>,
    pub plan: Plan,
    /// For each family and each class of variables, whether its constraints are full.
    pub is_family_full: Vec<bool>,
    pub is_class_full: Vec<bool>,
    pub is_alike_full: Vec<bool>,
    /// The families that are ordered by their counts, which no other constraint may join.
    pub counted: Vec<usize>,
}

impl Plan {
    pub fn new(
        context: Context<'_>,
        order: &Order,
        strength: Strength,
        listing: &Listing,
        stop: &Stop,
    ) -> Plan {
        let structure = context.structure;
        let names = Names::new(context.source, &structure.arrays);
        let writer = context.ground.map(|(model, symmetries)| {
            let ranking = Ranking::new(model, order);
            Writer { model, symmetries, arrays: &structure.arrays, order, names: &names, ranking }
        });
        let mut planner = Planner {
            context,
            strength,
            order,
            names: &names,
            writer,
            plan: Plan::with_room(strength.bounds().1),
            is_family_full: vec![false; structure.families.len()],
            is_class_full: vec![false; structure.classes.len()],
            is_alike_full: vec![false; structure.alike.len()],
            counted: Vec::new(),
        };
        if strength == Strength::Light {
            planner.add_light();
            return planner.plan;
        }
        for (at, finding) in structure.findings.iter().enumerate() {
            match &finding.source {
                Source::Classes(classes) => planner.add_classes(at, classes),
                Source::Families(families) => {
                    families.iter().for_each(|&family| planner.add_family(at, family))
                }
                Source::Alike(_) | Source::Factors(_) | Source::Unconstrained => {}
            }
        }
        planner.add_alike();
        let complete = [planner.add_factors(listing, stop), planner.add_unconstrained()];
        planner.plan.complete = complete == [true; 2] && context.ground.is_some();
        planner.plan
    }
}

impl Planner<'_> {
    /// Whether all of `written` went into the plan, and is full.
    pub fn add(
        &mut self,
        finding: Option<usize>,
        comment: String,
        written: Written,
        scope: Scope,
    ) -> bool {
        let piece = Piece::new(self.context, finding, comment, &written, scope);
        (written.constraints.is_empty() || self.plan.admit(piece)) && written.is_full
    }

    /// As [`add`](Planner::add), for constraints that stand for the swaps of `units`.
    fn add_units(
        &mut self,
        finding: usize,
        comment: String,
        written: Written,
        scope: Scope,
        units: Vec<Unit>,
    ) -> bool {
        let count = self.plan.pieces.len();
        let is_full = self.add(Some(finding), comment, written, scope);
        if let Some(piece) = self.plan.pieces.get_mut(count) {
            piece.units = units;
        }
        is_full
    }

    pub fn claim(&self, finding: usize) -> String {
        self.context.structure.findings[finding].claim.clone()
    }

    pub fn members<'s>(&'s self, subject: &'s Subject) -> MemberWriter<'s> {
        MemberWriter {
            arrays: &self.context.structure.arrays,
            order: self.order,
            names: self.names,
            subject,
        }
    }

    fn add_classes(&mut self, finding: usize, classes: &[usize]) {
        let Some(writer) = &self.writer else { return };
        let each =
            classes.iter().map(|&class| writer.class(&self.context.structure.classes[class]));
        let (mut all, mut full) = (Written::new(Vec::new(), true), Vec::new());
        let mut room = self.plan.room() / 2;
        for (&class, written) in classes.iter().zip(each) {
            let Some(left) =
                room.checked_sub(written.constraints.iter().map(|text| text.len() + 8).sum())
            else {
                self.plan.leave_out("some classes of variables, to keep the text short");
                break;
            };
            room = left;
            all.constraints.extend(written.constraints);
            full.extend(written.is_full.then_some(class));
        }
        let units = classes.iter().copied().map(Unit::Variables).collect();
        if self.add_units(finding, self.claim(finding), all, Scope::ThisData, units) {
            full.into_iter().for_each(|class| self.is_class_full[class] = true);
        }
    }

    fn add_alike(&mut self) {
        let structure = self.context.structure;
        for (at, finding) in structure.findings.iter().enumerate() {
            let (Some(writer), Source::Alike(classes)) = (&self.writer, &finding.source) else {
                continue;
            };
            let constraints =
                writer.first_of_alike(classes.iter().map(|&class| &structure.alike[class]));
            if self.add(Some(at), self.claim(at), Written::new(constraints, true), Scope::ThisData)
            {
                classes.iter().for_each(|&class| self.is_alike_full[class] = true);
            }
        }
    }

    /// Whether a derived sort's text says more, or says it better, than the classes on this data.
    fn is_worth_writing(&self, family: &Family, sort: &Sort) -> bool {
        let is_by_position = matches!(&sort.verdict, Verdict::Piecewise(condition) if condition.parameters.is_empty());
        match family.proof {
            Proof::None => false,
            _ if self.writer.is_none() || self.context.guard.has_data => true,
            Proof::Part => false,
            Proof::Whole => !is_by_position,
        }
    }

    fn for_all_data(&self, sort: &Sort) -> Option<Written> {
        let subject = subject_of_sort(&self.context.structure.arrays, sort)?;
        let members =
            Some(self.members(&subject)).filter(|it| it.takes_as_values(&sort.set.members))?;
        let mut written = members.write(&[Pairs::of_sort(sort, self.names)]);
        if self.writer.is_none() || self.context.guard.has_data {
            written.conditions = members.conditions_for_any_data(&sort.set.text);
        }
        Some(written)
    }

    /// Without data, whether no constraint, definition or objective names any of its arrays.
    fn is_unconstrained(&self, family: &Family) -> bool {
        if self.writer.is_some() {
            return false;
        }
        let (named, arrays) = (constrained_names(self.context), &self.context.structure.arrays);
        !family
            .subject
            .arrays()
            .into_iter()
            .any(|at| named.iter().any(|&name| arrays[at].is_named(name)))
    }

    fn add_family(&mut self, finding: usize, at: usize) {
        let Context { structure, derivation, .. } = self.context;
        let family = &structure.families[at];
        if self.strength != Strength::Thorough && self.is_unconstrained(family) {
            return self.plan.leave_out("the unconstrained variables");
        }
        let sort = family
            .sort
            .map(|sort| &derivation.sorts[sort])
            .filter(|sort| self.is_worth_writing(family, sort));
        let for_all_data = sort.and_then(|sort| self.for_all_data(sort));
        let comment = structure.family_claim(finding, at);
        let slices =
            0..self.context.ground.map_or(0, |(model, _)| family.subject.part_count(model));
        let units = (0..family.classes.len()).cartesian_product(slices);
        let units: Vec<Unit> =
            units.map(|(class, slice)| Unit::Members { family: at, class, slice }).collect();
        if let Some(counts) = self.counts(at) {
            let otherwise = for_all_data.clone().unwrap_or_default();
            if self.add(Some(finding), comment.clone(), counts, Scope::Reordered { otherwise }) {
                self.counted.push(at);
                return;
            }
        }
        let is_covered = for_all_data.is_some() && family.proof == Proof::Whole;
        if let Some(written) = for_all_data {
            self.is_family_full[at] =
                self.add_units(finding, comment.clone(), written, Scope::AllData, units.clone());
        }
        if let Some(writer) = self.writer.as_ref().filter(|_| !is_covered) {
            let members = self.members(&family.subject);
            let swap_count = family.classes.iter().map(|class| class.len() - 1).sum::<usize>()
                * family.subject.part_count(writer.model);
            let written = match members.is_mixed() && swap_count <= FEW_SWAPS {
                true => together(
                    units
                        .iter()
                        .flat_map(|&unit| self.swaps(unit))
                        .map(|swap| writer.leader(&swap)),
                ),
                false => members.write_for_data(writer.model, &writer.ranking, family),
            };
            self.is_family_full[at] =
                self.add_units(finding, comment, written, Scope::ThisData, units);
        }
    }

    /// The swaps of neighbouring members of a unit.
    pub fn swaps(&self, unit: Unit) -> Vec<Symmetry> {
        let (Some(writer), structure) = (&self.writer, self.context.structure) else {
            return Vec::new();
        };
        match unit {
            Unit::Variables(class) => {
                let class = writer.ranking.sorted(structure.classes[class].iter().copied());
                class
                    .iter()
                    .tuple_windows()
                    .map(|(a, b)| Symmetry::Variables(Perm::swap(a.0, b.0)))
                    .collect()
            }
            Unit::Alike(at) => {
                let Alike { variable, values } = &structure.alike[at];
                let swap = |(&a, &b)| Candidate {
                    relabelled: std::slice::from_ref(variable),
                    values: Relabelling::swap(a, b),
                    variables: Perm::identity(),
                };
                values
                    .iter()
                    .tuple_windows()
                    .filter_map(|pair| swap(pair).to_symmetry(&writer.symmetries.layout))
                    .collect()
            }
            Unit::Members { family, class, slice } => {
                let Family { subject, classes, .. } = &structure.families[family];
                let part = subject.part(writer.model, slice);
                let swaps = classes[class]
                    .iter()
                    .tuple_windows()
                    .filter_map(|(&a, &b)| part.candidate(&Relabelling::swap(a, b)));
                swaps.filter_map(|swap| swap.to_symmetry(&writer.symmetries.layout)).collect()
            }
        }
    }
}
