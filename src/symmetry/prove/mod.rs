//! Proves that a term holds in every solution of a model.
//!
//! From `x[1] + x[2] + x[3] = 12` over `1..8`, it proves `x[1] + x[3] <= 11`. It first puts the
//! variables that equations define out of the way, and restates the rest as *facts* in a stronger
//! normal form. A goal that is not among them goes through methods that scale, and only then to a
//! search. Each is exact, and all share one budget of steps; "no" only means that none succeeded.

mod assumptions;
mod definitions;
mod diagrams;
mod exclusive;
mod linear;
mod normal;
mod simplex;
#[cfg(test)]
mod tests;
mod tours;

use indexmap::IndexSet;
use itertools::Itertools;
pub(crate) use normal::{Normaliser, Translation};
use rustc_hash::{FxBuildHasher, FxHashMap};
pub(crate) use tours::Tour;

use crate::base::{Budget, IntSet, Span, Stopped};
use crate::language::ground::GroundModel;
use crate::language::term::{ABSENT, Kind, Op, TermId, VarId};
use crate::symmetry::detect::{Affine, Image};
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
    pub model: &'a GroundModel,
    pub normaliser: Normaliser,
    pub facts: Vec<Fact>,
    pub objective: Option<TermId>,
    /// For each variable, what stands for it: its definition, a variable that equals it, or itself.
    pub standing: Vec<TermId>,
    /// For each variable, whether it is a helper: local or of a whole array, and defined by the rest.
    pub is_helper: Vec<bool>,
    facts_of: FxHashMap<VarId, Vec<usize>>,
    /// In the order in which they were learnt.
    known: IndexSet<TermId, FxBuildHasher>,
    restatements: Translation,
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
            restatements: translation,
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

    /// A term of the model over the variables that nothing defines. `None` if the budget has ended.
    pub fn restated(&mut self, term: TermId) -> Option<TermId> {
        self.normaliser.translate(term, &mut self.restatements).ok()
    }

    pub fn is_defined(&self, variable: VarId) -> bool {
        self.standing[variable.index()] != self.model.terms.term_of(variable)
    }

    /// The value of `image`, over the variables that nothing defines.
    pub fn term_of(&mut self, image: &Image) -> Option<TermId> {
        let (normaliser, standing) = (&mut self.normaliser, |it: &VarId| self.standing[it.index()]);
        let term = match image {
            Image::Of(source) => return Some(standing(source)),
            Image::Table(source, table) => {
                (table.last()?.0.abs_diff(table[0].0) < Image::MOST_VALUES).then_some(())?;
                normaliser.function(standing(source), table)
            }
            Image::Affine(Affine { parts, constant }) => normaliser
                .terms
                .weighted_sum(parts.iter().map(|it| (it.1, standing(&it.0))), *constant),
            Image::Chosen(literals) => {
                let parts = literals.iter().map(|(value, (source, old))| {
                    let holds = normaliser.terms.in_set(standing(source), &IntSet::single(*old));
                    (*value, normaliser.normal(holds))
                });
                let parts = parts.collect_vec();
                normaliser.terms.weighted_sum(parts, 0)
            }
        };
        Some(normaliser.normal(term))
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
                let pairs = pairs.or_else(|| self.starts_apart(self.facts[at].term));
                self.known.extend(pairs.into_iter().flatten());
            }
        }
    }

    /// Of a `cumulative`, that tasks which cannot run together start at different times.
    fn starts_apart(&mut self, term: TermId) -> Option<Vec<TermId>> {
        let terms = &self.normaliser.terms;
        matches!(terms.op(term), Op::Named(name, _) if name == "cumulative").then_some(())?;
        let capacity = terms.bounds(terms.child(term, 1)).1;
        let tasks = terms
            .bag_entries(terms.child(term, 0))
            .filter_map(|task| terms.children(task).collect_array());
        let least = |term: TermId| terms.bounds(term).0;
        let is_large = |&[start, length, need]: &[TermId; 3]| {
            least(start) > ABSENT && least(length) > 0 && least(need) > capacity / 2
        };
        let starts = tasks.filter(is_large).map(|task| task[0]).collect_vec();
        let distinct = self.normaliser.terms.all_different(&starts);
        self.pairs_of(distinct)
    }

    /// The facts that share variables with `scope`, those that have fewest others first.
    fn facts_near(&self, scope: &[VarId]) -> Vec<(usize, &Fact)> {
        let facts = self.facts_about(scope.iter().copied()).into_iter().map(|at| &self.facts[at]);
        let others =
            |fact: &Fact| fact.scope.iter().filter(|it| scope.binary_search(it).is_err()).count();
        facts.map(|fact| (others(fact), fact)).sorted_by_key(|it| it.0).collect()
    }

    fn follows_by_search(&mut self, goal: TermId, others: usize) -> bool {
        let negation = self.normaliser.terms.not(goal);
        self.is_refuted_by_search(&[negation], others, STEPS_OF_A_SEARCH)
    }

    /// Whether no assignment keeps both `stated` and the facts near them. Each of those may have
    /// `others` variables that `stated` lack.
    fn is_refuted_by_search(&mut self, stated: &[TermId], others: usize, steps: u64) -> bool {
        let scopes: Result<Vec<_>, _> =
            stated.iter().map(|&it| self.normaliser.scope(it)).collect();
        let Ok(scopes) = scopes else { return false };
        let near = self.facts_near(&scopes.into_iter().kmerge().dedup().collect_vec());
        let near = near.into_iter().take_while(|it| it.0 <= others).map(|it| it.1.term);
        let near = near.filter(|it| !stated.contains(it)).take(MOST_SEARCHED_FACTS);
        let stated = near.chain(stated.iter().copied()).collect_vec();
        let Normaliser { terms, budget, .. } = &mut self.normaliser;
        let mut search = Enumerator::over(terms, &stated);
        let is_met = search.allow(steps, budget.stop()).next().is_some();
        budget.spent += search.steps() + (terms.len() + STEPS_TO_SET_UP * stated.len()) as u64;
        !is_met && search.end() == Some(End::Exhausted) && !terms.overflowed()
    }
}
