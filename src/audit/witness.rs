//! Looks for solutions that are excluded together with all their images.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::base::Stop;
use crate::detect::Symmetries;
use crate::ground::GroundModel;
use crate::search::{End, Search, Solution};
use crate::term::{Datum, Kind, VarId};

const MOST_TERMS: usize = 50_000;
/// For each search, in a model so small that all its solutions may be listed.
const MOST_STEPS: u64 = 1_500_000;
/// Such a model has at most two to this power of assignments. A larger one gets a share of the work.
const SMALL_SPACE_BITS: f64 = 48.0;
const SHARE_FOR_LARGE: usize = 15;
/// Values of variables, in all the solutions and images together.
const MOST_VALUES: usize = 400_000;
const MOST_LOST: usize = 40;

/// A solution whose whole class is excluded.
#[derive(Clone, Debug)]
pub(super) struct Lost {
    pub solution: Solution,
    /// `None` if the class was not listed.
    pub class_size: Option<usize>,
}

/// What the solutions show of the model's symmetry-breaking constraints, taken together.
#[derive(Clone, Debug, Default)]
pub(super) struct Evidence {
    pub lost: Vec<Lost>,
    /// Whether every class was looked at.
    pub is_exhaustive: bool,
    /// Whether no solution at all is left, or none as good as the first that is lost.
    pub changes_the_answer: bool,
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
    let mut search = Search::of(model);
    let solutions: Vec<Solution> = search.allow(steps, stop).take(room).collect();
    let is_exhaustive = search.end() == Some(End::Exhausted);
    // Only the model's constraints say what values its local variables have in a solution.
    let defining =
        model.constraints.iter().filter(|_| model.terms.variable_count() > model.declared_count());
    let mut judge = Judge {
        symmetries,
        breaking: Search::new(
            model,
            defining.chain(&model.breaking).map(|constraint| constraint.term),
        ),
        seen: IndexSet::default(),
        room,
        stop,
    };
    let mut evidence =
        Evidence { is_exhaustive, is_complete: is_exhaustive, ..Evidence::default() };
    for solution in &solutions {
        if judge.seen.contains(&solution.values) {
            continue;
        }
        let Some((size, kept)) = judge.class_of(&solution.values) else {
            (evidence.is_exhaustive, evidence.is_complete) = (false, false);
            break;
        };
        evidence.is_complete &= kept == 1;
        if kept == 0 && evidence.lost.len() < MOST_LOST {
            evidence.lost.push(Lost { solution: solution.clone(), class_size: Some(size) });
        }
    }
    let is_sound = evidence.is_exhaustive && evidence.lost.is_empty();
    if let Some(solution) =
        (!is_sound).then(|| beyond_what_is_left(model, &solutions, steps, stop)).flatten()
    {
        evidence.lost.insert(0, Lost { solution, class_size: None });
        evidence.changes_the_answer = true;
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
    let best = solutions.iter().rev().max_by_key(|solution| worth(solution))?;
    let mut search = Search::new(
        model,
        model.constraints.iter().chain(&model.breaking).map(|constraint| constraint.term),
    );
    let matches_it = search.allow(steps, stop).improving().any(|left| worth(&left) >= worth(best));
    (!matches_it && search.end() == Some(End::Exhausted)).then(|| best.clone())
}

struct Judge<'a> {
    symmetries: &'a Symmetries,
    breaking: Search,
    seen: IndexSet<Vec<Datum>, FxBuildHasher>,
    /// How many solutions `seen` may hold.
    room: usize,
    stop: &'a Stop,
}

impl Judge<'_> {
    /// The size of a solution's class, and how many of them the constraints keep.
    fn class_of(&mut self, solution: &[Datum]) -> Option<(usize, usize)> {
        let Symmetries { generators, layout, .. } = self.symmetries;
        let (first, mut size, mut kept) = (self.seen.len(), 0, 0);
        self.seen.insert(solution.to_vec());
        while let Some(member) = self.seen.get_index(first + size) {
            self.stop.check().ok().filter(|()| self.seen.len() <= self.room)?;
            let is_kept =
                self.breaking.allow(MOST_STEPS / 100, self.stop).check(member).ok()?.is_some();
            for generator in generators {
                self.seen.insert(generator.image_of(layout, &self.seen[first + size]));
            }
            (size, kept) = (size + 1, kept + usize::from(is_kept));
        }
        Some((size, kept))
    }
}
