//! The methods for the characteristic and the minimal polynomial.

mod annihilator;
mod blocks;
mod krylov;
mod lengths;
mod minimal;
mod moments;
mod narrow;
mod polynomial;
mod wiedemann;

pub use annihilator::{Operations, by_annihilators};
pub use blocks::{SPLIT_ORDER, by_blocks};
pub use krylov::{SEQUENCE_HANDICAP, by_primes};
pub use minimal::{MINIMAL_DEGREE, by_minimal_polynomial};
pub use moments::MOMENTS_HANDICAP;
pub use narrow::by_expansion;
pub use polynomial::KRONECKER_TERMS;
pub use wiedemann::{TRACES_HANDICAP, Wiedemann};
