//! The characteristic polynomial.

use super::charpoly_minimal::by_minimal_polynomial;
use super::charpoly_primes::by_primes;
use super::rank::rank_from;
use crate::dense::FirstImage;
use crate::multiply::sum_bits;
use crate::tiny;
use ldu_core::matrix::{DenseMatrix, Values, bit_length};
use ldu_core::products::sum_of_products;
use ldu_core::tuning::krylov::LOW_RANK;
use ldu_core::{Context, Result, integer_bytes, scratch_bytes};
use ldu_field::Lists;
use rug::Integer;

/// The coefficients of det(x·I − A), from the constant term up.
pub fn charpoly(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Values> {
    let (order, context) = (matrix.rows(), &Context { checkpoint: None, ..*context });
    if context.modulus.is_some() || order < context.tuning.split_order {
        return by_primes(matrix, order, context);
    }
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
        let block = matrix.select(lines, lines);
        let factor = match tiny::charpoly(&block) {
            Some(words) => words.into_iter().collect(),
            None => of_irreducible(&block, context)?,
        };
        product = multiply(&product, factor, context)?;
    }
    Ok(product.into_iter().collect())
}

fn of_irreducible(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Values> {
    if matrix.rows() == 1 {
        return Ok([-matrix.get(0, 0).to_integer(), 1.into()].into_iter().collect());
    }
    // Minors beyond the rank are 0. Its proof saves more primes than it takes only if it is low.
    let first = FirstImage::for_rank(matrix, context)?;
    let is_low = first.rank() as f64 <= LOW_RANK * matrix.rows() as f64;
    let rank =
        is_low.then_some(first).map_or(Ok(matrix.rows()), |first| rank_from(matrix, first, context))?;
    match by_minimal_polynomial(matrix, rank, context) {
        Ok(Some(found)) => Ok(found),
        Err(stop) if !context.may_retry_after(&stop) => Err(stop),
        _ => by_primes(matrix, rank, context),
    }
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
