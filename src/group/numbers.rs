//! Exact counts.

use itertools::Itertools;
use num_bigint::BigUint;

/// Multiplies numbers of like size together, which is far quicker than one by one.
pub(crate) fn product(factors: impl IntoIterator<Item = impl Into<BigUint>>) -> BigUint {
    let mut partial: Vec<BigUint> = Vec::new();
    for factor in factors {
        let mut factor: BigUint = factor.into();
        while let Some(earlier) = partial.pop_if(|earlier| earlier.bits() <= factor.bits()) {
            factor *= earlier;
        }
        partial.push(factor);
    }
    partial.into_iter().rev().product()
}

pub(crate) fn factorial(n: usize) -> BigUint {
    small_product(2..=n)
}

/// As [`product`], in machine words for as long as they hold it.
fn small_product(factors: impl Iterator<Item = usize>) -> BigUint {
    product(factors.map(|it| it as u128).coalesce(|a, b| a.checked_mul(b).ok_or((a, b))))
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
