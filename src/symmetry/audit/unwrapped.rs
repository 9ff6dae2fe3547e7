//! Judges ordinary constraints that look like symmetry breaking, by taking them out of the model.
//!
//! They may be real rules. So a warning needs more than it does inside the wrapper: that they leave
//! no solution of an otherwise symmetric model, or that a comment calls them symmetry breaking. If
//! they only cost such a model its optimum, they get a hint.

use std::sync::Arc;
use std::time::Duration;

use itertools::Itertools;

use super::exchange::{self, Claim, Ground};
use super::ordering::Ordering;
use super::proof::Prover;
use super::suspects::{Suspect, suspects};
use super::verdict::Judge;
use super::{Audit, Item, orders, witness};
use crate::base::{Code, Problem, Severity, Span, Stop};
use crate::language::ground::{Constraint, GroundModel};
use crate::language::term::VarId;
use crate::symmetry::breaking::{Context, Ranking};
use crate::symmetry::conjecture::{Known, extend};
use crate::symmetry::describe::{Derived, Description, Finding, Source, line_of};
use crate::symmetry::detect::{Detector, Level, Symmetries, detect};

const MOST_TERMS: usize = 100_000;
/// In all the models that are searched after the first.
const MOST_FURTHER_TERMS: usize = 15_000;
/// With more, only the variables are permuted.
const MOST_LITERALS: u64 = 20_000;
/// A larger model gets no conjectures: at all, and unless a comment speaks of symmetry.
const MOST_CONJECTURED_TERMS: [usize; 2] = [3_000, 400];
const MOST_CONJECTURED: usize = 2;
const MOST_TRIED_ALONE: usize = 4;
/// Detection has no budget in steps, so this is the last resort.
const TIME_FOR_SEARCHES: Duration = Duration::from_secs(3);
const STEPS_FOR_PROOFS: u64 = 1_000_000;

/// The model with some suspects as its symmetry breaking. Each counts as an item of its own.
struct Relaxed {
    written: GroundModel,
    model: GroundModel,
    /// The whole group, and its permutations of literals.
    symmetries: Arc<Symmetries>,
    literal: Arc<Symmetries>,
    description: Description,
    detector: Detector,
}

struct Inquiry<'a> {
    context: Context<'a>,
    written: &'a GroundModel,
    /// How many more terms may be searched.
    room: usize,
    faults: Vec<Problem>,
    stop: &'a Stop,
}

/// What became of the suspects. It needs no other proof, so it can be found beside them.
#[derive(Default)]
pub(crate) struct Unwrapped {
    faults: Vec<Problem>,
    /// Those that only break symmetry, and the model without them.
    proved: Option<(Vec<Suspect>, Relaxed)>,
}

impl Unwrapped {
    /// `written` is the ground model before it was simplified.
    pub fn find(context: Context<'_>, written: &GroundModel, stop: &Stop) -> Unwrapped {
        if written.terms.len() > MOST_TERMS || stop.check().is_err() {
            return Unwrapped::default();
        }
        let (all, stop) = (suspects(context.source, written), &stop.within(TIME_FOR_SEARCHES));
        let room = written.terms.len() + MOST_FURTHER_TERMS;
        let mut inquiry = Inquiry { context, written, room, faults: Vec::new(), stop };
        let found = inquiry.most_proved(&all.iter().collect_vec());
        let proved = found.map(|(own, relaxed)| (own.into_iter().cloned().collect(), relaxed));
        Unwrapped { faults: inquiry.faults, proved }
    }
}

impl Audit {
    pub fn note_unwrapped(
        &mut self,
        found: Unwrapped,
        context: Context<'_>,
        written: &GroundModel,
    ) {
        let Unwrapped { mut faults, proved } = found;
        let is_proved = |span: Span| proved.iter().flat_map(|it| &it.0).any(|it| it.span == span);
        faults.sort_by_key(|it| it.code.severity());
        self.problems
            .extend(faults.into_iter().filter(|it| !is_proved(it.span)).unique_by(|it| it.span));
        let Some((proved, relaxed)) = proved else { return };
        for (item, own) in &proved.iter().chunk_by(|it| it.item) {
            let own = own.collect_vec();
            let count = written.constraints.iter().filter(|it| it.item == item).count();
            let is_all = own.iter().map(|it| it.terms.len()).sum::<usize>() == count
                && !self.existing.contains(&item);
            let places = if is_all {
                vec![(item, true)]
            } else {
                own.iter().map(|it| (it.span, it.is_whole)).collect()
            };
            for (place, is_whole) in places {
                let subject =
                    if is_whole { "this constraint" } else { "an ordering within this call" };
                let message = format!(
                    "{subject} only breaks symmetry; inside `symmetry_breaking_constraint`, symtui can check it and solvers can drop it"
                );
                self.problems.push(Problem::new(Code::UnwrappedBreaking, place, message));
                self.wrappable.extend(is_whole.then_some(place));
            }
            self.unwrapped.push(item);
        }
        self.problems.extend(relaxed.broken_findings(context, &proved));
    }
}

