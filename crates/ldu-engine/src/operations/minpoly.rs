//! The minimal polynomial.

use super::charpoly::charpoly;
use super::echelon::nullspace;
use super::multiply::multiply;
use super::profile::profile;
use super::start::with_threads_for;
use crate::polynomials::{Operations, by_annihilators};
use ldu_core::matrix::{Storage, Values};
use ldu_core::{Context, Result};

/// The coefficients of the least monic polynomial that vanishes at a square matrix, from the constant term up.
pub fn minpoly(matrix: &Storage, context: &Context<'_>) -> Result<Values> {
    context.ring.require_domain()?;
    if matrix.shape().0 == 0 {
        return Ok(Values::from_iter([1]));
    }
    if matrix.shape().0 > 2 * matrix.stored_len() + 1 {
        // Of the indices whose row and column are both 0, one has the same effect as all.
        let context = &context.reserving(64.0 * matrix.stored_len() as f64 + matrix.transposing_bytes())?;
        let mut lines = Vec::from_iter(matrix.nonzeros().flat_map(|(row, col, _)| [row, col]));
        lines.extend(0..=lines.len());
        lines.sort_unstable();
        lines.dedup();
        return of_any(&matrix.select(Some(&lines), Some(&lines)), context);
    }
    of_any(matrix, context)
}

fn of_any(matrix: &Storage, context: &Context<'_>) -> Result<Values> {
    let operations = Operations { multiply, nullspace, profile, charpoly };
    with_threads_for(matrix, context, |context| by_annihilators(matrix, operations, context))
}
