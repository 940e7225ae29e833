//! A sparse matrix without its empty rows and columns.

use super::{DenseMatrix, SparseMatrix, Storage};
use crate::{Context, Result};
use std::borrow::Cow;

/// The occupied part of a matrix. Leaving out empty lines changes no dependence among the others.
pub struct Compact<'a> {
    /// The part itself.
    pub matrix: Cow<'a, DenseMatrix>,
    /// The original index of each of its rows, ascending.
    pub rows: Vec<usize>,
    /// The original index of each of its columns, ascending.
    pub cols: Vec<usize>,
    /// What the part takes, unless it is borrowed.
    pub bytes: f64,
}

fn distinct(indices: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut indices: Vec<usize> = indices.collect();
    indices.sort_unstable();
    indices.dedup();
    indices
}

impl Storage {
    /// A dense matrix is kept whole.
    pub fn compact(&self, context: &Context<'_>) -> Result<Compact<'_>> {
        let Storage::Sparse(sparse) = self else {
            let matrix = self.to_dense(context)?;
            return Ok(Compact {
                rows: (0..matrix.rows()).collect(),
                cols: (0..matrix.cols()).collect(),
                matrix,
                bytes: 0.0,
            });
        };
        // A copy of the matrix, and a row and a column index for each entry.
        let copy = self.bytes() + 16.0 * sparse.values().len() as f64;
        context.require(copy)?;
        let positions = || sparse.positions().iter();
        let (rows, cols) = (
            distinct(positions().map(|position| position.0)),
            distinct(positions().map(|position| position.1)),
        );
        let place = |lines: &[usize], line| lines.partition_point(|&other| other < line);
        let places = positions().map(|&(row, col)| (place(&rows, row), place(&cols, col))).collect();
        let part =
            Storage::Sparse(SparseMatrix::new(rows.len(), cols.len(), places, sparse.values().clone()));
        Ok(Compact {
            matrix: Cow::Owned(part.to_dense(&context.holding(copy))?.into_owned()),
            rows,
            cols,
            bytes: part.dense_copy_bytes(),
        })
    }
}
