//! The rows or columns of an integer matrix as floats that cannot overflow.

use ldu_core::matrix::{DenseMatrix, DoubleWords, Entry, signed_limbs};
use std::ops::Range;

/// Sums of products of two entries with this many bits are far within the range of floats.
pub const UNSCALED_BITS: u64 = 400;

/// The rows, or the columns, of a matrix.
pub struct Lines<'a> {
    matrix: &'a DenseMatrix,
    pub count: usize,
    pub len: usize,
    /// The distances in storage between lines, and between the entries of one.
    gaps: (usize, usize),
}

impl<'a> Lines<'a> {
    pub fn rows(matrix: &'a DenseMatrix) -> Self {
        Lines { matrix, count: matrix.nrows(), len: matrix.ncols(), gaps: (matrix.ncols(), 1) }
    }

    pub fn cols(matrix: &'a DenseMatrix) -> Self {
        Lines { matrix, count: matrix.ncols(), len: matrix.nrows(), gaps: (1, matrix.ncols()) }
    }

    /// The power of two that a line is divided by. Its largest entry then lies between
    /// 1 and 2^`UNSCALED_BITS`, unless all are 0.
    fn exponent(&self, line: usize) -> u64 {
        let values = self.matrix.values();
        if values.max_bits() <= UNSCALED_BITS {
            return 0;
        }
        let bits = (0..self.len).map(|place| values.get(line * self.gaps.0 + place * self.gaps.1).bits());
        bits.max().unwrap_or(0).saturating_sub(62)
    }

    /// Stores some entries of a line, divided by 2^`exponent`. Each has a relative error
    /// below 2⁻⁵², or is flushed to 0 from below 2⁻³⁰⁰ of the line's largest.
    #[inline(always)]
    pub fn read<T>(
        &self,
        line: usize,
        exponent: u64,
        places: Range<usize>,
        target: &mut [T],
        wrap: impl Fn(f64) -> T,
    ) {
        let values = self.matrix.values();
        let start = line * self.gaps.0 + places.start * self.gaps.1;
        let target = target[..places.len()].iter_mut().enumerate();
        if let Some(words) = values.as_words() {
            // Only a loop over neighbours is put in vector lanes.
            if self.gaps.1 == 1 {
                let pairs = target.zip(&words[start..]);
                // Without AVX-512, only halves of words are converted there.
                return match values.max_bits() < 32 {
                    true => pairs.for_each(|((_, target), &word)| *target = wrap(f64::from(word as i32))),
                    false => pairs.for_each(|((_, target), &word)| *target = wrap(word as f64)),
                };
            }
            return target
                .for_each(|(place, target)| *target = wrap(words[start + place * self.gaps.1] as f64));
        }
        if let Some(values) = values.as_double_words() {
            return target.for_each(|(place, target)| {
                // Both parts are exact, so only their sum is rounded.
                let [low, high] = values.halves(start + place * self.gaps.1).map(|part| part as f64);
                *target = wrap(high * power_of_two(DoubleWords::LOW_BITS.into()) + low);
            });
        }
        for (place, target) in target {
            *target = wrap(scaled(&values.get(start + place * self.gaps.1), exponent as i64));
        }
    }

    /// Calls `visit(line, exponent, squares)` for each of the first `count` lines.
    #[inline(always)]
    pub fn for_each_squared(&self, count: usize, mut visit: impl FnMut(usize, f64, &[f64])) {
        let mut squares = vec![0.0; self.len];
        for line in 0..count {
            let exponent = self.exponent(line);
            self.read(line, exponent, 0..self.len, &mut squares, |value| value * value);
            visit(line, exponent as f64, &squares);
        }
    }
}

/// An entry divided by 2^`exponent`, with a relative error below 2⁻⁵². A quotient below 2⁻³²⁰ may be flushed to 0.
#[inline]
pub fn scaled(entry: &Entry<'_>, exponent: i64) -> f64 {
    let (mantissa, power) = leading(entry);
    mantissa * power_of_two(power - exponent)
}

/// 2^`power`, or 0 where that is negligible beside 1 even after a product with 2⁶³.
#[inline]
pub fn power_of_two(power: i64) -> f64 {
    if power < -383 { 0.0 } else { f64::from_bits(((power + 1023) as u64) << 52) }
}

/// A value as its leading 63 bits, rounded, and the power of 2 that they stand for.
#[inline]
pub fn leading(entry: &Entry<'_>) -> (f64, i64) {
    if let Some(word) = entry.to_i64() {
        return (word as f64, 0);
    }
    let ((is_negative, limbs), dropped) = (signed_limbs(entry), entry.bits() - 63);
    let (limbs, place, shift) = (limbs.as_ref(), dropped as usize / 64, dropped % 64);
    let pair = u128::from(limbs.get(place + 1).copied().unwrap_or(0)) << 64 | u128::from(limbs[place]);
    (((pair >> shift) as i64 * (1 - 2 * i64::from(is_negative))) as f64, dropped as i64)
}

/// Folds nonnegative values four at a time, which the compiler may not arrange itself.
#[inline]
pub fn fold(values: &[f64], combine: impl Fn(f64, f64) -> f64) -> f64 {
    let (groups, rest) = values.as_chunks::<4>();
    let partial =
        groups.iter().fold([0.0; 4], |partial, group| std::array::from_fn(|k| combine(partial[k], group[k])));
    partial.iter().chain(rest).fold(0.0, |all, &value| combine(all, value))
}

pub fn sum(values: &[f64]) -> f64 {
    fold(values, |a, b| a + b)
}
