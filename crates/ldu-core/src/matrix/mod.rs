//! Storage for integer matrices.

mod arithmetic;
mod dense;
mod entry;
mod limbs;
mod sparse;
mod values;

use crate::{Context, Result};
use ldu_field::Elimination;
use std::borrow::Cow;

pub use arithmetic::Arithmetic;
pub use dense::DenseMatrix;
pub use entry::{Entry, Magnitude, residue, signed_limbs};
pub use limbs::{bit_length, from_limbs, limbs};
pub use sparse::SparseMatrix;
pub use values::{DoubleWords, Values};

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

    /// Roughly the bytes held.
    pub fn bytes(&self) -> f64 {
        let positions = if let Storage::Sparse(sparse) = self { size_of_val(sparse.positions()) } else { 0 };
        self.values().bytes() as f64 + positions as f64
    }

    /// The nonzero entries with their positions, row by row.
    pub fn nonzeros(&self) -> impl Iterator<Item = (usize, usize, Entry<'_>)> {
        let (dense, sparse) = match self {
            Storage::Dense(dense) => (Some(dense.nonzeros()), None),
            Storage::Sparse(sparse) => (None, Some(sparse.nonzeros())),
        };
        dense.into_iter().flatten().chain(sparse.into_iter().flatten())
    }

    /// What the result of [`to_dense`](Self::to_dense) takes: nothing if it is borrowed.
    pub fn dense_copy_bytes(&self) -> f64 {
        match self {
            Storage::Dense(_) => 0.0,
            Storage::Sparse(sparse) => {
                8.0 * sparse.rows() as f64 * sparse.cols() as f64 + sparse.values().bytes() as f64
            }
        }
    }

    /// The dense form, if memory allows it and its first elimination.
    pub fn to_dense(&self, context: &Context<'_>) -> Result<Cow<'_, DenseMatrix>> {
        let (rows, cols) = self.shape();
        // Permutations and their inverses outweigh a matrix with no rows or no columns.
        let indices = 40.0 * (rows as f64 + cols as f64);
        context.require(self.dense_copy_bytes() + indices + Elimination::bytes(rows, cols))?;
        Ok(match self {
            Storage::Dense(dense) => Cow::Borrowed(dense),
            Storage::Sparse(sparse) => Cow::Owned(sparse.to_dense()),
        })
    }
}
