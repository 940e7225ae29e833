//! The reduced row echelon form, from which kernels and solutions are read.

use crate::dense::FirstImage;
use crate::lifting::{Lifted, LiftingPlan};
use crate::rank_profile::{self, Output};
use ldu_core::matrix::{DenseMatrix, Values};
use ldu_core::{Context, PivotOrder, Quotients, Result};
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
    let mut first = FirstImage::for_rank(matrix, context)?;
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
    let has_idle_cols = first.rank() == matrix.rows() && end < wanted_from;
    let lifted = match context.modulus {
        Some(_) => Lifted::Unsolved,
        None => LiftingPlan::new(matrix, &first, context).express(
            &free_cols,
            substitution_cost(matrix, first.rank(), context),
            true,
        )?,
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
        let kept: Vec<usize> = (0..end).chain(wanted_from..matrix.cols()).collect();
        let mut found = echelon(&matrix.select(&Vec::from_iter(0..matrix.rows()), &kept), end, context)?;
        found.free_cols.iter_mut().for_each(|col| *col = kept[*col]);
        return Ok(found);
    }
    let proved = rank_profile::prove(matrix, first, Output::Echelon, context)?;
    Ok(Echelon::new(&proved.order, Quotients::from_values(proved.residues.into_values(context)?)))
}

impl Echelon {
    fn new(order: &PivotOrder, coefficients: Quotients) -> Self {
        let (pivot_cols, free_cols) = order.cols.split_at(order.rank);
        Echelon { pivot_cols: pivot_cols.to_vec(), free_cols: free_cols.to_vec(), coefficients }
    }

    /// The pivots' columns in ascending order, and the place among them of each of `pivot_cols`.
    pub fn sorted_pivots(&self) -> (Vec<usize>, Vec<usize>) {
        let mut ascending = self.pivot_cols.clone();
        ascending.sort_unstable();
        let places =
            self.pivot_cols.iter().map(|col| ascending.partition_point(|other| other < col)).collect();
        (ascending, places)
    }

    fn has_earliest_pivots(&self) -> bool {
        uses_earlier_pivots(&self.coefficients, &self.free_cols, &self.pivot_cols)
    }
}

/// What a prime costs beyond its elimination, to express the other columns by the pivots'.
pub(super) fn substitution_cost(matrix: &DenseMatrix, rank: usize, context: &Context<'_>) -> f64 {
    context.costs().products((rank * rank) as f64 * (rank as f64 / 6.0 + 0.5 * (matrix.cols() - rank) as f64))
}

/// A column that depends on a later pivot shows that the prime hid an earlier one.
pub fn uses_earlier_pivots<T: Ord>(coefficients: &Quotients, free_cols: &[T], pivot_cols: &[T]) -> bool {
    let mut columns =
        free_cols.iter().zip(coefficients.numerators.pattern().chunks_exact(pivot_cols.len().max(1)));
    columns.all(|(free, words)| words.iter().zip(pivot_cols).all(|(&word, pivot)| word == 0 || pivot < free))
}
