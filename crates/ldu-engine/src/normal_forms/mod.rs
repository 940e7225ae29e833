//! Hermite and Smith forms, and the integer kernel.

mod content;
mod full_rank;
mod hermite;
mod invariants;
mod kernel;
mod lattice;
mod modular_hermite;
mod smith;
mod smith_transform;
mod sparse_smith;

pub use hermite::{hermite, hermite_with_transform};
pub use invariants::Invariants;
pub use kernel::saturated;
pub use smith_transform::smith_with_transform;
pub use sparse_smith::smith;

/// All the indices below `len`.
fn all(len: usize) -> Vec<usize> {
    (0..len).collect()
}
