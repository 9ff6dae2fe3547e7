//! The six levels that follow the definitions, with one hyperedge for each tuple or solution.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::circuit::{CircuitBuilder, Label};
use super::literals::{Literal, Literals};
use super::table::Table;
use super::{LiteralLevel, Refusal, compact};
use crate::base::Stop;
use crate::language::ground::{GroundModel, Written};
use crate::language::term::{Datum, Op, TermId, VarId};
use crate::symmetry::solutions::{End, Enumerator, Solution};

/// The most work for listing the solutions.
const SEARCH_STEPS: u64 = 1 << 32;
/// A constraint with more tuples as it is written is taken in its normal form, which may have fewer.
const MOST_WRITTEN_ROWS: u64 = 1 << 16;

/// The forbidden tuples, and what `level` says of the literals of one variable.
pub(super) fn of_tuples(
    model: &GroundModel,
    literals: &Literals,
    level: LiteralLevel,
    stop: &Stop,
) -> Result<CircuitBuilder, Refusal> {
    let allowance = level.allowance();
    let scopes = affordable_scopes(model, literals, allowance.evaluation, stop)?;
    let mut circuit = compact::of_objective(model, literals, allowance, stop)?;
    let mut arity = 2;
    for (term, scope) in scopes {
        stop.check()?;
        let table = Table::new(&model.terms, literals, term, &scope, stop)?;
        table.rows_with(0).try_for_each(|tuple| circuit.forbid(&tuple))?;
        arity = arity.max(table.choices.len());
    }
    if level == LiteralLevel::Compositional {
        keep_variables_whole(literals, model.terms.variable_count(), &mut circuit)?;
    }
    for choice in &literals.choices {
        match level {
            LiteralLevel::Compositional => {
                circuit.plain(Label::AtMostOne, &choice.literals).map(drop)
            }
            LiteralLevel::Preserving | LiteralLevel::Tuples => Ok(()),
            _ => circuit.forbid_pairs(&choice.literals),
        }?;
    }
    if level == LiteralLevel::Extended {
        (3..=arity).try_for_each(|size| forbid_invalid_sets(literals, size, &mut circuit, stop))?;
    }
    Ok(circuit)
}

/// Each constraint with its variables as written, if trying all their tuples takes no more than `work`.
fn affordable_scopes(
    model: &GroundModel,
    literals: &Literals,
    mut work: u64,
    stop: &Stop,
) -> Result<Vec<(TermId, Vec<VarId>)>, Refusal> {
    /// Tables hold one value a row.
    const MOST_ROWS: u64 = 1 << 24;
    let terms = &model.terms;
    let afford = |(term, named): (TermId, &[VarId])| {
        stop.check()?;
        let scope = terms.scope(term).iter().merge(named).copied().dedup().collect_vec();
        let size: usize = terms.subterms(term).iter().map(|&part| terms.args(part).len()).sum();
        let rows = literals.tuple_count(&scope).filter(|&rows| rows <= MOST_ROWS);
        let left = rows.and_then(|rows| work.checked_sub(rows * (1 + size as u64)));
        work = left.ok_or(Refusal::TooLarge)?;
        Ok((term, scope))
    };
    let fits =
        |it: &&Written| literals.tuple_count(&it.scope).is_some_and(|it| it <= MOST_WRITTEN_ROWS);
    let written = model.written.iter().filter(fits).collect_vec();
    let covered: FxHashSet<TermId> = written
        .iter()
        .flat_map(|it| {
            terms.children(it.term).filter(|_| terms.op(it.term) == Op::And).chain([it.term])
        })
        .collect();
    let others = model.constraints.iter().filter(|it| !covered.contains(&it.term));
    let written = written.into_iter().map(|it| (it.term, &it.scope[..]));
    written.chain(others.map(|it| (it.term, &[][..]))).map(afford).collect()
}

fn keep_variables_whole(
    literals: &Literals,
    count: usize,
    circuit: &mut CircuitBuilder,
) -> Result<(), Refusal> {
    let own = |variable: usize| literals.full.points(variable).collect_vec();
    (0..count).try_for_each(|variable| circuit.plain(Label::Variable, &own(variable)).map(drop))
}

/// Every set of `size` literals in which two belong to one choice.
fn forbid_invalid_sets(
    literals: &Literals,
    size: usize,
    circuit: &mut CircuitBuilder,
    stop: &Stop,
) -> Result<(), Refusal> {
    let all = literals.choices.iter().flat_map(|choice| &choice.literals).copied().collect_vec();
    for choice in &literals.choices {
        for pair in choice.literals.iter().copied().combinations(2) {
            stop.check()?;
            let others = all.iter().copied().filter(|literal| !pair.contains(literal));
            for rest in others.combinations(size - 2) {
                circuit.forbid(&[&pair[..], &rest].concat())?;
            }
        }
    }
    Ok(())
}

/// What keeps variables whole and permutes the solutions permutes the other assignments too, so
/// `Points` need not list those.
pub(super) fn with_solutions(
    mut circuit: CircuitBuilder,
    model: &GroundModel,
    literals: &Literals,
    level: LiteralLevel,
    stop: &Stop,
) -> Result<CircuitBuilder, Refusal> {
    if level == LiteralLevel::Points {
        keep_variables_whole(literals, model.declared_count(), &mut circuit)?;
    }
    let mut search = Enumerator::of(model);
    for solution in search.allow(SEARCH_STEPS, stop) {
        let held = points_of(&solution, literals).ok_or(Refusal::TooLarge)?;
        circuit.plain(Label::Solution(solution.objective), &held)?;
    }
    match search.end() {
        Some(End::Exhausted) | None => Ok(circuit),
        Some(end) => Err(end.into()),
    }
}

/// `None` if some variable is not split.
fn points_of(solution: &Solution, literals: &Literals) -> Option<Vec<Literal>> {
    let (layout, mut points) = (&literals.layout, Vec::new());
    for (variable, value) in solution.values.iter().enumerate() {
        match value {
            Datum::Set(members) if layout.slots()[variable].is_split => {
                points.extend(members.iter().filter_map(|member| layout.literal(variable, member)));
            }
            _ => points.push(layout.literal(variable, value.int()?)?),
        }
    }
    Some(points)
}
