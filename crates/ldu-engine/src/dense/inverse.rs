//! Inverses and adjugates.

use super::rank::{rank_from, unless_singular};
use super::rank_profile::{self, Output, Proved};
use crate::lifting::{Lifted, LiftingPlan};
use crate::primes::FirstImage;
use ldu_core::matrix::{DenseMatrix, Values};
use ldu_core::{Context, PivotOrder, Quotients, Result, Stop};

/// The inverse of a square matrix row by row.
pub fn inverse(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Quotients> {
    let (Some(mut first), order) = (unless_singular(matrix, context)?, matrix.nrows()) else {
        return Err(Stop::Singular);
    };
    if first.rank() == order && context.prime().is_none() {
        // This wins where the inverse is far smaller than its bound.
        let substitution = 2.0 * (order as f64).powi(3) / 3.0;
        let identity = |row, side| (row == side).into();
        match LiftingPlan::new(matrix, &first, context).solve(order, identity, substitution, true)? {
            Lifted::Solved(lifted) => {
                let cols = first.elimination.col_order();
                let numerators = lifted
                    .numerators
                    .scattered(order * order, |index| cols[index % order] * order + index / order);
                return Ok(Quotients { numerators, ..lifted });
            }
            Lifted::Short(guess) => {
                if let Some((pivots, block)) =
                    rank_profile::short_quotients(matrix, first, Output::PivotInverse, &guess, context)?
                {
                    return Ok(placed(&pivots, block));
                }
                first = FirstImage::new(matrix, context)?;
            }
            Lifted::Unsolved => {}
        }
    }
    rebuilt(rank_profile::prove(matrix, first, Output::PivotInverse, context)?, context)
}

/// The n×m matrix, row by row, that holds the inverse of the pivot block and is zero elsewhere.
pub fn pivot_inverse(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Quotients> {
    rebuilt(
        rank_profile::prove(matrix, FirstImage::new(matrix, context)?, Output::PivotInverse, context)?,
        context,
    )
}

/// `placed`, from the residues of `Output::PivotInverse`.
fn rebuilt(proved: Proved, context: &Context<'_>) -> Result<Quotients> {
    Ok(placed(&proved.order, Quotients::from_values(proved.residues.into_values(context)?)))
}

/// The inverse of the pivot block, with its lines in their original places.
fn placed(pivots: &PivotOrder, block: Quotients) -> Quotients {
    Quotients { numerators: pivots.place_inverse(block.numerators, pivots.rank), ..block }
}

/// The adjugate of a square matrix, row by row.
pub fn adjugate(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Values> {
    let (mut first, order) = (FirstImage::new(matrix, context)?, matrix.nrows());
    if first.rank() + 1 < order {
        if rank_from(matrix, first, context)? + 1 < order {
            return Ok(Values::zeros(order * order));
        }
        first = FirstImage::new(matrix, context)?;
    }
    let proved = rank_profile::prove(matrix, first, Output::Adjugate, context)?;
    Ok(proved.order.place_inverse(proved.residues.into_values(context)?, order))
}
