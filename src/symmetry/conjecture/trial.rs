//! Tries one conjecture: maps each fact that it touches, and proves the images that are no facts.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::helpers::Helpers;
use super::samples::Samples;
use super::{Conjecture, Known};
use crate::algebra::group::Perm;
use crate::base::{Budget, Span};
use crate::language::ground::GroundModel;
use crate::language::term::{TermId, VarId};
use crate::symmetry::detect::{Candidate, Detector, Image, Relabelling};
use crate::symmetry::prove::{Prover, Tour, Translation};

/// A map that changes more parts of the model than this is no near miss, and is given up.
const MOST_CHANGED_PARTS: usize = 4;
/// Without samples, a map is promising if it changes at most one in so many of the facts that it touches.
const NEAR: usize = 8;
const STEPS_IN_RESERVE: u64 = 24_000_000;
const MOST_FAILURES: usize = 2;

/// A map that sends solutions to solutions with the same objective.
#[derive(Clone, Debug)]
pub(super) struct Proved {
    pub conjecture: Conjecture,
    /// The helpers that move, with their images.
    pub helpers: Vec<(VarId, Image)>,
    pub recomputed: Vec<VarId>,
    /// Variables that differ from their images in every solution.
    pub never_kept: Vec<VarId>,
    pub worth: Worth,
}

/// A model with few solutions has many symmetries by accident, which mean nothing to its author.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Worth {
    /// It changes no solution that is known, as the swap of two values that none has.
    Idle,
    /// Only a search of the whole model showed it.
    Searched,
    Reasoned,
}

pub(super) struct Trial<'a> {
    pub model: &'a GroundModel,
    pub prover: Prover<'a>,
    pub known: Known<'a>,
    pub tours: Vec<Tour>,
    pub proved: Vec<Proved>,
    detector: &'a mut Detector,
    samples: Samples<'a>,
    reserve: Budget,
    /// How often the reserve was spent in vain.
    failures: usize,
    /// What became of each list of images that was tried.
    tried: FxHashMap<Vec<(VarId, Image)>, bool>,
}

/// What is left to prove of one conjecture.
#[derive(Default)]
struct Goals {
    truths: Vec<TermId>,
    equalities: Vec<(TermId, TermId)>,
    parts: FxHashSet<Option<Span>>,
    /// How many facts have a variable that it changes.
    touched: usize,
}

