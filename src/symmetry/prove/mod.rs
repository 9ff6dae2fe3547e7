//! Proves that a term holds in every solution of a model.
//!
//! From `x[1] + x[2] + x[3] = 12` over `1..8`, it proves `x[1] + x[3] <= 11`. It first puts the
//! variables that equations define out of the way, and restates the rest as *facts* in a stronger
//! normal form. A goal that is not among them goes through methods that scale, and only then to a
//! search. Each is exact, and all share one budget of steps; "no" only means that none succeeded.

mod definitions;
mod diagrams;
mod exclusive;
mod linear;
mod normal;
mod simplex;
#[cfg(test)]
mod tests;
mod tours;

use itertools::Itertools;
pub(crate) use normal::{Normaliser, Translation};
use rustc_hash::{FxHashMap, FxHashSet};
pub(crate) use tours::Tour;

use crate::base::{Budget, Span, Stopped};
use crate::language::ground::GroundModel;
use crate::language::term::{Kind, Op, TermId, VarId};
use crate::symmetry::solutions::{End, Enumerator};

/// More pairs of an `all_different` than this are not spelt out.
const MOST_PAIRS: usize = 30_000;
const STEPS_OF_A_SEARCH: u64 = 40_000;
const MOST_SEARCHED_FACTS: usize = 200;
/// For each fact of a search.
const STEPS_TO_SET_UP: usize = 300;

/// Something that holds in every solution, over the variables that nothing defines.
#[derive(Clone, Debug)]
pub(crate) struct Fact {
    pub term: TermId,
    /// The constraint that it comes from, and the place that states that.
    pub origin: TermId,
    pub span: Span,
    scope: Vec<VarId>,
}

/// The facts are true of just the model's solutions.
pub(crate) struct Prover<'a> {
    model: &'a GroundModel,
    pub normaliser: Normaliser,
    pub facts: Vec<Fact>,
    pub objective: Option<TermId>,
    /// For each variable, what stands for it: its definition, a variable that equals it, or itself.
    pub standing: Vec<TermId>,
    /// For each variable, whether it is a helper: local or of a whole array, and defined by the rest.
    pub is_helper: Vec<bool>,
    facts_of: FxHashMap<VarId, Vec<usize>>,
    known: FxHashSet<TermId>,
    has_pairs: bool,
    /// The goal that failed last.
    unproved: Option<TermId>,
    /// How many diagrams grew too large.
    overgrown: u32,
    rows: Option<linear::Rows>,
    exclusions: exclusive::Exclusions,
    /// For a variable that stands for an entry of an inverse, the literal that each value means.
    aliases: FxHashMap<VarId, FxHashMap<i64, (VarId, i64)>>,
}

