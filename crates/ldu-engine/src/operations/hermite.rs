//! The Hermite form, the integer kernel, and integer solutions.

use super::echelon::nullspace;
use super::start::with_threads_for;
use crate::normal_forms::{self, hermite_basis};
use crate::sparse::{is_sparse, is_sparse_beside_identity};
use ldu_core::matrix::{DenseMatrix, Storage};
use ldu_core::{Context, Result};

/// The Hermite form, with its zero rows.
pub fn hermite(matrix: &Storage, context: &Context<'_>) -> Result<Storage> {
    let (rows, cols) = matrix.shape();
    with_threads_for(matrix, context, |context| {
        if matrix.values().is_empty() || is_sparse(matrix, context) {
            return normal_forms::sparse_hermite(matrix, context);
        }
        let basis = matrix.with_dense(context, hermite_basis)?;
        context.require(basis.values().bytes() as f64 + 16.0 * (rows * cols) as f64)?;
        let zeros = DenseMatrix::from_entries(rows - basis.nrows(), cols, std::iter::empty());
        Ok(Storage::Dense(basis.above(zeros)))
    })
}

/// The Hermite form H, and a unimodular U with U·A = H.
pub fn hermite_with_transform(matrix: &Storage, context: &Context<'_>) -> Result<[Storage; 2]> {
    with_threads_for(matrix, context, |context| {
        // The identity makes a tall matrix sparse.
        if is_sparse(matrix, context) || is_sparse_beside_identity(matrix.shape(), context) {
            return normal_forms::sparse_hermite_with_transform(matrix, context);
        }
        Ok(matrix.with_dense(context, normal_forms::hermite_with_transform)?.map(Storage::Dense))
    })
}

/// The Hermite basis of the integer vectors in the kernel, one to a row.
pub fn lattice_nullspace(matrix: &Storage, context: &Context<'_>) -> Result<Storage> {
    let basis = normal_forms::mirrored_nullspace(matrix, nullspace, context)?;
    with_threads_for(matrix, &context.holding(basis.bytes()), move |context| {
        normal_forms::kernel_lattice(basis, context).map(Storage::Sparse)
    })
}

/// The integer X with A·X = B that is reduced by the Hermite basis of the kernel. If there is none, whether a rational one
/// exists.
///
/// The integer kernel of (−B | A) has a pivot in each of B's columns just if a rational one does. Those rows hold X if all
/// these pivots are 1.
pub fn solve_in_integers(a: &Storage, b: &Storage, context: &Context<'_>) -> Result<Result<Storage, bool>> {
    let ((_, unknowns), count) = (a.shape(), b.shape().1);
    a.unpack(context).and(b.unpack(context))?;
    let context = &context.reserving(2.0 * b.bytes())?;
    let both = b.negated()?.beside(a, context)?;
    let kernel = lattice_nullspace(&both, &context.holding(both.bytes()))?;
    drop(both);
    let is_rational = kernel.shape().0 >= count && (0..count).all(|row| !kernel.get(row, row).is_zero());
    if !is_rational || (0..count).any(|row| kernel.get(row, row) != 1.into()) {
        return Ok(Err(is_rational));
    }
    let entries = || kernel.nonzeros().take_while(|entry| entry.0 < count).filter(|entry| entry.1 >= count);
    let (shape, len) = ((unknowns, count), entries().count());
    context.require(2.0 * kernel.bytes() + Storage::placed_bytes(shape, len))?;
    Ok(Ok(Storage::placed(shape, len, entries().map(|(row, col, value)| (col - count, row, value)))))
}
