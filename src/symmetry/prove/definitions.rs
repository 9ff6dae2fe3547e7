//! Finds the variables that equations define from the others.
//!
//! `byte[i] = sum(j in 1..4)(pow(2, j - 1) * hole[i, j])` defines all of `byte`, which makes it a
//! *helper*; so does `p + hop = q` for a local `hop`. Of `link[1, 2] = link[2, 1]`, the second is only
//! merged with the first, since the rest of its array is not defined.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::linear::Form;
use super::{Normaliser, Translation};
use crate::base::{Budget, Stopped, UnionFind};
use crate::language::ground::{Constraint, GroundModel};
use crate::language::term::{Kind, Op, TermId, Terms, VarId};

/// Each is tried against all the equations.
const MOST_SUSPECTS: usize = 40;

#[derive(Clone, Debug)]
enum Equation {
    /// The form is 0.
    Sum(Form),
    /// An even number of these hold.
    Parity(Vec<TermId>),
}

pub(super) struct Definition {
    pub variable: VarId,
    pub constraint: Constraint,
    pub is_helper: bool,
    /// It has the variable once, with a factor of 1 or -1.
    equation: Equation,
    own: TermId,
}

impl Definition {
    /// All that it rests on must be translated already.
    pub fn value(
        &self,
        normaliser: &mut Normaliser,
        translation: &mut Translation,
    ) -> Result<TermId, Stopped> {
        let mut translate = |term: TermId| normaliser.translate(term, translation);
        let value = match &self.equation {
            Equation::Sum(form) => {
                let sign = -form.parts[&self.own];
                let others = form.parts.iter().filter(|part| *part.0 != self.own);
                let parts: Vec<_> = others
                    .map(|(&atom, &factor)| Ok((sign * factor, translate(atom)?)))
                    .try_collect()?;
                normaliser.terms.weighted_sum(parts, sign * form.constant)
            }
            Equation::Parity(operands) => {
                let others: Vec<_> = operands
                    .iter()
                    .filter(|&&it| it != self.own)
                    .map(|&it| translate(it))
                    .try_collect()?;
                normaliser.terms.xor(&others)
            }
        };
        Ok(normaliser.normal(value))
    }
}

fn equation(terms: &Terms, constraint: TermId) -> Option<Equation> {
    let child = |at: usize| terms.child(constraint, at);
    Some(match terms.op(constraint) {
        Op::Eq if terms.kind(child(0)) <= Kind::Int => {
            Equation::Sum(Form::difference(terms, child(0), child(1))?)
        }
        Op::In => {
            let mut form = Form::of(terms, child(0));
            form.constant = form.constant.checked_sub(terms.as_set(child(1))?.only()?)?;
            Equation::Sum(form)
        }
        Op::Xor => Equation::Parity(terms.children(constraint).chain([TermId::TRUE]).collect()),
        Op::Not if terms.op(child(0)) == Op::Xor => {
            Equation::Parity(terms.children(child(0)).collect())
        }
        _ => return None,
    })
}

struct Candidate {
    constraint: Constraint,
    equation: Equation,
    scope: Vec<VarId>,
    /// The variables that it can be solved for.
    solvable: Vec<VarId>,
}

impl Candidate {
    fn new(model: &GroundModel, constraint: Constraint) -> Option<Candidate> {
        let (terms, equation) = (&model.terms, equation(&model.terms, constraint.term)?);
        let parts = match &equation {
            Equation::Sum(form) => {
                form.parts.iter().map(|(&atom, factor)| (atom, factor.abs() == 1)).collect_vec()
            }
            Equation::Parity(operands) => operands.iter().map(|&it| (it, true)).collect(),
        };
        let alone = parts.iter().filter(|part| part.1).filter_map(|part| terms.as_variable(part.0));
        alone.clone().next()?;
        let occurrences = parts.iter().map(|part| terms.scope(part.0)).concat();
        let occurrences = occurrences.into_iter().sorted_unstable().collect_vec();
        let is_once = |it: &VarId| {
            occurrences.get(occurrences.partition_point(|other| other < it) + 1) != Some(it)
        };
        let solvable = alone.filter(|it| is_once(it) && !model.pinned[it.index()]).collect_vec();
        solvable.first()?;
        Some(Candidate {
            constraint,
            equation,
            scope: occurrences.into_iter().dedup().collect(),
            solvable,
        })
    }
}

