//! Group orders, kept as small factors until the end.

use num_bigint::BigUint;

use crate::algebra::group::{factorial, power_product};

/// A product of powers of numbers no greater than the number of vertices, and of one factorial.
#[derive(Clone, Debug, Default)]
pub(super) struct Order {
    powers: Vec<(usize, u64)>,
    /// The greatest that it has. It stays whole, since the findings will need it too.
    factorial: usize,
}

impl Order {
    pub(super) fn multiply(&mut self, factor: usize) {
        self.powers.push((factor, 1));
    }

    pub(super) fn multiply_by_factorial(&mut self, count: usize) {
        self.powers.extend((2..=count.min(self.factorial)).map(|factor| (factor, 1)));
        self.factorial = self.factorial.max(count);
    }

    /// `exponent` is not zero.
    pub(super) fn multiply_by_power(&mut self, base: &Order, exponent: usize) {
        let raised = base.powers.iter().map(|&(factor, times)| (factor, times * exponent as u64));
        self.powers.extend(raised);
        self.multiply_by_factorial(base.factorial);
        if exponent > 1 {
            self.powers.extend((2..=base.factorial).map(|factor| (factor, exponent as u64 - 1)));
        }
    }

    pub(super) fn value(&self) -> BigUint {
        power_product(&self.powers) * factorial(self.factorial)
    }
}
