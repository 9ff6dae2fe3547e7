//! Depth-first search that can pause after any solution, or when its budget ends.

use super::cells::{Cells, Conflict, Narrowed};
use super::compile::Compiler;
use super::function::Operand;
use super::network::Network;
use super::view::View;
use crate::base::Budget;
use crate::base::{IntSet, Stop};
use crate::language::ground::{GroundModel, Objective};
use crate::language::term::{Datum, TermId, Terms, VarId};

/// How many cells, from the first open one, compete to be decided next.
const CANDIDATES: usize = 256;
/// A domain with more values is halved, and a smaller one tried value by value.
const MOST_TRIED: u64 = 128;

/// An assignment that some values of the local variables complete.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Solution {
    /// For each declared variable, in order.
    pub values: Vec<Datum>,
    /// The best that the local variables allow.
    pub objective: Option<i64>,
}

/// Why a search gives no further solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum End {
    #[error("there is no other solution")]
    Exhausted,
    #[error("the search ran out of steps")]
    OutOfSteps,
    #[error("the search was stopped")]
    Stopped,
    #[error("part of the model was not analysed")]
    Partial,
    #[error("the model has floats, a function of unknown meaning, or a value past 64 bits")]
    NoMeaning,
    #[error("a variable has too wide a domain")]
    Unbounded,
}

/// The left branch `decisions[decision] <= pivot`, whose right branch is still to come.
#[derive(Clone, Copy, Debug)]
struct Choice {
    decision: usize,
    pivot: i64,
    mark: usize,
    first_open: usize,
}

#[derive(Clone, Debug)]
struct Decision {
    view: View,
    /// One more than the conflicts that deciding it has led to at once.
    weight: u64,
}

/// What holds for every run over one model.
#[derive(Clone, Debug)]
struct Problem {
    network: Network,
    declared: Vec<Operand>,
    /// The cells of the declared variables, then those of the local ones.
    decisions: Vec<Decision>,
    first_local: usize,
    /// The objective, with whether it is maximised.
    goal: Option<(View, bool)>,
}

/// The place that one run has reached.
#[derive(Clone, Debug, Default)]
struct Run {
    assumptions: Vec<(View, IntSet)>,
    choices: Vec<Choice>,
    /// All decisions before this one are made.
    first_open: usize,
    last_decided: Option<usize>,
    must_backtrack: bool,
    /// A solution that other values of the local variables may still improve on: the value of each
    /// of its cells, and its cost.
    found: Option<(Vec<i64>, i64)>,
    /// The cost to beat.
    best: Option<i64>,
    improving: bool,
    end: Option<End>,
}

/// The solutions of a model, as an iterator. It borrows nothing, and its order is deterministic.
#[derive(Clone, Debug)]
pub(crate) struct Enumerator {
    problem: Result<Problem, End>,
    /// The mark after the propagation that all runs share.
    root: Option<usize>,
    run: Run,
    budget: Budget,
    nodes: u64,
}

impl Enumerator {
    /// Over the model's own constraints, without those that break symmetry.
    pub fn of(model: &GroundModel) -> Enumerator {
        Enumerator::new(model, model.constraints.iter().map(|constraint| constraint.term))
    }

    /// Over any Boolean terms of `model.terms`. It has no budget until it is given one.
    pub fn new(model: &GroundModel, constraints: impl IntoIterator<Item = TermId>) -> Enumerator {
        let constraints: Vec<TermId> = constraints.into_iter().collect();
        Enumerator::of_problem(match model.partial {
            true => Err(End::Partial),
            false => {
                Problem::new(&model.terms, model.declared_count(), model.objective, &constraints)
            }
        })
    }

    /// Only to see whether `constraints` can hold. It decides no variable that they lack.
    pub fn over(terms: &Terms, constraints: &[TermId]) -> Enumerator {
        Enumerator::of_problem(Problem::new(terms, 0, None, constraints))
    }

