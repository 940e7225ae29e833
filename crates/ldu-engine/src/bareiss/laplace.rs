//! The determinant of a tiny matrix of long entries, by Laplace's expansion. It divides nothing, and
//! multiplies each minor only by entries.

use super::inner_product::inner_product;
use ldu_core::matrix::{Arithmetic, DenseMatrix, Entry};
use ldu_core::products::prefers_ntt;
use ldu_core::{Context, Result, integer_bytes, scratch_bytes};
use rug::Integer;

/// The expansion takes n·2ⁿ⁻¹ products at order n. Above this order, Bareiss's elimination is faster.
pub const MAX_EXPANDED_ORDER: usize = 5;

/// For a square matrix of at most that order.
pub fn expanded_det(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Integer> {
    let order = matrix.nrows();
    // Short rows come first, so that their minors stay short.
    let mut rows: [_; MAX_EXPANDED_ORDER] = std::array::from_fn(|row| (0, row));
    let rows = &mut rows[..order];
    for (bits, row) in &mut *rows {
        *bits = (0..order).map(|col| matrix.get(*row, col).bits() + 2).max().unwrap_or(0);
    }
    rows.sort_unstable();
    let bits = rows.iter().map(|row| row.0).sum();
    context.require((1 << order) as f64 * integer_bytes(bits) + 4.0 * scratch_bytes(bits))?;
    // For each set of columns, its minor on as many of the first rows.
    let mut minors = Vec::with_capacity(1 << order);
    minors.push(Entry::from(1));
    for set in 1..1usize << order {
        context.check()?;
        let (bits, row) = rows[set.count_ones() as usize - 1];
        let [even, odd] = [0, 1].map(|parity| {
            let cols = (0..order).rev().filter(|col| set >> col & 1 == 1).skip(parity).step_by(2);
            let terms = cols.map(|col| (matrix.get(row, col), &minors[set ^ 1 << col]));
            inner_product(terms, prefers_ntt(bits, context), context)
        });
        minors.push(odd.subtracted_from(&even));
    }
    context.record("Laplace");
    let inversions: usize =
        (0..order).map(|k| rows[..k].iter().filter(|row| row.1 > rows[k].1).count()).sum();
    let det = minors.swap_remove((1 << order) - 1);
    Ok(if inversions % 2 == 1 { det.negated() } else { det }.into())
}
