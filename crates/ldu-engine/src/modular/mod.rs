//! Dense linear algebra modulo 2, a prime that the kernels do not hold, or a composite. The modulus is never factored.

mod det;
mod echelon;
mod elimination;
mod factors;
mod lines;
mod planes;
mod residues;

pub use det::det;
pub use echelon::{kernel, pivots, rref_from_kernel, solution};
pub use elimination::{Elimination, NonUnits, PLANES_HANDICAP};
pub use factors::{factor, inverse_factors};
pub use planes::WORDS_HANDICAP;
pub use residues::{dense_reduced, reduced, shortened};
