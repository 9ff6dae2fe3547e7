//! A guard that tells long data from other data without repeating it.
//!
//! The data's numbers, arrays and sets are joined into one list of integers. Each entry is scrambled with
//! its position, and the results are added up, all modulo a prime. Three primes give three sums of
//! 24 bits, which the guard compares with those of the data at hand.
//!
//! This is no proof: other data passes with a chance of about 2^-66, and on purpose with ease.

use itertools::Itertools;
use ustr::ustr;

use crate::language::ground::{Form, Numbers, POSITION};
use crate::language::model::Model;
use crate::language::syntax::write;

/// With primes of 32 bits, MiniZinc's WebAssembly build failed at random, and with these it does not.
const PRIMES: [i64; 3] = [16_777_213, 16_777_199, 16_777_183];
/// Spreads the positions over the residues.
const STRIDE: i64 = 10_368_889;
/// The text binds these, so they must hide none of the model's names.
const BOUND: [&str; 8] = ["d_", "i_", "n_", "p_", "s_", "t_", "u_", "v_"];

/// A condition on all of `numbers`.
pub(super) fn digest(source: &Model, numbers: &[Numbers]) -> Option<String> {
    if numbers.is_empty() || BOUND.iter().any(|name| source.symbol(ustr(name)).is_some()) {
        return None;
    }
    let in_order = numbers.iter().sorted_by_key(|it| it.form).collect_vec();
    let (mut lists, mut sets) = (Vec::new(), Vec::new());
    for alike in in_order.chunk_by(|a, b| a.form == b.form) {
        let mut texts = alike.iter().map(|it| &it.text);
        match alike[0].form {
            Form::Integer => lists.push(write::list(texts)),
            Form::Integers => lists.extend(texts.cloned()),
            Form::Booleans => lists.push(format!("[bool2int(v_) | v_ in {}]", texts.join(" ++ "))),
            Form::Members(_) => lists.push(format!("[{POSITION} | v_ in {}]", texts.join(" ++ "))),
            Form::Set => sets.push(write::list(texts)),
            Form::Sets => sets.extend(texts.cloned()),
        }
    }
    if !sets.is_empty() {
        lists.push(format!(
            "[v_ | s_ in {}, v_ in [card(s_)] ++ set_to_ranges(s_)]",
            sets.join(" ++ ")
        ));
    }
    // The positions count from 1, as those of `++` do.
    let list = match &lists[..] {
        [only] if !only.starts_with('[') => format!("array1d({only})"),
        _ => lists.join(" ++ "),
    };
    let values = || in_order.iter().flat_map(|it| it.values.iter().copied());
    let (primes, sums) = (write::list(PRIMES), write::list(PRIMES.map(|it| sum(values(), it))));
    Some(format!(
        "[sum(d_ = {list}, i_ in index_set(d_), t_ = (d_[i_] mod p_ + i_ * {STRIDE}) mod p_, \
         u_ = t_ * t_ mod (p_ - 2) * t_ mod p_)(u_ * u_ mod (p_ - 2) * u_ mod p_) mod p_ | p_ in {primes}] = {sums}"
    ))
}

/// What the text computes. Like `mod`, `%` takes the sign of its left side.
fn sum(values: impl IntoIterator<Item = i64>, prime: i64) -> i64 {
    // After one round, changes in a regular pattern can still cancel each other.
    let round = |it: i64| it * it % (prime - 2) * it % prime;
    let scrambled = |(at, value): (i64, i64)| round(round((value % prime + at * STRIDE) % prime));
    (1..).zip(values).map(scrambled).sum::<i64>() % prime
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
                lists.map(|bits| (sum(bits.clone(), first), sum(bits, second))).collect();
            assert_eq!(sums.len(), 16_384);
        }
    }
}
