//! Integer arithmetic: linear sums, products, extremes and division.

use itertools::Itertools;
use smallvec::SmallVec;

use super::store::{Args, Bounds, Children, UNBOUNDED};
use super::{Arg, Kind, Op, TermId, Terms};

/// A linear expression under construction. Collecting a long sum here keeps it linear in time.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sum {
    pub(super) parts: SmallVec<[(TermId, i128); 4]>,
    pub(super) constant: i128,
}

impl Sum {
    pub fn of(terms: &Terms, term: TermId) -> Sum {
        let mut sum = Sum::default();
        sum.add(terms, 1, term);
        sum
    }

    pub(super) fn of_args(args: &[Arg], sign: i128) -> Sum {
        let parts = args.iter().map(|arg| (arg.term, sign * i128::from(arg.role)));
        Sum { parts: parts.collect(), constant: 0 }
    }

    pub(super) fn difference(terms: &Terms, a: TermId, b: TermId) -> Sum {
        let mut sum = Sum::of(terms, a);
        sum.add(terms, -1, b);
        sum
    }

    pub fn add_constant(&mut self, value: i64) {
        self.constant = self.constant.saturating_add(value.into());
    }

    pub fn add(&mut self, terms: &Terms, factor: i64, term: TermId) {
        let factor = i128::from(factor);
        let constant = match terms.op(term) {
            Op::Int(value) => value,
            Op::Linear(constant) => {
                let args = terms.args(term).iter();
                self.parts.extend(args.map(|arg| (arg.term, factor * i128::from(arg.role))));
                constant
            }
            Op::Not => {
                self.parts.push((terms.child(term, 0), -factor));
                1
            }
            _ => {
                self.parts.push((term, factor));
                0
            }
        };
        self.constant = self.constant.saturating_add(factor * i128::from(constant));
    }

    pub(super) fn negated(mut self) -> Sum {
        self.parts.iter_mut().for_each(|part| part.1 = part.1.saturating_neg());
        Sum { constant: self.constant.saturating_neg(), ..self }
    }
}

/// A bound as a wide number, where the infinities stay far from every finite product.
fn widen(bound: i64) -> i128 {
    match bound {
        i64::MIN => -i128::MAX,
        i64::MAX => i128::MAX,
        _ => bound.into(),
    }
}

/// Bounds that do not fit become infinite, on the safe side.
fn fit(low: i128, high: i128) -> Bounds {
    let finite = |bound: i128| i64::try_from(bound).ok().filter(|b| b.unsigned_abs() < 1 << 62);
    (finite(low).unwrap_or(i64::MIN), finite(high).unwrap_or(i64::MAX))
}

fn multiply(a: Bounds, b: Bounds) -> Bounds {
    let times = |x: i64, y: i64| match (i32::try_from(x), i32::try_from(y)) {
        (Ok(_), Ok(_)) => i128::from(x * y),
        _ => widen(x).saturating_mul(widen(y)),
    };
    let [p, q, r, s] = [times(a.0, b.0), times(a.0, b.1), times(a.1, b.0), times(a.1, b.1)];
    fit(p.min(q).min(r).min(s), p.max(q).max(r).max(s))
}

fn add(a: Bounds, b: Bounds) -> Bounds {
    let low = if a.0.min(b.0) == i64::MIN { i128::MIN } else { i128::from(a.0) + i128::from(b.0) };
    let high = if a.1.max(b.1) == i64::MAX { i128::MAX } else { i128::from(a.1) + i128::from(b.1) };
    fit(low, high)
}

fn magnitude((low, high): Bounds) -> i128 {
    widen(low).abs().max(widen(high).abs())
}

impl Terms {
    /// Like terms merged, zeros dropped, and the constant apart.
    pub(super) fn collect(&mut self, mut sum: Sum) -> (Args, i64) {
        sum.parts.sort_unstable_by_key(|part| part.0);
        let merged = sum.parts.into_iter().coalesce(|a, b| {
            if a.0 == b.0 { Ok((a.0, a.1.saturating_add(b.1))) } else { Err((a, b)) }
        });
        let args = merged.filter(|part| part.1 != 0);
        let args = args.map(|(term, factor)| Arg { role: self.narrow(factor), term }).collect();
        (args, self.narrow(sum.constant))
    }

