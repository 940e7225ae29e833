//! The characteristic polynomial as the product of those of the strong components.

use ldu_core::matrix::{DenseMatrix, Values, bit_length};
use ldu_core::products::{sum_bits, sum_of_products};
use ldu_core::{Context, Cutoff, Result, integer_bytes, scratch_bytes};
use ldu_sparse::Lists;
use rug::Integer;

/// From this order on, a characteristic polynomial is taken block by block.
pub const SPLIT_ORDER: Cutoff = Cutoff::new("split_order", 20.0, 2.0);

/// The coefficients of det(x·I − A), from the constant term up, where `of_irreducible` gives those of a block.
pub fn by_blocks(
    matrix: &DenseMatrix,
    of_irreducible: fn(&DenseMatrix, &Context<'_>) -> Result<Values>,
    context: &Context<'_>,
) -> Result<Values> {
    let order = matrix.nrows();
    context.require(8.0 * matrix.values().len() as f64 + 100.0 * order as f64)?;
    let (mut pattern, cols) = (Lists::default(), 0..order as u32);
    for row in (0..order).map(|row| matrix.row_pattern(row)) {
        pattern.push(cols.clone().filter(|&col| row[col as usize] != 0));
    }
    // In the order of these components the matrix is block triangular.
    let (components, count) = ldu_sparse::components(&pattern, &Vec::from_iter(cols));
    drop(pattern);
    if count == 1 {
        return of_irreducible(matrix, context);
    }
    let mut product = vec![Integer::from(1)];
    for lines in Lists::grouped(count, components.iter().map(|&block| block as usize).zip(0..)).iter() {
        let held = product.iter().map(|value| integer_bytes(bit_length(value))).sum();
        let copy = if lines.len() > 1 { matrix.values().bytes() as f64 } else { 0.0 };
        let context = &context.holding(held).reserving(copy)?;
        let factor = of_irreducible(&matrix.select(lines, lines), context)?;
        product = multiply(&product, factor, context)?;
    }
    context.record("strong components");
    Ok(product.into_iter().collect())
}

/// The product of two polynomials.
fn multiply(left: &[Integer], right: Values, context: &Context<'_>) -> Result<Vec<Integer>> {
    let bits = left.iter().map(bit_length).max().unwrap_or(0) + right.max_bits() + sum_bits(right.len());
    let len = left.len() + right.len() - 1;
    context.require(len as f64 * integer_bytes(bits + 256) + 4.0 * scratch_bytes(bits))?;
    let right = Vec::from_iter(right.into_entries().map(Integer::from));
    let coefficient = |degree: usize| {
        let lowest = (degree + 1).saturating_sub(left.len());
        let terms = right[lowest..].iter().zip(left[..=degree - lowest].iter().rev());
        context.check().map(|()| sum_of_products(&Vec::from_iter(terms.map(<[_; 2]>::from)), context))
    };
    (0..len).map(coefficient).collect()
}