/// Each comes after those that it rests on.
pub(super) fn find(model: &GroundModel, budget: &mut Budget) -> Result<Vec<Definition>, Stopped> {
    let terms = &model.terms;
    let mut candidates = Vec::new();
    for &constraint in &model.constraints {
        let Some(candidate) = Candidate::new(model, constraint) else { continue };
        budget.spend(2 * candidate.scope.len())?;
        candidates.push(candidate);
    }
    let uses = candidates
        .iter()
        .enumerate()
        .flat_map(|(at, it)| it.scope.iter().map(move |&variable| (variable, at)));
    let solver =
        Solver { uses: uses.into_group_map().into_iter().collect(), candidates: &candidates };
    let locals = terms.variables().skip(model.declared_count()).filter(|&it| !terms.is_fixed(it));
    let mut solved = solver.solve(&locals.collect_vec());
    for declaration in model.declarations.iter().rev().take(MOST_SUSPECTS) {
        let own = declaration.variables().filter(|&it| !terms.is_fixed(it)).collect_vec();
        if own.iter().all(|it| solver.uses.contains_key(it)) {
            let wanted = solved.iter().map(|it| it.0).chain(own).collect_vec();
            budget.spend(wanted.iter().map(|it| solver.uses[it].len()).sum())?;
            solved =
                Some(solver.solve(&wanted)).filter(|it| it.len() == wanted.len()).unwrap_or(solved);
        }
    }
    let definition = |(variable, at): (VarId, usize)| {
        let Candidate { constraint, equation, .. } = &candidates[at];
        Definition {
            variable,
            constraint: *constraint,
            is_helper: true,
            equation: equation.clone(),
            own: terms.term_of(variable),
        }
    };
    let helpers = solved.into_iter().map(definition).collect_vec();
    Ok(merges(terms, &candidates, &helpers).into_iter().chain(helpers).collect())
}

/// Each variable that equals an earlier one, which is no helper either, is defined as the first of them.
fn merges(terms: &Terms, candidates: &[Candidate], helpers: &[Definition]) -> Vec<Definition> {
    let is_helper: rustc_hash::FxHashSet<VarId> = helpers.iter().map(|it| it.variable).collect();
    let (mut equal, mut reasons) = (UnionFind::new(terms.variable_count()), FxHashMap::default());
    for candidate in candidates {
        let says_equal = match &candidate.equation {
            Equation::Sum(form) => {
                form.constant == 0 && form.parts.len() == 2 && form.parts.values().sum::<i64>() == 0
            }
            Equation::Parity(operands) => operands.len() == 2,
        };
        if let ([a, b], true) = (&candidate.solvable[..], says_equal)
            && !is_helper.contains(a)
            && !is_helper.contains(b)
        {
            equal.join(a.0, b.0);
            reasons.extend([(*a, candidate.constraint), (*b, candidate.constraint)]);
        }
    }
    let merged =
        reasons.into_iter().sorted_by_key(|it| it.0).filter_map(|(variable, constraint)| {
            let [own, first] =
                [variable, VarId(equal.find(variable.0))].map(|it| terms.term_of(it));
            let equation = Equation::Sum(Form::difference(terms, own, first)?);
            (own != first).then_some(Definition {
                variable,
                constraint,
                is_helper: false,
                equation,
                own,
            })
        });
    merged.collect()
}

struct Solver<'a> {
    candidates: &'a [Candidate],
    uses: FxHashMap<VarId, Vec<usize>>,
}

impl Solver<'_> {
    /// As many of `unknown` as follow from all other variables, in order, each with its equation.
    fn solve(&self, unknown: &[VarId]) -> Vec<(VarId, usize)> {
        let uses = |variable: &VarId| self.uses.get(variable).into_iter().flatten().copied();
        let mut open = unknown.iter().flat_map(uses).counts();
        let mut is_unknown: rustc_hash::FxHashSet<VarId> = unknown.iter().copied().collect();
        let mut ready =
            open.iter().filter(|it| *it.1 == 1).map(|it| *it.0).sorted_unstable().collect_vec();
        let (mut solved, mut next) = (Vec::new(), 0);
        while let Some(&at) = ready.get(next) {
            next += 1;
            let Some(&variable) =
                self.candidates[at].solvable.iter().find(|it| is_unknown.contains(it))
            else {
                continue;
            };
            is_unknown.remove(&variable);
            solved.push((variable, at));
            for other in uses(&variable) {
                let count = open.entry(other).or_insert(1);
                *count -= 1;
                ready.extend((*count == 1).then_some(other));
            }
        }
        solved
    }
}
