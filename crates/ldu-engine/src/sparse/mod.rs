//! The methods for a sparse matrix, over the integers or a word prime. Each hands what has filled in to the dense
//! kernels.

mod adjugate;
mod contexts;
mod det;
mod echelon;
mod echelon_by_primes;
mod echelon_form;
mod exact_steps;
mod factor;
mod fractions;
mod image;
mod interleaving;
mod kept;
mod lifted;
mod narrow;
mod profile;
mod rank;
mod results;
mod suitability;

pub use adjugate::{adjugate_from_inverse, adjugate_from_kernels};
pub use contexts::with_lane_values;
pub use det::{DenseDet, PATTERN_HANDICAP, det};
pub use echelon::echelon;
pub use echelon_form::SparseEchelon;
pub use exact_steps::{EUCLID_HANDICAP, advance_exact, all_pivots, has_units, slight_pivots, start_exact, trial_terms, unit_pivots};
pub use factor::{EXACT_FACTORS_HANDICAP, factor};
pub use narrow::{NARROW_HANDICAP, narrow_plan};
pub use image::Goal;
pub use interleaving::MARKOWITZ_HANDICAP;
pub use kept::kept_system;
pub use lifted::SPARSE_TERM_COST;
pub use profile::{EXCHANGE_HANDICAP, pivots};
pub use rank::rank;
pub use results::{nullspace, rref, solve};
pub use suitability::{DENSE_HANDICAP, SPARSE_ORDER, SPARSE_RATIO, compacted, is_sparse, is_sparse_beside_identity, is_sparse_block};
