//! What this project's other crates need beyond the public interface. It may change in any release.

mod stack;
mod stripes;
mod transfer;

pub use crate::modulus::{
    NO_MODULAR_HERMITE, NO_MODULAR_HOMOLOGY, NO_MODULAR_INERTIA, NO_MODULAR_INTEGERS, NO_MODULAR_LATTICE,
    NO_MODULAR_PINV, NO_MODULAR_SMITH,
};
pub use ldu_core::{Cluster, memory_share};
pub use ldu_field::is_modulus;
pub use stack::WordStack;
pub use stripes::{Stripes, factor_in_stripes};
pub use transfer::{Assembly, outline, parts};

use crate::{Entry, Factor, Integer, Ldu, Matrix, Options, RationalMatrix, Result, ScaledMatrix};
use ldu_engine::Side;
use std::sync::Arc;

/// Deals the primes of each operation among the processes of `cluster`. All of them must make the same
/// calls, with the same kernel, on copies of a matrix that an [`Assembly`] built.
pub fn on_cluster(options: Options, cluster: Arc<dyn Cluster + Send>) -> Options {
    Options { cluster: Some(cluster), ..options }
}

/// Fails if the modulus of `options` is known to be no prime.
pub fn require_field(options: &Options) -> Result<()> {
    options.require_field()
}

/// The kernel of work that takes no options. A wrong `LDU_KERNEL` is for the operations to report.
pub fn default_kernel() -> crate::Kernel {
    Options::new().chosen_kernel().unwrap_or(crate::Kernel::Portable)
}

/// The matrix with each row multiplied by its [`row_denominator`], without a copy.
pub fn numerator(matrix: &RationalMatrix) -> &Matrix {
    &matrix.numerator
}

/// The least residues if `options` have a modulus, and otherwise the matrix itself.
pub fn residues(matrix: &RationalMatrix, options: &Options) -> Result<RationalMatrix> {
    matrix.clone().residues(options)
}

/// Fails unless there is room for so many more bytes.
pub fn require_memory(bytes: f64, options: &Options) -> Result<()> {
    options.memory_check()(bytes)
}

/// A result as an input, under the memory limit.
pub fn to_rational(matrix: &ScaledMatrix, options: &Options) -> Result<RationalMatrix> {
    matrix.to_rational_within(options)
}

/// The matrix over its least common denominator, under the memory limit.
pub fn to_scaled(matrix: &RationalMatrix, options: &Options) -> Result<ScaledMatrix> {
    matrix.to_scaled_within(options)
}

/// How a matrix is stored.
pub fn storage(matrix: &Matrix) -> &ldu_core::matrix::Storage {
    matrix.storage()
}

/// Those of the rows' denominators that are not 1.
pub fn denominators(matrix: &RationalMatrix) -> impl Iterator<Item = &Integer> {
    matrix.denominators.values()
}

/// The least common denominator of a row.
pub fn row_denominator(matrix: &RationalMatrix, row: usize) -> &Integer {
    matrix.denominator(row)
}

/// The nonzero entries of L or U, row by row. Zeros that are not stored take no time.
pub fn factor_nonzeros(factors: &Ldu, factor: Factor) -> impl Iterator<Item = (usize, usize, Entry<'_>)> {
    factors.nonzeros(if factor == Factor::L { Side::Lower } else { Side::Upper })
}

/// [`ScaledMatrix::get`] at many positions inside the matrix, which is faster than one by one.
pub fn fractions_at(matrix: &ScaledMatrix, positions: &[(usize, usize)]) -> Vec<crate::Fraction> {
    let numerator =
        |&(row, col): &(usize, usize)| matrix.numerator().get(row, col).map_or(Integer::new(), Integer::from);
    crate::Fraction::all_reduced(positions.iter().map(numerator).collect(), matrix.denominator())
}

/// The matrix that is held in this way.
pub fn stored(storage: ldu_core::matrix::Storage) -> Matrix {
    Matrix::stored(storage)
}
