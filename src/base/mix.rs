//! The bit mixer behind every hash whose value must be the same on every run.

/// Scatters a number over 64 bits, so well that a sum of such values stands for their multiset.
#[inline]
pub(crate) fn mix(bits: u64) -> u64 {
    const ODD: u64 = 0xd6e8_feb8_6659_fd93;
    let mut bits = bits.wrapping_add(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ bits >> 32).wrapping_mul(ODD);
    bits = (bits ^ bits >> 32).wrapping_mul(ODD);
    bits ^ bits >> 32
}
