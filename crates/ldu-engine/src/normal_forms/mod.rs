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

pub use full_rank::{MODULAR_ORDER, SOLVED_SHARE};
pub use hermite::{hermite_basis, hermite_with_transform};
pub use invariants::Invariants;
pub use kernel::{kernel_lattice, mirrored_nullspace};
pub use smith::dense_smith;
pub use smith_transform::smith_with_transform;
pub use sparse_smith::sparse_smith;
