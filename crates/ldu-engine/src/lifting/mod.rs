//! Dixon's p-adic lifting (1982), from one elimination.
//!
//! A is the matrix's pivot columns, with all its rows. A·X = B is solved in two phases.
//! Random combinations of the solution are lifted until they show a denominator d. Then integers Y
//! with A·Y = d·B are found: as d times the digits so far, if the product's upper digits vanish, or by
//! lifting d·B until its residual is exactly zero. That is the proof: no guess of the first phase is trusted.

mod base;
mod block;
mod combinations;
pub mod cost;
mod expansion;
mod factored;
mod kept;
mod multi_prime;
mod plan;
mod plane;
mod run;
mod series;
mod solve;
mod system;

pub use block::{COLUMNS_HANDICAP, LATTICE_HANDICAP, euclid_cost};
pub use combinations::{Combination, WEIGHT_BITS, weight};
pub use factored::{DenseImage, Factored, SparseImage};
pub use kept::{KeptLifting, KeptSystem};
pub use multi_prime::MULTI_PRIME_HANDICAP;
pub use plan::{DIVISORS_HANDICAP, LIFTING_HANDICAP, Lifted, LiftingPlan, MANY_RHS_HANDICAP};
pub use solve::{GUESSING_ROUNDS, LIFTED_VECTORS, SCALING_HANDICAP};
