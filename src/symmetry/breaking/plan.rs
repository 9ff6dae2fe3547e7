//! Makes the plan for a whole group, from its description.
//!
//! 1. `order` has fixed the one order that all constraints follow.
//! 2. Each class of variables and each family gets a short constraint: `increasing`, `lex_lesseq`
//!    on neighbouring rows, or value precedence. `members` writes those over the model's sets, and
//!    `listed` those that name variables one by one.
//! 3. `rings` writes the rotations and reversals that derivation proves. `rest` and `factor` add
//!    lex-leader constraints for what is left of each factor, such as the turns of a board.
//! 4. Each becomes a [`Piece`]. One that was proved on this data alone gets a `guard`.
//! 5. `completeness` says whether just one solution of each class is left.
//! 6. `brevity` cuts the recommended plan down to what can be read.
//!
//! For a matrix with interchangeable rows and columns, step 2 gives two pieces, and the plan is not
//! complete. `insert` puts the pieces into the text.

use std::cell::OnceCell;

use itertools::Itertools;

use super::brevity::concise;
use super::existing::constrained_names;
use super::factor::together;
use super::listed::Writer;
use super::members::{ConstraintText, MemberWriter};
use super::order::{bits, is_tiny};
use super::pairs::Pairs;
use super::piece::{Piece, Plan, Scope};
use super::text::Names;
use super::{Context, Listing, Order, Ranking};
use crate::algebra::group::Perm;
use crate::base::Stop;
use crate::language::ground::GroundModel;
use crate::language::term::VarId;
use crate::symmetry::derive::{Sort, Verdict};
use crate::symmetry::describe::{
    Family, Proof, SetRole, Source, SwapClass, ValueClass, role_of_sort,
};
use crate::symmetry::detect::{Candidate, Relabelling, Symmetry};

/// Up to this many, swaps that mix axes and values read best spelt out one by one.
const FEW_SWAPS: usize = 12;

/// How much text to spend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Strength {
    /// A few inequalities.
    Light,
    /// For a search that symtui cannot follow: only what concerns the first row of an array.
    Cautious,
    Recommended,
    /// Complete wherever that is feasible.
    Thorough,
}

/// Which release's constraints a plan has. A model that holds those of release 1 gets no others for
/// the same symmetries, and the audit needs them in order to recognise that text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Edition {
    First,
    #[default]
    Current,
}

/// With no more assignments than 2 to this power, any order of search will do.
const SMALL_BITS: f64 = 128.0;

impl Strength {
    /// What to recommend. Without an objective or a search annotation, a solver picks its own order
    /// and stops at the first solution, so a strong plan can hide all the easy ones from it.
    pub fn usual(context: Context<'_>) -> Strength {
        let is_unguided = |model: &GroundModel| {
            model.objective.is_none() && model.search.is_empty() && bits(model) > SMALL_BITS
        };
        match context.edition == Edition::Current
            && context.ground.is_some_and(|it| is_unguided(it.0))
        {
            true => Strength::Cautious,
            false => Strength::Recommended,
        }
    }

    /// The most elements of a group that are listed, and the most characters in a plan.
    pub(super) fn bounds(self) -> (usize, usize) {
        if self == Strength::Thorough { (2_000, 200_000) } else { (200, 24_000) }
    }
}

pub(super) struct Planner<'a> {
    pub context: Context<'a>,
    pub strength: Strength,
    pub order: &'a Order,
    pub names: &'a Names,
    /// `None` without data.
    pub writer: Option<Writer<'a>>,
    pub plan: Plan,
    /// For each family and each class of variables, whether its constraints are full.
    pub is_family_full: Vec<bool>,
    pub is_class_full: Vec<bool>,
    pub is_value_class_full: Vec<bool>,
    /// The families that are ordered by their counts, which no other constraint may join.
    pub counted: Vec<usize>,
    /// The derived turns whose constraints are full.
    pub full_turns: Vec<usize>,
}

impl Plan {
    /// The plan as it is offered.
    pub fn new(
        context: Context<'_>,
        order: &Order,
        strength: Strength,
        listing: &Listing,
        stop: &Stop,
    ) -> Plan {
        Plan::at_length(context, order, strength, listing, stop).offered(context, strength)
    }

    pub fn offered(mut self, context: Context<'_>, strength: Strength) -> Plan {
        if context.edition == Edition::Current && strength != Strength::Thorough {
            let findings = &context.description.findings;
            let worth = |finding: Option<usize>| {
                finding.map(|at| (findings[at].for_all_data, &findings[at].order))
            };
            self.shorten(context.ground.is_some_and(|it| is_tiny(it.0)), worth);
        }
        self
    }

