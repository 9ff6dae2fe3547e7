//! Proves rules by exchange: a solution that breaks a rule leads to one that is nearer to keeping it.
//!
//! For `load[1] >= load[2]`, the *key* is `load[1]`, descending. Take the solution of a class whose
//! keys are least. No symmetry makes them less, and for the swap of two bins that is the rule itself.
//! A pin such as `x[1] = 1` follows from what all the swaps of values say together. The keys of
//! several rules stand one after another, so a later rule must not disturb what an earlier compares.
//!
//! A swap need not be a symmetry if it does no harm wherever the rule is violated. The rule then
//! keeps the optimum, but not every class.

mod argument;
mod moves;
mod rules;

pub(crate) use argument::Ground;
use argument::{Argument, Effort};
use indexmap::IndexMap;
use itertools::Itertools;
use rules::{Group, KEYINGS, Keying};

use crate::base::{Budget, Span, Stop};
use crate::language::term::TermId;
use crate::symmetry::breaking::Context;
use crate::symmetry::detect::Detector;
use crate::symmetry::prove::Prover;

const MOST_TERMS: usize = 300_000;
const STEPS_PER_TERM: u64 = 300;
/// A larger model gets this share of the steps. Its proofs are short, or else fail slowly.
const MOST_TERMS_AT_FULL_EFFORT: usize = 50_000;
const SHARE_OF_A_LARGE_MODEL: u64 = 3;
/// How many orders of the groups are tried.
const ROUNDS: usize = 3;

/// The step at which a proof failed. A later one says more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Gap {
    /// No symmetry that was found leads nearer to keeping the rule.
    Symmetry,
    Steps,
    /// It has variables of its own, or could not be grounded.
    Unread,
    /// The weak comparison is proved, but not that its sides differ.
    Tie,
    /// It is proved alone, but not along with this other rule.
    Clash(Span),
}

/// For each place. Those that are proved are proved together.
pub(crate) type Verdicts = IndexMap<Span, Result<Ground, Gap>>;

pub(super) struct Claim<'a> {
    pub rules: &'a [(Span, TermId)],
    /// Rules that are proved otherwise.
    pub given: &'a [TermId],
    pub may_dominate: bool,
    pub steps: u64,
}

pub(super) fn verdicts<'a>(
    context: Context<'a>,
    detector: Option<&'a mut Detector>,
    claim: &Claim<'_>,
    stop: &Stop,
) -> Verdicts {
    let Some((mut argument, groups)) = prepared(context, detector, claim, stop) else {
        return claim.rules.iter().map(|it| (it.0, Err(Gap::Steps))).collect();
    };
    let (mut sequence, mut rounds) = ((0..groups.len()).collect_vec(), Vec::new());
    while rounds.len() < ROUNDS {
        let outcomes = argument.round(&groups, &sequence);
        let (before, first) = (sequence.clone(), sequence[0]);
        // What has failed comes first next time, unless it has just failed there.
        sequence.sort_by_key(|&at| outcomes[at].is_ok() || at == first);
        let is_settled = sequence == before || outcomes.iter().all(Result::is_ok);
        rounds.push(outcomes);
        if is_settled || argument.prover.normaliser.budget.ran_out() {
            break;
        }
    }
    let proved_count =
        |round: &&Vec<Result<Ground, Gap>>| round.iter().filter(|it| it.is_ok()).count();
    let best = rounds.iter().rev().max_by_key(proved_count).into_iter().flatten().collect_vec();
    let rival = best.iter().position(|it| it.is_ok()).map(|at| groups[at].place);
    let mut verdicts = Verdicts::new();
    for (at, (group, &outcome)) in groups.iter().zip(best).enumerate() {
        let is_proved_alone = rounds.iter().any(|round| round[at].is_ok());
        let outcome =
            outcome.map_err(|gap| rival.filter(|_| is_proved_alone).map_or(gap, Gap::Clash));
        let verdict = verdicts.entry(group.place).or_insert(outcome);
        *verdict = (*verdict).max(outcome);
    }
    verdicts
}

