//! Storage for integer matrices.

mod compact;
mod dense;
mod entry;
mod sparse;
mod values;

use crate::{Context, Result};
use ldu_field::Elimination;
use std::borrow::Cow;

pub use compact::Compact;
pub use dense::DenseMatrix;
pub use entry::{Entry, bit_length, residue};
pub use sparse::SparseMatrix;
pub use values::Values;

/// An integer matrix in either storage.
#[derive(Clone, Debug)]
pub enum Storage {
    /// Every entry is stored.
    Dense(DenseMatrix),
    /// Only the nonzero entries are stored.
    Sparse(SparseMatrix),
}

impl Storage {
    /// The numbers of rows and of columns.
    #[inline]
    pub fn shape(&self) -> (usize, usize) {
        match self {
            Storage::Dense(dense) => (dense.rows(), dense.cols()),
            Storage::Sparse(sparse) => (sparse.rows(), sparse.cols()),
        }
    }

    /// The stored values: all of a dense matrix, the nonzero ones of a sparse one.
    pub fn values(&self) -> &Values {
        match self {
            Storage::Dense(dense) => dense.values(),
            Storage::Sparse(sparse) => sparse.values(),
        }
    }

    /// The nonzero entries with their positions, row by row.
    pub fn nonzeros(&self) -> impl Iterator<Item = (usize, usize, Entry<'_>)> {
        let (dense, sparse) = match self {
            Storage::Dense(dense) => (Some(dense.nonzeros()), None),
            Storage::Sparse(sparse) => (None, Some(sparse.nonzeros())),
        };
        dense.into_iter().flatten().chain(sparse.into_iter().flatten())
    }

    /// The dense form, if memory allows it and its first elimination.
    pub fn to_dense(&self, context: &Context<'_>) -> Result<Cow<'_, DenseMatrix>> {
        let (rows, cols) = self.shape();
        let copy = if let Storage::Sparse(_) = self { 8.0 * rows as f64 * cols as f64 } else { 0.0 };
        // Permutations and their inverses outweigh a matrix with no rows or no columns.
        let indices = 40.0 * (rows as f64 + cols as f64);
        context.require(copy + indices + Elimination::bytes(rows, cols))?;
        Ok(match self {
            Storage::Dense(dense) => Cow::Borrowed(dense),
            Storage::Sparse(sparse) => Cow::Owned(sparse.to_dense()),
        })
    }
}
