//! The rank of a sparse matrix. The order of its lines is free, and so is their scale.

use super::echelon::echelon;
use super::image::Goal;
use super::is_sparse_block;
use crate::operations::dense_rank;
use ldu_core::{Context, Result};
use ldu_sparse::{Blocks, Csr, triangular_order};
use std::cell::OnceCell;

pub fn rank(matrix: &Csr, context: &Context<'_>) -> Result<usize> {
    let blocks = context.timed("ordering", || Blocks::new(matrix));
    blocks.iter().try_fold(blocks.singletons, |rank, block| Ok(rank + block_rank(block, context)?))
}

fn block_rank(mut block: Csr, context: &Context<'_>) -> Result<usize> {
    context.check()?;
    if is_sparse_block(&block, context) {
        let (ordered, pivots) = context.timed("ordering", || {
            if context.modulus.is_none() {
                block.remove_all_contents();
            }
            // A tall matrix has the smaller kernel.
            if block.rows() < block.cols() {
                block = block.transposed();
            }
            ordered(&block)
        });
        // The transpose has the larger kernel, and yet may fill far less. The larger, the later it is tried.
        let (ratio, transposed) =
            ((block.rows() - pivots + 1) as f64 / (block.cols() - pivots + 1) as f64, OnceCell::new());
        let alternative = |spent: f64| {
            (spent >= ratio.powi(4).floor())
                .then(|| transposed.get_or_init(|| self::ordered(&block.transposed()).0))
        };
        if let Some(echelon) = echelon(&ordered, &alternative, Goal::Rank, context)? {
            return Ok(echelon.pivot_cols.len());
        }
    }
    dense_rank(&block.to_dense(context)?, &context.holding(block.dense_bytes() / 2.0))
}

fn ordered(matrix: &Csr) -> (Csr, usize) {
    let (order, pivots) = triangular_order(matrix);
    (matrix.columns(&order), pivots)
}
