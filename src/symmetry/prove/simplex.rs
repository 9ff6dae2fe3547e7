//! Decides whether linear rows have a solution in fractions, with exact arithmetic.
//!
//! This is the simplex method with bounds of Dutertre and de Moura. The crates for linear
//! programming work in floats, whose "infeasible" is no proof.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedMul, One, Signed, Zero};

use super::linear::Row;
use crate::base::Budget;
use crate::language::term::TermId;

type Fraction = Ratio<i64>;

const MOST_PIVOTS: usize = 400;
/// An operation on fractions takes about as long as this many steps of a search.
const STEPS_PER_ENTRY: usize = 16;

/// `a + b * c`. Nearly all entries are whole numbers, which need no common divisors.
fn plus_product(a: Fraction, b: Fraction, c: Fraction) -> Option<Fraction> {
    let total = match a.is_integer() && b.is_integer() && c.is_integer() {
        true => i64::checked_add(*a.numer(), i64::checked_mul(*b.numer(), *c.numer())?)?.into(),
        false => a.checked_add(&b.checked_mul(&c)?)?,
    };
    negatable(total)
}

fn negatable(value: Fraction) -> Option<Fraction> {
    (*value.numer() != i64::MIN).then_some(value)
}

struct Unknown {
    value: Fraction,
    low: Option<Fraction>,
    high: Option<Fraction>,
}

impl Unknown {
    fn new((low, high): (i64, i64), constant: i64) -> Unknown {
        // A bound that does not fit is dropped, which only allows more.
        let bound = |it: i64| {
            (it != i64::MIN && it != i64::MAX).then_some(())?;
            negatable(it.checked_sub(constant)?.into())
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
            Some((atoms.get_index_of(atom)?, negatable(factor.into())?))
        };
        let sum: BTreeMap<usize, Fraction> =
            row.form.parts.iter().map(entry).collect::<Option<_>>()?;
        let value = sum.iter().try_fold(Fraction::zero(), |total, (&at, &factor)| {
            plus_product(total, factor, self.unknowns[at].value)
        })?;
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
        let (one, inverse) = (Fraction::one(), factor.recip());
        let gap = plus_product(bound, -one, self.unknowns[basic].value)?;
        let change = plus_product(Fraction::zero(), gap, inverse)?;
        self.unknowns[basic].value = bound;
        self.unknowns[entering].value = plus_product(self.unknowns[entering].value, one, change)?;
        sum.insert(basic, -one);
        for entry in sum.values_mut() {
            *entry = plus_product(Fraction::zero(), *entry, -inverse)?;
        }
        for (&at, other) in &mut self.sums {
            let Some(share) = other.remove(&entering) else { continue };
            budget.spend(STEPS_PER_ENTRY * sum.len()).ok()?;
            self.unknowns[at].value = plus_product(self.unknowns[at].value, share, change)?;
            for (&column, &entry) in &sum {
                let total = other.entry(column).or_default();
                *total = plus_product(*total, share, entry)?;
                if total.is_zero() {
                    other.remove(&column);
                }
            }
        }
        self.sums.insert(entering, sum);
        Some(())
    }
}
