//! The vector kernels: arithmetic on words, with no big integers.
//!
//! This is an internal part of the `ldu` crate, which pins its exact version.
//! What `ldu` does not re-export may change in any release; use `ldu::Options::modulus` instead.
//!
//! `simd` has the instruction sets and `tile` and `shorts` the microkernels. On them stand `modular` (the prime
//! field), `bits` (the field of two), `digits` (long integers, one to a lane) and `floats`.

mod bits;
mod digits;
mod exec;
mod floats;
mod kernel;
mod matrix;
mod modular;
mod shorts;
mod simd;
mod speed;
mod tile;
mod word;

pub use bits::*;
pub use digits::*;
pub use exec::{Blocking, Exec};
pub use floats::*;
pub use kernel::{Kernel, UnknownKernel, best_kernel, is_available, limits, vectorized};
pub use matrix::{Mat, MatMut, MatRef};
pub use modular::*;
pub use shorts::has_short_products;
pub use simd::{Limits, ROUNDER};
pub use speed::{Speed, speed};
