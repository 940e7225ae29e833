//! The Moore–Penrose pseudoinverse, from the rank profile.

use crate::multiply::dense_multiply;
use crate::results::Scaled;
use ldu_core::matrix::{DenseMatrix, Storage};
use ldu_core::pivots::all;
use ldu_core::{Context, Position, Quotients, Result};

/// With C the pivot columns and R the pivot rows, A⁺ = Rᵀ·(Cᵀ·A·Rᵀ)⁻¹·Cᵀ. At full column rank the identity serves
/// as R.
pub fn pinv_by_profile(
    a: &DenseMatrix,
    pivots: &[Position],
    solve: impl FnOnce(&Storage, &Storage, &Context<'_>) -> Result<Scaled>,
    context: &Context<'_>,
) -> Result<Scaled> {
    let (rows, cols, copy) = (a.nrows(), a.ncols(), a.values().bytes() as f64);
    context.require(3.0 * copy + 8.0 * (rows + cols) as f64)?;
    let (mut pivot_rows, mut pivot_cols): (Vec<usize>, Vec<usize>) = pivots.iter().copied().unzip();
    [&mut pivot_rows, &mut pivot_cols].into_iter().for_each(|lines| lines.sort_unstable());
    let left = a.select(&all(rows), &pivot_cols).transposed();
    let right = (pivots.len() < cols).then(|| a.select(&pivot_rows, &all(cols)).transposed());
    let context =
        &context.holding(right.iter().chain([&left]).map(|part| part.values().bytes() as f64).sum());
    let mut core = dense_multiply(&left, a, context)?;
    if let Some(right) = &right {
        core = dense_multiply(&core, right, &context.holding(core.values().bytes() as f64))?;
    }
    let beside_core = &context.holding(core.values().bytes() as f64);
    let solution = solve(&Storage::Dense(core), &Storage::Dense(left), beside_core)?;
    let Some(right) = &right else { return Ok(solution) };
    let Scaled { numerator, denominator } = solution;
    let product = numerator.with_dense(&context.holding(numerator.bytes()), |solution, context| {
        dense_multiply(right, solution, context)
    })?;
    Scaled::new((cols, rows), Quotients { numerators: product.into_values(), denominator }, context)
}
