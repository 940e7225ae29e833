//! Operations on single rows.

use crate::Field;
use crate::simd::{Simd, dispatch};
use std::ops::Range;

impl Field {
    /// Multiplies each residue by `factor`, as `mul` does.
    pub fn scale(&self, row: &mut [u64], factor: u64) {
        dispatch!(self.backend, |simd| scale(simd, &simd.modulus(self), row, factor));
    }

    /// `row −= factor·other`, for rows of one length.
    pub fn subtract_multiple(&self, row: &mut [u64], factor: u64, other: &[u64]) {
        dispatch!(self.backend, |simd| subtract_multiple(simd, &simd.modulus(self), row, factor, other));
    }
}

#[inline(always)]
pub fn scale<S: Simd>(simd: S, modulus: &S::Modulus, row: &mut [u64], factor: u64) {
    let factor = simd.splat(factor);
    let mut chunks = row.chunks_exact_mut(S::LANES);
    for chunk in &mut chunks {
        simd.store(chunk, simd.mul_mod(simd.load(chunk), factor, modulus));
    }
    let rest = chunks.into_remainder();
    if !rest.is_empty() {
        simd.store_partial(rest, simd.mul_mod(simd.load_partial(rest), factor, modulus));
    }
}

/// `row −= factor·other`.
#[inline(always)]
pub fn subtract_multiple<S: Simd>(
    simd: S,
    modulus: &S::Modulus,
    row: &mut [u64],
    factor: u64,
    other: &[u64],
) {
    let factor = simd.splat(factor);
    let (mut chunks, mut others) = (row.chunks_exact_mut(S::LANES), other.chunks_exact(S::LANES));
    for (chunk, other) in (&mut chunks).zip(&mut others) {
        let product = simd.mul_mod(simd.load(other), factor, modulus);
        simd.store(chunk, simd.sub_mod(simd.load(chunk), product, modulus));
    }
    let rest = chunks.into_remainder();
    let product = simd.mul_mod(simd.load_partial(others.remainder()), factor, modulus);
    simd.store_partial(rest, simd.sub_mod(simd.load_partial(rest), product, modulus));
}

/// A range outside which the row is zero; it is empty exactly if the whole row is.
#[inline(always)]
pub fn support<S: Simd>(simd: S, row: &[u64]) -> Range<usize> {
    let (mut start, mut end) = (0, row.len());
    if end > 0 && row[0] != 0 && row[end - 1] != 0 {
        return start..end;
    }
    while start + S::LANES <= end && simd.is_zero(simd.load(&row[start..])) {
        start += S::LANES;
    }
    if start + S::LANES > end && simd.is_zero(simd.load_partial(&row[start..])) {
        return 0..0;
    }
    while start + S::LANES <= end && simd.is_zero(simd.load(&row[end - S::LANES..])) {
        end -= S::LANES;
    }
    start..end
}

/// The least range that covers both, where an empty one counts for nothing.
#[inline(always)]
pub fn hull(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    match (a.is_empty(), b.is_empty()) {
        (true, _) => b,
        (_, true) => a,
        _ => a.start.min(b.start)..a.end.max(b.end),
    }
}
