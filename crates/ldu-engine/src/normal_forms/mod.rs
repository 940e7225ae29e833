//! Hermite and Smith forms, and the integer kernel.

mod chain;
mod complex;
mod congruences;
mod content;
mod diagonal;
mod full_rank;
mod hermite;
mod invariants;
mod kernel;
mod lattice;
mod local;
mod modular_hermite;
mod smith;
mod smith_transform;
mod sparse_hermite;
mod sparse_smith;

pub use complex::Complex;
pub use diagonal::sparse_smith_with_transform;
pub use full_rank::{MODULAR_ORDER, SOLVED_SHARE};
pub use hermite::{hermite_basis, hermite_with_transform};
pub use invariants::Invariants;
pub use kernel::{kernel_lattice, mirrored_nullspace};
pub use smith::dense_smith;
pub use smith_transform::smith_with_transform;
pub use sparse_hermite::{INSERTION_HANDICAP, sparse_hermite, sparse_hermite_with_transform};
pub use sparse_smith::sparse_smith;
