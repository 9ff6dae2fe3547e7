//! Exact counts.

use std::cell::RefCell;
use std::num::NonZeroU32;

use itertools::Itertools;
use num_bigint::BigUint;

use super::long::multiply;

/// From here on, a factorial costs enough to be remembered.
const LONG_FACTORIAL: usize = 500;

/// Multiplies numbers of like size together, which is far quicker than one by one.
pub(crate) fn product(factors: impl IntoIterator<Item = impl Into<BigUint>>) -> BigUint {
    let mut partial: Vec<BigUint> = Vec::new();
    for factor in factors {
        let mut factor: BigUint = factor.into();
        while let Some(earlier) = partial.pop_if(|earlier| earlier.bits() <= factor.bits()) {
            factor = multiply(factor, earlier);
        }
        partial.push(factor);
    }
    partial.into_iter().rev().reduce(multiply).unwrap_or_else(|| 1_u8.into())
}

/// As [`product`], in machine words for as long as they hold it.
fn small_product(factors: impl Iterator<Item = usize>) -> BigUint {
    product(factors.map(|it| it as u128).coalesce(|a, b| a.checked_mul(b).ok_or((a, b))))
}

/// The search, the factors and the findings all ask for the same long one, so each thread keeps
/// its last.
pub(crate) fn factorial(n: usize) -> BigUint {
    thread_local! {
        static LAST: RefCell<(usize, BigUint)> = const { RefCell::new((0, BigUint::ZERO)) };
    }
    if n < LONG_FACTORIAL {
        return small_product(2..=n);
    }
    LAST.with_borrow_mut(|last| {
        if last.0 != n {
            *last = (n, multiplied_out(vec![1; n + 1]));
        }
        last.1.clone()
    })
}

/// The product of small numbers, each to a power.
pub(crate) fn power_product(powers: &[(usize, u64)]) -> BigUint {
    let greatest = powers.iter().map(|power| power.0).max().unwrap_or(1);
    let mut exponents = vec![0; greatest + 1];
    for &(factor, exponent) in powers {
        exponents[factor] += exponent;
    }
    multiplied_out(exponents)
}

/// The product of each position from 2 on to the power that stands there. It squares its way
/// through the bits of the primes' exponents, in far fewer long steps than [`product`] takes.
fn multiplied_out(exponents: Vec<u64>) -> BigUint {
    let mut primes = prime_powers(exponents);
    let twos = primes.first_mut().map_or(0, |(_, exponent)| std::mem::take(exponent));
    let bits = primes.iter().filter_map(|&(_, exponent)| exponent.checked_ilog2()).max();
    let mut value = BigUint::from(1u32);
    for bit in (0..=bits.unwrap_or(0)).rev() {
        let chosen = primes.iter().filter(|&&(_, exponent)| exponent >> bit & 1 == 1);
        let square = multiply(value.clone(), value);
        value = multiply(square, small_product(chosen.map(|&(prime, _)| prime)));
    }
    value << twos
}

/// Each prime from 2 up to the greatest factor, with its exponent in the product.
fn prime_powers(mut exponents: Vec<u64>) -> Vec<(usize, u64)> {
    let greatest = exponents.len() - 1;
    let mut divisors = vec![None; greatest + 1];
    for prime in 2..=greatest.isqrt() {
        if divisors[prime].is_none() {
            let multiples = divisors[prime * prime..].iter_mut().step_by(prime);
            multiples.for_each(|divisor| *divisor = NonZeroU32::new(prime as u32));
        }
    }
    for number in (2..=greatest).rev() {
        if let Some(divisor) = divisors[number].map(NonZeroU32::get) {
            exponents[divisor as usize] += exponents[number];
            exponents[number / divisor as usize] += exponents[number];
        }
    }
    let primes = (2..=greatest).filter(|&number| divisors[number].is_none());
    primes.map(|prime| (prime, exponents[prime])).collect()
}

/// The ways to choose `size` things of `kinds` kinds, with repeats and without order.
pub(super) fn multisets(kinds: &BigUint, size: usize) -> BigUint {
    match usize::try_from(kinds) {
        Ok(few @ 1..) if few <= size => product(size + 1..size + few) / factorial(few - 1),
        _ => product((0..size).map(|taken| kinds + taken)) / factorial(size),
    }
}

/// The ways to line up things that are alike within each of `parts`.
pub(super) fn multinomial(parts: impl Iterator<Item = usize> + Clone) -> BigUint {
    /// Every factorial that fits.
    const FACTORIALS: [u128; 35] = {
        let (mut table, mut n) = ([1; 35], 1);
        while n < table.len() {
            table[n] = table[n - 1] * n as u128;
            n += 1;
        }
        table
    };
    let total: usize = parts.clone().sum();
    match FACTORIALS.get(total) {
        Some(all) => (all / parts.map(|part| FACTORIALS[part]).product::<u128>()).into(),
        None => factorial(total) / small_product(parts.flat_map(|part| 2..=part)),
    }
}

/// Every descending list of lengths up to `longest` whose sum is `points`.
pub(super) fn cycle_types(points: usize, longest: usize) -> impl Iterator<Item = Vec<usize>> {
    let extended = |mut lengths: Vec<usize>, rest: usize, length: usize| {
        lengths.extend(std::iter::repeat_n(length, rest / length));
        lengths.extend(Some(rest % length).filter(|&last| last > 0));
        lengths
    };
    std::iter::successors(Some(extended(Vec::new(), points, longest.max(1))), move |lengths| {
        let last = lengths.iter().rposition(|&length| length > 1)?;
        Some(extended(lengths[..last].to_vec(), lengths[last..].iter().sum(), lengths[last] - 1))
    })
}

/// How many permutations have cycles of these lengths, which are sorted.
pub(super) fn with_cycle_type(lengths: &[usize]) -> BigUint {
    let alike = lengths.chunk_by(usize::eq).flat_map(|same| (1..=same.len()).map(|k| k * same[0]));
    factorial(lengths.iter().sum()) / product(alike)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::group::decimal;

    #[test]
    fn a_long_factorial_is_the_product_of_its_factors() {
        let expected = (1..=15_000_u32).fold(BigUint::from(1_u8), |all, factor| all * factor);
        assert_eq!(factorial(15_000), expected);
        assert_eq!(product(1..=15_000_u32), expected);
        assert_eq!(decimal(&expected), expected.to_string());
    }
}
