//! The operations. Each chooses among proved methods by their estimated cost.

mod det;
mod det_cofactor;
mod det_lanes;
mod echelon;
mod inverse;
mod lift;
mod peel;
mod rank;

pub use det::{det, product};
pub use echelon::{Echelon, echelon};
pub use inverse::{adjugate, inverse, pivot_inverse};
pub use rank::{pivots, rank};

use crate::matrix::DenseMatrix;
use crate::plan::{self, Product, Proved};
use crate::reducer::FirstImage;
use crate::{Context, Result};

/// Proves the pivots, and finds the residues of `product` for them.
pub fn prove(matrix: &DenseMatrix, product: Product, context: &Context<'_>) -> Result<Proved> {
    plan::prove(matrix, FirstImage::new(matrix, context)?, product, context)
}