    /// With the constraints that there may be no lines for.
    pub fn at_length(
        context: Context<'_>,
        order: &Order,
        strength: Strength,
        listing: &Listing,
        stop: &Stop,
    ) -> Plan {
        let description = context.description;
        let names = Names::new(context.source, &description.arrays);
        let writer = context.ground.map(|(model, symmetries)| {
            let ranking = Ranking::new(model, order);
            Writer {
                model,
                symmetries,
                arrays: &description.arrays,
                order,
                names: &names,
                ranking,
                edition: context.edition,
                distinct: OnceCell::new(),
            }
        });
        let mut planner = Planner {
            context,
            strength,
            order,
            names: &names,
            writer,
            plan: Plan::with_room(strength.bounds().1),
            is_family_full: vec![false; description.families.len()],
            is_class_full: vec![false; description.classes.len()],
            is_value_class_full: vec![false; description.value_classes.len()],
            counted: Vec::new(),
            full_turns: Vec::new(),
        };
        if strength == Strength::Light {
            planner.add_light();
            return planner.plan;
        }
        for (at, finding) in description.findings.iter().enumerate() {
            match &finding.source {
                _ if planner.skips(&finding.variables) => {}
                Source::Ring { ring, turns } => planner.add_ring(at, *ring, turns),
                Source::Classes(classes) => planner.add_classes(at, classes),
                Source::Families(families) => {
                    families.iter().for_each(|&family| planner.add_family(at, family))
                }
                Source::ValueClass(_)
                | Source::Factors(_)
                | Source::Mirrors
                | Source::Shift(_)
                | Source::Unconstrained => {}
            }
        }
        planner.add_value_classes();
        let complete =
            [planner.add_factors(listing, stop), planner.add_maps(), planner.add_unconstrained()];
        if strength == Strength::Cautious && planner.plan.pieces.iter().any(|piece| !piece.is_full)
        {
            planner.plan.leave_out(
                "all but the first rows, since the search has no annotation for them to follow",
            );
        }
        planner.plan.complete = complete == [true; 3] && context.ground.is_some();
        planner.plan
    }
}

