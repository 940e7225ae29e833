//! The rank, and the rank profile matrix.

use super::echelon::substitution_cost;
use super::rank_divisors;
use crate::dense::FirstImage;
use crate::lifting::{Lifted, LiftingPlan};
use crate::rank_profile::{self, Output};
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
    /// A matrix this many times as long as wide mostly has full rank on a block with a few spare lines.
    const ASPECT: usize = 3;
    const SPARE_LINES: usize = 2;
    let most = matrix.rows().min(matrix.cols());
    if matrix.rows().max(matrix.cols()) >= ASPECT * (most + SPARE_LINES)
        && context.everywhere(context.require(matrix.values().bytes() as f64).is_ok())
    {
        let [rows, cols] =
            [matrix.rows(), matrix.cols()].map(|len| Vec::from_iter(0..len.min(most + SPARE_LINES)));
        if FirstImage::for_rank(&matrix.select(&rows, &cols), context)?.rank() == most {
            return Ok(most);
        }
    }
    rank_from(matrix, FirstImage::for_rank(matrix, context)?, context)
}

pub(super) fn rank_from(matrix: &DenseMatrix, mut first: FirstImage, context: &Context<'_>) -> Result<usize> {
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
    let (plan, free) = (LiftingPlan::new(matrix, &first, context), &first.elimination.col_order()[rank..]);
    let express =
        |ceiling| plan.against(ceiling).express(free, substitution_cost(matrix, rank, context), false);
    let divisors_cost = plan.denominator_cost().map(|cost| 2.0 * cost);
    let (mut lifted, mut quotient_bits) = (express(divisors_cost.unwrap_or(f64::INFINITY))?, None);
    if divisors_cost.is_some() && matches!(lifted, Lifted::Unsolved) {
        quotient_bits = rank_divisors::quotient_bits(matrix, &first, &plan, context)?;
        lifted = express(quotient_bits.map_or(f64::INFINITY, |bits| plan.cost_of_primes(bits, 0.0)))?;
    }
    match lifted {
        Lifted::Solved(_) => return Ok(rank),
        // A checkpoint keeps only the primes of the longer way.
        Lifted::Short(guess) if context.checkpoint.is_none() => {
            if let Some((order, _)) =
                rank_profile::short_quotients(matrix, first, Output::Echelon, &guess, context)?
            {
                return Ok(order.rank);
            }
            first = FirstImage::for_rank(matrix, context)?;
        }
        _ => {}
    }
    if let Some(bits) = quotient_bits {
        if rank_profile::keeps_pivots(matrix, first, bits, context)? {
            return Ok(rank);
        }
        first = FirstImage::for_rank(matrix, context)?;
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
