//! The methods on word primes for a dense matrix, over the integers or modulo one such prime.
//!
//! Each starts from one elimination. Lifting from it is tried where that costs less, and primes up to a bound
//! finish what lifting does not.

mod det_lanes;
mod det_primes;
mod echelon;
mod inverse;
mod rank;
mod rank_bits;
mod rank_divisors;
mod rank_profile;

pub use det_lanes::{LANES_ORDER, det_in_lanes};
pub use det_primes::{BLOCK_LANES_ORDER, BLOCK_LANES_VECTORS, det_by_divisor, det_with_divisor};
pub use echelon::echelon;
pub use inverse::{adjugate, inverse, pivot_inverse};
pub use rank::{pivots, rank, rank_from, unless_singular};
pub use rank_bits::BITS_ORDER;
pub use rank_profile::{
    ALWAYS_SEARCH_RANK, OUTER_PRODUCT_HANDICAP, Output, SEARCH_RANK, STAGE_HANDICAP, factor, inverse_factors,
    lowest_terms,
};
