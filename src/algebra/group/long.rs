//! Products and decimal digits of very long numbers, in nearly linear time.
//!
//! A product is the convolution of two rows of digits, which a Fourier transform finds. That works
//! in floats, so each convolution is checked in integers, and `num_bigint` does the work if it fails.

use std::fmt::Write;

use itertools::izip;
use num_bigint::BigUint;
use realfft::num_complex::Complex;
use realfft::{RealFftPlanner, RealToComplex};

/// Below this length of the shorter factor, `num_bigint` is the quicker.
const LONG_BITS: u64 = 20_000;
/// The 32-bit words that `num_bigint` writes in decimal at a time.
const SHORT_WORDS: usize = 512;

/// Planning a transform costs more than running it, so the shorter factor is cut into this many.
const MOST_BLOCKS: usize = 8;
const LEAST_BLOCK: usize = 256;

/// Digits this small, and centred on 0, keep the errors of rounding far below a half.
const BINARY: i64 = 1 << 16;
const DECIMAL_PLACES: usize = 5;
const DECIMAL: i64 = 10_i64.pow(DECIMAL_PLACES as u32);

/// The least significant first.
type Digits = Vec<i32>;

pub(super) fn multiply(a: BigUint, b: BigUint) -> BigUint {
    let is_long = a.bits().min(b.bits()) >= LONG_BITS;
    is_long.then(|| long_product(&a, &b)).flatten().unwrap_or_else(|| a * b)
}

fn long_product(a: &BigUint, b: &BigUint) -> Option<BigUint> {
    let [a, b] = [a, b].map(|number| {
        let halves = number.iter_u32_digits().flat_map(|word| [word & 0xffff, word >> 16]);
        centred::<BINARY>(halves.map(i64::from))
    });
    let digits = carried::<BINARY>(convolution(&a, &b, &mut RealFftPlanner::new())?, 0);
    let word = |halves: &[i32]| halves.iter().rfold(0, |word, &half| word << 16 | half as u32);
    Some(BigUint::new(digits.chunks(2).map(word).collect()))
}

/// As `number.to_string()`.
pub(crate) fn decimal(number: &BigUint) -> String {
    let is_long = number.bits() >= 4 * LONG_BITS;
    is_long.then(|| long_decimal(number)).flatten().unwrap_or_else(|| number.to_string())
}

/// Writes short pieces in decimal, and joins them two by two with decimal arithmetic.
fn long_decimal(number: &BigUint) -> Option<String> {
    let (words, mut planner) = (number.to_u32_digits(), RealFftPlanner::new());
    let short = |words: &[u32]| short_decimal(&BigUint::from_slice(words));
    let mut pieces: Vec<Digits> = words.chunks(SHORT_WORDS).map(short).collect();
    let mut weight = short_decimal(&(BigUint::from(1_u8) << (32 * SHORT_WORDS)));
    while pieces.len() > 1 {
        let joined = |pair: &[Digits]| {
            let [low, high] = pair else { return Some(pair[0].clone()) };
            let mut sums = convolution(high, &weight, &mut planner)?;
            sums.resize(sums.len().max(low.len()), 0);
            sums.iter_mut().zip(low).for_each(|(sum, &digit)| *sum += i64::from(digit));
            Some(centred::<DECIMAL>(sums))
        };
        pieces = pieces.chunks(2).map(joined).collect::<Option<_>>()?;
        if pieces.len() > 1 {
            weight = centred::<DECIMAL>(convolution(&weight, &weight, &mut planner)?);
        }
    }
    let digits = carried::<DECIMAL>(pieces.pop()?.into_iter().map(i64::from), 0);
    let (first, rest) = digits.split_last()?;
    let mut text = first.to_string();
    rest.iter().rev().try_for_each(|digit| write!(text, "{digit:0DECIMAL_PLACES$}")).ok()?;
    Some(text)
}

fn short_decimal(number: &BigUint) -> Digits {
    let value = |places: &[u8]| places.iter().rfold(0, |sum, &place| 10 * sum + i64::from(place));
    centred::<DECIMAL>(number.to_radix_le(10).chunks(DECIMAL_PLACES).map(value))
}

fn centred<const BASE: i64>(sums: impl IntoIterator<Item = i64>) -> Digits {
    carried::<BASE>(sums, -BASE / 2)
}

/// The digits from `least` up of a natural number, which is given by a sum for each place.
fn carried<const BASE: i64>(sums: impl IntoIterator<Item = i64>, least: i64) -> Digits {
    let digit = |carry: &mut i64, sum: i64| {
        let total = *carry + sum;
        *carry = (total - least).div_euclid(BASE);
        (total - *carry * BASE) as i32
    };
    let mut carry = 0;
    let mut digits: Digits = sums.into_iter().map(|sum| digit(&mut carry, sum)).collect();
    while carry > 0 {
        digits.push(digit(&mut carry, 0));
    }
    while digits.pop_if(|last| *last == 0).is_some() {}
    digits
}