    pub(super) fn linear_bounds(&self, args: &[Arg], constant: i64) -> Bounds {
        let each = args.iter().map(|arg| multiply((arg.role, arg.role), self.bounds(arg.term)));
        each.fold((constant, constant), add)
    }

    pub(super) fn linear(&mut self, args: &mut [Arg], constant: i64) -> TermId {
        match *args {
            [] => self.int(constant),
            [Arg { role: 1, term }] if constant == 0 => term,
            _ => {
                let bounds = self.linear_bounds(args, constant);
                self.intern(Op::Linear(constant), args, Kind::Int, bounds)
            }
        }
    }

    pub fn sum(&mut self, sum: Sum) -> TermId {
        let (mut args, constant) = self.collect(sum);
        self.linear(&mut args, constant)
    }

    pub fn weighted_sum(
        &mut self,
        parts: impl IntoIterator<Item = (i64, TermId)>,
        constant: i64,
    ) -> TermId {
        let mut sum = Sum::default();
        sum.add_constant(constant);
        parts.into_iter().for_each(|(factor, term)| sum.add(self, factor, term));
        self.sum(sum)
    }

    /// Two sums without a negative part, whose difference is the given one. As an unordered pair
    /// they do not depend on its sign.
    pub(super) fn sides(&mut self, args: &[Arg], constant: i64) -> [TermId; 2] {
        [1, -1].map(|sign| {
            let signed = args.iter().map(|arg| Arg { role: sign * arg.role, term: arg.term });
            let mut side: Args = signed.filter(|arg| arg.role > 0).collect();
            self.linear(&mut side, (sign * constant).max(0))
        })
    }

    pub fn abs(&mut self, term: TermId) -> TermId {
        let (low, high) = self.bounds(term);
        if low >= 0 || high <= 0 {
            return self.weighted_sum([(if low >= 0 { 1 } else { -1 }, term)], 0);
        }
        let (args, constant) = self.collect(Sum::of(self, term));
        let sides = self.sides(&args, constant);
        self.commutative(Op::Distance, &sides, Kind::Int, fit(0, magnitude((low, high))))
    }

    pub fn product(&mut self, factors: &[TermId]) -> TermId {
        let (mut scale, mut powers) = (1_i64, Sum::default());
        for &factor in factors {
            let (constant, factor) = match (self.op(factor), self.args(factor)) {
                (Op::Int(value), _) => (value, None),
                (Op::Linear(0), &[Arg { role, term }]) => (role, Some(term)),
                _ => (1, Some(factor)),
            };
            scale = self.narrow(i128::from(scale) * i128::from(constant));
            match factor.map(|factor| (factor, self.op(factor))) {
                Some((factor, Op::Product)) => {
                    powers.parts.extend(Sum::of_args(self.args(factor), 1).parts)
                }
                Some((factor, _)) => powers.parts.push((factor, 1)),
                None => {}
            }
        }
        let (mut powers, _) = self.collect(powers);
        // An even power does not depend on the sign of a difference, and neither does its form.
        let is_squared = |terms: &Terms, power: &Arg| {
            power.role % 2 == 0 && matches!(terms.op(power.term), Op::Linear(_))
        };
        if powers.iter().any(|power| is_squared(self, power)) {
            for power in &mut powers {
                if is_squared(self, power) {
                    power.term = self.abs(power.term);
                }
            }
            (powers, _) = self.collect(Sum::of_args(&powers, 1));
        }
        let product = self.powers(powers);
        self.weighted_sum([(scale, product)], 0)
    }

    /// The Boolean factors of a product become one conjunction.
    fn powers(&mut self, mut powers: Args) -> TermId {
        let booleans = powers.iter().map(|power| power.term);
        let booleans: Children = booleans.filter(|&term| self.kind(term) == Kind::Bool).collect();
        powers.retain(|power| self.kind(power.term) != Kind::Bool);
        match self.and(&booleans) {
            TermId::FALSE => return TermId::FALSE,
            TermId::TRUE => {}
            all => powers.push(Arg { role: 1, term: all }),
        }
        match powers[..] {
            [] => TermId::TRUE,
            [Arg { role: 1, term }] => term,
            _ => {
                let repeated = |power: &Arg| match power.role {
                    ..=64 => std::iter::repeat_n(self.bounds(power.term), power.role as usize),
                    _ => std::iter::repeat_n(UNBOUNDED, 1),
                };
                let bounds = powers.iter().flat_map(repeated).fold((1, 1), multiply);
                self.intern(Op::Product, &mut powers, Kind::Int, bounds)
            }
        }
    }

