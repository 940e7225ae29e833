//! Which matrices gain from the sparse methods.

use ldu_core::matrix::{PackedMatrix, Storage};
use ldu_core::{Context, Cutoff, Result};
use ldu_sparse::cost::SPARSE_TERM;
use ldu_sparse::{Compacted, Csr};

/// A matrix counts as sparse only if at most one entry in this many is nonzero.
pub const SPARSE_RATIO: Cutoff = Cutoff::new("sparse_ratio", 12.0, 2.0);
/// A matrix counts as sparse only if it has more than this many rows or columns.
pub const SPARSE_ORDER: Cutoff = Cutoff::new("sparse_order", 36.0, 0.0);
/// The handicap of eliminating a sparse matrix densely.
pub const DENSE_HANDICAP: Cutoff = Cutoff::handicap("dense_handicap");

/// The occupied part of a matrix, unless it is too full, or too small, to gain from sparse methods.
pub fn compacted(matrix: &Storage, context: &Context<'_>) -> Result<Option<Compacted>> {
    is_sparse(matrix, context)
        .then(|| context.timed("ordering", || Compacted::new(matrix, context)))
        .transpose()
}

pub fn is_sparse(matrix: &Storage, context: &Context<'_>) -> bool {
    most_entries(matrix.shape(), context).is_some_and(|most| match matrix {
        Storage::Packed(_) => matrix.count_nonzeros() <= most,
        _ => matrix.values().pattern().iter().filter(|&&word| word != 0).nth(most).is_none(),
    })
}

/// Whether even a full matrix of this shape is sparse with the identity beside it.
pub fn is_sparse_beside_identity((rows, cols): (usize, usize), context: &Context<'_>) -> bool {
    most_entries((rows, cols.saturating_add(rows)), context)
        .is_some_and(|most| rows.saturating_mul(cols).saturating_add(rows) <= most)
}

/// Whether to try a sparse elimination on a block. It must be sparse. If it is expected to fill in, the try must
/// also cost no more than a dense elimination: `TRIAL_TERMS`·`SPARSE_TERM`·entries ≤ dense.
pub fn is_sparse_block(block: &Csr, context: &Context<'_>) -> bool {
    /// With more entries than this for each line, a matrix is expected to fill in.
    const FILLING_DEGREE: usize = 16;
    /// A sparse elimination takes about this many terms for each entry before it gives up.
    const TRIAL_TERMS: f64 = 250.0;
    let ((rows, cols), entries) = (block.shape(), block.values().len());
    let dense = context.costs().in_ring(context.ring).image((rows, cols), rows.min(cols), 1.0)
        * DENSE_HANDICAP.of(context);
    most_entries((rows, cols), context).is_some_and(|most| entries <= most)
        && !(entries > FILLING_DEGREE * rows.max(cols) && dense < TRIAL_TERMS * SPARSE_TERM * entries as f64)
}

/// The most nonzero entries with which a matrix of this shape is sparse, unless it is too small.
fn most_entries((rows, cols): (usize, usize), context: &Context<'_>) -> Option<usize> {
    // Bits take so little room that a large matrix must be far emptier.
    let power = if context.ring.is_binary() && PackedMatrix::suits((rows, cols)) { 2 } else { 1 };
    (rows.max(cols) > SPARSE_ORDER.count(context))
        .then(|| rows.saturating_mul(cols) / SPARSE_RATIO.count(context).pow(power))
}

/// The cost of one dense elimination, plus r²·k/2 products to express k = `rhs_count` columns at full rank r. It
/// is infinite if the dense matrix does not fit in memory.
pub fn dense_cost(matrix: &Csr, rhs_count: usize, context: &Context<'_>) -> f64 {
    let costs = context.costs().in_ring(context.ring);
    if !context.everywhere(context.require(matrix.dense_bytes() * costs.entry_words).is_ok()) {
        return f64::INFINITY;
    }
    let rank = matrix.nrows().min(matrix.ncols() - rhs_count);
    let substitution = (rank as f64).powi(2) * rhs_count as f64 / 2.0;
    (costs.image(matrix.shape(), rank, 1.0) + costs.products(substitution)) * DENSE_HANDICAP.of(context)
}
