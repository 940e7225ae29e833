//! The rank, and the rank profile matrix.

use super::rank_profile::{self, Output};
use super::{rank_bits, rank_divisors};
use crate::lifting::{Lifted, LiftingPlan};
use crate::primes::FirstImage;
use ldu_core::matrix::DenseMatrix;
use ldu_core::pivots::{self, Position};
use ldu_core::{Context, Result};

/// The rank.
pub fn rank(matrix: &DenseMatrix, context: &Context<'_>) -> Result<usize> {
    /// A matrix that is `ASPECT` times as long as wide mostly shows its full rank r in its first
    /// r + `SPARE_LINES` rows or columns, so those are tried first.
    const ASPECT: usize = 3;
    const SPARE_LINES: usize = 2;
    let most = matrix.nrows().min(matrix.ncols());
    if context.prime().is_none() && rank_bits::has_full_rank(matrix, context)? {
        return Ok(most);
    }
    if matrix.nrows().max(matrix.ncols()) >= ASPECT * (most + SPARE_LINES)
        && context.everywhere(context.require(matrix.values().bytes() as f64).is_ok())
    {
        let [rows, cols] =
            [matrix.nrows(), matrix.ncols()].map(|len| Vec::from_iter(0..len.min(most + SPARE_LINES)));
        if FirstImage::for_rank(&matrix.select(&rows, &cols), context)?.rank() == most {
            context.record("one prime");
            return Ok(most);
        }
    }
    rank_from(matrix, FirstImage::for_rank(matrix, context)?, context)
}

/// The rank, from a first elimination.
pub fn rank_from(matrix: &DenseMatrix, mut first: FirstImage, context: &Context<'_>) -> Result<usize> {
    let (rank, (rows, cols)) = (first.rank(), (matrix.nrows(), matrix.ncols()));
    // A minor that is nonzero modulo a prime is nonzero.
    if rank == rows.min(cols) || context.prime().is_some() {
        context.record("one prime");
        return Ok(rank);
    }
    // The transpose has the smaller kernel.
    if rows < cols && context.everywhere(context.require(2.0 * matrix.values().bytes() as f64).is_ok()) {
        drop(first);
        return self::rank(&matrix.clone().transposed(), context);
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
        // `short_quotients` saves nothing, so a run with a checkpoint goes on to the primes that it can save.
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
            context.record("divisors of minors");
            return Ok(rank);
        }
        first = FirstImage::for_rank(matrix, context)?;
    }
    Ok(rank_profile::prove_pivots(matrix, first, context)?.rank)
}

/// The ones of the rank profile matrix, in Z-order.
pub fn pivots(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Vec<Position>> {
    let mut first = FirstImage::new(matrix, context)?;
    let found = pivots::sorted(first.elimination.pivots());
    if context.prime().is_some() {
        context.record("one prime");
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

/// The first image of a square matrix, or `None` if the matrix is singular. The image is
/// singular itself if its prime divides the determinant.
pub fn unless_singular(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Option<FirstImage>> {
    let first = FirstImage::new(matrix, context)?;
    let Some(&free) = first.elimination.col_order().get(first.rank()) else {
        return Ok(Some(first));
    };
    // One kernel vector proves that the matrix is singular. If lifting finds none, the rank is proved instead,
    // which takes no more primes than the determinant.
    let is_singular = context.prime().is_some()
        || match LiftingPlan::new(matrix, &first, context).express(&[free], 0.0, false)? {
            Lifted::Solved(_) => true,
            Lifted::Short(_) => rank_from(matrix, first, context)? < matrix.nrows(),
            Lifted::Unsolved => rank_profile::prove_pivots(matrix, first, context)?.rank < matrix.nrows(),
        };
    if is_singular {
        return Ok(None);
    }
    FirstImage::new(matrix, context).map(Some)
}

/// The cost for one prime, beyond its elimination, of expressing the other columns by the pivot columns. With
/// rank r and n columns it is r³/6 products to invert U, plus r²·(n − r)/2 to apply the inverse.
pub fn substitution_cost(matrix: &DenseMatrix, rank: usize, context: &Context<'_>) -> f64 {
    context
        .costs()
        .products((rank * rank) as f64 * (rank as f64 / 6.0 + 0.5 * (matrix.ncols() - rank) as f64))
}
