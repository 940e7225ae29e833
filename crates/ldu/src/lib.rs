//! Fast, proved, exact linear algebra for large integer matrices.
//!
//! ```
//! use ldu::{Matrix, Options};
//!
//! let a = Matrix::from_rows([[0, 2, 3, 0], [0, 0, 0, -3], [5, 3, 2, 1], [0, -1, 0, 0]])?;
//! assert_eq!(ldu::det(&a)?, 45);
//! assert_eq!(ldu::solve(&a, [1, 0, 0, 0])?[0].to_string(), "-2/15");
//! assert_eq!(a.det(&Options::new().modulus(7))?, 3);
//! # Ok::<(), ldu::Error>(())
//! ```
//!
//! Start at [`Matrix`]. Every operation is a method that takes [`Options`], and the functions
//! here call those with the defaults. `docs/rust.md` in the repository is a guide, which also
//! lists the optional features. The core is the
//! factorization A = L·D·U of G. Malaschonok ("LDU factorization", 2020), described at
//! [`Ldu`]. It is computed modulo word-size primes with vector instructions.
//!
//! Each answer is proved by a bound or an exact check, and is the same for every algorithm,
//! kernel and number of threads. Only [`Matrix::probable_rank`] and [`Matrix::verify`] draw random
//! numbers instead, and bound their error. Rows and columns count from 0. The library prints nothing.

mod access;
mod any_matrix;
mod blocks;
mod entries;
mod entrywise;
mod error;
mod factors;
mod fraction;
mod functions;
#[doc(hidden)]
pub mod internal;
mod interop;
mod matrix;
mod modulus;
mod operations;
mod operators;
mod options;
mod rational;
mod run;
mod scaled;
mod submatrix;
mod vector;
mod verify;

pub use any_matrix::AnyMatrix;
pub use entries::Entries;
pub use error::{Error, Result};
pub use factors::{InverseFactors, Ldu, Pivot};
pub use fraction::Fraction;
pub use functions::*;
pub use ldu_core::matrix::Entry;
pub use ldu_core::{Algorithm, Progress, Stats, UnknownName, available_memory};
pub use ldu_field::{Kernel, UnknownKernel};
pub use matrix::Matrix;
pub use modulus::Modulus;
pub use operations::{HermiteTransform, Homology, Inertia, ProbableRank, Profile, Smith, SmithTransform};
pub use options::{CancelToken, Options};
pub use rational::RationalMatrix;
pub use rug::Integer;
pub use scaled::ScaledMatrix;
pub use submatrix::Indices;
pub use vector::RightSide;
pub use verify::{Factor, SavedFactors, Verdict};

/// The guide's examples run as tests.
#[cfg(all(
    doctest,
    feature = "ndarray",
    feature = "num-bigint",
    feature = "rug-rational",
    feature = "serde"
))]
#[doc = include_str!("../../../docs/rust.md")]
struct Guide;
