//! The determinant of a tiny matrix of long entries, by Laplace's expansion. It divides nothing, and
//! multiplies each minor only by entries.

use ldu_core::matrix::DenseMatrix;
use ldu_core::products::sum_of_products;
use ldu_core::{Context, Result, integer_bytes, scratch_bytes};
use rug::Integer;

/// The expansion takes n·2ⁿ⁻¹ products at order n. Above this order, Bareiss's elimination is faster.
pub const MAX_EXPANDED_ORDER: usize = 5;

/// For a square matrix of at most that order.
pub fn expanded_det(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Integer> {
    let (order, entries) = (matrix.nrows(), Vec::from_iter(matrix.values().iter()));
    let longest_of =
        |row: &[ldu_core::matrix::Entry<'_>]| row.iter().map(|entry| entry.bits() + 2).max().unwrap_or(0);
    let bits = entries.chunks(order.max(1)).map(longest_of).sum();
    context.require((1 << order) as f64 * integer_bytes(bits) + 4.0 * scratch_bytes(bits))?;
    let entries: Vec<_> = entries.iter().map(|entry| entry.as_integer()).collect();
    // For each set of columns, its minor on as many of the first rows.
    let mut minors = vec![Integer::from(1)];
    for set in 1..1usize << order {
        context.check()?;
        let row = set.count_ones() as usize - 1;
        let cols: Vec<usize> = (0..order).rev().filter(|col| set >> col & 1 == 1).collect();
        let [even, odd] = [0, 1].map(|parity| {
            let terms = cols
                .iter()
                .skip(parity)
                .step_by(2)
                .map(|col| [&*entries[row * order + col], &minors[set ^ 1 << col]]);
            sum_of_products(&Vec::from_iter(terms), context)
        });
        minors.push(even - odd);
    }
    context.record("Laplace");
    Ok(minors.swap_remove((1 << order) - 1))
}
