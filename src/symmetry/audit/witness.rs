//! Looks for solutions that are excluded together with all their images.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::base::{Budget, IntSet, Stop};
use crate::language::ground::GroundModel;
use crate::language::term::{Datum, Kind, TermId, VarId};
use crate::symmetry::detect::Symmetries;
use crate::symmetry::prove::Prover;
use crate::symmetry::solutions::{End, Enumerator, Solution};

const MOST_TERMS: usize = 50_000;
/// For each search, in a model so small that all its solutions may be listed.
const MOST_STEPS: u64 = 1_500_000;
/// Such a model has at most two to this power of assignments. A larger one gets a share of the work.
const SMALL_SPACE_BITS: f64 = 48.0;
const SHARE_FOR_LARGE: usize = 15;
/// Values of variables, in all the solutions and images together.
const MOST_VALUES: usize = 400_000;
const MOST_LOST: usize = 200;

/// What the solutions show of the model's symmetry-breaking constraints, taken together.
#[derive(Clone, Debug, Default)]
pub(super) struct Evidence {
    /// One solution from each of some classes that are excluded. The classes are those of the group
    /// that was found, so a symmetry that was missed may lead to a solution that is kept.
    pub lost: Vec<Solution>,
    /// Some excluded solutions whose classes were too large to list.
    pub excluded: Vec<Solution>,
    /// A solution that is better than all that are left, or any if none is left.
    pub unmatched: Option<Solution>,
    /// Whether every class was looked at.
    pub is_exhaustive: bool,
    /// Whether each class keeps exactly one solution.
    pub is_complete: bool,
}

pub(super) fn evidence(model: &GroundModel, symmetries: &Symmetries, stop: &Stop) -> Evidence {
    if model.terms.len() > MOST_TERMS || !model.unread_breaking.is_empty() || stop.is_cancelled() {
        return Evidence::default();
    }
    let share = if space_bits(model) <= SMALL_SPACE_BITS { 1 } else { SHARE_FOR_LARGE };
    let (room, steps) =
        (MOST_VALUES / share / model.declared_count().max(1), MOST_STEPS / share as u64);
    let mut search = Enumerator::of(model);
    let solutions: Vec<Solution> = search.allow(steps, stop).take(room).collect();
    let is_exhaustive = search.end() == Some(End::Exhausted);
    // Only the model's constraints say what values its local variables have in a solution.
    let has_locals = model.terms.variable_count() > model.declared_count();
    let defining = if has_locals { &model.constraints[..] } else { &[] }.iter();
    let mut judge = Judge {
        symmetries,
        breaking: Enumerator::new(
            model,
            defining.chain(&model.breaking).map(|constraint| constraint.term),
        ),
        seen: IndexSet::default(),
        room,
        stop,
    };
    let mut evidence =
        Evidence { is_exhaustive, is_complete: is_exhaustive, ..Evidence::default() };
    for (at, solution) in solutions.iter().enumerate() {
        if judge.seen.contains(&solution.values) {
            continue;
        }
        let Some(kept) = judge.kept_in_class_of(&solution.values) else {
            (evidence.is_exhaustive, evidence.is_complete) = (false, false);
            // Neighbours in the list are much alike, so the sample is spread over all of it.
            let sample = solutions[at..].iter().step_by(solutions.len().div_ceil(MOST_LOST));
            evidence.excluded =
                sample.filter(|it| judge.is_kept(&it.values) == Some(false)).cloned().collect();
            break;
        };
        evidence.is_complete &= kept == 1;
        if kept == 0 && evidence.lost.len() < MOST_LOST {
            evidence.lost.push(solution.clone());
        }
    }
    if !evidence.is_exhaustive || !evidence.lost.is_empty() {
        evidence.unmatched = beyond_what_is_left(model, &solutions, steps, stop);
    }
    evidence
}

