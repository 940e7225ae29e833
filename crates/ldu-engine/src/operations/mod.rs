//! One selector for each operation. It chooses among the methods by ring, storage and cost, or composes other
//! operations.
//!
//! Each takes the matrix and a context on one thread, and starts as many threads as its work can use.

mod charpoly;
mod det;
mod echelon;
mod factor;
mod hermite;
mod homology;
mod inertia;
mod inverse;
mod minpoly;
mod multiply;
mod pinv;
mod probable_rank;
mod profile;
mod rank;
mod smith;
mod solve;
mod start;

pub use charpoly::charpoly;
pub use det::{det, stacked_dets};
pub use echelon::{nullspace, rref};
pub use factor::{factor, factor_in_stripes, inverse_factors};
pub use hermite::{hermite, hermite_with_transform, lattice_nullspace, solve_in_integers};
pub use homology::homology;
pub use inertia::inertia;
pub use inverse::{adjugate, generalized_inverse, inverse};
pub use minpoly::minpoly;
pub use multiply::multiply;
pub use pinv::pinv;
pub use probable_rank::probable_rank;
pub use profile::profile;
pub use rank::{rank, stacked_ranks};
pub use smith::{smith, smith_with_transform};
pub use solve::{solve, solve_from_factors, solve_transposed};
pub use start::with_threads_for;
