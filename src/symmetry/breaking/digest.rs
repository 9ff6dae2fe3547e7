//! A guard that tells long data from other data without repeating it.
//!
//! The data's arrays and sets are joined into one list of integers. Each entry is scrambled with
//! its position, modulo a prime, and the results are added up. Two primes give two sums of more
//! than 31 bits each, which the guard compares with those of the data at hand.
//!
//! This is no proof: other data passes with a chance of about 2^-61, and on purpose with ease.

use itertools::Itertools;
use ustr::ustr;

use crate::language::ground::{Numbers, Parameter};
use crate::language::model::Model;
use crate::language::syntax::{quote_identifier, write};

/// The two greatest primes whose squares fit MiniZinc's 64-bit integers.
const PRIMES: [i64; 2] = [3_037_000_493, 3_037_000_453];
/// Spreads the positions over the residues.
const STRIDE: i64 = 2_654_435_761;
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
         (u_ * u_ mod (p_ - 2) * u_ mod p_) | p_ in {primes}] = {sums}",
        joined(lists)
    ))
}

/// What the text computes. Like `mod`, `%` takes the sign of its left side.
fn sum(values: &[i64], prime: i64) -> i64 {
    // After one round, changes in a regular pattern can still cancel each other.
    let round = |it: i64| it * it % (prime - 2) * it % prime;
    let scrambled = |(at, value): (i64, &i64)| round(round((value % prime + at * STRIDE) % prime));
    (1..).zip(values).map(scrambled).sum()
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
    fn no_two_short_lists_of_bits_share_either_sum() {
        // They hold every swap and every regular pattern of changes. Among 4,096 random sums of
        // more than 31 bits, a coincidence has a chance below 1 in 300.
        for prime in PRIMES {
            let lists = std::iter::repeat_n(0..=1, 12).multi_cartesian_product();
            let sums: FxHashSet<i64> = lists.map(|bits| sum(&bits, prime)).collect();
            assert_eq!(sums.len(), 4096);
        }
    }
}
