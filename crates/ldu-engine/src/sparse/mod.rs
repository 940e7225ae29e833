//! The methods for a sparse matrix, over the integers or a word prime. Each hands what has filled in to the dense
//! kernels.

mod contexts;
mod det;
mod echelon;
mod echelon_by_primes;
mod echelon_form;
mod factor;
mod fractions;
mod image;
mod interleaving;
mod kept;
mod lifted;
mod profile;
mod rank;
mod results;
mod suitability;

pub use det::det;
pub use echelon::echelon;
pub use echelon_form::SparseEchelon;
pub use factor::factor;
pub use image::Goal;
pub use interleaving::MARKOWITZ_HANDICAP;
pub use kept::kept_system;
pub use lifted::SPARSE_TERM_COST;
pub use profile::pivots;
pub use rank::rank;
pub use results::{nullspace, rref, solve};
pub use suitability::{DENSE_HANDICAP, SPARSE_ORDER, SPARSE_RATIO, compacted, is_sparse, is_sparse_block};
