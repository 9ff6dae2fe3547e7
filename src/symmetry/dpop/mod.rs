//! Solves a model by DPOP, with tables that have one row for each orbit (Olive and Nakashima, §5.2).
//!
//! Each constraint, and each part of the objective, is a table of costs. From the leaves of a
//! pseudo-tree upwards, each variable joins the tables that have reached it, eliminates itself and
//! sends the rest on. Then the values are chosen, from the roots downwards.

mod tree;

use itertools::Itertools;
use num_bigint::BigUint;
use tree::PseudoTree;

use crate::algebra::costs::{Cost, CostTable, INFINITE, Scope, Variable};
use crate::algebra::group::Point;
use crate::base::words::number;
use crate::base::{Budget, Stop, Stopped};
use crate::language::ground::GroundModel;
use crate::language::term::{Datum, Kind, Op, TermId, Terms, Valuation, VarId};
use crate::symmetry::prove::Prover;

/// In the tables of all constraints, each of which is evaluated in full; and in all joined tables.
const MOST_EVALUATED_ROWS: u64 = 4_000_000;
const MOST_JOINED_ROWS: u64 = 40_000_000;
const MOST_VALUES: u64 = 1 << 12;
/// In a larger domain, finding the interchangeable values costs more than it saves.
const MOST_COMPARED_VALUES: usize = 64;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("the model is too wide for DPOP: its pseudo-tree has a width of {width}, and its tables need {} rows", number(.rows))]
    TooWide { width: usize, rows: BigUint },
    #[error("the model is too wide for DPOP: its pseudo-tree has a width of {0} or more")]
    FarTooWide(usize),
    #[error(
        "DPOP takes integers and Booleans with at most {MOST_VALUES} values, and `{0}` is none"
    )]
    Domain(String),
    #[error("part of the model has no meaning that symtui can compute")]
    NoMeaning,
    #[error(transparent)]
    Stopped(#[from] Stopped),
}

#[derive(Debug, Default)]
pub(crate) struct Outcome {
    /// The value of each declared variable, if there is a solution.
    pub solution: Option<Vec<i64>>,
    pub objective: Option<i64>,
    pub width: usize,
    /// In all messages to parents, and how many those would have without symmetry.
    pub rows_sent: usize,
    pub rows_without_symmetry: BigUint,
}

/// A constraint, or a part of the objective with its factor.
type Function = (TermId, Option<Cost>);

struct Problem<'a> {
    prover: &'a Prover<'a>,
    uses_symmetry: bool,
    stop: &'a Stop,
}

/// The model's `symmetry_breaking_constraint`s are left out.
pub(crate) fn solve(
    model: &GroundModel,
    uses_symmetry: bool,
    stop: &Stop,
) -> Result<Outcome, Refusal> {
    if model.partial {
        return Err(Refusal::NoMeaning);
    }
    // It puts the variables that equations define out of the way, such as a total cost.
    let prover = &Prover::new(model, Budget::new(u64::MAX / 2, stop))?;
    let (problem, terms) = (Problem { prover, uses_symmetry, stop }, &prover.normaliser.terms);
    let sign = if model.objective.is_some_and(|it| it.maximise) { -1 } else { 1 };
    let parts = prover.objective.into_iter().flat_map(|goal| match terms.op(goal) {
        Op::Linear(_) => {
            terms.args(goal).iter().map(|it| (it.term, Some(sign * Cost::from(it.role)))).collect()
        }
        _ => vec![(goal, Some(sign))],
    });
    let all = parts.chain(prover.facts.iter().map(|it| (it.term, None))).collect_vec();
    // A bound on the objective spans all its variables, and seldom binds. So it is first left out.
    let goal_scope = prover.objective.map(|it| terms.scope(it)).filter(|it| it.len() > 2);
    let (bounds, relaxed): (Vec<Function>, Vec<Function>) = all.iter().partition(|it| {
        it.1.is_none()
            && matches!(terms.op(it.0), Op::In | Op::AtMost(_))
            && Some(terms.scope(it.0)) == goal_scope
    });
    let (mut outcome, mut values) = problem.run(&relaxed)?;
    if values
        .as_ref()
        .is_some_and(|own| bounds.iter().any(|it| value_of(terms, it.0, own) != Some(1)))
    {
        (outcome, values) = problem.run(&all)?;
    }
    let Some(values) = values else { return Ok(outcome) };
    let value = |&term: &TermId| value_of(terms, term, &values).ok_or(Refusal::NoMeaning);
    Ok(Outcome {
        solution: Some(prover.standing[..model.declared_count()].iter().map(value).try_collect()?),
        objective: prover.objective.as_ref().map(value).transpose()?,
        ..outcome
    })
}

/// `positions` has the position of each variable's value in its domain.
fn value_of(terms: &Terms, term: TermId, positions: &[Point]) -> Option<i64> {
    let assigned = |it: VarId| {
        (terms.kind_of(it) <= Kind::Int).then_some(())?;
        terms.domain(it).nth(positions[it.index()] as usize).map(Datum::Int)
    };
    Valuation::new(terms, assigned).value(term)?.int()
}

