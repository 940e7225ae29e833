//! The reduced row echelon form, from which kernels and solutions are read.

use super::rank::substitution_cost;
use super::rank_profile::{self, Attempt, Columns, Output, outer_product, outer_product_cost, project};
use crate::lifting::{Lifted, LiftingPlan};
use crate::primes::FirstImage;
use crate::results::Echelon;
use ldu_core::matrix::{DenseMatrix, Values};
use ldu_core::{Context, Quotients, Result};
use rug::Integer;

/// Expresses at least the columns from `wanted_from` on. Earlier columns that are left
/// out may also be missing from the pivots, but then no wanted column depends on them.
pub fn echelon(matrix: &DenseMatrix, wanted_from: usize, context: &Context<'_>) -> Result<Echelon> {
    let mut first = FirstImage::for_rank(matrix, context)?;
    let (pivot_cols, free) = first.elimination.col_order().split_at(first.rank());
    // A pivot is in the profile only if the free columns before it depend on earlier ones.
    let end = pivot_cols.iter().max().map_or(0, |last| last + 1);
    let mut free_cols: Vec<usize> =
        free.iter().copied().filter(|&col| col < end || col >= wanted_from).collect();
    free_cols.sort_unstable();
    let pivot_cols = pivot_cols.to_vec();
    if free_cols.is_empty() {
        context.record("one prime");
        let coefficients = Quotients { numerators: Values::default(), denominator: Integer::from(1) };
        return Ok(Echelon { pivot_cols, free_cols, coefficients });
    }
    let has_idle_cols = first.rank() == matrix.nrows() && end < wanted_from;
    let lifted = match context.prime() {
        Some(_) => Lifted::Unsolved,
        None => match lift(matrix, &first, (&free_cols, has_idle_cols), context)? {
            Ok(lifted) => lifted,
            Err(columns) => {
                let found = outer_product(matrix, first, columns, None, context)?;
                let found = found.map(|(order, coefficients)| Echelon::new(&order, coefficients));
                if let Some(found) = found.filter(Echelon::has_earliest_pivots) {
                    return Ok(found);
                }
                first = FirstImage::for_rank(matrix, context)?;
                Lifted::Unsolved
            }
        },
    };
    match lifted {
        Lifted::Solved(coefficients) => {
            let found = Echelon { pivot_cols, free_cols, coefficients };
            if found.has_earliest_pivots() {
                return Ok(found);
            }
        }
        Lifted::Short(guess) if !has_idle_cols => {
            let short = rank_profile::short_quotients(matrix, first, Output::Echelon, &guess, context)?;
            let short = short.map(|(order, coefficients)| Echelon::new(&order, coefficients));
            if let Some(short) = short.filter(Echelon::has_earliest_pivots) {
                return Ok(short);
            }
            first = FirstImage::for_rank(matrix, context)?;
        }
        _ => {}
    }
    if has_idle_cols {
        // Columns that span everything make those after them irrelevant.
        drop(first);
        let kept: Vec<usize> = (0..end).chain(wanted_from..matrix.ncols()).collect();
        let mut found = echelon(&matrix.select(&Vec::from_iter(0..matrix.nrows()), &kept), end, context)?;
        found.free_cols.iter_mut().for_each(|col| *col = kept[*col]);
        return Ok(found);
    }
    let proved = rank_profile::prove(matrix, first, Output::Echelon, context)?;
    Ok(Echelon::new(&proved.order, Quotients::from_values(proved.residues.into_values(context)?)))
}

/// Lifts the `free` columns if that is the cheapest way, or else the combinations that the outer product starts from.
/// With idle columns, that is left to the call that goes without them.
fn lift(
    matrix: &DenseMatrix,
    first: &FirstImage,
    (free, has_idle_cols): (&[usize], bool),
    context: &Context<'_>,
) -> Result<Result<Lifted, Columns>> {
    let (plan, extra) =
        (LiftingPlan::new(matrix, first, context), substitution_cost(matrix, first.rank(), context));
    let is_whole = first.rank() + free.len() == matrix.ncols();
    let leaves_to_primes = plan.leaves_to_primes(free.len(), extra);
    if let Some(cost) =
        outer_product_cost(&plan, free.len(), extra, context).filter(|_| is_whole || has_idle_cols)
    {
        let lifted = if leaves_to_primes {
            Lifted::Unsolved
        } else {
            plan.against(cost).express(free, extra, true)?
        };
        if has_idle_cols || !matches!(lifted, Lifted::Unsolved) {
            return Ok(Ok(lifted));
        }
        match project((matrix, first, &plan), Some(free), extra, context)? {
            Attempt::Promising(columns) => return Ok(Err(*columns)),
            Attempt::Short(guess) if leaves_to_primes => return Ok(Ok(Lifted::Short(guess))),
            _ => {}
        }
    }
    plan.express(free, extra, true).map(Ok)
}
