//! The product modulo primes, where the entries on the right are far longer than those on the left. Each is cut
//! into pieces that become columns of their own, so that few primes are needed.

use super::primes;
use super::sizes::{Sizes, product_bits};
use ldu_core::Cutoff;
use ldu_core::matrix::{DenseMatrix, Values, signed_limbs};
use ldu_core::{Context, Result, integer_bytes};
use rug::Integer;
use std::ops::Range;

/// The handicap of this method. To measure again: `ldu-bench solve dense:50:50:8 rhs=dense:50:1:50000`.
pub const PIECES_HANDICAP: Cutoff = Cutoff::handicap("pieces_handicap");

/// The limbs of a piece, and the cost. `None` unless entries of these bits make at least three pieces.
///
/// With c pieces to an entry, the cost is that of an m×k by k×(n·c) product by primes, plus `JOINED`·m·n·c to
/// join the pieces of the result, plus `JOINED`·k·n·c/2 to cut them.
pub fn plan((m, k, n): Sizes, (left, right): (f64, f64), context: &Context<'_>) -> Option<(usize, f64)> {
    /// A shorter piece would cost more to allocate and join than to multiply.
    const LEAST_LIMBS: f64 = 16.0;
    const JOINED: f64 = 2500.0;
    let (limbs, costs) = ((left / 64.0).ceil().max(LEAST_LIMBS), context.costs());
    let (count, bits) = ((right / (64.0 * limbs)).ceil(), left + 64.0 * limbs + k.log2());
    let product = primes::cost((m, k, n * count), (left / 64.0, limbs), bits / costs.residue_bits(), costs);
    let cost = PIECES_HANDICAP.of(context) * (product + JOINED * (m + k / 2.0) * n * count);
    (count > 2.0).then_some((limbs as usize, cost))
}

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
    let pieces = DenseMatrix::new(b.nrows(), b.ncols() * count, pieces);
    let parts =
        primes::multiply(a, &pieces, None, &context.holding(pieces.values().bytes() as f64))?.into_values();
    drop(pieces);
    let (entries, longest) = (a.nrows() * b.ncols(), product_bits(a.values(), b.values(), a.ncols()));
    context
        .require(parts.bytes() as f64 + (entries + 3 * context.threads) as f64 * integer_bytes(longest))?;
    let entry = |index: usize| Ok(joined(&parts, index * count..(index + 1) * count, bits as usize));
    Ok(DenseMatrix::new(
        a.nrows(),
        b.ncols(),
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
