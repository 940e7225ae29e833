//! The Hermite form, and the integer kernel. Both are over the integers.

use super::echelon::nullspace;
use super::start::with_threads_for;
use crate::normal_forms::{self, hermite_basis};
use ldu_core::matrix::{DenseMatrix, SparseMatrix, Storage};
use ldu_core::{Context, Result};
use ldu_sparse::Compacted;

/// The Hermite form, with its zero rows.
pub fn hermite(matrix: &Storage, context: &Context<'_>) -> Result<Storage> {
    let (rows, cols) = matrix.shape();
    with_threads_for(matrix, context, |context| {
        if let Storage::Dense(dense) = matrix
            && !dense.values().is_empty()
        {
            let basis = hermite_basis(dense, context)?;
            context.require(basis.values().bytes() as f64 + 16.0 * (rows * cols) as f64)?;
            let zeros = DenseMatrix::from_entries(rows - basis.nrows(), cols, std::iter::empty());
            return Ok(Storage::Dense(basis.above(zeros)));
        }
        let part = Compacted::new(matrix, context)?;
        let context = &context.holding(part.matrix.bytes());
        let basis = part.matrix.with_dense(context, hermite_basis)?;
        let (held, count) = (basis.values().bytes() as f64, basis.values().count_nonzeros());
        context.holding(held).require(basis.values().long_bytes() as f64 + 80.0 * count as f64)?;
        let entries = basis.nonzeros().map(|(row, col, value)| (row, part.cols[col], value));
        Ok(Storage::Sparse(SparseMatrix::from_entries(rows, cols, entries)))
    })
}

/// The Hermite form H, and a unimodular U with U·A = H.
pub fn hermite_with_transform(matrix: &Storage, context: &Context<'_>) -> Result<[DenseMatrix; 2]> {
    with_threads_for(matrix, context, |context| {
        matrix.with_dense(context, normal_forms::hermite_with_transform)
    })
}

/// The Hermite basis of the integer vectors in the kernel, one to a row.
pub fn lattice_nullspace(matrix: &Storage, context: &Context<'_>) -> Result<Storage> {
    let basis = normal_forms::mirrored_nullspace(matrix, nullspace, context)?;
    with_threads_for(matrix, &context.holding(basis.bytes()), move |context| {
        normal_forms::kernel_lattice(basis, context).map(Storage::Sparse)
    })
}
