//! The Smith form, over the integers.

use super::start::with_threads_for;
use crate::normal_forms::{self, Invariants};
use crate::sparse;
use ldu_core::matrix::{DenseMatrix, Storage};
use ldu_core::{Context, Result};

/// The nonzero invariant factors.
pub fn smith(matrix: &Storage, context: &Context<'_>) -> Result<Invariants> {
    with_threads_for(matrix, context, |context| {
        if matrix.values().is_empty() {
            return Ok(Invariants::default());
        }
        match sparse::compacted(matrix, context)? {
            Some(part) => normal_forms::sparse_smith(part.matrix, context),
            None => matrix.with_dense(context, normal_forms::dense_smith),
        }
    })
}

/// The invariants, and unimodular matrices with left·A·right diagonal.
pub fn smith_with_transform(
    matrix: &Storage,
    context: &Context<'_>,
) -> Result<(Invariants, [DenseMatrix; 2])> {
    with_threads_for(matrix, context, |context| {
        matrix.with_dense(context, normal_forms::smith_with_transform)
    })
}
