//! Fraction-free methods on big integers, for matrices too small or too triangular to pay for primes.

mod cost;
mod elimination;
mod inner_product;
mod laplace;
mod lines;
mod long_step;
mod substitution;
mod triangle;

pub use cost::{BAREISS_HANDICAP, TRIANGLE_ORDER, Wanted, beats_primes};
pub use elimination::Bareiss;
pub use laplace::{MAX_EXPANDED_ORDER, expanded_det};
pub use substitution::{SUBSTITUTION_ORDER, Substitution};
pub use triangle::solve_triangle;
