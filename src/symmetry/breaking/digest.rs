//! A guard that tells long data from other data without repeating it.
//!
//! The data's arrays and sets are joined into one list of integers. Each entry is scrambled with
//! its position, and the results are added up, all modulo a prime. Three primes give three sums of
//! 24 bits, which the guard compares with those of the data at hand.
//!
//! This is no proof: other data passes with a chance of about 2^-66, and on purpose with ease.

use itertools::Itertools;
use ustr::ustr;

use crate::language::ground::{Numbers, Parameter};
use crate::language::model::Model;
use crate::language::syntax::{quote_identifier, write};

/// Residues of these fit in a pointer. MiniZinc's 32-bit WebAssembly build keeps larger integers on
/// the heap, and fails at random on a loop that makes many.
const PRIMES: [i64; 3] = [16_777_213, 16_777_199, 16_777_183];
/// Spreads the positions over the residues.
const STRIDE: i64 = 10_368_889;
/// The text binds these, so they must hide none of the model's names.
const BOUND: [&str; 8] = ["d_", "i_", "n_", "p_", "s_", "t_", "u_", "v_"];
const LINE_WIDTH: usize = 112;

/// A condition on `parameters`, each of which has its numbers. It starts with `let`, so it must be
/// the last of a conjunction.
pub(super) fn digest(source: &Model, parameters: &[(&Parameter, &Numbers)]) -> Option<String> {
    if parameters.is_empty() || BOUND.iter().any(|name| source.symbol(ustr(name)).is_some()) {
        return None;
    }
    // The lengths keep the end of one array from passing for the start of the next.
    let (lengths, mut values): (Vec<String>, Vec<i64>) = parameters
        .iter()
        .take(parameters.len() - 1)
        .filter_map(|(it, numbers)| {
            Some((format!("length({})", quote_identifier(&it.name)), numbers.length? as i64))
        })
        .unzip();
    let mut lists = Vec::from_iter((!lengths.is_empty()).then(|| write::list(lengths)));
    for (_, numbers) in parameters {
        lists.push(numbers.text.clone());
        values.extend(&*numbers.values);
    }
    let sums = write::list(PRIMES.map(|prime| sum(&values, prime)));
    let primes = write::list(PRIMES);
    Some(format!(
        "let {{ array[int] of int: d_ = {} }} in\n     \
         [sum(i_ in index_set(d_), t_ = (d_[i_] mod p_ + i_ * {STRIDE}) mod p_, u_ = t_ * t_ mod (p_ - 2) * t_ mod p_)\n       \
         (u_ * u_ mod (p_ - 2) * u_ mod p_) mod p_ | p_ in {primes}] = {sums}",
        joined(lists)
    ))
}

/// What the text computes. Like `mod`, `%` takes the sign of its left side.
fn sum(values: &[i64], prime: i64) -> i64 {
    // After one round, changes in a regular pattern can still cancel each other.
    let round = |it: i64| it * it % (prime - 2) * it % prime;
    let scrambled = |(at, value): (i64, &i64)| round(round((value % prime + at * STRIDE) % prime));
    (1..).zip(values).map(scrambled).sum::<i64>() % prime
}

/// With `++` between them, and a line end where the next would not fit.
fn joined(lists: Vec<String>) -> String {
    let mut lines =
        lists.into_iter().coalesce(|line, next| match line.len() + next.len() + 36 <= LINE_WIDTH {
            true => Ok(format!("{line} ++ {next}")),
            false => Err((line, next)),
        });
    lines.join("\n       ++ ")
}

#[cfg(test)]
mod tests {
    use rustc_hash::FxHashSet;

    use super::*;

    #[test]
    fn no_two_short_lists_of_bits_share_two_sums() {
        // They hold every swap and every regular pattern of changes. Among 16,384 random pairs of
        // sums, a coincidence has a chance below one in a million.
        for [first, second] in PRIMES.into_iter().array_combinations() {
            let lists = std::iter::repeat_n(0..=1, 14).multi_cartesian_product();
            let sums: FxHashSet<_> =
                lists.map(|bits| (sum(&bits, first), sum(&bits, second))).collect();
            assert_eq!(sums.len(), 16_384);
        }
    }
}
