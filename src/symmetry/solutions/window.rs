//! The least values of a domain, as bits.

use crate::base::IntSet;

/// How many values, from the least, a domain records one by one.
pub(super) const WINDOW: u64 = u128::BITS as u64;

/// The bits from 0 to `last`.
pub(super) fn up_to(last: u64) -> u128 {
    u128::MAX >> (WINDOW - 1).saturating_sub(last)
}

/// The bits from `last` down to 0, in that order.
pub(super) fn mirrored(bits: u128, last: u64) -> u128 {
    bits.reverse_bits() >> (WINDOW - 1 - last)
}

/// The positions of the bits that are set, from the lowest.
pub(super) fn steps(mut bits: u128) -> impl Iterator<Item = i64> {
    std::iter::from_fn(move || {
        let step = (bits != 0).then(|| bits.trailing_zeros())?;
        bits &= bits - 1;
        Some(step.into())
    })
}

/// The bits for the members of `set` from `low` to `high`, as far as the window reaches.
pub(super) fn window(set: &IntSet, low: i64, high: i64) -> u128 {
    let high = high.min(low.saturating_add(WINDOW as i64 - 1));
    let ranges = &set.ranges()[set.ranges().partition_point(|range| range.1 < low)..];
    ranges.iter().take_while(|range| range.0 <= high).fold(0, |bits, &(from, to)| {
        let (from, to) = (from.max(low), to.min(high));
        bits | up_to(to.abs_diff(from)) << from.abs_diff(low)
    })
}
