//! Vectorised linear algebra modulo word-size primes, with no big integers.
//!
//! This is an internal part of the `ldu` crate, which pins its exact version.
//! What `ldu` does not re-export may change in any release; use `ldu::Options::modulus` instead.

mod charpoly;
mod cholesky;
mod combine;
mod decimal;
mod digit_matrix;
mod elimination;
mod exec;
mod field;
mod kernel;
mod lanes;
mod lanes_lu;
mod lists;
mod matrix;
mod matrix_lanes;
mod multiply;
mod names;
mod packed;
mod prime_lanes;
mod prime_radix;
mod reduce;
mod row;
mod simd;
mod sparse_lanes;
mod speed;
mod tile;
mod transform;
mod triangular;
mod word;

pub use charpoly::Krylov;
pub use cholesky::{SHORT_SQUARES, gram_cholesky};
pub use combine::{Combination, Combiner};
pub use decimal::Decimal;
pub use digit_matrix::{DigitMatrix, DigitRow};
pub use elimination::{BlockSolver, Elimination};
pub use exec::{Blocking, Exec};
pub use field::{Field, is_modulus, odd_inverse};
pub use kernel::{Kernel, best_kernel, is_available, limits, vectorized};
pub use lanes::{MAX_LANES_ORDER, det_in_lanes};
pub use lanes_lu::{LaneDigits, LaneLines};
pub use lists::Lists;
pub use matrix::{Mat, MatMut, MatRef};
pub use matrix_lanes::{LaneAnswer, MATRIX_LANES, MatrixLanes};
pub use multiply::{Left, subtract_float_product};
pub use names::{UnknownName, lookup, unknown_name};
pub use packed::{PackedIntegers, PackedResidues};
pub use prime_lanes::multiply_in_lanes;
pub use prime_radix::PrimeRadix;
pub use reduce::digits;
pub use simd::Limits;
pub use sparse_lanes::{FillPattern, LaneValues};
pub use speed::{Speed, speed};
pub use transform::{Operand, Spectrum, Transform};