impl Planner<'_> {
    /// Whether all of `written` went into the plan, and is full.
    pub fn add(
        &mut self,
        finding: Option<usize>,
        comment: String,
        written: ConstraintText,
        scope: Scope,
    ) -> bool {
        if written.constraints.is_empty() {
            return written.is_full;
        }
        let may_cut = self.strength != Strength::Thorough
            && !self.context.ground.is_some_and(|it| is_tiny(it.0));
        let written =
            if self.is_current() { concise(written, self.names, may_cut) } else { written };
        let is_full = written.is_full;
        self.plan.admit(Piece::new(self.context, finding, comment, written, scope)) && is_full
    }

    pub fn is_current(&self) -> bool {
        self.context.edition == Edition::Current
    }

    /// Whether symmetries of just these variables are left to the complete plan, which it then notes.
    pub fn skips(&mut self, variables: &[VarId]) -> bool {
        let description = self.context.description;
        let is_free = |it: &VarId| description.unconstrained.binary_search(it).is_ok();
        let skips = self.is_current()
            && self.strength != Strength::Thorough
            && description.are_minor(variables);
        if skips && !variables.iter().all(is_free) {
            self.plan.leave_out("the helper variables, on which the search does not branch");
        }
        skips
    }

    /// As [`add`](Planner::add), for constraints that stand for the swaps of `swap_classes`.
    fn add_swap_classes(
        &mut self,
        finding: usize,
        comment: String,
        written: ConstraintText,
        scope: Scope,
        swap_classes: Vec<SwapClass>,
    ) -> bool {
        let count = self.plan.pieces.len();
        let is_full = self.add(Some(finding), comment, written, scope);
        if let Some(piece) = self.plan.pieces.get_mut(count) {
            piece.swap_classes = swap_classes;
        }
        is_full
    }

    pub fn claim(&self, finding: usize) -> String {
        self.context.description.findings[finding].claim.clone()
    }

    pub fn members<'s>(&'s self, role: &'s SetRole) -> MemberWriter<'s> {
        MemberWriter {
            arrays: &self.context.description.arrays,
            order: self.order,
            names: self.names,
            role,
            is_cautious: self.strength == Strength::Cautious,
        }
    }

    fn add_classes(&mut self, finding: usize, classes: &[usize]) {
        let Some(writer) = &self.writer else { return };
        let each =
            classes.iter().map(|&class| writer.class(&self.context.description.classes[class]));
        let (mut all, mut full) = (ConstraintText::new(Vec::new(), true), Vec::new());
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
        let swap_classes = classes.iter().copied().map(SwapClass::Variables).collect();
        if self.add_swap_classes(finding, self.claim(finding), all, Scope::ThisData, swap_classes) {
            full.into_iter().for_each(|class| self.is_class_full[class] = true);
        }
    }

    fn add_value_classes(&mut self) {
        let description = self.context.description;
        for (at, finding) in description.findings.iter().enumerate() {
            let is_skipped = self.skips(&finding.variables);
            let (Some(writer), Source::ValueClass(classes), false) =
                (&self.writer, &finding.source, is_skipped)
            else {
                continue;
            };
            let constraints = writer.first_of_value_classes(
                classes.iter().map(|&class| &description.value_classes[class]),
            );
            if self.add(
                Some(at),
                self.claim(at),
                ConstraintText::new(constraints, true),
                Scope::ThisData,
            ) {
                classes.iter().for_each(|&class| self.is_value_class_full[class] = true);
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

    fn for_all_data(&self, sort: &Sort) -> Option<ConstraintText> {
        let role = role_of_sort(&self.context.description.arrays, sort)?;
        let members = Some(self.members(&role))
            .filter(|it| it.takes_as_values(&sort.set.members) && it.suits_any_data())?;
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
        let (named, arrays) = (constrained_names(self.context), &self.context.description.arrays);
        !family
            .role
            .arrays()
            .into_iter()
            .any(|at| named.iter().any(|&name| arrays[at].is_named(name)))
    }

    fn add_family(&mut self, finding: usize, at: usize) {
        let Context { description, derivation, .. } = self.context;
        let family = &description.families[at];
        if self.strength != Strength::Thorough && self.is_unconstrained(family) {
            return self.plan.leave_out("the unconstrained variables");
        }
        let sort = family
            .sort
            .map(|sort| &derivation.sorts[sort])
            .filter(|sort| self.is_worth_writing(family, sort));
        let for_all_data = sort.and_then(|sort| self.for_all_data(sort));
        let comment = description.family_claim(finding, at);
        let slices = 0..self.context.ground.map_or(0, |(model, _)| family.role.slice_count(model));
        let swap_classes = (0..family.classes.len()).cartesian_product(slices);
        let swap_classes: Vec<SwapClass> = swap_classes
            .map(|(class, slice)| SwapClass::Members { family: at, class, slice })
            .collect();
        if let Some(counts) = self.counts(at) {
            let otherwise = for_all_data.clone().unwrap_or_default();
            // Nothing else may stand for this family, since it would follow another order.
            self.is_family_full[at] =
                self.add(Some(finding), comment, counts, Scope::Reordered { otherwise });
            return self.counted.push(at);
        }
        let is_covered = for_all_data.is_some() && family.proof == Proof::Whole;
        if let Some(written) = for_all_data {
            self.is_family_full[at] = self.add_swap_classes(
                finding,
                comment.clone(),
                written,
                Scope::AllData,
                swap_classes.clone(),
            );
        }
        if let Some(writer) = &self.writer
            && !is_covered
        {
            let members = self.members(&family.role);
            let swap_count = family.classes.iter().map(|class| class.len() - 1).sum::<usize>()
                * family.role.slice_count(writer.model);
            let written = match members.is_mixed() && swap_count <= FEW_SWAPS {
                true => together(
                    swap_classes
                        .iter()
                        .flat_map(|&swap_class| self.swaps(swap_class))
                        .map(|swap| writer.leader(&swap)),
                ),
                // Along a permuted view, a list of the cells is shorter than a loop over their indices.
                false
                    if !members.suits_any_data()
                        && family.role.has_single_cells(|it| description.arrays[it].axes.len()) =>
                {
                    together(
                        swap_classes
                            .iter()
                            .filter_map(|&it| self.as_class(it))
                            .map(|it| writer.class(&it)),
                    )
                }
                false => members.write_for_data(writer.model, &writer.ranking, family),
            };
            self.is_family_full[at] =
                self.add_swap_classes(finding, comment, written, Scope::ThisData, swap_classes);
        }
    }

    /// The swaps of neighbouring members of a swap class.
    pub fn swaps(&self, swap_class: SwapClass) -> Vec<Symmetry> {
        let (Some(writer), description) = (&self.writer, self.context.description) else {
            return Vec::new();
        };
        match swap_class {
            SwapClass::Variables(class) => {
                let class = writer.ranking.sorted(description.classes[class].iter().copied());
                class
                    .iter()
                    .tuple_windows()
                    .map(|(a, b)| Symmetry::Variables(Perm::swap(a.0, b.0)))
                    .collect()
            }
            SwapClass::ValueClass(at) => {
                let ValueClass { variable, values } = &description.value_classes[at];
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
            SwapClass::Members { family, class, slice } => {
                let Family { role, classes, .. } = &description.families[family];
                let part = role.in_slice(writer.model, slice);
                let swaps = classes[class]
                    .iter()
                    .tuple_windows()
                    .filter_map(|(&a, &b)| part.candidate(&Relabelling::swap(a, b)));
                swaps.filter_map(|swap| swap.to_symmetry(&writer.symmetries.layout)).collect()
            }
        }
    }
}
