//! The rank, and the rank profile matrix.

use crate::dense::FirstImage;
use crate::lifting::LiftingPlan;
use crate::rank_profile;
use crate::sparse;
use ldu_core::matrix::{DenseMatrix, Storage};
use ldu_core::pivots::{self, Position};
use ldu_core::{Context, Result};
use ldu_sparse::Compacted;

/// The rank.
pub fn rank(matrix: &Storage, context: &Context<'_>) -> Result<usize> {
    if matrix.values().is_empty() {
        return Ok(0);
    }
    match sparse::compacted(matrix, context)? {
        Some(part) => sparse::rank(&part.matrix, &context.holding(4.0 * part.matrix.bytes())),
        None => dense_rank(&*matrix.to_dense(context)?, &context.holding(matrix.dense_copy_bytes())),
    }
}

pub fn dense_rank(matrix: &DenseMatrix, context: &Context<'_>) -> Result<usize> {
    rank_from(matrix, FirstImage::for_rank(matrix, context)?, context)
}

pub(super) fn rank_from(matrix: &DenseMatrix, first: FirstImage, context: &Context<'_>) -> Result<usize> {
    let (rank, (rows, cols)) = (first.rank(), (matrix.rows(), matrix.cols()));
    // A minor that is nonzero modulo a prime is nonzero.
    if rank == rows.min(cols) || context.modulus.is_some() {
        return Ok(rank);
    }
    // The transpose has the smaller kernel.
    if rows < cols && context.everywhere(context.require(2.0 * matrix.values().bytes() as f64).is_ok()) {
        drop(first);
        return dense_rank(&matrix.clone().transposed(), context);
    }
    let free = &first.elimination.col_order()[rank..];
    if LiftingPlan::new(matrix, &first, context).express(free, 0.0, false)?.is_some() {
        return Ok(rank);
    }
    Ok(rank_profile::prove_pivots(matrix, first, context)?.rank)
}

/// The ones of the rank profile matrix, in Z-order.
pub fn pivots(matrix: &Storage, context: &Context<'_>) -> Result<Vec<Position>> {
    let Some(Compacted { matrix, rows, cols }) = sparse::compacted(matrix, context)? else {
        return dense_pivots(&*matrix.to_dense(context)?, &context.holding(matrix.dense_copy_bytes()));
    };
    let context = &context.holding(2.0 * matrix.bytes());
    Ok(pivots::sorted(sparse::pivots(matrix, context)?.into_iter().map(|(row, col)| (rows[row], cols[col]))))
}

pub fn dense_pivots(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Vec<Position>> {
    let mut first = FirstImage::new(matrix, context)?;
    let found = pivots::sorted(first.elimination.pivots());
    if context.modulus.is_some() {
        return Ok(found);
    }
    // No pivots come earlier than the leading diagonal, so only their number is in doubt.
    if found.iter().copied().eq((0..found.len()).map(|k| (k, k))) {
        if rank_from(matrix, first, context)? == found.len() {
            return Ok(found);
        }
        first = FirstImage::new(matrix, context)?;
    }
    Ok(rank_profile::prove_pivots(matrix, first, context)?.pivots())
}
