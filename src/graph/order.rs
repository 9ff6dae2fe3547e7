//! Group orders, kept as small factors until the end.

use num_bigint::BigUint;

/// A product of powers of numbers no greater than the number of vertices.
#[derive(Clone, Debug, Default)]
pub(super) struct Order {
    powers: Vec<(usize, u64)>,
}

impl Order {
    pub(super) fn multiply(&mut self, factor: usize) {
        self.powers.push((factor, 1));
    }

    pub(super) fn multiply_by_factorial(&mut self, count: usize) {
        self.powers.extend((2..=count).map(|factor| (factor, 1)));
    }

    pub(super) fn multiply_by_power(&mut self, base: &Order, exponent: usize) {
        let raised = base.powers.iter().map(|&(factor, times)| (factor, times * exponent as u64));
        self.powers.extend(raised);
    }

    /// Squares its way through the bits of the primes' exponents, which takes far fewer long
    /// multiplications than a product of the factors does.
    pub(super) fn value(&self) -> BigUint {
        let mut primes = self.prime_powers();
        let twos = primes.first_mut().map_or(0, |(_, exponent)| std::mem::take(exponent));
        let bits = primes.iter().filter_map(|&(_, exponent)| exponent.checked_ilog2()).max();
        let mut value = BigUint::from(1u32);
        for bit in (0..=bits.unwrap_or(0)).rev() {
            let chosen = primes.iter().filter(|&&(_, exponent)| exponent >> bit & 1 == 1);
            let chosen: Vec<u64> = chosen.map(|&(prime, _)| prime as u64).collect();
            value = &value * (&value * product(&chosen));
        }
        value << twos
    }

    /// Each prime from 2 up to the greatest factor, with its exponent.
    fn prime_powers(&self) -> Vec<(usize, u64)> {
        let greatest = self.powers.iter().map(|power| power.0).max().unwrap_or(1);
        let mut exponents = vec![0; greatest + 1];
        for &(factor, exponent) in &self.powers {
            exponents[factor] += exponent;
        }
        let mut divisors = vec![None; greatest + 1];
        for prime in 2..=greatest.isqrt() {
            if divisors[prime].is_none() {
                let multiples = divisors[prime * prime..].iter_mut().step_by(prime);
                multiples.for_each(|divisor| *divisor = Some(prime as u32));
            }
        }
        for number in (2..=greatest).rev() {
            if let Some(divisor) = divisors[number] {
                exponents[divisor as usize] += exponents[number];
                exponents[number / divisor as usize] += exponents[number];
            }
        }
        let primes = (2..=greatest).filter(|&number| divisors[number].is_none());
        primes.map(|prime| (prime, exponents[prime])).collect()
    }
}

/// Multiplies halves, so that long numbers meet numbers of their own length.
fn product(factors: &[u64]) -> BigUint {
    if factors.len() <= 32 {
        return factors.iter().product();
    }
    let (low, high) = factors.split_at(factors.len() / 2);
    product(low) * product(high)
}
