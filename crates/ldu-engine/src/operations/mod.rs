//! The operations. Each chooses among proved methods by their estimated cost.

mod charpoly;
mod charpoly_minimal;
mod charpoly_primes;
mod det;
mod det_cofactor;
mod det_dense;
mod det_lanes;
mod det_minors;
mod echelon;
mod integer_product;
mod inverse;
mod rank;
mod rank_divisors;
mod solve_again;

pub use charpoly::charpoly;
pub use det::det;
pub(crate) use det::{dense_det, det_with_divisor};
pub(crate) use det_cofactor::{DetImages, det_from_divisor, remembered_divisor};
pub use det_minors::{MAX_EXPANDED_ORDER, expanded_det};
pub(crate) use echelon::uses_earlier_pivots;
pub use echelon::{Echelon, echelon};
pub use integer_product::product;
pub use inverse::{adjugate, inverse, pivot_inverse};
pub(crate) use rank::{dense_pivots, dense_rank};
pub use rank::{pivots, rank};
pub use solve_again::KeptSystem;

use crate::dense::FirstImage;
use crate::rank_profile::{self, Output, Proved};
use ldu_core::matrix::DenseMatrix;
use ldu_core::{Context, Result};

/// Proves the pivots, and finds the residues of `output` for them.
pub fn prove(matrix: &DenseMatrix, output: Output, context: &Context<'_>) -> Result<Proved> {
    rank_profile::prove(matrix, FirstImage::new(matrix, context)?, output, context)
}
