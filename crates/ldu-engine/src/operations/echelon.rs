//! The reduced row echelon form, from which kernels and solutions are read.

use crate::dense::FirstImage;
use crate::lifting::LiftingPlan;
use crate::rank_profile::{self, Output};
use ldu_core::matrix::{DenseMatrix, Values};
use ldu_core::{Context, Quotients, Result};
use rug::Integer;

/// Columns of a matrix as combinations of the earliest independent ones.
#[derive(Debug)]
pub struct Echelon {
    /// The column rank profile, in any order.
    pub pivot_cols: Vec<usize>,
    /// The columns that are expressed, ascending.
    pub free_cols: Vec<usize>,
    /// For each of `free_cols`, its coefficient on each of `pivot_cols`.
    pub coefficients: Quotients,
}

/// Expresses at least the columns from `wanted_from` on. Earlier columns that are left
/// out may also be missing from the pivots, but then no wanted column depends on them.
pub fn echelon(matrix: &DenseMatrix, wanted_from: usize, context: &Context<'_>) -> Result<Echelon> {
    let first = FirstImage::for_rank(matrix, context)?;
    let (pivot_cols, free) = first.elimination.col_order().split_at(first.rank());
    // A pivot is in the profile only if the free columns before it depend on earlier ones.
    let end = pivot_cols.iter().max().map_or(0, |last| last + 1);
    let mut free_cols: Vec<usize> =
        free.iter().copied().filter(|&col| col < end || col >= wanted_from).collect();
    free_cols.sort_unstable();
    let pivot_cols = pivot_cols.to_vec();
    if free_cols.is_empty() {
        let coefficients = Quotients { numerators: Values::default(), denominator: Integer::from(1) };
        return Ok(Echelon { pivot_cols, free_cols, coefficients });
    }
    if let Some(coefficients) = by_lifting(matrix, &first, &free_cols, context)? {
        return Ok(Echelon { pivot_cols, free_cols, coefficients });
    }
    if first.rank() == matrix.rows() && end < wanted_from {
        // Columns that span everything make those after them irrelevant.
        drop(first);
        let kept: Vec<usize> = (0..end).chain(wanted_from..matrix.cols()).collect();
        let mut found = echelon(&matrix.select(&Vec::from_iter(0..matrix.rows()), &kept), end, context)?;
        found.free_cols.iter_mut().for_each(|col| *col = kept[*col]);
        return Ok(found);
    }
    let proved = rank_profile::prove(matrix, first, Output::Echelon, context)?;
    let (pivot_cols, free_cols) = proved.order.cols.split_at(proved.order.rank);
    let coefficients = Quotients::from_values(proved.residues.into_values(context)?);
    Ok(Echelon { pivot_cols: pivot_cols.to_vec(), free_cols: free_cols.to_vec(), coefficients })
}

fn by_lifting(
    matrix: &DenseMatrix,
    first: &FirstImage,
    free_cols: &[usize],
    context: &Context<'_>,
) -> Result<Option<Quotients>> {
    if context.modulus.is_some() {
        return Ok(None);
    }
    let (rank, pivot_cols) = (first.rank(), &first.elimination.col_order()[..first.rank()]);
    let substitution = (rank * rank) as f64 * (rank as f64 / 6.0 + 0.5 * (matrix.cols() - rank) as f64);
    let lifted = LiftingPlan::new(matrix, first, context).express(free_cols, substitution, true)?;
    Ok(lifted.filter(|lifted| uses_earlier_pivots(lifted, free_cols, pivot_cols)))
}

/// A column that depends on a later pivot shows that the prime hid an earlier one.
pub fn uses_earlier_pivots<T: Ord>(coefficients: &Quotients, free_cols: &[T], pivot_cols: &[T]) -> bool {
    let mut columns =
        free_cols.iter().zip(coefficients.numerators.pattern().chunks_exact(pivot_cols.len().max(1)));
    columns.all(|(free, words)| words.iter().zip(pivot_cols).all(|(&word, pivot)| word == 0 || pivot < free))
}
