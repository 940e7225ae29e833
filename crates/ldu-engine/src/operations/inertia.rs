//! The inertia, over the integers.

use super::factor::factor;
use super::profile::profile;
use super::rank::rank;
use super::start::with_threads_for;
use crate::primes::first_field;
use crate::quadratic::{by_floats, by_minors, ordered_for_factors};
use crate::sparse;
use ldu_core::matrix::{DenseMatrix, Storage};
use ldu_core::{Context, Result, Ring};

/// The numbers of positive and of negative eigenvalues of a symmetric matrix.
pub fn inertia(matrix: &Storage, context: &Context<'_>) -> Result<[usize; 2]> {
    with_threads_for(matrix, context, |context| {
        if matrix.stored_len() == 0 {
            return Ok([0; 2]);
        }
        // The empty rows are the empty columns, so what they leave is symmetric.
        let Some(part) = sparse::compacted(matrix, context)? else {
            return matrix.with_dense(context, of_dense);
        };
        let context = &context.holding(2.0 * part.matrix.bytes());
        match ordered_for_factors(&part.matrix, context)? {
            Some(ordered) => Ok(by_minors(&factor(&ordered, &context.holding(ordered.bytes()))?, context)),
            None => part.matrix.with_dense(context, of_dense),
        }
    })
}

fn of_dense(matrix: &DenseMatrix, context: &Context<'_>) -> Result<[usize; 2]> {
    if let Some(counts) = by_floats(matrix, context)? {
        return Ok(counts);
    }
    let context = &context.reserving(2.0 * matrix.values().bytes() as f64)?;
    let mut block = Storage::Dense(matrix.clone());
    let modular = &Context { ring: Ring::WordPrime(first_field(context).prime()), stats: None, ..*context };
    let mut rows = Vec::from_iter(profile(&block, modular)?.into_iter().map(|pivot| pivot.0));
    // The principal block on a basis of the rows is nonsingular, and its Schur complement is 0.
    if rows.len() < matrix.nrows() && rank(&block, context)? == rows.len() {
        rows.sort_unstable();
        block = block.select(Some(&rows), Some(&rows));
        if let Some(counts) = block.with_dense(context, by_floats)? {
            return Ok(counts);
        }
    }
    Ok(by_minors(&factor(&block, context)?, context))
}