impl<'a> Trial<'a> {
    pub fn new(
        model: &'a GroundModel,
        mut prover: Prover<'a>,
        known: Known<'a>,
        detector: &'a mut Detector,
    ) -> Trial<'a> {
        let (samples, tours) = (Samples::new(model, &prover.is_helper), prover.tours());
        let reserve = Budget::new(STEPS_IN_RESERVE, prover.normaliser.budget.stop());
        Trial {
            reserve,
            failures: 0,
            model,
            prover,
            known,
            tours,
            proved: Vec::new(),
            detector,
            samples,
            tried: FxHashMap::default(),
        }
    }

    pub fn has_steps(&mut self) -> bool {
        self.prover.normaliser.budget.check().is_ok()
    }

    pub fn is_helper(&self, variable: VarId) -> bool {
        self.prover.is_helper[variable.index()]
    }

    pub fn is_free(&self, variable: VarId) -> bool {
        self.known.is_unconstrained(variable)
    }

    /// Whether `candidate` is a symmetry, found before or proved now.
    pub fn holds(&mut self, candidate: &Candidate<'_>) -> bool {
        self.prover.normaliser.budget.spent +=
            (candidate.variables.moves().len() + candidate.relabelled.len()) as u64;
        self.has_steps()
            && (self.detector.holds_alone(self.model, candidate)
                || Conjecture::of_candidate(self.model, candidate)
                    .is_some_and(|it| self.proves(it)))
    }

    /// Whether `images` are plainly in the known group, which it is slow to tell from its generators.
    pub fn is_detected(&mut self, images: &[(VarId, Image)]) -> bool {
        let (mut moves, mut relabelled, mut pairs) = (Vec::new(), Vec::new(), FxHashMap::default());
        for (target, image) in images {
            moves.extend(image.sources().map(|source| (source.0, target.0)));
            if let Image::Table(source, table) = image {
                relabelled.push(*source);
                pairs.extend(table.iter().copied());
            }
        }
        relabelled.sort_unstable();
        let variables = Perm::from_moves(moves).filter(|_| pairs.values().all_unique());
        variables.is_some_and(|variables| {
            let candidate =
                Candidate { variables, relabelled: &relabelled, values: Relabelling::new(pairs) };
            Image::of_candidate(self.model, &candidate).is_some_and(|own| own == images)
                && self.detector.holds_alone(self.model, &candidate)
        })
    }

    pub fn proves(&mut self, mut conjecture: Conjecture) -> bool {
        let Conjecture::Images(images) = &mut conjecture else {
            return self.attempt(&conjecture).is_some();
        };
        // Moving what nothing constrains would only tie it to the rest.
        images.retain(|(target, image)| {
            !self.is_free(*target) || !image.sources().all(|it| self.is_free(it))
        });
        let images = images.clone();
        if let Some(&outcome) = self.tried.get(&images) {
            return outcome;
        }
        let outcome =
            images.is_empty() || (self.has_steps() && self.attempt(&conjecture).is_some());
        self.tried.insert(images, outcome);
        outcome
    }

    fn attempt(&mut self, conjecture: &Conjecture) -> Option<()> {
        let (targets, terms) = (conjecture.targets(), &self.model.terms);
        let given = targets.iter().copied().zip(self.terms_of(conjecture)?).collect_vec();
        let stands_alone = |it: &VarId| self.prover.standing[it.index()] == terms.term_of(*it);
        let mut translation: Translation = given
            .iter()
            .filter(|it| stands_alone(&it.0))
            .map(|it| (terms.term_of(it.0), it.1))
            .collect();
        if translation.iter().all(|(from, to)| from == to) {
            return Some(());
        }
        let goals = self.goals(conjecture, &given, &mut translation)?;
        let are_all_kept =
            self.samples.are_all_kept(conjecture, &mut self.prover.normaliser.budget);
        let is_promising =
            are_all_kept.map_or(NEAR * goals.truths.len() <= goals.touched, |it| !it);
        let worth = match is_promising && self.failures < MOST_FAILURES {
            true => self.with_reserve(|trial| trial.prove(conjecture, &goals))?,
            false => self.derives(&goals).then_some(Worth::Reasoned)?,
        };
        let is_idle = are_all_kept.unwrap_or_else(|| self.changes_no_solution(&given));
        let worth = if is_idle { Worth::Idle } else { worth };
        let names_helpers = targets.iter().any(|&it| self.is_helper(it));
        let Helpers { moved: helpers, recomputed } =
            if names_helpers { Default::default() } else { self.helpers(&mut translation)? };
        let never_kept = self.never_kept(conjecture, &given);
        self.proved.push(Proved {
            conjecture: conjecture.clone(),
            helpers,
            recomputed,
            never_kept,
            worth,
        });
        Some(())
    }

    fn prove(&mut self, conjecture: &Conjecture, goals: &Goals) -> Option<Worth> {
        if self.derives(goals) {
            return Some(Worth::Reasoned);
        }
        let earlier = (self.known.symmetries, self.proved.iter().map(|it| &it.conjecture));
        let listed = self.samples.confirm(conjecture, earlier, &mut self.prover.normaliser.budget);
        let holds = listed.unwrap_or_else(|| {
            let equal = |&(a, b): &(TermId, TermId)| self.prover.normaliser.equal(a, b);
            let equalities = goals.equalities.iter().map(equal).collect_vec();
            goals.truths.iter().chain(&equalities).all(|&it| self.prover.proves_widely(it))
        });
        self.failures += usize::from(listed.is_none() && !holds);
        holds.then_some(Worth::Searched)
    }

    /// Runs `attempts` that belong together, as the generators of one group do. What they prove is
    /// kept as a whole if they all succeed, and else only as far as reasoning showed it.
    pub fn together(&mut self, attempts: impl FnOnce(&mut Self) -> bool) -> bool {
        let before = self.proved.len();
        let all_hold = attempts(self);
        if !all_hold || self.proved[before..].iter().all(|it| it.worth == Worth::Idle) {
            self.keep_from(before, Worth::Reasoned);
        }
        all_hold
    }

    /// Runs `attempts` that each stand alone, and keeps those that are worth at least `least`.
    pub fn singly(&mut self, least: Worth, attempts: impl FnOnce(&mut Self)) {
        let before = self.proved.len();
        attempts(self);
        self.keep_from(before, least);
    }

    fn keep_from(&mut self, start: usize, least: Worth) {
        for dropped in self.proved.extract_if(start.., |it| it.worth < least) {
            if let Conjecture::Images(images) = &dropped.conjecture {
                self.tried.remove(images);
            }
        }
    }

    fn derives(&mut self, goals: &Goals) -> bool {
        goals.truths.iter().all(|&it| self.prover.proves(it))
            && goals.equalities.iter().all(|&(a, b)| self.prover.proves_equal(a, b))
    }

    fn changes_no_solution(&mut self, given: &[(VarId, TermId)]) -> bool {
        given.iter().all(|it| self.prover.proves_equal(self.prover.standing[it.0.index()], it.1))
    }

    /// A conjecture is promising if it has sent solutions to other solutions, or else keeps nearly all
    /// the facts. Its proof is paid for from a larger budget.
    fn with_reserve<T>(&mut self, prove: impl FnOnce(&mut Self) -> T) -> T {
        std::mem::swap(&mut self.prover.normaliser.budget, &mut self.reserve);
        let holds = prove(self);
        std::mem::swap(&mut self.prover.normaliser.budget, &mut self.reserve);
        holds
    }

    /// The new value of each target, over the variables that nothing defines.
    fn terms_of(&mut self, conjecture: &Conjecture) -> Option<Vec<TermId>> {
        let images = match conjecture {
            Conjecture::Inverse(tour) => return self.prover.inverse_of(tour),
            Conjecture::Images(images) => images,
        };
        // A map of the others must not read a helper, or two solutions might get one image.
        let names_helpers = images.iter().any(|it| self.is_helper(it.0));
        let reads_helper = |image: &Image| {
            !matches!(image, Image::Affine(_)) && image.sources().any(|it| self.is_helper(it))
        };
        (names_helpers || !images.iter().any(|it| reads_helper(&it.1))).then_some(())?;
        images.iter().map(|it| self.prover.term_of(&it.1)).collect()
    }

    /// `None` once the conjecture is refuted, or changes too much.
    fn goals(
        &mut self,
        conjecture: &Conjecture,
        given: &[(VarId, TermId)],
        translation: &mut Translation,
    ) -> Option<Goals> {
        let (model, mut goals) = (self.model, Goals::default());
        let exempt = self.exempt(conjecture);
        for at in self.prover.facts_about(given.iter().map(|it| it.0)) {
            let (term, origin, span) = (
                self.prover.facts[at].term,
                self.prover.facts[at].origin,
                self.prover.facts[at].span,
            );
            if exempt.contains(&origin) {
                continue;
            }
            goals.touched += 1;
            let image = self.prover.normaliser.translate(term, translation).ok()?;
            if !self.prover.knows(image) {
                goals.truths.push(image);
                self.note_change(conjecture, Some(span), &mut goals)?;
            }
        }
        let mut kept = Vec::from_iter(self.prover.objective.map(|it| (it, it)));
        kept.extend(self.bound_by_definitions(conjecture, given));
        for (term, wanted) in kept {
            let image = self.prover.normaliser.translate(term, translation).ok()?;
            if image != wanted {
                goals.equalities.push((image, wanted));
                self.note_change(conjecture, None, &mut goals)?;
            }
        }
        if let Conjecture::Images(images) = conjecture {
            // A renaming keeps the domains by its making.
            for (&(target, term), _) in
                given.iter().zip(images).filter(|it| matches!(it.1.1, Image::Affine(_)))
            {
                let inside = self.prover.normaliser.terms.in_set(term, model.terms.domain(target));
                goals.truths.push(self.prover.normaliser.normal(inside));
                self.note_change(conjecture, None, &mut goals)?;
            }
        }
        Some(goals)
    }

    /// The variables that others stand for, and whose new values the conjecture still lays down. For
    /// each, what stands for it, and what that must become.
    fn bound_by_definitions(
        &self,
        conjecture: &Conjecture,
        given: &[(VarId, TermId)],
    ) -> Vec<(TermId, TermId)> {
        let (terms, standing) = (&self.model.terms, &self.prover.standing);
        let names_helpers = given.iter().any(|it| self.is_helper(it.0));
        let read: FxHashSet<VarId> = match conjecture {
            Conjecture::Images(images) => images.iter().flat_map(|it| it.1.sources()).collect(),
            Conjecture::Inverse(_) => FxHashSet::default(),
        };
        let is_bound = |&it: &VarId| {
            standing[it.index()] != terms.term_of(it)
                && (!self.is_helper(it)
                    || (it.index() < self.model.declared_count()
                        && (names_helpers || read.contains(&it))))
        };
        let wanted = |variable: VarId| {
            given
                .binary_search_by_key(&variable, |it| it.0)
                .map_or(standing[variable.index()], |at| given[at].1)
        };
        terms.variables().filter(is_bound).map(|it| (standing[it.index()], wanted(it))).collect()
    }

    fn note_change(
        &mut self,
        conjecture: &Conjecture,
        part: Option<Span>,
        goals: &mut Goals,
    ) -> Option<()> {
        let is_refuted = goals.parts.is_empty()
            && self.samples.refute(conjecture, &mut self.prover.normaliser.budget);
        goals.parts.insert(part);
        (!is_refuted && goals.parts.len() <= MOST_CHANGED_PARTS).then_some(())
    }

    /// The constraints that make a tour one round trip, where the conjecture is known to keep that.
    fn exempt(&mut self, conjecture: &Conjecture) -> FxHashSet<TermId> {
        let images = match conjecture {
            Conjecture::Inverse(tour) => return tour.connecting.clone(),
            Conjecture::Images(images) => images,
        };
        let (model, prover) = (self.model, &mut self.prover);
        let is_kept = |tour: &&Tour| {
            !tour.connecting.is_empty()
                && nodes_moved_by(model, tour, images)
                    .is_some_and(|it| prover.keeps_round_trip(tour, &it))
        };
        self.tours.iter().filter(is_kept).flat_map(|tour| tour.connecting.iter().copied()).collect()
    }

    /// Only the ends are tried, at which an order of solutions most likely starts.
    fn never_kept(&mut self, conjecture: &Conjecture, given: &[(VarId, TermId)]) -> Vec<VarId> {
        let is_affine = matches!(conjecture, Conjecture::Images(all) if all.iter().any(|it| matches!(it.1, Image::Affine(_))));
        let ends = if is_affine { vec![given[0], given[given.len() - 1]] } else { Vec::new() };
        let differs = |&(variable, image): &(VarId, TermId)| {
            let goal = self.prover.normaliser.differ(self.prover.standing[variable.index()], image);
            self.prover.proves(goal)
        };
        ends.into_iter().filter(differs).map(|it| it.0).collect()
    }
}

/// The permutation of a tour's nodes, if `images` rename both its positions and its values by one.
fn nodes_moved_by(
    model: &GroundModel,
    tour: &Tour,
    images: &[(VarId, Image)],
) -> Option<FxHashMap<i64, i64>> {
    let node =
        |variable: VarId| Some(tour.low + tour.variables.binary_search(&variable).ok()? as i64);
    let mut nodes = FxHashMap::default();
    for &target in tour.variables.iter().filter(|&&it| !model.terms.is_fixed(it)) {
        let (source, values) =
            match images.binary_search_by_key(&target, |it| it.0).map(|at| &images[at].1) {
                Ok(Image::Affine(_) | Image::Chosen(_)) => return None,
                Ok(Image::Table(source, table)) => (*source, table.clone()),
                Ok(&Image::Of(source)) => {
                    (source, model.terms.domain(source).iter().map(|it| (it, it)).collect())
                }
                Err(_) => (target, model.terms.domain(target).iter().map(|it| (it, it)).collect()),
            };
        for (from, to) in values.into_iter().chain([(node(source)?, node(target)?)]) {
            (*nodes.entry(from).or_insert(to) == to).then_some(())?;
        }
    }
    nodes.values().all_unique().then_some(nodes)
}