    fn of_problem(problem: Result<Problem, End>) -> Enumerator {
        Enumerator {
            problem,
            root: None,
            run: Run::default(),
            budget: Budget::new(u64::MAX, &Stop::never()),
            nodes: 0,
        }
    }

    /// Lets it take this many steps from now on, and carry on if it had run out or been stopped.
    /// A step is about one look at one operand.
    pub fn allow(&mut self, steps: u64, stop: &Stop) -> &mut Enumerator {
        self.budget.renew(steps, stop);
        self.run.end.take_if(|end| matches!(end, End::OutOfSteps | End::Stopped));
        self
    }

    /// Why the iterator has ended, if it has.
    pub fn end(&self) -> Option<End> {
        self.run.end
    }

    /// Branches taken in all runs.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// Steps taken in all runs.
    pub fn steps(&self) -> u64 {
        self.budget.spent
    }

    /// Starts a new run, free of what was fixed and narrowed. It costs far less than a new search.
    pub fn restart(&mut self) -> &mut Enumerator {
        if let (Ok(problem), Some(root)) = (&mut self.problem, self.root) {
            problem.network.undo(root);
        }
        self.run = Run::default();
        self
    }

    /// Limits this run to these values of a declared variable, or members of a set variable.
    pub fn narrow(&mut self, variable: VarId, allowed: &IntSet) -> &mut Enumerator {
        self.assume(variable, allowed, &IntSet::empty())
    }

    /// Limits this run to one value of a declared variable.
    pub fn fix(&mut self, variable: VarId, value: &Datum) -> &mut Enumerator {
        match value {
            Datum::Set(members) => self.assume(variable, members, members),
            _ => self.narrow(variable, &value.int().map(IntSet::single).unwrap_or_default()),
        }
    }

    fn assume(&mut self, variable: VarId, allowed: &IntSet, required: &IntSet) -> &mut Enumerator {
        let assumptions = &mut self.run.assumptions;
        match self.problem.as_ref().map(|problem| &problem.declared[variable.index()]) {
            Ok(Operand::Int(view)) => assumptions.push((*view, allowed.clone())),
            Ok(Operand::Set(members)) => {
                assumptions.extend(members.iter().map(|&(value, view)| {
                    let (low, high) = (required.contains(value), allowed.contains(value));
                    (view, IntSet::range(low.into(), high.into()))
                }));
                if !required.is_subset(&members.iter().map(|member| member.0).collect()) {
                    assumptions.push((View::FALSE, IntSet::empty()));
                }
            }
            _ => {}
        }
        self
    }

    /// The solution with these values of the declared variables, if they make one. It is a new run.
    pub fn check(&mut self, values: &[Datum]) -> Result<Option<Solution>, End> {
        self.restart();
        for (value, variable) in values.iter().zip(0..) {
            self.fix(VarId(variable), value);
        }
        match self.advance() {
            Err(End::Exhausted) => Ok(None),
            other => other.map(Some),
        }
    }

    /// The declared integers that propagation fixes at the start of this run, with their values. None
    /// if it fails or does not end.
    pub fn propagated(&mut self) -> Vec<(VarId, i64)> {
        let is_settled = self.root.is_some() || self.settle_root().is_ok();
        let (Ok(problem), true) = (&mut self.problem, is_settled) else { return Vec::new() };
        if self.run.propagate(problem, &mut self.budget) != Ok(true) {
            return Vec::new();
        }
        let value = |operand: &Operand| {
            if let Operand::Int(view) = operand { problem.network.cells.value(*view) } else { None }
        };
        (0..)
            .zip(&problem.declared)
            .filter_map(|(at, operand)| Some((VarId(at), value(operand)?)))
            .collect()
    }

    /// Branch and bound: from now on each solution of this run is better than the one before. The
    /// last is optimal if the run ends [`End::Exhausted`].
    pub fn improving(&mut self) -> &mut Enumerator {
        self.run.improving = true;
        self
    }

