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
    if matrix.stored_len() == 0 {
        return Ok(Values::from_iter(if matrix.shape().0 == 0 { vec![1] } else { vec![0, 1] }));
    }
    let operations = Operations { multiply, nullspace, profile, charpoly };
    with_threads_for(matrix, context, |context| by_annihilators(matrix, operations, context))
}
