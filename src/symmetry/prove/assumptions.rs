//! Lets the prover reason under assumptions, and forget them again.

use itertools::Itertools;

use super::Prover;
use crate::base::{IntSet, Span};
use crate::language::term::{Op, TermId};

const STEPS_OF_A_SEARCH: u64 = 150_000;

/// How much the prover knew.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    facts: usize,
    known: usize,
}

impl Prover<'_> {
    pub fn mark(&mut self) -> Mark {
        self.learn_pairs();
        Mark { facts: self.facts.len(), known: self.known.len() }
    }

    /// `term` is in normal form.
    pub fn assume(&mut self, term: TermId) {
        self.conjuncts(term).into_iter().for_each(|it| _ = self.add(it, it, Span::default()));
        self.rows = None;
    }

    pub fn undo(&mut self, mark: Mark) {
        for fact in self.facts.drain(mark.facts..) {
            fact.scope.iter().for_each(|it| _ = self.facts_of.get_mut(it).and_then(Vec::pop));
        }
        self.known.truncate(mark.known);
        (self.rows, self.unproved) = (None, None);
    }

    pub fn follows_from(&mut self, premises: &[TermId], goal: TermId) -> bool {
        let (mark, mut premises) = (self.mark(), premises.to_vec());
        premises.extend(self.someone_has(goal));
        premises.iter().for_each(|&it| self.assume(it));
        let negation = self.normaliser.terms.not(goal);
        premises.push(negation);
        let holds = self.proves(goal)
            || [0, usize::MAX]
                .into_iter()
                .any(|others| self.is_refuted_by_search(&premises, others, STEPS_OF_A_SEARCH));
        self.undo(mark);
        holds
    }

    /// For the goal `x[1] = 3` and a permutation `x`, that some entry is 3. A search is slow to see that.
    fn someone_has(&mut self, goal: TermId) -> Option<TermId> {
        let terms = &self.normaliser.terms;
        (terms.op(goal) == Op::In).then_some(())?;
        let (entry, values) = (terms.child(goal, 0), terms.as_set(terms.child(goal, 1))?.clone());
        let facts = self.facts_about(terms.as_variable(entry).into_iter());
        let is_permutation = |&term: &TermId| {
            let taken = terms
                .children(term)
                .fold(IntSet::empty(), |all, it| all.union(&terms.possible(it)));
            terms.op(term) == Op::AllDifferent
                && terms.args(term).iter().all(|arg| arg.role == 0)
                && taken.len() == terms.args(term).len() as u64
                && terms.children(term).contains(&entry)
        };
        let distinct = facts
            .into_iter()
            .map(|at| self.facts[at].term)
            .filter(|&it| terms.op(it) == Op::AllDifferent)
            .find(is_permutation)?;
        let entries = terms.children(distinct).collect_vec();
        let cases =
            entries.into_iter().map(|it| self.normaliser.terms.in_set(it, &values)).collect_vec();
        Some(self.normaliser.terms.or(&cases))
    }
}