/// The coefficients of the product of two polynomials. `None` if rounding spoilt them.
fn convolution(a: &[i32], b: &[i32], planner: &mut RealFftPlanner<f64>) -> Option<Vec<i64>> {
    let block = a.len().min(b.len()).div_ceil(MOST_BLOCKS).max(LEAST_BLOCK).next_power_of_two();
    let (forward, back) =
        (planner.plan_fft_forward(2 * block), planner.plan_fft_inverse(2 * block));
    let left = spectra(a, &*forward)?;
    let right = if a == b { &left } else { &spectra(b, &*forward)? };
    let (mut row, mut scratch) = (back.make_output_vec(), back.make_scratch_vec());
    let mut product = back.make_input_vec();
    let mut sums = vec![0; (left.len() + right.len()) * block];
    let scale = (row.len() as f64).recip();
    for place in 0..(left.len() + right.len()).saturating_sub(1) {
        product.fill(Complex::ZERO);
        for (xs, ys) in
            left.iter().zip((0..=place).rev()).filter_map(|(xs, at)| Some((xs, right.get(at)?)))
        {
            izip!(&mut product, xs, ys).for_each(|(sum, x, y)| *sum += x * y);
        }
        back.process_with_scratch(&mut product, &mut row, &mut scratch).ok()?;
        for (sum, value) in sums[place * block..].iter_mut().zip(&row) {
            *sum += (value * scale + 0.5_f64.copysign(*value)) as i64;
        }
    }
    sums.truncate(a.len() + b.len());
    (sample(a).wrapping_mul(sample(b)) == sample(&sums)).then_some(sums)
}

/// The transform of each block of `digits`, with as many zeros after it to hold a product.
fn spectra(digits: &[i32], forward: &dyn RealToComplex<f64>) -> Option<Vec<Vec<Complex<f64>>>> {
    let (mut row, mut scratch) = (Vec::new(), forward.make_scratch_vec());
    let spectrum = |block: &[i32]| {
        row.clear();
        row.extend(block.iter().copied().map(f64::from));
        row.resize(forward.len(), 0.0);
        let mut spectrum = forward.make_output_vec();
        forward.process_with_scratch(&mut row, &mut spectrum, &mut scratch).ok().map(|()| spectrum)
    };
    digits.chunks(forward.len() / 2).map(spectrum).collect()
}

/// The value of a polynomial at one odd point, modulo 2^64.
fn sample(coefficients: &[impl Copy + Into<i64>]) -> i64 {
    const POINT: i64 = 0x2545_f491_4f6c_dd1d;
    coefficients.iter().rfold(0, |value, &it| value.wrapping_mul(POINT).wrapping_add(it.into()))
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    /// Random words, and those that carry furthest or make the sums greatest.
    fn numbers(words: usize, random: &mut Rng) -> [BigUint; 4] {
        let any = (0..words).map(|_| random.u32(1..)).collect();
        let power = BigUint::from(10_u8).pow(9 * words as u32);
        [
            BigUint::new(any),
            BigUint::new(vec![!0; words]),
            BigUint::new(vec![0x7fff_7fff; words]),
            power,
        ]
    }

    #[test]
    fn products_agree_with_plain_multiplication() {
        let mut random = Rng::with_seed(1);
        for (short, long) in [(1, 1), (2, 7), (33, 40), (300, 1_500)] {
            for a in numbers(short, &mut random) {
                assert_eq!(long_product(&a, &a), Some(&a * &a));
                for b in numbers(long, &mut random) {
                    assert_eq!(long_product(&a, &b), Some(&a * &b));
                }
            }
        }
    }

    #[test]
    fn decimal_digits_agree_with_plain_division() {
        let mut random = Rng::with_seed(2);
        for words in [1, SHORT_WORDS, SHORT_WORDS + 1, 5 * SHORT_WORDS - 3] {
            let sparse = (BigUint::from(1_u8) << (32 * words)) + 1_u8;
            for number in numbers(words, &mut random).into_iter().chain([sparse]) {
                assert_eq!(long_decimal(&number), Some(number.to_string()));
            }
        }
    }

    #[test]
    fn a_convolution_that_floats_cannot_hold_is_refused() {
        let mut random = Rng::with_seed(3);
        let digits: Digits = (0..100).map(|_| random.i32(0..1 << 27)).collect();
        assert_eq!(convolution(&digits, &digits, &mut RealFftPlanner::new()), None);
    }
}
