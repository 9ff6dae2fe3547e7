//! The value of a term under every assignment of its variables.

use itertools::Itertools;
use smallvec::SmallVec;

use super::Refusal;
use super::literals::{Choice, Literal, Literals};
use crate::base::Stop;
use crate::language::term::{Datum, TermId, Terms, VarId};

/// Rows between two looks at the clock.
const POLL_ROWS: usize = 1 << 12;

pub(super) struct Table<'a> {
    pub choices: Vec<&'a Choice>,
    /// The last choice varies fastest.
    pub values: Vec<i64>,
}

/// One subterm, to compute again whenever one of the first `reach` choices changes.
struct Step {
    term: TermId,
    inputs: SmallVec<[usize; 2]>,
    /// The position of its first choice, for a variable.
    first_choice: usize,
    reach: usize,
}

impl<'a> Table<'a> {
    /// Tabulates an integer or Boolean term. `scope` is its variables, sorted; all are split.
    pub fn new(
        terms: &Terms,
        literals: &'a Literals,
        root: TermId,
        scope: &[VarId],
        stop: &Stop,
    ) -> Result<Table<'a>, Refusal> {
        let choices =
            scope.iter().flat_map(|&variable| literals.choices_of(variable)).collect_vec();
        let steps = steps(terms, literals, root, scope);
        let (mut picks, mut values) = (vec![0; choices.len()], Vec::new());
        let (mut known, mut inputs) = (vec![Datum::Int(0); steps.len()], Vec::new());
        // Steps that reach less far than this still have their values.
        let mut stale = 0;
        loop {
            for (at, step) in steps.iter().enumerate().filter(|(_, step)| step.reach >= stale) {
                known[at] = match terms.as_variable(step.term) {
                    Some(variable) => picked(literals, variable, &picks[step.first_choice..]),
                    None => {
                        inputs.clear();
                        inputs.extend(step.inputs.iter().map(|&input| known[input].clone()));
                        terms.apply(step.term, &inputs).ok_or(Refusal::NoMeaning)?
                    }
                };
            }
            values.push(known.last().and_then(Datum::int).ok_or(Refusal::NoMeaning)?);
            if values.len() % POLL_ROWS == 0 {
                stop.check()?;
            }
            let has_more = |&at: &usize| picks[at] + 1 < choices[at].literals.len();
            let Some(turning) = (0..picks.len()).rfind(has_more) else { break };
            picks[turning] += 1;
            picks[turning + 1..].fill(0);
            stale = turning + 1;
        }
        Ok(Table { choices, values })
    }

    /// The literals of a row.
    pub fn tuple(&self, mut row: usize) -> SmallVec<[Literal; 8]> {
        let literal = |choice: &&Choice| {
            let pick = row % choice.literals.len();
            row /= choice.literals.len();
            choice.literals[pick]
        };
        self.choices.iter().rev().map(literal).collect()
    }

    pub fn rows_with(&self, value: i64) -> impl Iterator<Item = SmallVec<[Literal; 8]>> {
        self.values.iter().positions(move |&each| each == value).map(|row| self.tuple(row))
    }
}

fn steps(terms: &Terms, literals: &Literals, root: TermId, scope: &[VarId]) -> Vec<Step> {
    let subterms = terms.subterms(root);
    let mut steps: Vec<Step> = Vec::with_capacity(subterms.len());
    let width = |&variable: &VarId| literals.choices_of(variable).len();
    for &term in &subterms {
        let position = |child: TermId| subterms.partition_point(|&other| other < child);
        let inputs: SmallVec<[usize; 2]> = terms.children(term).map(position).collect();
        let (first_choice, reach) = match terms.as_variable(term) {
            Some(variable) => {
                let first = scope.iter().take_while(|&&other| other < variable).map(width).sum();
                (first, first + width(&variable))
            }
            None => (0, inputs.iter().map(|&input| steps[input].reach).max().unwrap_or(0)),
        };
        steps.push(Step { term, inputs, first_choice, reach });
    }
    steps
}

/// The value of a variable whose choices have the first of `picks`.
fn picked(literals: &Literals, variable: VarId, picks: &[usize]) -> Datum {
    let slot = literals.slot(variable);
    if slot.is_set {
        let held = slot.domain.iter().zip(picks).filter(|&(_, &pick)| pick == 1);
        Datum::Set(held.map(|(member, _)| member).collect())
    } else {
        Datum::Int(slot.domain.nth(picks[0]).unwrap_or_default())
    }
}