    fn advance(&mut self) -> Result<Solution, End> {
        if self.root.is_none() {
            self.settle_root()?;
        }
        let (problem, run) = (self.problem.as_mut().map_err(|end| *end)?, &mut self.run);
        loop {
            if run.must_backtrack {
                if let Some(solution) = run.take_finished(problem) {
                    return Ok(solution);
                }
                let choice = run.choices.pop().ok_or(End::Exhausted)?;
                run.must_backtrack = run.branch_right(problem, choice).is_err();
                self.nodes += 1;
            } else if !run.propagate(problem, &mut self.budget)? {
                if let Some(decision) = run.last_decided {
                    problem.decisions[decision].weight += 1;
                }
                run.must_backtrack = true;
            } else if let Some(decision) = run.choose(problem, &mut self.budget) {
                run.branch_left(problem, decision)?;
                self.nodes += 1;
            } else {
                run.record(problem);
                self.budget.spent += problem.first_local as u64;
            }
        }
    }

    fn settle_root(&mut self) -> Result<(), End> {
        let network = &mut self.problem.as_mut().map_err(|end| *end)?.network;
        match network.propagate(&mut self.budget) {
            Ok(true) => self.root = Some(network.cells.mark()),
            Ok(false) => self.problem = Err(End::Exhausted),
            Err(End::NoMeaning) => self.problem = Err(End::NoMeaning),
            Err(paused) => return Err(paused),
        }
        Ok(())
    }
}

impl Iterator for Enumerator {
    type Item = Solution;

    fn next(&mut self) -> Option<Solution> {
        if self.run.end.is_some() {
            return None;
        }
        self.advance().inspect_err(|&end| self.run.end = Some(end)).ok()
    }
}

impl Problem {
    fn new(
        terms: &Terms,
        declared: usize,
        goal: Option<Objective>,
        constraints: &[TermId],
    ) -> Result<Problem, End> {
        let variables: Vec<TermId> =
            terms.variables().map(|variable| terms.term_of(variable)).collect();
        let (declared, locals) = variables.split_at(declared);
        let objective = goal.map(|objective| objective.term);
        let mut compiler = Compiler::new(terms);
        compiler.add(constraints, &[declared, objective.as_slice()].concat())?;

        let declared: Vec<Operand> =
            declared.iter().map(|&term| compiler.operand(term).clone()).collect();
        let mut views = Vec::new();
        declared.iter().for_each(|operand| _ = operand.list_views(&mut views));
        let first_local = views.len();
        let locals = locals.iter().filter_map(|&term| compiler.find(term));
        locals.for_each(|operand| _ = operand.list_views(&mut views));
        Ok(Problem {
            goal: goal.map(|goal| (compiler.view(goal.term), goal.maximise)),
            network: Network::new(compiler.cells, compiler.rules, terms),
            decisions: views.into_iter().map(|view| Decision { view, weight: 1 }).collect(),
            declared,
            first_local,
        })
    }

    /// What to minimise. Without an objective no solution beats another.
    fn cost(&self) -> View {
        let cost = |(view, maximise): (View, bool)| if maximise { view.negative() } else { view };
        self.goal.map_or(View::FALSE, cost)
    }

    /// From the values of the declared cells, in order.
    fn solution(&self, cells: Vec<i64>, cost: i64) -> Solution {
        let mut cells = cells.into_iter();
        let values = self.declared.iter().map(|operand| match operand {
            Operand::Set(members) => {
                let held = members.iter().zip(&mut cells).filter(|(_, held)| *held != 0);
                Datum::Set(held.map(|(member, _)| member.0).collect())
            }
            _ => Datum::Int(cells.next().unwrap_or_default()),
        });
        let objective = self.goal.map(|(_, maximise)| if maximise { -cost } else { cost });
        Solution { values: values.collect(), objective }
    }
}