/// The binary logarithm of the number of assignments, counting a wide domain as a narrow one: such
/// a variable mostly follows from the others.
fn space_bits(model: &GroundModel) -> f64 {
    let terms = &model.terms;
    let bits = |variable: VarId| match (terms.kind_of(variable), terms.domain(variable).len()) {
        (Kind::Set, members) => members as f64,
        (_, values) => (values.clamp(1, 32) as f64).log2(),
    };
    terms.variables().take(model.declared_count()).map(bits).sum()
}

/// One of `solutions` that is better than all that the constraints leave, or any if they leave none.
fn beyond_what_is_left(
    model: &GroundModel,
    solutions: &[Solution],
    steps: u64,
    stop: &Stop,
) -> Option<Solution> {
    let sign = if model.objective.is_some_and(|objective| objective.maximise) { 1 } else { -1 };
    let worth = |solution: &Solution| solution.objective.map(|value| i128::from(value) * sign);
    let improved =
        model.objective.and_then(|_| Enumerator::of(model).allow(steps, stop).improving().last());
    let best = solutions.iter().rev().chain(&improved).max_by_key(|solution| worth(solution))?;
    let mut search = Enumerator::new(
        model,
        model.constraints.iter().chain(&model.breaking).map(|constraint| constraint.term),
    );
    let matches_it = search.allow(steps, stop).improving().any(|left| worth(&left) >= worth(best));
    let is_beyond = !matches_it
        && (search.end() == Some(End::Exhausted)
            || is_out_of_reach(model, best, stop) == Some(true));
    is_beyond.then(|| best.clone())
}

/// Whether sums and bounds show that the rules leave nothing as good as `solution`.
fn is_out_of_reach(model: &GroundModel, solution: &Solution, stop: &Stop) -> Option<bool> {
    let mut prover = Prover::new(model, Budget::new(MOST_STEPS, stop)).ok()?;
    let mut rules: Vec<TermId> =
        model.breaking.iter().map(|it| prover.restated(it.term)).collect::<Option<_>>()?;
    if let (Some(term), Some(objective), Some(value)) =
        (prover.objective, model.objective, solution.objective)
    {
        let range = if objective.maximise {
            IntSet::range(value, i64::MAX)
        } else {
            IntSet::range(i64::MIN, value)
        };
        rules.push(prover.normaliser.terms.in_set(term, &range));
    }
    rules.iter().for_each(|&it| prover.assume(it));
    Some([*rules.first()?, *rules.last()?].into_iter().any(|rule| prover.refutes_linearly(rule)))
}

/// Whether a short search shows it.
pub(super) fn has_no_solution(model: &GroundModel, stop: &Stop) -> bool {
    let mut search = Enumerator::of(model);
    search.allow(MOST_STEPS / SHARE_FOR_LARGE as u64, stop).next().is_none()
        && search.end() == Some(End::Exhausted)
}

struct Judge<'a> {
    symmetries: &'a Symmetries,
    breaking: Enumerator,
    seen: IndexSet<Vec<Datum>, FxBuildHasher>,
    /// How many solutions `seen` may hold.
    room: usize,
    stop: &'a Stop,
}

impl Judge<'_> {
    fn is_kept(&mut self, solution: &[Datum]) -> Option<bool> {
        Some(self.breaking.allow(MOST_STEPS / 100, self.stop).check(solution).ok()?.is_some())
    }

    /// How many solutions of this one's class the constraints keep.
    fn kept_in_class_of(&mut self, solution: &[Datum]) -> Option<usize> {
        let Symmetries { generators, layout, .. } = self.symmetries;
        let (first, mut size, mut kept) = (self.seen.len(), 0, 0);
        self.seen.insert(solution.to_vec());
        while let Some(member) = self.seen.get_index(first + size).cloned() {
            self.stop.check().ok().filter(|()| self.seen.len() <= self.room)?;
            let is_kept = self.is_kept(&member)?;
            for generator in generators {
                self.seen.insert(generator.image_of(layout, &member));
            }
            (size, kept) = (size + 1, kept + usize::from(is_kept));
        }
        Some(kept)
    }
}
