//! L and U, and M and W.

use super::rank_profile::{self, Output};
use crate::primes::FirstImage;
use crate::results::{FactorIndex, ProvedFactors};
use ldu_core::matrix::{DenseMatrix, Values};
use ldu_core::{Context, Result};

/// The factors of a matrix of any shape and rank.
pub fn factor(matrix: &DenseMatrix, context: &Context<'_>) -> Result<(FactorIndex, ProvedFactors)> {
    rank_profile::factor(matrix, FirstImage::new(matrix, context)?, context)
}

/// The entries of M and W, as `assemble_inverse_factors` takes them.
pub fn inverse_factors(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Values> {
    let first = FirstImage::new(matrix, context)?;
    rank_profile::prove(matrix, first, Output::InverseFactors, context)?.residues.into_values(context)
}