impl Inquiry<'_> {
    fn relaxed(&mut self, suspects: &[&Suspect], may_conjecture: bool) -> Option<Relaxed> {
        suspects.first()?;
        self.room = self.room.checked_sub(self.written.terms.len())?;
        let mut written = GroundModel { unread_breaking: Vec::new(), ..self.written.clone() };
        let taken: rustc_hash::FxHashSet<_> =
            suspects.iter().flat_map(|own| own.terms.iter().map(|&it| (own.span, it))).collect();
        (written.breaking, written.constraints) =
            self.written.constraints.iter().partition(|it| taken.contains(&(it.span, it.term)));
        written.breaking.iter_mut().for_each(|it| it.item = it.span);
        let model = written.simplified(self.stop).ok()?.unwrap_or_else(|| written.clone());
        let literals = model.terms.variables().map(|it| model.terms.domain(it).len());
        let level = if literals.fold(0, u64::saturating_add) <= MOST_LITERALS {
            Level::Auto
        } else {
            Level::Variables
        };
        let detection = detect(&model, level, self.stop).ok()?;
        let (mut symmetries, mut detector) = (Arc::new(detection.symmetries), detection.detector?);
        let (Context { source, derivation, .. }, stop) = (self.context, self.stop);
        let derived = Derived { derivation, classes: &[], all_hold: &|_| false };
        let mut description = Description::new(
            source,
            &model,
            (&symmetries, None),
            Some(&mut detector),
            derived,
            stop,
        );
        let known = Known { symmetries: &symmetries, roles: &[], description: &description };
        if may_conjecture
            && let Some(extension) = extend(&model, known, &mut detector, stop).map(Arc::new)
            && detector.widen(&model, &symmetries, &extension, stop).is_some()
        {
            symmetries = extension.whole.clone();
            description = Description::new(
                source,
                &model,
                (&symmetries, Some(&extension)),
                Some(&mut detector),
                derived,
                stop,
            );
        }
        let literal = description.extension.as_ref().map_or(&symmetries, |it| &it.literal).clone();
        stop.check().ok().map(|()| Relaxed {
            written,
            model,
            symmetries,
            literal,
            description,
            detector,
        })
    }

    /// All the suspects, those of them that were proved, or else one alone. A real rule among them
    /// goes back into the model, which may gain or lose symmetries by that.
    fn most_proved<'s>(&mut self, all: &[&'s Suspect]) -> Option<(Vec<&'s Suspect>, Relaxed)> {
        let commented = all.iter().copied().filter(|it| it.is_commented).collect_vec();
        let alone = all
            .iter()
            .rev()
            .sorted_by_key(|it| !it.is_commented)
            .take(MOST_TRIED_ALONE)
            .map(|&it| vec![it]);
        let mut pending = [all.to_vec(), commented.clone()].into_iter().chain(alone).collect_vec();
        pending.reverse();
        let (mut tried, mut conjectures) = (Vec::new(), 0..MOST_CONJECTURED);
        while let Some(suspects) = pending.pop() {
            let places = suspects.iter().map(|it| it.span).collect_vec();
            if tried.contains(&places) {
                continue;
            }
            tried.push(places);
            let is_commented = suspects.iter().all(|it| it.is_commented);
            let is_one_comparison = matches!(&suspects[..], [only] if only.terms.len() == 1);
            let may_conjecture = (is_commented || is_one_comparison)
                && self.written.terms.len() <= MOST_CONJECTURED_TERMS[usize::from(!is_commented)];
            let Some(mut relaxed) = self.relaxed(
                &suspects,
                may_conjecture && !suspects.is_empty() && conjectures.next().is_some(),
            ) else {
                continue;
            };
            let proved = relaxed.proved(self.context, &suspects, self.stop);
            if proved.len() == suspects.len() {
                return Some((proved, relaxed));
            }
            let is_all = suspects.len() == all.len();
            if is_all || (suspects.len() == commented.len() && is_commented) {
                self.look_for_faults(&relaxed, &suspects, &proved);
            }
            if self.faults.iter().any(|it| it.code.severity() == Severity::Warning) {
                break;
            }
            pending.push(proved);
        }
        None
    }

    fn look_for_faults(&mut self, relaxed: &Relaxed, suspects: &[&Suspect], proved: &[&Suspect]) {
        let (model, context, stop) = (&relaxed.model, relaxed.context(self.context), self.stop);
        let is_commented = suspects.iter().all(|it| it.is_commented);
        if !is_commented && !suspects.iter().all(|it| relaxed.is_symmetric_in(it)) {
            return;
        }
        let warns = is_commented
            || self.context.description.contradiction.is_some()
            || self.context.ground.is_some_and(|it| witness::has_no_solution(it.0, stop));
        if !warns && model.objective.is_none() {
            return;
        }
        let evidence = witness::evidence(model, &relaxed.literal, stop);
        if (evidence.is_exhaustive && evidence.lost.is_empty())
            || (!warns && evidence.unmatched.is_none())
        {
            return;
        }
        let open =
            suspects.iter().filter(|it| proved.iter().all(|own| own.span != it.span)).collect_vec();
        let judge = Judge::new(context, model, &relaxed.written, &evidence, open.len() == 1, stop);
        for suspect in open {
            let unproved =
                relaxed.rules(suspect.span).map(|it| Ordering::of(model, it.term)).collect();
            let Some(fault) = judge.fault(&Item { span: suspect.span, unproved }) else { continue };
            let code = if warns { fault.code } else { Code::NearMiss };
            let message =
                format!("if this is meant to break symmetry, it is at fault: {}", fault.message);
            self.faults.push(Problem { code, message, ..fault });
        }
    }
}