fn prepared<'a>(
    context: Context<'a>,
    detector: Option<&'a mut Detector>,
    claim: &Claim<'_>,
    stop: &Stop,
) -> Option<(Argument<'a>, Vec<Group>)> {
    let ground @ (model, _) = context.ground.filter(|it| it.0.terms.len() <= MOST_TERMS)?;
    let is_large = model.terms.len() > MOST_TERMS_AT_FULL_EFFORT;
    let steps = claim.steps + STEPS_PER_TERM * model.terms.len() as u64;
    let budget = Budget::new(steps / if is_large { SHARE_OF_A_LARGE_MODEL } else { 1 }, stop);
    let mut prover = Prover::new(model, budget).ok()?;
    let groups = rules::groups(model, &mut prover.normaliser.terms, claim.rules);
    groups.first()?;
    prover.normaliser.freeze().ok()?;
    for &given in claim.given {
        let given = prover.restated(given)?;
        prover.assume(given);
    }
    prover.normaliser.freeze().ok()?;
    let stated = groups.iter().flat_map(|group| &group.rules).flat_map(|rule| &rule.variables);
    let standing = stated
        .clone()
        .unique()
        .flat_map(|it| prover.normaliser.terms.scope(prover.standing[it.index()]));
    let variables = stated.copied().chain(standing).sorted_unstable().dedup().collect_vec();
    let mut argument = Argument {
        context,
        fact_count: prover.facts.len(),
        prover,
        detector,
        moves: Vec::new(),
        keys: IndexMap::new(),
        given: claim.given.to_vec(),
        may_dominate: claim.may_dominate && !model.partial,
        next_move: 0,
        supports: Default::default(),
    };
    let mut moves = moves::of_group(ground, context.description, &variables);
    moves.retain_mut(|it| argument.keeps_given(it));
    argument.moves = moves;
    Some((argument, groups))
}

impl Argument<'_> {
    /// Proves as many groups as it can, and then forgets them again.
    fn round(&mut self, groups: &[Group], sequence: &[usize]) -> Vec<Result<Ground, Gap>> {
        let (mark, mut outcomes) = (self.prover.mark(), vec![Err(Gap::Symmetry); groups.len()]);
        sequence.iter().for_each(|&at| outcomes[at] = self.proves_somehow(&groups[at]));
        self.prover.undo(mark);
        self.keys.clear();
        outcomes
    }

    /// The cheap proofs come first.
    fn proves_somehow(&mut self, group: &Group) -> Result<Ground, Gap> {
        let mut gap = Gap::Symmetry;
        for (effort, keying) in [Effort::Matching, Effort::Swapping, Effort::Reasoning]
            .into_iter()
            .cartesian_product(KEYINGS)
        {
            let is_new = match effort {
                Effort::Matching => keying != Keying::Violations,
                Effort::Swapping => {
                    matches!(keying, Keying::Aside | Keying::Sides { .. }) && self.may_dominate
                }
                Effort::Reasoning => {
                    gap == Gap::Symmetry && !matches!(keying, Keying::Sides { backwards: true, .. })
                }
            };
            match is_new.then(|| self.proves_all(group, keying, effort)) {
                Some(Ok(ground)) => return Ok(ground),
                Some(Err(own)) => gap = gap.max(own),
                None => {}
            }
        }
        if !self.may_dominate || !self.by_merging(&group.rules) {
            return Err(gap);
        }
        group.rules.iter().for_each(|rule| _ = self.keys.entry(rule.violation).or_insert(false));
        Ok(Ground::Dominance)
    }

    /// If it succeeds, the group's keys stay, and so do its rules as assumptions.
    fn proves_all(&mut self, group: &Group, keying: Keying, effort: Effort) -> Result<Ground, Gap> {
        let (mark, earlier) = (self.prover.mark(), self.keys.len());
        let keys = group.keys(&self.prover.normaliser.terms, keying);
        keys.first().ok_or(Gap::Symmetry)?;
        keys.iter().for_each(|key| _ = self.keys.entry(key.term).or_insert(key.descends));
        let mut ground = Ground::Implied;
        let outcome = group.rules.iter().try_for_each(|rule| {
            let model = self.prover.model;
            let is_own =
                |it: &_| !self.prover.is_defined(*it) && it.index() >= model.declared_count();
            if rule.variables.iter().any(is_own) {
                return Err(Gap::Unread);
            }
            let variables = rule.variables.iter().map(|&it| model.terms.term_of(it));
            let named = rule
                .pairs
                .iter()
                .flat_map(|it| [it.0, it.1])
                .chain([rule.violation])
                .chain(variables);
            let count =
                named.filter_map(|it| self.keys.get_index_of(&it)).max().map_or(0, |at| at + 1);
            self.proves(rule, count, effort).map(|own| ground = ground.max(own))
        });
        if let Err(gap) = outcome {
            self.prover.undo(mark);
            self.keys.truncate(earlier);
            return Err(if self.prover.normaliser.budget.ran_out() { Gap::Steps } else { gap });
        }
        Ok(ground)
    }
}