impl Run {
    /// Whether the node may still hold a solution.
    fn propagate(&mut self, problem: &mut Problem, budget: &mut Budget) -> Result<bool, End> {
        while self.enforce_assumptions(&mut problem.network.cells).is_ok() {
            budget.spent += self.assumptions.len() as u64;
            if !problem.network.propagate(budget)? {
                break;
            }
            let cells = &problem.network.cells;
            if self.assumptions.iter().all(|(view, set)| set.contains(cells.min(*view))) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn enforce_assumptions(&mut self, cells: &mut Cells) -> Narrowed {
        self.assumptions.iter().try_for_each(|(view, set)| cells.keep_in(*view, set))?;
        if self.choices.is_empty() {
            // Nothing undoes these removals, so only holes in wide domains need watching.
            let broken = |(view, set): &(View, IntSet)| match cells.value(*view) {
                Some(value) => !set.contains(value),
                None => !cells.avoids(*view, &set.complement()),
            };
            self.assumptions.retain(broken);
        }
        Ok(())
    }

    /// The open cell with the fewest values for its weight. Local variables come last.
    fn choose(&mut self, problem: &Problem, budget: &mut Budget) -> Option<usize> {
        let (cells, decisions) = (&problem.network.cells, &problem.decisions);
        let is_open = |&decision: &usize| cells.value(decisions[decision].view).is_none();
        let first = (self.first_open..decisions.len()).find(is_open)?;
        let end = if first < problem.first_local { problem.first_local } else { decisions.len() };
        let end = end.min(first + CANDIDATES);
        budget.spent += (end - self.first_open) as u64;
        self.first_open = first;
        let score = |decision: usize| {
            let Decision { view, weight } = decisions[decision];
            let size =
                if cells.is_unbounded(view) { f64::INFINITY } else { cells.size(view) as f64 };
            (size / weight as f64, decision)
        };
        (first..end)
            .filter(is_open)
            .map(score)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|best| best.1)
    }

    fn branch_left(&mut self, problem: &mut Problem, decision: usize) -> Result<(), End> {
        let (cells, view) = (&mut problem.network.cells, problem.decisions[decision].view);
        if cells.is_unbounded(view) {
            return Err(End::Unbounded);
        }
        let (low, high) = cells.bounds(view);
        let halved = low.saturating_add_unsigned(high.abs_diff(low) / 2);
        let pivot = if cells.size(view) > MOST_TRIED { halved } else { low };
        let (mark, first_open) = (cells.mark(), self.first_open);
        self.choices.push(Choice { decision, pivot, mark, first_open });
        self.last_decided = Some(decision);
        self.must_backtrack = cells.at_most(view, pivot).is_err();
        Ok(())
    }

    fn branch_right(&mut self, problem: &mut Problem, choice: Choice) -> Result<(), Conflict> {
        problem.network.undo(choice.mark);
        (self.first_open, self.last_decided) = (choice.first_open, Some(choice.decision));
        let (cost, cells) = (problem.cost(), &mut problem.network.cells);
        self.best.map_or(Ok(()), |best| cells.at_most(cost, best - 1))?;
        cells.at_least(problem.decisions[choice.decision].view, choice.pivot + 1)
    }

    fn record(&mut self, problem: &Problem) {
        let (cells, declared) = (&problem.network.cells, &problem.decisions[..problem.first_local]);
        let cost = cells.min(problem.cost());
        let values = declared.iter().map(|decision| cells.min(decision.view));
        (self.found, self.best) = (Some((values.collect(), cost)), Some(cost));
        self.must_backtrack = true;
    }

    /// The solution in hand, once no choice of a local variable is left to improve it.
    fn take_finished(&mut self, problem: &Problem) -> Option<Solution> {
        let local = self.choices.last().is_some_and(|last| last.decision >= problem.first_local);
        let (cells, cost) = self.found.take_if(|_| !local)?;
        if !self.improving {
            self.best = None;
        }
        Some(problem.solution(cells, cost))
    }
}
