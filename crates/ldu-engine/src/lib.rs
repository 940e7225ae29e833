//! The proved operations on integer matrices, and p-adic lifting.
//!
//! This is an internal part of the `ldu` crate, which pins its exact version.
//! What `ldu` does not re-export may change in any release.

pub mod any_modulus;
mod dense;
mod factors;
mod fractions;
mod lifting;
mod multiply;
pub mod normal_forms;
mod operations;
mod probable_rank;
mod rank_profile;
pub mod sparse;
pub mod tiny;

pub use factors::{Bareiss, FactorIndex, Factors, Side, factor, inverse_factors};
pub use multiply::{dense_multiply, multiply, multiply_cost};
pub use operations::{
    Echelon, KeptSystem, MAX_EXPANDED_ORDER, adjugate, charpoly, det, echelon, expanded_det, inverse,
    pivot_inverse, pivots, product, prove, rank,
};
pub use probable_rank::probable_rank;
pub use rank_profile::{Envelope, Output, Proved};
