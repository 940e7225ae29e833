//! The methods for the characteristic polynomial.

mod blocks;
mod krylov;
mod minimal;

pub use blocks::{SPLIT_ORDER, by_blocks};
pub use krylov::{SEQUENCE_HANDICAP, by_primes};
pub use minimal::{MINIMAL_DEGREE, by_minimal_polynomial};
