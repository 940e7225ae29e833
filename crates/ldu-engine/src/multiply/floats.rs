//! The product in floats, where one factor has short entries. Those of the other are cut into digits
//! if they are long, and go several to a float if they are very short.

use super::sizes::{Sizes, product_bits};
use ldu_core::Cutoff;
use ldu_core::matrix::{DenseMatrix, Values, negate, signed_limbs};
use ldu_core::{Context, Result, integer_bytes};
use ldu_field::{Mat, ROUNDER, digits, subtract_float_product, vectorized};
use std::borrow::Cow;

/// The handicap of this method.
pub const FLOATS_HANDICAP: Cutoff = Cutoff::handicap("floats_handicap");

/// The cost with each entry of the right factor cut into d = `digits`:
/// `SETUP` + `CONVERTED`·m·k + d·(m·k·(n + 2)/2 float products + `CONVERTED`·(m + k)·n).
///
/// `CONVERTED` is the cost of taking one entry to a float or back.
pub fn cost((m, k, n): Sizes, digits: f64, context: &Context<'_>) -> f64 {
    const SETUP: f64 = 20_000.0;
    const CONVERTED: f64 = 25.0;
    let digit = context.costs().float_products(0.5 * m * k * (n + 2.0)) + CONVERTED * (m + k) * n;
    FLOATS_HANDICAP.of(context) * (SETUP + CONVERTED * m * k + digits * digit)
}

/// The longest digit that keeps floats exact, if the other factors of a sum's terms add up to less than
/// 2^`row_bits` in magnitude. Every partial sum is then an integer below 2⁵³, in whatever order it is taken.
/// A digit of one bit is left out, which keeps those factors within the range of `negated_float`.
pub fn digit_bits(row_bits: u64) -> Option<u64> {
    u64::from(f64::MANTISSA_DIGITS).checked_sub(row_bits).filter(|&bits| bits > 1)
}

/// How many columns can share a float, if the entries of the product are below 2^`bits`. Each but the last
/// takes a bit more for its sign. The bound is short of 2^`bits` by more than the lower ones add.
pub fn entries_to_a_float(bits: u64) -> usize {
    ((u64::from(f64::MANTISSA_DIGITS) + 1) / (bits + 1)).max(1) as usize
}

/// `digit_bits` must be what the function of that name gives for the rows of `a`.
pub fn multiply(
    a: &DenseMatrix,
    b: &DenseMatrix,
    digit_bits: u64,
    context: &Context<'_>,
) -> Result<DenseMatrix> {
    let places = b.values().max_bits().div_ceil(digit_bits) as usize;
    let bits = product_bits(a.values(), b.values(), a.ncols());
    let (together, exec) = (entries_to_a_float(bits), context.exec().serial());
    let width = (b.ncols() * places).div_ceil(together);
    let height = a.nrows().div_ceil(a.nrows().div_ceil(exec.blocking.rows).next_multiple_of(context.threads));
    let entry_bytes = 8.0 + integer_bytes(bits);
    context.require(
        Mat::bytes(b.nrows(), width)
            + context.threads as f64 * Mat::bytes(height, width + a.ncols())
            + a.nrows() as f64 * b.ncols() as f64 * entry_bytes,
    )?;
    let (mut right, starts) = (Mat::zeros(b.nrows(), width), Vec::from_iter((0..a.nrows()).step_by(height)));
    let right_words = (places == 1).then(|| short_words(b.values()));
    for row in 0..b.nrows() {
        context.check()?;
        if let Some(words) = &right_words {
            for (target, words) in
                right[row].iter_mut().zip(words[row * b.ncols()..][..b.ncols()].chunks(together))
            {
                *target =
                    (words.iter().rev().fold(0, |high, word| (high << (bits + 1)) + word) as f64).to_bits();
            }
            continue;
        }
        for (col, target) in right[row].chunks_exact_mut(places).enumerate() {
            let value = b.get(row, col);
            let (is_negative, limbs) = signed_limbs(&value);
            let sign = 1 - 2 * i64::from(is_negative);
            let signed = digits(limbs.as_ref(), digit_bits as u32).map(|digit| (sign * digit as i64) as f64);
            target.iter_mut().zip(signed).for_each(|(word, digit)| *word = digit.to_bits());
        }
    }
    let words = short_words(a.values());
    let parts = context.map(starts, |first| {
        let mut left = Mat::zeros(height.min(a.nrows() - first), a.ncols());
        for (row, words) in (0..left.nrows()).zip(words[first * a.ncols()..].chunks_exact(a.ncols())) {
            vectorized(context.kernel, || {
                left[row].iter_mut().zip(words).for_each(|(to, &word)| *to = negated_float(word).to_bits())
            });
        }
        let (mut sums, mut limbs) = (Mat::zeros(left.nrows(), width), Vec::new());
        subtract_float_product(context.kernel, &exec, &mut sums, &left, &right);
        let mut values = Values::try_with_capacity(left.nrows() * b.ncols()).unwrap_or_default();
        for row in 0..left.nrows() {
            if places > 1 {
                sums[row]
                    .chunks_exact(places)
                    .for_each(|sums| push_carried(&mut values, sums, digit_bits, &mut limbs));
                continue;
            }
            for (&sum, start) in sums[row].iter().zip((0..).step_by(together)) {
                let mut rest = f64::from_bits(sum) as i64;
                for _ in start..b.ncols().min(start + together) {
                    let lowest = rest << (63 - bits) >> (63 - bits);
                    values.push(lowest.into());
                    rest = (rest - lowest) >> (bits + 1);
                }
            }
        }
        context.report("product", first + left.nrows(), a.nrows());
        Ok(values)
    })?;
    context.check().map(|()| DenseMatrix::new(a.nrows(), b.ncols(), Values::concat(parts)))
}

/// −`word`, for a magnitude below 2⁵¹. Unlike a cast, this has vector instructions without AVX-512.
#[inline(always)]
fn negated_float(word: i64) -> f64 {
    f64::from_bits(ROUNDER.to_bits().wrapping_add_signed(-word)) - ROUNDER
}

/// Values that all fit a word, although a division may have left some stored as big integers.
fn short_words(values: &Values) -> Cow<'_, [i64]> {
    let copied = || values.iter().map(|value| value.to_i64().expect("it is short")).collect();
    values.as_words().map_or_else(copied, Cow::Borrowed)
}

/// Appends Σ 2^(`digit_bits`·k)·`sums[k]`.
#[inline]
fn push_carried(values: &mut Values, sums: &[u64], digit_bits: u64, limbs: &mut Vec<u64>) {
    let (mut carry, mut shift) = (0i128, 0);
    limbs.clear();
    for &sum in sums {
        carry += i128::from(f64::from_bits(sum) as i64) << shift;
        shift += digit_bits;
        if shift >= 64 {
            limbs.push(carry as u64);
            (carry, shift) = (carry >> 64, shift - 64);
        }
    }
    limbs.extend([carry as u64, (carry >> 64) as u64]);
    if carry < 0 {
        negate(limbs);
    }
    values.push_limbs(carry < 0, limbs);
}