    pub(super) fn product_of_powers(&mut self, powers: &[Arg]) -> TermId {
        let factors: Children =
            powers.iter().map(|power| self.raise(power.term, power.role)).collect();
        self.product(&factors)
    }

    fn raise(&mut self, base: TermId, exponent: i64) -> TermId {
        if exponent <= 1 {
            return if exponent == 1 { base } else { TermId::TRUE };
        }
        let half = self.raise(base, exponent / 2);
        self.product(&[half, half, if exponent % 2 == 1 { base } else { TermId::TRUE }])
    }

    /// `operands` is not empty.
    pub fn min(&mut self, operands: &[TermId]) -> TermId {
        self.extreme(Op::Min, operands, i64::min)
    }

    /// `operands` is not empty.
    pub fn max(&mut self, operands: &[TermId]) -> TermId {
        self.extreme(Op::Max, operands, i64::max)
    }

    fn extreme(&mut self, op: Op, operands: &[TermId], pick: fn(i64, i64) -> i64) -> TermId {
        let mut flat = self.flatten(op, operands);
        if flat.iter().all(|&operand| self.kind(operand) == Kind::Bool) {
            return if op == Op::Min { self.and(&flat) } else { self.or(&flat) };
        }
        let constant = flat.iter().filter_map(|&operand| self.as_int(operand)).reduce(pick);
        flat.retain(|operand| self.as_int(*operand).is_none_or(|value| Some(value) == constant));
        if let [only] = flat[..] {
            return only;
        }
        let each = flat.iter().map(|&operand| self.bounds(operand));
        let bounds = each.reduce(|a, b| (pick(a.0, b.0), pick(a.1, b.1))).unwrap_or(UNBOUNDED);
        self.commutative(op, &flat, Kind::Int, bounds)
    }

    /// Rounds towards zero. Dividing by zero gives 0.
    pub fn div(&mut self, dividend: TermId, divisor: TermId) -> TermId {
        match (self.as_int(dividend), self.as_int(divisor)) {
            (Some(a), Some(b)) => self.int(a.checked_div(b).unwrap_or(0)),
            (_, Some(sign @ (-1..=1))) => self.weighted_sum([(sign, dividend)], 0),
            _ => {
                let most = magnitude(self.bounds(dividend));
                let natural = self.bounds(dividend).0 >= 0 && self.bounds(divisor).0 >= 0;
                let bounds = fit(if natural { 0 } else { -most }, most);
                self.positional(Op::Div, &[dividend, divisor], Kind::Int, bounds)
            }
        }
    }

    /// Has the dividend's sign. The remainder of a division by zero is 0.
    pub fn modulo(&mut self, dividend: TermId, divisor: TermId) -> TermId {
        match (self.as_int(dividend), self.as_int(divisor)) {
            (Some(a), Some(b)) => self.int(a.checked_rem(b).unwrap_or(0)),
            (_, Some(-1..=1)) => TermId::FALSE,
            _ => {
                let most = (magnitude(self.bounds(divisor)) - 1).max(0);
                let (low, high) = self.bounds(dividend);
                let bounds = fit(widen(low).clamp(-most, 0), widen(high).clamp(0, most));
                self.positional(Op::Mod, &[dividend, divisor], Kind::Int, bounds)
            }
        }
    }

    /// A negative exponent gives `1 div base^-exponent`.
    pub fn pow(&mut self, base: TermId, exponent: TermId) -> TermId {
        match (self.as_int(base), self.as_int(exponent)) {
            (_, Some(exponent @ 0..)) => self.raise(base, exponent),
            (Some(base), Some(exponent)) => self.int(power(base, exponent).unwrap_or(0)),
            _ => self.positional(Op::Pow, &[base, exponent], Kind::Int, UNBOUNDED),
        }
    }
}

/// `None` on overflow.
pub(super) fn power(base: i64, exponent: i64) -> Option<i64> {
    match (base, exponent) {
        (_, 0) | (1, _) => Some(1),
        (-1, _) => Some(if exponent % 2 == 0 { 1 } else { -1 }),
        (0, _) | (_, ..0) => Some(0),
        _ => base.checked_pow(exponent.try_into().ok()?),
    }
}
