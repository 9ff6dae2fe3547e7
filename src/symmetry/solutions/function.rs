//! The rule for any operator: evaluate it, and try the values of its last open cell.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cells::Cells;
use super::rules::Halt;
use super::view::View;
use crate::base::IntSet;
use crate::language::term::{Datum, TermId, Terms};

/// Steps for each value that an evaluation reads.
const EVALUATION_STEPS: u64 = 2;
/// A function of fewer values is as quick to evaluate as to look up.
const LEAST_REMEMBERED: u64 = 8;
/// The numbers that the remembered evaluations may hold together.
const MOST_REMEMBERED: usize = 1 << 17;

/// The cells that hold a term's value.
#[derive(Clone, Debug)]
pub(super) enum Operand {
    Int(View),
    ConstantSet(IntSet),
    /// Each possible member in order, and whether the set holds it.
    Set(Arc<[(i64, View)]>),
    Many(Arc<[Operand]>),
}

impl Operand {
    /// Appends its views, and returns how many values it is made of.
    pub fn list_views(&self, views: &mut Vec<View>) -> u64 {
        match self {
            Operand::Int(view) => views.push(*view),
            Operand::ConstantSet(_) => {}
            Operand::Set(members) => {
                views.extend(members.iter().map(|member| member.1));
                return members.len() as u64;
            }
            Operand::Many(entries) => {
                return entries.iter().map(|entry| entry.list_views(views)).sum();
            }
        }
        1
    }

    pub fn read(&self, value: &impl Fn(View) -> i64) -> Datum {
        match self {
            Operand::Int(view) => Datum::Int(value(*view)),
            Operand::ConstantSet(members) => Datum::Set(members.clone()),
            Operand::Set(members) => {
                let held = members.iter().filter(|member| value(member.1) != 0);
                Datum::Set(held.map(|member| member.0).collect())
            }
            Operand::Many(entries) => {
                Datum::Many(entries.iter().map(|entry| entry.read(value)).collect())
            }
        }
    }
}

/// Evaluates functions. A search meets the same inputs in branch after branch, so it remembers.
#[derive(Clone, Debug)]
pub(super) struct Meanings {
    terms: Terms,
    /// By the term, followed by the value of each input.
    known: FxHashMap<Box<[i64]>, Option<i64>>,
    held: usize,
    key: Vec<i64>,
}

impl Meanings {
    pub fn new(terms: Terms) -> Meanings {
        Meanings { terms, known: FxHashMap::default(), held: 0, key: Vec::new() }
    }

    fn of(&mut self, function: &Function, value: &dyn Fn(View) -> i64) -> Option<i64> {
        let evaluate = || {
            let values: smallvec::SmallVec<[Datum; 4]> =
                function.operands.iter().map(|operand| operand.read(&value)).collect();
            self.terms.apply(function.term, &values)?.int()
        };
        if function.size < LEAST_REMEMBERED {
            return evaluate();
        }
        self.key.clear();
        self.key.push(function.term.index() as i64);
        self.key.extend(function.inputs.iter().map(|&input| value(input)));
        if let Some(&result) = self.known.get(&self.key[..]) {
            return result;
        }
        if self.held > MOST_REMEMBERED {
            self.known.clear();
            self.held = 0;
        }
        let result = evaluate();
        self.held += self.key.len();
        self.known.insert(self.key[..].into(), result);
        result
    }
}

#[derive(Clone, Debug)]
pub(super) struct Function {
    term: TermId,
    operands: Vec<Operand>,
    /// One view of each cell that the operands read.
    inputs: Vec<View>,
    size: u64,
    result: View,
}

impl Function {
    pub fn new(term: TermId, operands: Vec<Operand>, result: View) -> Function {
        let mut inputs = Vec::new();
        let size = operands.iter().map(|operand| operand.list_views(&mut inputs)).sum();
        inputs.sort_unstable_by_key(|view| view.cell());
        inputs.dedup_by_key(|view| view.cell());
        Function { term, operands, inputs, size, result }
    }

    pub fn views(&self) -> Vec<View> {
        [&self.inputs[..], &[self.result]].concat()
    }

    pub fn run(
        &self,
        cells: &mut Cells,
        meanings: &mut Meanings,
        steps: &mut u64,
    ) -> Result<(), Halt> {
        *steps += 1 + self.inputs.len() as u64 / 4;
        let mut evaluate = |value: &dyn Fn(View) -> i64| {
            *steps += EVALUATION_STEPS * self.size;
            meanings.of(self, value)
        };
        let mut open = self.inputs.iter().filter(|&&view| cells.value(view).is_none());
        match (open.next(), open.next()) {
            (None, _) => {
                let value = evaluate(&|view| cells.min(view)).ok_or(Halt::NoMeaning)?;
                cells.fix(self.result, value)?;
            }
            (Some(&last), None) => cells.retain(last, |cells, tried| {
                let value = |view: View| view.given(last, tried).unwrap_or_else(|| cells.min(view));
                evaluate(&value).is_none_or(|result| cells.contains(self.result, result))
            })?,
            _ => {}
        }
        Ok(())
    }
}
