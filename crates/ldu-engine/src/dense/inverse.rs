//! Inverses and adjugates.

use super::det_primes::det_with_divisor;
use super::rank::{rank_from, unless_singular};
use super::rank_profile::{self, Attempt, Output, Proved, outer_product, outer_product_cost, project};
use crate::lifting::{DenseImage, Lifted, LiftingPlan};
use crate::primes::FirstImage;
use ldu_core::matrix::{DenseMatrix, Values};
use ldu_core::{Context, PivotOrder, Quotients, Result, Stop};

/// The inverse of a square matrix row by row.
pub fn inverse(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Quotients> {
    let (Some(mut first), order) = (unless_singular(matrix, context)?, matrix.nrows()) else {
        return Err(Stop::Singular);
    };
    if first.rank() == order && context.prime().is_none() {
        let (plan, substitution) =
            (LiftingPlan::new(matrix, &first, context), inversion_cost(order, context));
        let lifted = match project_identity((matrix, &first, &plan), context)? {
            Attempt::Promising(columns) => {
                if let Some((pivots, block)) = outer_product(matrix, first, *columns, None, context)? {
                    return Ok(placed(&pivots, block));
                }
                first = FirstImage::new(matrix, context)?;
                Lifted::Unsolved
            }
            Attempt::Short(guess) if plan.leaves_to_primes(order, substitution) => Lifted::Short(guess),
            // This wins where the inverse is far smaller than its bound.
            _ => plan.solve(order, |row, col| (row == col).into(), substitution, true)?,
        };
        match lifted {
            Lifted::Solved(lifted) => return Ok(lifted.placed(first.elimination.col_order(), order, order)),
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

/// What a prime costs beyond its elimination, to invert the matrix: 2n³/3 products.
fn inversion_cost(order: usize, context: &Context<'_>) -> f64 {
    context.costs().products(2.0 * (order as f64).powi(3) / 3.0)
}

/// The first step of the outer product, where that is worth trying.
fn project_identity(
    (matrix, first, plan): (&DenseMatrix, &FirstImage, &LiftingPlan<'_, DenseImage<'_>>),
    context: &Context<'_>,
) -> Result<Attempt> {
    let extra = inversion_cost(matrix.nrows(), context);
    match outer_product_cost(plan, matrix.nrows(), extra, context) {
        Some(_) => project((matrix, first, plan), None, extra, context),
        None => Ok(Attempt::Failed),
    }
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
    if first.rank() == order
        && context.prime().is_none()
        && let Attempt::Promising(columns) =
            project_identity((matrix, &first, &LiftingPlan::new(matrix, &first, context)), context)?
    {
        let det = det_with_divisor(matrix, columns.lifted.denominator.clone(), f64::INFINITY, context)?;
        if let Some((pivots, block)) = outer_product(matrix, first, *columns, Some(&det), context)? {
            return Ok(placed(&pivots, block).numerators);
        }
        first = FirstImage::new(matrix, context)?;
    }
    let proved = rank_profile::prove(matrix, first, Output::Adjugate, context)?;
    Ok(proved.order.place_inverse(proved.residues.into_values(context)?, order))
}
