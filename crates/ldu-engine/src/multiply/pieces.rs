//! The product modulo primes, where the entries on the right are far longer than those on the left.
//! Cut into pieces, they are more columns, which need few primes.

use super::primes;
use ldu_core::matrix::{DenseMatrix, Values, signed_limbs};
use ldu_core::{Context, Result, integer_bytes};
use rug::Integer;
use std::ops::Range;

/// Each piece has `limbs` limbs of an entry's magnitude, and its sign.
pub fn multiply(
    a: &DenseMatrix,
    b: &DenseMatrix,
    limbs: usize,
    context: &Context<'_>,
) -> Result<DenseMatrix> {
    let (count, bits) = (b.values().max_bits().div_ceil(64 * limbs as u64) as usize, 64 * limbs as u64);
    context.require((b.values().len() * count) as f64 * (8.0 + integer_bytes(bits)))?;
    let mut pieces = Values::default();
    for value in b.values().iter() {
        context.check()?;
        let (is_negative, magnitude) = signed_limbs(&value);
        let runs = magnitude.as_ref().chunks(limbs).chain(std::iter::repeat(&[][..]));
        runs.take(count).for_each(|run| pieces.push_limbs(is_negative, run));
    }
    let pieces = DenseMatrix::new(b.rows(), b.cols() * count, pieces);
    let parts = primes::multiply(a, &pieces, &context.holding(pieces.values().bytes() as f64))?.into_values();
    drop(pieces);
    let (entries, longest) = (a.rows() * b.cols(), super::product_bits(a.values(), b.values(), a.cols()));
    context
        .require(parts.bytes() as f64 + (entries + 3 * context.threads) as f64 * integer_bytes(longest))?;
    let entry = |index: usize| Ok(joined(&parts, index * count..(index + 1) * count, bits as usize));
    Ok(DenseMatrix::new(
        a.rows(),
        b.cols(),
        context.map((0..entries).collect(), entry)?.into_iter().collect(),
    ))
}

/// The sum of these parts, each weighing 2^`bits` times the one before.
fn joined(parts: &Values, places: Range<usize>, bits: usize) -> Integer {
    if places.len() == 1 {
        return parts.get(places.start).into();
    }
    let middle = places.start + places.len() / 2;
    (joined(parts, middle..places.end, bits) << (bits * (middle - places.start)))
        + joined(parts, places.start..middle, bits)
}
