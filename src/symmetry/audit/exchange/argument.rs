//! Proves one rule of the solution whose keys are least.

use std::rc::Rc;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Gap;
use super::moves::{Move, Nature, Support, merges, suggested_by};
use super::rules::Rule;
use crate::base::{IntSet, UnionFind};
use crate::language::term::{Kind, Op, TermId};
use crate::symmetry::audit::ties::{Ties, can_tie};
use crate::symmetry::breaking::Context;
use crate::symmetry::detect::Detector;
use crate::symmetry::prove::Prover;

const MOST_PREMISES: usize = 400;
const LONGEST_PREMISE: usize = 60;
/// For each term of the model.
const STEPS_TO_SEARCH_FOR_A_TIE: usize = 20;

type Pairs = Vec<(TermId, TermId)>;

/// How hard to try.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effort {
    /// The rule is the start of what one symmetry says of the keys.
    Matching,
    /// Or of what a swap says that does no harm where the rule is violated.
    Swapping,
    /// Or it follows from what all the symmetries say.
    Reasoning,
}

/// What a proof needs, from the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Ground {
    /// Nothing: the rule follows from the model.
    Implied,
    Symmetry,
    /// A swap that is no symmetry. The rule keeps the optimum, but perhaps not every class.
    Dominance,
}

pub(super) struct Argument<'a> {
    pub context: Context<'a>,
    pub prover: Prover<'a>,
    pub detector: Option<&'a mut Detector>,
    pub moves: Vec<Move>,
    /// Each with whether it descends.
    pub keys: IndexMap<TermId, bool>,
    /// The rules that were proved otherwise, which every move must keep.
    pub given: Vec<TermId>,
    /// How many of the prover's facts say what a solution is.
    pub fact_count: usize,
    pub may_dominate: bool,
    /// Rules and moves tend to come in one order, so a search for a move starts here.
    pub next_move: usize,
    pub supports: FxHashMap<TermId, Rc<Support>>,
}

/// Leaves out the pairs that are equal once the earlier ones are.
#[derive(Default)]
struct Reduced {
    pairs: Pairs,
    points: FxHashMap<TermId, u32>,
    equal: UnionFind,
}

impl Reduced {
    fn push(&mut self, pair: (TermId, TermId)) {
        let [a, b] =
            [pair.0, pair.1].map(|it| *self.points.entry(it).or_insert_with(|| self.equal.push()));
        self.pairs.extend(self.equal.join(a, b).then_some(pair));
    }
}