impl Relaxed {
    fn context<'a>(&'a self, of: Context<'a>) -> Context<'a> {
        Context {
            description: &self.description,
            ground: Some((&self.model, &self.symmetries)),
            ..of
        }
    }

    fn rules(&self, place: Span) -> impl Iterator<Item = &Constraint> {
        self.model.breaking.iter().filter(move |it| it.item == place)
    }

    fn variables(&self, suspect: &Suspect) -> Vec<VarId> {
        let each = self.rules(suspect.span).flat_map(|it| self.model.terms.scope(it.term));
        each.sorted_unstable().dedup().collect()
    }

    fn findings_on(&self, suspect: &Suspect) -> impl Iterator<Item = &Finding> {
        let variables = self.variables(suspect);
        let is_real =
            |it: &&Finding| !matches!(it.source, Source::Unconstrained | Source::ValueClass(_));
        let touches = move |it: &&Finding| {
            variables.iter().any(|own| it.variables.binary_search(own).is_ok())
        };
        self.description.findings.iter().filter(is_real).filter(touches)
    }

    /// A rule that is the only constraint on a variable is there for its own sake.
    fn is_symmetric_in(&self, suspect: &Suspect) -> bool {
        let is_free = |it: &VarId| self.description.unconstrained.binary_search(it).is_ok();
        self.findings_on(suspect).next().is_some() && !self.variables(suspect).iter().any(is_free)
    }

    /// As many as can be proved together, under one order of the variables or else by exchange.
    fn proved<'s>(
        &mut self,
        of: Context<'_>,
        suspects: &[&'s Suspect],
        stop: &Stop,
    ) -> Vec<&'s Suspect> {
        let suspects = suspects.iter().copied().filter(|it| self.is_symmetric_in(it)).collect_vec();
        let rules = suspects
            .iter()
            .flat_map(|it| self.rules(it.span))
            .map(|it| (it.item, it.term))
            .collect_vec();
        let Relaxed { model, symmetries, description, detector, .. } = self;
        let orderings = rules.iter().map(|it| (it.0, Ordering::of(model, it.1))).collect_vec();
        let mut best = Vec::new();
        for order in orders::candidates(model, description, orderings.iter().map(|it| &it.1)) {
            let mut prover = Prover::new(
                (model, symmetries),
                description,
                detector,
                Ranking::new(model, &order),
                stop,
            );
            let is_proved = |it: &&Suspect| {
                orderings.iter().filter(|own| own.0 == it.span).all(|own| prover.proves(&own.1))
            };
            best = std::cmp::max_by_key(
                suspects.iter().copied().filter(is_proved).collect(),
                best,
                Vec::len,
            );
            if best.len() == suspects.len() {
                return best;
            }
        }
        let context = Context { description, ground: Some((model, symmetries)), ..of };
        let claim =
            Claim { rules: &rules, given: &[], may_dominate: false, steps: STEPS_FOR_PROOFS };
        let verdicts = exchange::verdicts(context, Some(detector), &claim, stop);
        let exchanged =
            suspects.into_iter().filter(|it| verdicts[&it.span] == Ok(Ground::Symmetry));
        std::cmp::max_by_key(exchanged.collect(), best, Vec::len)
    }

    /// The symmetries that the model would have without the suspects, each at its first array.
    fn broken_findings(&self, of: Context<'_>, proved: &[Suspect]) -> Vec<Problem> {
        let is_new =
            |it: &&Finding| of.description.findings.iter().all(|own| own.claim != it.claim);
        let each = proved.iter().flat_map(|suspect| {
            self.findings_on(suspect).filter(is_new).map(move |it| (it, suspect))
        });
        let problem = |(finding, suspect): (&Finding, &Suspect)| {
            let message =
                format!("{}; broken by {}", finding.sentence(), line_of(of.source, suspect.span));
            let place = self.description.arrays[finding.arrays[0]].span;
            Problem::new(finding.code, place, message).with_related(suspect.span, "this breaks it")
        };
        each.unique_by(|it| &it.0.claim).map(problem).collect()
    }
}
