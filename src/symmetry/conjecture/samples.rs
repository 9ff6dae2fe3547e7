//! Solutions on which to try a conjecture. One can refute it; only all of them can prove it.

use rustc_hash::FxHashMap;

use super::Conjecture;
use crate::base::{Budget, Stop, UnionFind};
use crate::language::ground::GroundModel;
use crate::language::term::{Datum, VarId};
use crate::symmetry::detect::{Candidate, Symmetries};
use crate::symmetry::solutions::{End, Enumerator, Solution};

const FEW: usize = 6;
const STEPS_FOR_A_FEW: u64 = 200_000;
const MOST_LISTED: usize = 5_000;
const STEPS_FOR_ALL: u64 = 2_000_000;

pub(super) struct Samples<'a> {
    model: &'a GroundModel,
    /// Made when first needed, like the solutions.
    search: Option<Enumerator>,
    few: Vec<Solution>,
    all: Option<Option<Listing>>,
    /// For each declared variable.
    is_helper: Vec<bool>,
}

/// All the solutions, in their classes under what is known so far.
struct Listing {
    solutions: Vec<Solution>,
    /// By the values of the variables that are no helpers.
    positions: FxHashMap<Vec<Datum>, usize>,
    classes: UnionFind,
}

impl<'a> Samples<'a> {
    pub fn new(model: &'a GroundModel, is_helper: &[bool]) -> Samples<'a> {
        let is_helper = is_helper[..model.declared_count()].to_vec();
        Samples { model, search: None, few: Vec::new(), all: None, is_helper }
    }

    fn search(&mut self, count: usize, steps: u64, budget: &mut Budget) -> (Vec<Solution>, bool) {
        let search = self.search.get_or_insert_with(|| Enumerator::of(self.model));
        let before = search.steps();
        let found = search.restart().allow(steps, budget.stop()).take(count).collect();
        budget.spent += search.steps() - before;
        (found, search.end() == Some(End::Exhausted))
    }

    fn draw(&mut self, budget: &mut Budget) {
        if self.search.is_none() {
            self.few = self.search(FEW, STEPS_FOR_A_FEW, budget).0;
        }
    }

    /// Whether it sends one of a few solutions to none, or to one with another objective.
    pub fn refute(&mut self, conjecture: &Conjecture, budget: &mut Budget) -> bool {
        self.draw(budget);
        let (Some(search), targets) = (&mut self.search, conjecture.targets()) else {
            return false;
        };
        let before = search.steps();
        let is_refuted = self.few.iter().any(|solution| {
            let Some(image) = conjecture.applied(&solution.values) else { return true };
            search.restart().allow(STEPS_FOR_A_FEW, budget.stop());
            let given = (0..)
                .map(VarId)
                .zip(&image)
                .filter(|it| !self.is_helper[it.0.index()] || targets.contains(&it.0));
            given.for_each(|(variable, value)| _ = search.fix(variable, value));
            match search.next() {
                Some(found) => found.objective != solution.objective,
                None => search.end() == Some(End::Exhausted),
            }
        });
        budget.spent += search.steps() - before;
        is_refuted
    }

    /// `None` if there are no samples.
    pub fn are_all_kept(&mut self, conjecture: &Conjecture, budget: &mut Budget) -> Option<bool> {
        self.draw(budget);
        let is_kept = |it: &Solution| conjecture.applied(&it.values).as_ref() == Some(&it.values);
        self.few.first().map(|_| self.few.iter().all(is_kept))
    }

    fn without_helpers(is_helper: &[bool], values: &[Datum]) -> Vec<Datum> {
        values.iter().zip(is_helper).filter(|it| !it.1).map(|it| it.0.clone()).collect()
    }

    /// Whether it permutes all the solutions, and joins two classes of `known` and `proved`. One that
    /// joins none holds by accident, on a model with few solutions, and is of no use. `None` if they are
    /// too many to list.
    pub fn confirm<'c>(
        &mut self,
        conjecture: &Conjecture,
        (known, proved): (&Symmetries, impl Iterator<Item = &'c Conjecture>),
        budget: &mut Budget,
    ) -> Option<bool> {
        if self.all.is_none() {
            let (solutions, is_exhaustive) = self.search(MOST_LISTED, STEPS_FOR_ALL, budget);
            self.all = Some(is_exhaustive.then(|| self.listing(solutions, known)));
        }
        let (listing, is_helper) = (self.all.as_ref()?.as_ref()?, &self.is_helper);
        let images = |conjecture: &Conjecture| -> Option<Vec<usize>> {
            let names_helpers = conjecture.targets().iter().any(|it| is_helper[it.index()]);
            let each = listing.solutions.iter().map(|solution| {
                let values = conjecture.applied(&solution.values)?;
                let at = *listing.positions.get(&Samples::without_helpers(is_helper, &values))?;
                let image = &listing.solutions[at];
                (image.objective == solution.objective
                    && (!names_helpers || image.values == values))
                    .then_some(at)
            });
            each.collect()
        };
        let Some(own) = images(conjecture) else { return Some(false) };
        let earlier: Vec<Vec<usize>> = proved.filter_map(images).collect();
        budget.spent += ((earlier.len() + 1) * listing.solutions.len() * is_helper.len()) as u64;
        let mut classes = listing.classes.clone();
        let mut joins = |images: Vec<usize>| {
            (0..).zip(images).filter(|&(from, to)| classes.join(from, to as u32)).count()
        };
        earlier.into_iter().for_each(|images| _ = joins(images));
        Some(joins(own) > 0)
    }

    fn listing(&self, solutions: Vec<Solution>, known: &Symmetries) -> Listing {
        let key = |values: &[Datum]| Samples::without_helpers(&self.is_helper, values);
        let positions: FxHashMap<Vec<Datum>, usize> =
            solutions.iter().map(|it| key(&it.values)).zip(0..).collect();
        let mut classes = UnionFind::new(solutions.len());
        for generator in &known.generators {
            for (from, solution) in (0..).zip(&solutions) {
                let to = positions.get(&key(&generator.image_of(&known.layout, &solution.values)));
                to.into_iter().for_each(|&to| _ = classes.join(from, to as u32));
            }
        }
        Listing { solutions, positions, classes }
    }
}

/// Whether some solution is found that `candidate` sends to none, or to one with another objective.
pub(crate) fn is_refuted(model: &GroundModel, candidate: &Candidate<'_>, stop: &Stop) -> bool {
    let mut search = Enumerator::of(model);
    let solutions: Vec<Solution> = search.allow(STEPS_FOR_ALL, stop).take(MOST_LISTED).collect();
    search.allow(STEPS_FOR_ALL, stop);
    let image = |values: &[Datum]| {
        let mut image = values.to_vec();
        for (variable, value) in (0..).zip(values) {
            image[candidate.variables.image(variable) as usize] = match value {
                _ if candidate.relabelled.binary_search(&VarId(variable)).is_err() => value.clone(),
                Datum::Set(members) => Datum::Set(candidate.values.image_of_set(members)),
                _ => Datum::Int(candidate.values.image(value.int().unwrap_or_default())),
            };
        }
        image
    };
    // The first solutions are much alike, so the last come first.
    let mut outcomes = solutions
        .iter()
        .rev()
        .map_while(|it| Some((search.check(&image(&it.values)).ok()?, it.objective)));
    outcomes.any(|(found, objective)| found.is_none_or(|it| it.objective != objective))
}
