//! The gcd of all entries. The normal forms of g·A are g times those of A, and far slower to find
//! directly, as g divides every invariant factor.

use ldu_core::matrix::{Arithmetic, DenseMatrix, Entry, bit_length};
use ldu_core::{Context, Result, integer_bytes, scratch_bytes};
use rug::Integer;

/// The content and the matrix divided by it, unless the content is 0 or 1.
/// The quotients keep the room of the entries.
pub fn without_content(
    matrix: &DenseMatrix,
    context: &Context<'_>,
) -> Result<Option<(Integer, DenseMatrix)>> {
    let (values, mut content) = (matrix.values(), Entry::from(0));
    let scratch = scratch_bytes(values.max_bits());
    context.require(scratch)?;
    for value in values.iter() {
        context.check()?;
        content = content.gcd(&value);
        if content == 1.into() {
            return Ok(None);
        }
    }
    if content.is_zero() {
        return Ok(None);
    }
    context.require(values.bytes() as f64 + scratch)?;
    let quotients = values.iter().map(|value| context.check().map(|()| value.div_exact(&content)));
    let primitive = DenseMatrix::new(matrix.nrows(), matrix.ncols(), quotients.collect::<Result<_>>()?);
    Ok(Some((content.into(), primitive)))
}

/// Each entry times `content`.
pub fn with_content(matrix: DenseMatrix, content: &Integer, context: &Context<'_>) -> Result<DenseMatrix> {
    let (rows, cols, bits) = (matrix.nrows(), matrix.ncols(), bit_length(content));
    let products: f64 = matrix.nonzeros().map(|(_, _, value)| integer_bytes(value.bits() + bits)).sum();
    let values = matrix.into_values();
    context
        .holding(values.bytes() as f64)
        .require(products + 16.0 * values.len() as f64 + scratch_bytes(values.max_bits() + bits))?;
    let content = Entry::from(content);
    let products = values.into_entries().map(|value| context.check().map(|()| value.times(&content)));
    Ok(DenseMatrix::new(rows, cols, products.collect::<Result<_>>()?))
}
