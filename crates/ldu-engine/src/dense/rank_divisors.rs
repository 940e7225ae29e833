//! The rank r of a matrix with a large kernel, from a divisor of the minors that must vanish.
//!
//! The rank is r if each minor that borders the block P of the pivots is 0. Lifting gives a combination
//! of the pivots' columns X/d that is a combination of the other columns, and likewise Y/e for the rows,
//! both in lowest terms.
//!
//! 1. A bordered block times X is a multiple of d, Y times it is one of e, and Y·P·X is one of d·e.
//! 2. For a prime factor q of d, X is not 0 modulo q. So it is a column of a matrix whose determinant is
//!    coprime to q, and that change of basis makes the product a column; and the same for Y and a row. The column
//!    has all of q's power in d, the row that in e, and their crossing both.
//! 3. So d·e divides the minor, and det P too. Primes need to cover only the quotient, which for most
//!    matrices is a few words long.

use crate::lifting::{DenseImage, LiftingPlan};
use crate::primes::FirstImage;
use ldu_core::matrix::{DenseMatrix, bit_length};
use ldu_core::{Context, Result};
use ldu_crt::bounds;

/// A bound on each bordered minor divided by d·e, in bits. Primes that accept the pivots do not divide
/// det P, and so not d·e. `None` if a combination has no solution, or memory is short.
pub fn quotient_bits(
    matrix: &DenseMatrix,
    first: &FirstImage,
    plan: &LiftingPlan<'_, DenseImage<'_>>,
    context: &Context<'_>,
) -> Result<Option<f64>> {
    let (rank, all_cols) = (first.rank(), first.elimination.col_order());
    let ((rows, other_rows), (cols, other_cols)) =
        (first.elimination.row_order().split_at(rank), all_cols.split_at(rank));
    let held =
        2.0 * matrix.values().bytes() as f64 + ldu_field::Elimination::bytes(matrix.nrows(), matrix.ncols());
    let context = &context.holding(held);
    if !context.everywhere(context.require(held).is_ok()) {
        return Ok(None);
    }
    let Some(by_cols) =
        plan.denominator(other_cols.len(), |row, rhs_col| matrix.get(row, other_cols[rhs_col]))?
    else {
        return Ok(None);
    };
    let transposed = matrix.select(rows, all_cols).transposed();
    let other_row = |col: usize, rhs_col: usize| matrix.get(other_rows[rhs_col], all_cols[col]);
    let image = FirstImage::new(&transposed, context)?;
    let Some(by_rows) =
        LiftingPlan::new(&transposed, &image, context).denominator(other_rows.len(), other_row)?
    else {
        return Ok(None);
    };
    drop((image, transposed));
    let block = matrix.select(rows, cols);
    let minors =
        context.timed("bounds", || bounds::sharpened(&block, bounds::det_bits(&block), context))?.minors;
    // A bordered minor sums r² + 1 terms: a cofactor of P times two entries, or det P times one.
    let bordered = minors + 2.0 * (matrix.values().max_bits() as f64 + (rank as f64 + 1.0).log2());
    Ok(Some((bordered - (bit_length(&by_cols) - 1 + bit_length(&by_rows) - 1) as f64).max(0.0)))
}