impl<'a> Prover<'a> {
    pub fn new(model: &'a GroundModel, budget: Budget) -> Result<Prover<'a>, Stopped> {
        let mut normaliser = Normaliser::new(&model.terms, budget)?;
        let (mut translation, mut is_helper) =
            (Translation::default(), vec![false; model.terms.variable_count()]);
        let mut stated = Vec::new();
        for definition in definitions::find(model, &mut normaliser.budget)? {
            let (variable, value) =
                (definition.variable, definition.value(&mut normaliser, &mut translation)?);
            translation.insert(model.terms.term_of(variable), value);
            is_helper[variable.index()] = definition.is_helper;
            let inside = normaliser.terms.in_set(value, model.terms.domain(variable));
            stated.push((normaliser.normal(inside), definition.constraint));
        }
        for &constraint in &model.constraints {
            stated.push((normaliser.translate(constraint.term, &mut translation)?, constraint));
        }
        let mut translate = |term: TermId| normaliser.translate(term, &mut translation);
        let objective = model.objective.map(|goal| translate(goal.term)).transpose()?;
        let standing =
            model.terms.variables().map(|it| translate(model.terms.term_of(it))).try_collect()?;
        normaliser.freeze()?;
        let (facts, facts_of, known, exclusions, aliases) = Default::default();
        let mut prover = Prover {
            model,
            normaliser,
            facts,
            objective,
            standing,
            is_helper,
            facts_of,
            known,
            has_pairs: false,
            unproved: None,
            overgrown: 0,
            rows: None,
            exclusions,
            aliases,
        };
        for (term, constraint) in stated {
            for term in prover.conjuncts(term) {
                prover.add(term, constraint.term, constraint.span)?;
            }
        }
        Ok(prover)
    }

    fn conjuncts(&self, term: TermId) -> Vec<TermId> {
        let terms = &self.normaliser.terms;
        if terms.op(term) == Op::And { terms.children(term).collect() } else { vec![term] }
    }

    fn add(&mut self, term: TermId, origin: TermId, span: Span) -> Result<(), Stopped> {
        if term != TermId::TRUE && self.known.insert(term) {
            let scope = self.normaliser.scope(term)?;
            scope
                .iter()
                .for_each(|&it| self.facts_of.entry(it).or_default().push(self.facts.len()));
            self.facts.push(Fact { term, origin, span, scope });
        }
        Ok(())
    }

    /// The positions of the facts that have one of `variables`, ascending.
    pub fn facts_about(&self, variables: impl Iterator<Item = VarId>) -> Vec<usize> {
        let each = variables.filter_map(|variable| self.facts_of.get(&variable));
        each.flatten().copied().sorted_unstable().dedup().collect()
    }

    /// Whether `goal`, which is in normal form, is among the facts or was proved before.
    pub fn knows(&self, goal: TermId) -> bool {
        self.conjuncts(goal).iter().all(|it| *it == TermId::TRUE || self.known.contains(it))
    }

    pub fn proves(&mut self, goal: TermId) -> bool {
        self.conjuncts(goal).into_iter().all(|goal| {
            let holds =
                self.knows(goal) || (self.normaliser.budget.check().is_ok() && self.derives(goal));
            self.known.extend(holds.then_some(goal));
            self.unproved = (!holds).then_some(goal).or(self.unproved);
            holds
        })
    }

    fn derives(&mut self, goal: TermId) -> bool {
        self.learn_pairs();
        if let Some(pairs) = self.pairs_of(goal) {
            return pairs.into_iter().all(|pair| self.proves(pair));
        }
        self.knows(goal)
            || self.follows_by_exclusion(goal)
            || self.follows_linearly(goal)
            || self.follows_by_diagram(goal)
            || self.follows_by_search(goal, 0)
    }

    /// Also by a search through the facts that have other variables than the goal. On a small model
    /// that is all of it, so such a goal may hold by accident, and is not remembered.
    pub fn proves_widely(&mut self, goal: TermId) -> bool {
        let mut goals = self.conjuncts(goal).into_iter();
        goals.all(|goal| {
            (self.unproved != Some(goal) && self.proves(goal))
                || self.follows_by_search(goal, usize::MAX)
        })
    }

    pub fn proves_equal(&mut self, a: TermId, b: TermId) -> bool {
        let are_numbers = [a, b].iter().all(|&it| self.normaliser.terms.kind(it) <= Kind::Int);
        a == b || (are_numbers && self.are_linearly_equal(a, b)) || {
            let goal = self.normaliser.equal(a, b);
            self.proves(goal)
        }
    }

    /// The disequalities that an `all_different` without exceptions stands for, unless they are too many.
    fn pairs_of(&mut self, term: TermId) -> Option<Vec<TermId>> {
        let terms = &self.normaliser.terms;
        let is_plain =
            terms.op(term) == Op::AllDifferent && terms.args(term).iter().all(|arg| arg.role == 0);
        let operands = if is_plain { terms.children(term).collect_vec() } else { return None };
        let count = operands.len() * operands.len() / 2;
        (count <= MOST_PAIRS && self.normaliser.budget.spend(40 * count).is_ok()).then(|| {
            operands
                .into_iter()
                .array_combinations()
                .map(|[a, b]| self.normaliser.differ(a, b))
                .collect()
        })
    }

    fn learn_pairs(&mut self) {
        if !std::mem::replace(&mut self.has_pairs, true) {
            for at in 0..self.facts.len() {
                let pairs = self.pairs_of(self.facts[at].term);
                self.known.extend(pairs.into_iter().flatten());
            }
        }
    }

    /// The facts that share variables with `scope`, those that have fewest others first.
    fn facts_near(&self, scope: &[VarId]) -> Vec<(usize, &Fact)> {
        let facts = self.facts_about(scope.iter().copied()).into_iter().map(|at| &self.facts[at]);
        let others =
            |fact: &Fact| fact.scope.iter().filter(|it| scope.binary_search(it).is_err()).count();
        facts.map(|fact| (others(fact), fact)).sorted_by_key(|it| it.0).collect()
    }

    /// Looks for a counterexample to the goal among the assignments that the facts near it allow.
    /// Each of those may have `others` variables that the goal lacks.
    fn follows_by_search(&mut self, goal: TermId, others: usize) -> bool {
        let Ok(scope) = self.normaliser.scope(goal) else { return false };
        let near = self.facts_near(&scope).into_iter().take_while(|it| it.0 <= others);
        let near = near.take(MOST_SEARCHED_FACTS);
        let mut stated = near.map(|it| it.1.term).collect_vec();
        stated.push(self.normaliser.terms.not(goal));
        let Normaliser { terms, budget, .. } = &mut self.normaliser;
        let mut search = Enumerator::over(terms, &stated);
        let is_refuted = search.allow(STEPS_OF_A_SEARCH, budget.stop()).next().is_some();
        budget.spent += search.steps() + (terms.len() + STEPS_TO_SET_UP * stated.len()) as u64;
        !is_refuted && search.end() == Some(End::Exhausted)
    }
}
