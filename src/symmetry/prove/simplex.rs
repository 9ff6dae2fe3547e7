//! Decides whether linear rows have a solution in fractions, with exact arithmetic.
//!
//! This is the simplex method with bounds of Dutertre and de Moura. The crates for linear
//! programming work in floats, whose "infeasible" is no proof.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub, One, Signed, Zero};

use super::linear::Row;
use crate::base::Budget;
use crate::language::term::TermId;

type Fraction = Ratio<i128>;

const MOST_PIVOTS: usize = 400;
/// An operation on fractions takes about as long as this many steps of a search.
const STEPS_PER_ENTRY: usize = 16;

struct Unknown {
    value: Fraction,
    low: Option<Fraction>,
    high: Option<Fraction>,
}

impl Unknown {
    fn new((low, high): (i64, i64), constant: i64) -> Unknown {
        let bound = |it: i64| {
            (it != i64::MIN && it != i64::MAX)
                .then(|| (i128::from(it) - i128::from(constant)).into())
        };
        let (low, high) = (bound(low), bound(high));
        Unknown { value: low.or(high).unwrap_or_default(), low, high }
    }

    fn can_move(&self, up: bool) -> bool {
        if up {
            self.high.is_none_or(|it| self.value < it)
        } else {
            self.low.is_none_or(|it| self.value > it)
        }
    }

    /// The bound that it lies beyond.
    fn violated(&self) -> Option<Fraction> {
        self.low.filter(|&it| self.value < it).or(self.high.filter(|&it| self.value > it))
    }
}

/// Each basic unknown as a sum of the others.
struct Tableau {
    unknowns: Vec<Unknown>,
    sums: BTreeMap<usize, BTreeMap<usize, Fraction>>,
}

/// `false` also when the numbers overflow or the budget ends.
pub(super) fn is_infeasible(
    rows: &[Row],
    bounds: impl Fn(TermId) -> (i64, i64),
    budget: &mut Budget,
) -> bool {
    budget.spent +=
        rows.iter().map(|row| STEPS_PER_ENTRY * row.form.parts.len()).sum::<usize>() as u64;
    let atoms: IndexSet<TermId> =
        rows.iter().flat_map(|row| row.form.parts.keys().copied()).collect();
    let unknowns = atoms.iter().map(|&atom| Unknown::new(bounds(atom), 0)).collect();
    let mut tableau = Tableau { unknowns, sums: BTreeMap::new() };
    let added = rows.iter().try_for_each(|row| tableau.add(row, &atoms));
    added.and_then(|()| tableau.is_infeasible(budget)) == Some(true)
}

impl Tableau {
    fn add(&mut self, row: &Row, atoms: &IndexSet<TermId>) -> Option<()> {
        let entry = |(atom, &factor): (&TermId, &i64)| {
            Some((atoms.get_index_of(atom)?, i128::from(factor).into()))
        };
        let sum: BTreeMap<usize, Fraction> =
            row.form.parts.iter().map(entry).collect::<Option<_>>()?;
        let mut each = sum.iter().map(|(&at, factor)| factor.checked_mul(&self.unknowns[at].value));
        let value = each.try_fold(Fraction::zero(), |total, it| total.checked_add(&it?))?;
        self.sums.insert(self.unknowns.len(), sum);
        self.unknowns.push(Unknown { value, ..Unknown::new(row.bounds, row.form.constant) });
        Some(())
    }

    /// It always takes the first unknown that will do, and so never cycles.
    fn is_infeasible(&mut self, budget: &mut Budget) -> Option<bool> {
        for _ in 0..MOST_PIVOTS {
            let mut violations =
                self.sums.keys().filter_map(|&at| Some((at, self.unknowns[at].violated()?)));
            let Some((basic, bound)) = violations.next() else { return Some(false) };
            let must_rise = self.unknowns[basic].value < bound;
            let helps = |&(&at, factor): &(&usize, &Fraction)| {
                self.unknowns[at].can_move(must_rise == factor.is_positive())
            };
            let Some((&entering, _)) = self.sums[&basic].iter().find(helps) else {
                return Some(true);
            };
            self.pivot(basic, entering, bound, budget)?;
        }
        None
    }

    fn pivot(
        &mut self,
        basic: usize,
        entering: usize,
        bound: Fraction,
        budget: &mut Budget,
    ) -> Option<()> {
        let mut sum = self.sums.remove(&basic)?;
        let factor = sum.remove(&entering)?;
        let change = bound.checked_sub(&self.unknowns[basic].value)?.checked_div(&factor)?;
        self.unknowns[basic].value = bound;
        self.unknowns[entering].value = self.unknowns[entering].value.checked_add(&change)?;
        sum.insert(basic, -Fraction::one());
        sum.values_mut()
            .try_for_each(|it| it.checked_div(&-factor).map(|quotient| *it = quotient))?;
        for (&at, other) in &mut self.sums {
            let Some(share) = other.remove(&entering) else { continue };
            budget.spend(STEPS_PER_ENTRY * sum.len()).ok()?;
            self.unknowns[at].value =
                self.unknowns[at].value.checked_add(&share.checked_mul(&change)?)?;
            for (&column, entry) in &sum {
                let total = other
                    .remove(&column)
                    .unwrap_or_default()
                    .checked_add(&share.checked_mul(entry)?)?;
                other.extend((!total.is_zero()).then_some((column, total)));
            }
        }
        self.sums.insert(entering, sum);
        Some(())
    }
}
