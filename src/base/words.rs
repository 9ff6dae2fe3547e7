//! Lists and numbers as a reader wants them.

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::ToPrimitive;

/// "a, b and c", or "a, b, c and 7 more" when there are more than `most`.
pub(crate) fn listed(items: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let count = items.len();
    let mut shown: Vec<String> = items.take(if count > most { most - 1 } else { most }).collect();
    if count > most {
        shown.push(format!("{} more", count - shown.len()));
    }
    match shown.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => shown.concat(),
    }
}

/// `text`, or its first `most` bytes and an ellipsis.
pub(crate) fn shortened(mut text: String, most: usize) -> String {
    if text.len() > most {
        text.replace_range(text.floor_char_boundary(most).., "…");
    }
    text
}

/// "1 variable", "3,600 variables".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", number(&count.into()), if count == 1 { "" } else { "s" })
}

/// "82,944", or "1.2 × 10^34" for a number too long to read.
pub(crate) fn number(value: &BigUint) -> String {
    if let Some(small) = value.to_u64().filter(|&small| small < 1_000_000_000_000_000) {
        let digits = small.to_string();
        return digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).join(",");
    }
    let dropped = value.bits().saturating_sub(64);
    let top = (value >> dropped).to_f64().unwrap_or(f64::MAX);
    let logarithm = top.log10() + dropped as f64 * std::f64::consts::LOG10_2;
    let exponent = (logarithm + 0.002_18).floor();
    format!("{:.1} × 10^{exponent}", 10_f64.powf(logarithm - exponent))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_or_rounded() {
        let power = |exponent| BigUint::from(10_u8).pow(exponent);
        assert_eq!(number(&82_944_u32.into()), "82,944");
        assert_eq!(number(&(power(33) * 12_u8)), "1.2 × 10^34");
        assert_eq!(number(&(power(40) - 1_u8)), "1.0 × 10^40");
    }

    #[test]
    fn long_lists_are_cut() {
        let list = |count| listed((0..count).map(|n: u8| n.to_string()), 3);
        assert_eq!([list(1), list(3), list(9)], ["0", "0, 1 and 2", "0, 1 and 7 more"]);
    }
}
