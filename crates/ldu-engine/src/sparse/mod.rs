//! The methods for a sparse matrix, in every ring. Each hands what has filled in to the dense
//! kernels.

mod adjugate;
mod any_modulus;
mod by_kernel;
mod contexts;
mod det;
mod echelon;
mod echelon_by_primes;
mod echelon_form;
mod exact_steps;
mod factor;
mod fixed_order;
mod fractions;
mod image;
mod interleaving;
mod kept;
mod lifted;
mod markowitz;
mod narrow;
mod profile;
mod rank;
mod results;
mod suitability;

pub use adjugate::{adjugate_from_inverse, adjugate_from_kernels};
pub use any_modulus::kernel;
pub use by_kernel::solve_by_kernel;
pub use det::{DenseDet, PATTERN_HANDICAP, det};
pub use echelon::echelon;
pub use echelon_form::SparseEchelon;
pub use exact_steps::{
    EUCLID_HANDICAP, advance_exact, advance_units, all_pivots, has_units, slight_pivots, start_exact,
    start_units, trial_terms, unit_pivots,
};
pub use factor::{EXACT_FACTORS_HANDICAP, factor};
pub use image::Goal;
pub use interleaving::MARKOWITZ_HANDICAP;
pub use kept::kept_system;
pub use markowitz::SPARSE_TERM_COST;
pub use narrow::{NARROW_HANDICAP, narrow_plan};
pub use profile::{EXCHANGE_HANDICAP, pivots};
pub use rank::rank;
pub use results::{nullspace, rref, solve};
pub use suitability::{
    DENSE_HANDICAP, SPARSE_ORDER, SPARSE_RATIO, compacted, is_sparse, is_sparse_beside_identity,
    is_sparse_block,
};
