//! The Smith form, over the integers.

use super::det;
use super::start::with_threads_for;
use crate::normal_forms::{self, Invariants};
use crate::sparse;
use ldu_core::matrix::Storage;
use ldu_core::{Context, Result};

/// The nonzero invariant factors.
pub fn smith(matrix: &Storage, context: &Context<'_>) -> Result<Invariants> {
    with_threads_for(matrix, context, |context| {
        if matrix.values().is_empty() {
            return Ok(Invariants::default());
        }
        match sparse::compacted(matrix, context)? {
            Some(part) => normal_forms::sparse_smith(part.matrix, det::by_primes, context),
            None => matrix.with_dense(context, |matrix, context| {
                normal_forms::dense_smith(matrix, f64::INFINITY, context)
            }),
        }
    })
}

/// The invariants, and unimodular matrices with left·A·right diagonal.
pub fn smith_with_transform(matrix: &Storage, context: &Context<'_>) -> Result<(Invariants, [Storage; 2])> {
    with_threads_for(matrix, context, |context| {
        if let Some(part) = sparse::compacted(matrix, context)? {
            return normal_forms::sparse_smith_with_transform(part, matrix.shape(), context);
        }
        let (invariants, multipliers) = matrix.with_dense(context, normal_forms::smith_with_transform)?;
        Ok((invariants, multipliers.map(Storage::Dense)))
    })
}
