//! Exact counts.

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
    product(2..=n)
}