impl Problem<'_> {
    fn variables(&self, scopes: &[Vec<usize>]) -> Result<Vec<Variable>, Refusal> {
        let (model, terms) = (self.prover.model, &self.prover.normaliser.terms);
        let used = scopes.iter().flatten().map(|&it| VarId(it as u32));
        let mut wanted =
            model.terms.variables().filter(|&it| !self.prover.is_defined(it)).chain(used);
        if let Some(it) =
            wanted.find(|&it| terms.kind_of(it) > Kind::Int || terms.domain(it).len() > MOST_VALUES)
        {
            return Err(Refusal::Domain(model.name(it)));
        }
        let mut domains = indexmap::IndexSet::new();
        let variable = |it: VarId| Variable {
            domain: domains.insert_full(terms.domain_id(it)).0 as u32,
            size: terms.domain(it).len() as usize,
            id: it.index(),
        };
        Ok(terms.variables().map(variable).collect())
    }

    fn table(
        &self,
        (term, factor): Function,
        scope: Scope,
        values: &mut [Point],
    ) -> Result<CostTable, Refusal> {
        self.stop.check()?;
        let mut has_meaning = true;
        let dense = CostTable::new(scope, values, |values| {
            match (value_of(&self.prover.normaliser.terms, term, values), factor) {
                (Some(value), Some(factor)) => factor * Cost::from(value),
                (Some(1), None) => 0,
                (value, _) => {
                    has_meaning &= value.is_some();
                    INFINITE
                }
            }
        });
        let is_small = dense.scope.variables.iter().all(|it| it.size <= MOST_COMPARED_VALUES);
        let table = if self.uses_symmetry && is_small { dense.compressed(values) } else { dense };
        if has_meaning { Ok(table) } else { Err(Refusal::NoMeaning) }
    }

    /// Also the position of each variable's value in the best solution.
    fn run(&self, functions: &[Function]) -> Result<(Outcome, Option<Vec<Point>>), Refusal> {
        let terms = &self.prover.normaliser.terms;
        let scopes = functions
            .iter()
            .map(|it| terms.scope(it.0).iter().map(|it| it.index()).collect())
            .collect_vec();
        let variables = self.variables(&scopes)?;
        let PseudoTree { upwards, width } =
            PseudoTree::new(variables.len(), &scopes).map_err(Refusal::FarTooWide)?;
        let within = |rows: BigUint, most: u64| {
            if rows > most.into() { Err(Refusal::TooWide { width, rows }) } else { Ok(()) }
        };
        let scopes = scopes
            .iter()
            .map(|own| Scope::without_symmetry(own.iter().map(|&it| variables[it])))
            .collect_vec();
        within(scopes.iter().map(Scope::assignment_count).sum(), MOST_EVALUATED_ROWS)?;

        let mut values = vec![0; variables.len()];
        let tables =
            functions.iter().zip(scopes).map(|(&it, scope)| self.table(it, scope, &mut values));
        let tables: Vec<CostTable> = tables.try_collect()?;
        let route = Route::new(&upwards, &variables);
        let mut rows = BigUint::ZERO;
        route.pass_up(
            tables.iter().map(|it| it.scope.clone()),
            |it| it,
            |variable, arrived| {
                let joined = Scope::joined(arrived);
                rows += joined.orbit_count(self.stop).ok_or(Stopped)?;
                Ok(joined.without(variable))
            },
        )?;
        within(rows, MOST_JOINED_ROWS)?;

        let (mut outcome, mut kept) = (Outcome { width, ..Outcome::default() }, Vec::new());
        let totals = route.pass_up(
            tables.into_iter(),
            |it| &it.scope,
            |variable, arrived| {
                self.stop.check()?;
                let joined = CostTable::join(arrived, &mut values);
                let message = joined.eliminate(variable, &mut values);
                if !message.scope.variables.is_empty() {
                    outcome.rows_sent += message.row_count();
                    outcome.rows_without_symmetry += message.scope.assignment_count();
                }
                kept.push((variable, joined));
                Ok(message)
            },
        )?;
        values.fill(0);
        kept.iter().rev().for_each(|(variable, joined)| _ = joined.choose(*variable, &mut values));
        let is_feasible = totals.iter().all(|it| it.cost(&values) != INFINITE);
        Ok((outcome, is_feasible.then_some(values)))
    }
}

/// The way up a pseudo-tree, which a plan takes with scopes and the solver with tables.
struct Route {
    upwards: Vec<Variable>,
    /// For each variable, its position in `upwards`.
    ranks: Vec<usize>,
}

impl Route {
    fn new(upwards: &[usize], variables: &[Variable]) -> Route {
        let ranks = (0..upwards.len()).sorted_by_key(|&at| upwards[at]).collect();
        Route { upwards: upwards.iter().map(|&it| variables[it]).collect(), ranks }
    }

    /// Each message goes to the lowest of its variables. Gives those that have none left.
    fn pass_up<T>(
        &self,
        messages: impl Iterator<Item = T>,
        scope: impl Fn(&T) -> &Scope,
        mut answer: impl FnMut(Variable, &[&T]) -> Result<T, Stopped>,
    ) -> Result<Vec<T>, Stopped> {
        let top = self.upwards.len();
        let receiver =
            |it: &T| scope(it).variables.iter().map(|it| self.ranks[it.id]).min().unwrap_or(top);
        let mut inboxes = (0..=top).map(|_| Vec::new()).collect_vec();
        messages.for_each(|it| inboxes[receiver(&it)].push(it));
        for (rank, &variable) in self.upwards.iter().enumerate() {
            let arrived = std::mem::take(&mut inboxes[rank]);
            if !arrived.is_empty() {
                let message = answer(variable, &arrived.iter().collect_vec())?;
                inboxes[receiver(&message)].push(message);
            }
        }
        Ok(inboxes.swap_remove(top))
    }
}
