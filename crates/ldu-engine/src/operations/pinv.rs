//! The Moore–Penrose pseudoinverse, over the integers.

use super::inverse::inverse;
use super::profile::profile;
use super::solve::solve;
use super::start::with_threads_for;
use crate::pinv::pinv_by_profile;
use crate::results::Scaled;
use ldu_core::matrix::Storage;
use ldu_core::{Context, Result};

/// The pseudoinverse, n×m.
pub fn pinv(matrix: &Storage, context: &Context<'_>) -> Result<Scaled> {
    let ((rows, cols), pivots) = (matrix.shape(), profile(matrix, context)?);
    if pivots.len() < rows {
        return with_threads_for(matrix, context, |context| pinv_by_profile(matrix, &pivots, solve, context));
    }
    if rows == cols {
        return inverse(matrix, context);
    }
    context.require(matrix.transposing_bytes())?;
    let tall = pinv(&matrix.transposed(), &context.holding(matrix.bytes()))?;
    context.holding(tall.numerator.bytes()).require(tall.numerator.transposing_bytes())?;
    Ok(Scaled { numerator: tall.numerator.transposed(), ..tall })
}