impl Argument<'_> {
    fn support(&mut self, term: TermId) -> Rc<Support> {
        let terms = &self.prover.normaliser.terms;
        self.supports.entry(term).or_insert_with(|| Support::of(terms, term).into()).clone()
    }

    fn image(&mut self, of: &mut Move, term: TermId) -> Option<TermId> {
        let (support, description) = (self.support(term), self.context.description);
        self.prover.normaliser.budget.spend(2 + support.variables.len() / 2).ok()?;
        match of.may_change(&self.prover, description, &support) {
            true => of.image(&mut self.prover, description, term),
            false => self.prover.restated(term),
        }
    }

    pub fn keeps_given(&mut self, of: &mut Move) -> bool {
        (0..self.given.len())
            .all(|at| self.image(of, self.given[at]).is_some_and(|it| self.prover.knows(it)))
    }

    /// The start of the move's lex-leader constraint on the first `count` keys.
    fn leader(&mut self, of: &mut Move, count: usize, longest: usize) -> Pairs {
        let mut leader = Reduced::default();
        for at in 0..count {
            let Some((&key, &descends)) =
                self.keys.get_index(at).filter(|_| leader.pairs.len() < longest)
            else {
                break;
            };
            let Some((own, image)) = self.prover.restated(key).zip(self.image(of, key)) else {
                break;
            };
            if own != image {
                leader.push(if descends { (image, own) } else { (own, image) });
            }
        }
        leader.pairs
    }

    /// `count` keys are the rule's own or come before them. The rule is assumed from then on.
    pub fn proves(&mut self, rule: &Rule, count: usize, effort: Effort) -> Result<Ground, Gap> {
        let goal = self.prover.restated(rule.term).ok_or(Gap::Steps)?;
        if self.prover.knows(goal) {
            return Ok(Ground::Implied);
        }
        let mut wanted = Reduced::default();
        for &(a, b) in &rule.pairs {
            wanted.push(self.prover.restated(a).zip(self.prover.restated(b)).ok_or(Gap::Steps)?);
        }
        let matched = if wanted.pairs.is_empty() {
            None
        } else {
            self.by_one_move(rule, &wanted.pairs, effort)
        };
        let ground = match matched {
            Some(ground) if !rule.is_strict || self.cannot_tie(rule, &wanted.pairs, goal) => ground,
            Some(_) => return Err(Gap::Tie),
            None if effort == Effort::Reasoning => {
                self.by_all_moves(rule, goal, count).ok_or(Gap::Symmetry)?
            }
            None => return Err(Gap::Symmetry),
        };
        self.prover.assume(goal);
        Ok(ground)
    }

    fn matches(&mut self, of: &mut Move, rule: &Rule, wanted: &Pairs) -> bool {
        let (lesser, greater) = rule.pairs[0];
        if of.only_relabels() && self.support(lesser).variables != self.support(greater).variables {
            return false;
        }
        let mut sends = |from: TermId, to: TermId| self.image(of, from) == self.prover.restated(to);
        (sends(lesser, greater) || sends(greater, lesser))
            && self.leader(of, self.keys.len(), wanted.len()) == *wanted
    }

    fn by_one_move(&mut self, rule: &Rule, wanted: &Pairs, effort: Effort) -> Option<Ground> {
        let mut moves = std::mem::take(&mut self.moves);
        let found = (self.next_move..moves.len()).chain(0..self.next_move).find(|&at| {
            moves[at].nature == Nature::Symmetry && self.matches(&mut moves[at], rule, wanted)
        });
        self.moves = moves;
        if let Some(at) = found {
            self.next_move = at;
            return Some(Ground::Symmetry);
        }
        let model = self.prover.model;
        suggested_by(self.context, &self.prover, rule).into_iter().find_map(|exchange| {
            let candidate = exchange.candidate();
            let is_symmetry =
                self.detector.as_mut().is_some_and(|it| it.holds_alone(model, &candidate));
            let may_swap = self.may_dominate && effort >= Effort::Swapping;
            let nature =
                if is_symmetry { Nature::Symmetry } else { may_swap.then_some(Nature::Swap)? };
            let swap = &mut Move::of_candidate(model, nature, &candidate)?;
            self.matches(swap, rule, wanted).then_some(())?;
            match is_symmetry {
                true => self.keeps_given(swap).then_some(Ground::Symmetry),
                false => self.does_no_harm(swap, wanted).then_some(Ground::Dominance),
            }
        })
    }

    /// `None` unless they are all numbers.
    fn in_order(&mut self, pairs: &[(TermId, TermId)]) -> Option<TermId> {
        let normaliser = &mut self.prover.normaliser;
        pairs.iter().all(|it| normaliser.terms.kind(it.0) <= Kind::Int).then_some(())?;
        let (lesser, greater): (Vec<_>, Vec<_>) = pairs.iter().copied().unzip();
        let term = normaliser.terms.lex_less_eq(&lesser, &greater);
        Some(normaliser.normal(term))
    }

    /// Whether, where `pairs` are out of order, the swap gives a solution that is no worse.
    fn does_no_harm(&mut self, swap: &mut Move, pairs: &Pairs) -> bool {
        let (Some(goals), Some(in_order)) = (self.harmless(swap), self.in_order(pairs)) else {
            return false;
        };
        let (mark, out_of_order) = (self.prover.mark(), self.prover.normaliser.terms.not(in_order));
        self.prover.assume(out_of_order);
        let holds = goals.into_iter().all(|goal| self.prover.proves_widely(goal));
        self.prover.undo(mark);
        holds
    }

    /// Whether one map, which never does harm, makes all of `rules` hold and changes no earlier key.
    pub fn by_merging(&mut self, rules: &[Rule]) -> bool {
        merges(self.prover.model, rules).iter_mut().any(|merge| {
            let mut keys = self.keys.clone().into_keys();
            keys.all(|key| {
                self.image(merge, key).is_some_and(|it| self.prover.restated(key) == Some(it))
            }) && rules
                .iter()
                .all(|rule| self.image(merge, rule.term).is_some_and(|it| self.prover.proves(it)))
                && self
                    .harmless(merge)
                    .is_some_and(|goals| goals.into_iter().all(|it| self.prover.proves_widely(it)))
        })
    }

    /// What must hold for the swap to give a solution that is no worse.
    fn harmless(&mut self, swap: &mut Move) -> Option<Vec<TermId>> {
        let (prover, description) = (&mut self.prover, self.context.description);
        let model = prover.model;
        let changed =
            swap.images.iter().map(|it| it.0).filter(|&it| !prover.is_defined(it)).collect_vec();
        let mut goals = Vec::new();
        for &variable in &changed {
            let image = swap.image(prover, description, model.terms.term_of(variable))?;
            let terms = &mut prover.normaliser.terms;
            let inside = match model.terms.kind_of(variable) {
                Kind::Bool | Kind::Int => terms.in_set(image, model.terms.domain(variable)),
                Kind::Set => terms.boolean(
                    terms.domain_id(terms.as_variable(image)?) == terms.domain_id(variable),
                ),
                _ => return None,
            };
            goals.push(prover.normaliser.normal(inside));
        }
        for at in prover
            .facts_about(changed.into_iter())
            .into_iter()
            .take_while(|&at| at < self.fact_count)
        {
            goals.push(swap.image(prover, description, prover.facts[at].term)?);
        }
        if let Some((own, objective)) = prover.objective.zip(model.objective) {
            let image = swap.image(prover, description, own)?;
            goals.push(self.in_order(&[if objective.maximise {
                (own, image)
            } else {
                (image, own)
            }])?);
        }
        Some(goals)
    }

    fn cannot_tie(&mut self, rule: &Rule, pairs: &Pairs, goal: TermId) -> bool {
        let model = self.prover.model;
        let differs = |&(a, b): &(TermId, TermId)| {
            let differ = self.prover.normaliser.differ(a, b);
            self.prover.proves(differ)
        };
        if pairs.iter().take(4).any(differs) {
            return true;
        }
        let terms = &self.prover.normaliser.terms;
        let variables =
            rule.pairs.iter().map(|it| terms.as_variable(it.0).zip(terms.as_variable(it.1)));
        if let Some(variables) = variables.collect::<Option<Vec<_>>>() {
            let budget = &mut self.prover.normaliser.budget;
            let may_search = budget.spend(STEPS_TO_SEARCH_FOR_A_TIE * model.terms.len()).is_ok();
            if can_tie(model, &variables, may_search, budget.stop()) != Ties::Perhaps {
                return true;
            }
        }
        self.in_order(pairs).is_some_and(|weak| self.prover.follows_from(&[weak], goal))
    }

    fn by_all_moves(&mut self, rule: &Rule, goal: TermId, count: usize) -> Option<Ground> {
        if self.prover.proves(goal) {
            return Some(Ground::Implied);
        }
        let (mut moves, description) = (std::mem::take(&mut self.moves), self.context.description);
        let (support, mut premises) =
            (self.support(rule.term), Vec::from_iter(self.never_just_missed(goal)));
        for each in &mut moves {
            if premises.len() < MOST_PREMISES
                && each.may_change(&self.prover, description, &support)
            {
                premises.extend(self.premise(each, count).filter(|&it| it != TermId::TRUE));
            }
        }
        self.moves = moves;
        self.prover.follows_from(&premises, goal).then_some(())?;
        let is_implied = !self.may_dominate && self.prover.follows_from(&[], goal);
        Some(if is_implied { Ground::Implied } else { Ground::Symmetry })
    }

    /// For `a < b`, that `a != b`, if that is proved.
    fn never_just_missed(&mut self, goal: TermId) -> Option<TermId> {
        let normaliser = &mut self.prover.normaliser;
        let Op::AtMost(bound) = normaliser.terms.op(goal) else { return None };
        let parts =
            normaliser.terms.args(goal).iter().map(|arg| (arg.role, arg.term)).collect_vec();
        let [sum, beyond] =
            [normaliser.terms.weighted_sum(parts, 0), normaliser.terms.int(bound.checked_add(1)?)];
        let differ = normaliser.differ(sum, beyond);
        self.prover.proves(differ).then_some(differ)
    }

    /// What the move says of the least solution.
    fn premise(&mut self, of: &mut Move, count: usize) -> Option<TermId> {
        let mut pairs = self.leader(of, count, LONGEST_PREMISE);
        let terms = &self.prover.normaliser.terms;
        pairs.truncate(pairs.iter().take_while(|it| terms.kind(it.0) <= Kind::Int).count());
        let mut cases = vec![self.in_order(&pairs)?];
        for (variable, image) in of.images.iter().filter(|_| of.nature == Nature::Shift) {
            let (image, domain) =
                (self.prover.term_of(image)?, self.prover.model.terms.domain(*variable));
            let outside = self.prover.normaliser.terms.in_set(image, &IntSet::all().minus(domain));
            cases.push(self.prover.normaliser.normal(outside));
        }
        Some(self.prover.normaliser.terms.or(&cases))
    }
}
