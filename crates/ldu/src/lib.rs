//! Fast, proved, exact linear algebra for large integer matrices.

mod entries;
mod error;
mod fraction;
mod matrix;
mod options;
mod rational;
mod scaled;

pub use entries::Entries;
pub use error::{Error, Result};
pub use fraction::Fraction;
pub use ldu_crt::matrix::Entry;
pub use ldu_crt::{Progress, Stats, available_memory};
pub use ldu_field::{Kernel, UnknownName};
pub use matrix::Matrix;
pub use options::{Algorithm, CancelToken, Options};
pub use rational::RationalMatrix;
pub use rug::Integer;
pub use scaled::ScaledMatrix;
