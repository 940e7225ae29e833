//! The Moore–Penrose pseudoinverse, from the rank profile. It keeps to the storage of the matrix.

use crate::multiply::multiply;
use crate::results::Scaled;
use ldu_core::matrix::Storage;
use ldu_core::{Context, Position, Result};

/// With C the pivot columns and R the pivot rows, A⁺ = Rᵀ·(Cᵀ·A·Rᵀ)⁻¹·Cᵀ. At full column rank the identity serves
/// as R.
pub fn pinv_by_profile(
    a: &Storage,
    pivots: &[Position],
    solve: impl FnOnce(&Storage, &Storage, &Context<'_>) -> Result<Scaled>,
    context: &Context<'_>,
) -> Result<Scaled> {
    let lines = if let Storage::Sparse(_) = a {
        2.0 * pivots.len() as f64
    } else {
        a.shape().0 as f64 + a.shape().1 as f64
    };
    context.require(3.0 * a.transposing_bytes() + 8.0 * lines)?;
    let (mut rows, mut cols): (Vec<usize>, Vec<usize>) = pivots.iter().copied().unzip();
    [&mut rows, &mut cols].into_iter().for_each(|lines| lines.sort_unstable());
    let left = a.select(None, Some(&cols)).transposed();
    let right = (pivots.len() < a.shape().1).then(|| a.select(Some(&rows), None).transposed());
    let context = &context.holding(right.iter().chain([&left]).map(Storage::bytes).sum());
    let mut core = multiply(&left, a, context)?;
    if let Some(right) = &right {
        core = multiply(&core, right, &context.holding(core.bytes()))?;
    }
    let solution = solve(&core, &left, &context.holding(core.bytes()))?;
    let Some(right) = &right else { return Ok(solution) };
    drop(core);
    let product = multiply(right, &solution.numerator, &context.holding(solution.numerator.bytes()))?;
    Scaled::in_lowest_terms(product, solution.denominator, context)
}
