//! The product of matrices with very long entries, by the number-theoretic transform (NTT). Each entry takes one
//! forward NTT, and each sum one backward NTT.

use super::sizes::{Sizes, product_bits};
use super::terms;
use ldu_core::Cutoff;
use ldu_core::matrix::DenseMatrix;
use ldu_core::products::Multiplier;
use ldu_core::{Context, Result, integer_bytes};
use ldu_field::Ntt;
use rug::Integer;

/// The handicap of this method.
pub const NTT_HANDICAP: Cutoff = Cutoff::handicap("ntt_handicap");

/// The cost for entries of these bits, or `None` if they are too short for the NTT.
///
/// For each limb of a product of two entries it is the kernel's `ntt_slowdown` times
/// `FORWARD`·k·(m + n) + `TERM`·m·k·n + `BACKWARD`·m·n·⌈k/`Ntt::MAX_TERMS`⌉.
///
/// To measure again: `ldu-bench product dense:16:16:50000`.
pub fn cost((m, k, n): Sizes, [left, right]: [u64; 2], context: &Context<'_>) -> Option<f64> {
    /// The costs for one limb, on `avx512ifma`, of a forward NTT, a pointwise product and a backward NTT.
    const FORWARD: f64 = 150.0;
    const TERM: f64 = 80.0;
    const BACKWARD: f64 = 250.0;
    context.ntt_limbs().filter(|&least| left.min(right) >= 64 * least as u64)?;
    let slowdown = ldu_field::speed(context.kernel).ntt_slowdown.unwrap_or(1) as f64;
    let limb = FORWARD * k * (m + n) + m * n * (TERM * k + BACKWARD * (k / Ntt::MAX_TERMS as f64).ceil());
    Some(NTT_HANDICAP.of(context) * slowdown * limb * (left + right) as f64 / 64.0)
}

/// Without room for the spectra of `b`, it goes term by term.
pub fn multiply(a: &DenseMatrix, b: &DenseMatrix, context: &Context<'_>) -> Result<DenseMatrix> {
    let (inner, bits) = (a.ncols(), product_bits(a.values(), b.values(), a.ncols()));
    let spectra = b.values().len() + context.threads * (inner + 4);
    let bytes = spectra as f64 * (Multiplier::prepared_bytes(bits as f64) + integer_bytes(bits) + 1024.0)
        + a.nrows() as f64 * b.ncols() as f64 * integer_bytes(bits + 256);
    if context.require(bytes).is_err() {
        return terms::dense_multiply(a, b, context);
    }
    let together = inner.clamp(1, Ntt::MAX_TERMS);
    let multiplier = Multiplier::new([a, b].map(|factor| factor.values().max_bits()), together, context);
    let right = context.map(b.values().iter().collect(), |entry| Ok(multiplier.prepare(entry.into())))?;
    let rows = context.map((0..a.nrows()).collect(), |row| {
        let left = Vec::from_iter((0..inner).map(|k| multiplier.prepare(a.get(row, k).into())));
        let entry = |col: usize| {
            let terms = left.iter().zip(right[col..].iter().step_by(b.ncols())).map(<[_; 2]>::from);
            context
                .check()
                .map(|()| Vec::from_iter(terms).chunks(together).map(|terms| multiplier.sum(terms)).sum())
        };
        context.report("product", row, a.nrows());
        (0..b.ncols()).map(entry).collect::<Result<Vec<Integer>>>()
    })?;
    Ok(DenseMatrix::new(a.nrows(), b.ncols(), rows.into_iter().flatten().collect()))
}
