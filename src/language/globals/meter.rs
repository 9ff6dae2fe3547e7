//! Paying for work that can be far larger than the arguments of a call.
//!
//! Work whose size is known is charged before it starts, and loops watch the size limit and the
//! clock. Once the meter has run out they do nothing, and the call ends in an error.

use super::call::Call;
use super::parts::sum;
use crate::base::{IntSet, Stop};
use crate::language::term::{Kind, Op, TermId, Terms};

/// What a thing that stays in memory costs, so that the limit on steps bounds memory too.
pub(super) const STEPS_TO_KEEP: usize = 10;
const RANGES_PER_STEP: usize = 4;
const FREE_PARTS: usize = 4;
const TURNS_BETWEEN_POLLS: usize = 16;

/// What one call may use, and what it has used.
pub(crate) struct Meter {
    stop: Stop,
    most_steps: usize,
    most_size: usize,
    steps: usize,
    turns: usize,
    ran_out: bool,
}

impl Meter {
    /// A step is about one look at a term. `most_size` bounds [`Terms::size`].
    pub fn new(most_steps: usize, most_size: usize, stop: &Stop) -> Meter {
        Meter { stop: stop.clone(), most_steps, most_size, steps: 0, turns: 0, ran_out: false }
    }

    /// The steps charged, with those that were refused.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Whether the call was given up, for a limit or because it was told to stop.
    pub fn ran_out(&self) -> bool {
        self.ran_out
    }
}

impl Call<'_> {
    /// Pays the product of `factors` in steps, and tells whether to do the work.
    pub fn charge(&mut self, factors: &[usize]) -> bool {
        let steps = factors.iter().copied().fold(1, usize::saturating_mul);
        self.meter.steps = self.meter.steps.saturating_add(steps);
        self.meter.ran_out |= self.meter.steps() > self.meter.most_steps;
        self.goes_on()
    }

    /// Pays for reading the ranges of `set` so many `times`. A set without holes is free.
    pub fn charge_holes(&mut self, set: &IntSet, times: usize) -> bool {
        self.charge(&[set.ranges().len() / RANGES_PER_STEP, times])
    }

    /// Pays for so many comparisons with `term`, each of which reads all of it if it is a sum.
    pub fn charge_comparing(&mut self, term: TermId, times: usize) -> bool {
        let is_sum = matches!(self.terms.op(term), Op::Linear(_));
        let parts = if is_sum { self.terms.args(term).len() } else { 0 };
        self.charge(&[parts.saturating_sub(FREE_PARTS), times])
    }

    /// Pays for so many named functions of `shared`, each of which reads it up to a variable.
    pub fn charge_sharing(&mut self, shared: TermId, times: usize) -> bool {
        let (Ok(read) | Err(read)) = fixed_size(self.terms, shared);
        self.charge(&[read, times])
    }

    /// Whether to take another turn of a loop.
    pub fn goes_on(&mut self) -> bool {
        let meter = &mut self.meter;
        meter.turns += 1;
        meter.ran_out = meter.ran_out()
            || self.terms.size() > meter.most_size
            || (meter.turns.is_multiple_of(TURNS_BETWEEN_POLLS) && meter.stop.check().is_err());
        !meter.ran_out
    }

    /// A named function whose value, if all of `args` are fixed, takes the product of `factors`
    /// in steps to work out.
    pub fn costly(&mut self, name: &str, kind: Kind, args: &[TermId], factors: &[usize]) -> TermId {
        let fixed = args.iter().all(|&arg| fixed_size(self.terms, arg).is_ok());
        if fixed && !self.charge(factors) {
            return TermId::FALSE;
        }
        self.terms.named(name.into(), kind, args)
    }

    pub fn each<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut build: impl FnMut(&mut Terms, T) -> TermId,
    ) -> Vec<TermId> {
        let turn = |item| if self.goes_on() { build(self.terms, item) } else { TermId::FALSE };
        items.into_iter().map(turn).collect()
    }

    pub fn all<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        build: impl FnMut(&mut Terms, T) -> TermId,
    ) -> TermId {
        let conjuncts = self.each(items, build);
        self.terms.and(&conjuncts)
    }

    pub fn any<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        build: impl FnMut(&mut Terms, T) -> TermId,
    ) -> TermId {
        let disjuncts = self.each(items, build);
        self.terms.or(&disjuncts)
    }

    pub fn total<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        build: impl FnMut(&mut Terms, T) -> TermId,
    ) -> TermId {
        let parts = self.each(items, build);
        sum(self.terms, &parts)
    }
}

/// How many constants `term` is made of, or else how many come before the first that is not one.
fn fixed_size(terms: &Terms, term: TermId) -> Result<usize, usize> {
    if terms.kind(term) != Kind::Collection {
        return if terms.is_constant(term) { Ok(1) } else { Err(0) };
    }
    terms.children(term).try_fold(0, |size, child| {
        fixed_size(terms, child).map(|more| size + more).map_err(|more| size + more)
    })
}
