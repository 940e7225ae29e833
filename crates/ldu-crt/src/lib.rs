//! The multimodular method: primes, bounds, reduction, reconstruction, the pivot as a modulus, and checkpoints.
//!
//! This is an internal part of the `ldu` crate, which pins its exact version.
//! What `ldu` does not re-export may change in any release.

pub mod bounds;
pub mod checkpoint;
pub mod driver;
mod extension;
pub mod pivot_modulus;
mod primes;
mod reconstruct;
mod reducer;
mod remainder;
mod weights;

pub use checkpoint::Checkpoint;
pub use extension::Extension;
pub use primes::{bits_of, primes};
pub use reconstruct::{Basis, LANES_TERMS, NTT_TERMS, power};
pub use reducer::Reducer;
pub use weights::{LEAF_TERMS, weights};
