//! The rank of a sparse matrix. The order of its lines is free, and so is their scale.

use super::any_modulus;
use super::echelon::echelon;
use super::image::Goal;
use super::suitability::is_sparse_block;
use crate::dense;
use ldu_core::{Context, Result, Ring};
use ldu_sparse::{Blocks, Csr, triangular_order};
use std::cell::OnceCell;

pub fn rank(matrix: &Csr, context: &Context<'_>) -> Result<usize> {
    if let Ring::General(_) = context.ring {
        return any_modulus::rank(matrix, context);
    }
    let blocks = context.timed("ordering", || Blocks::new(matrix));
    context.record("sparse blocks");
    blocks.iter().try_fold(blocks.singletons, |rank, (block, _)| Ok(rank + block_rank(block, context)?))
}

fn block_rank(mut block: Csr, context: &Context<'_>) -> Result<usize> {
    context.check()?;
    if is_sparse_block(&block, context) {
        let (ordered, pivots) = context.timed("ordering", || {
            if context.prime().is_none() {
                block.remove_all_contents();
            }
            // A tall matrix has the smaller kernel.
            if block.nrows() < block.ncols() {
                block = block.transposed();
            }
            ordered(&block)
        });
        // The transpose has the larger kernel, by about `ratio`, and yet may fill far less. It is tried once the
        // work reaches `ratio`⁴ times the first limit.
        let (ratio, transposed) =
            ((block.nrows() - pivots + 1) as f64 / (block.ncols() - pivots + 1) as f64, OnceCell::new());
        let alternative = |spent: f64| {
            (spent >= ratio.powi(4).floor())
                .then(|| transposed.get_or_init(|| self::ordered(&block.transposed()).0))
        };
        if let Some(echelon) = echelon(&ordered, &alternative, Goal::Rank, context)? {
            return Ok(echelon.pivot_cols.len());
        }
    }
    if context.ring.is_binary() {
        any_modulus::rank(&block, context)
    } else {
        block.with_dense(context, dense::rank)
    }
}

fn ordered(matrix: &Csr) -> (Csr, usize) {
    let (order, pivots) = triangular_order(matrix);
    (matrix.columns(&order), pivots)
}
