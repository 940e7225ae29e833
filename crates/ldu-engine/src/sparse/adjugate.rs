//! The adjugate from answers that stay sparse.

use crate::results::Scaled;
use ldu_core::matrix::{Arithmetic, Entry, SparseMatrix, Storage};
use ldu_core::{Context, Result, integer_bytes, scratch_bytes};
use rug::Integer;

/// The inverse times the determinant, which is a multiple of its denominator.
pub fn adjugate_from_inverse(inverse: Scaled, det: Integer, context: &Context<'_>) -> Result<Storage> {
    let (factor, values) = (Entry::from(det.div_exact(&inverse.denominator)), inverse.numerator.values());
    let products = values.count_nonzeros() as f64 * integer_bytes(factor.bits()) + values.bytes() as f64;
    context
        .holding(inverse.numerator.bytes())
        .require(products + scratch_bytes(factor.bits() + values.max_bits()))?;
    let times = |value: Entry<'static>| context.check().map(|()| context.ring.reduced(value.times(&factor)));
    inverse.numerator.with_values(|values| values.into_entries().map(times).collect())
}

/// For a matrix A whose kernel and left kernel are the primitive rows x and y: a column and a row whose product is
/// the adjugate.
///
/// A·adj A = adj A·A = 0, so adj A = c·xᵀ·y for an integer c. Where xⱼ·yᵢ ≠ 0, the cofactor c·xⱼ·yᵢ is what the
/// determinant becomes if 1 is added at (i, j). Modulo a prime, the last entries of x and y are 1.
pub fn adjugate_from_kernels(
    matrix: &Storage,
    [x, y]: [Storage; 2],
    det: impl FnOnce(&Storage, &Context<'_>) -> Result<Integer>,
    context: &Context<'_>,
) -> Result<[Storage; 2]> {
    let [(_, j, last_x), (_, i, last_y)] =
        [&x, &y].map(|vector| vector.nonzeros().last().expect("it is not 0"));
    let (order, denominator) = (matrix.shape().0, last_x.times(&last_y).into());
    let context = &context
        .holding(2.0 * x.bytes() + y.bytes())
        .reserving(80.0 * matrix.count_nonzeros() as f64 + matrix.long_bytes() as f64)?;
    let changed = SparseMatrix::from_entries(order, order, matrix.nonzeros().chain([(i, j, 1.into())]));
    let cofactor = det(&Storage::Sparse(changed), context)?;
    Ok([adjugate_from_inverse(Scaled { numerator: x.transposed(), denominator }, cofactor, context)?, y])
}
