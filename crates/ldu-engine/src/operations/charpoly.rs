//! The characteristic polynomial.

use super::start::{if_tiny, with_threads_for};
use crate::polynomials::{SPLIT_ORDER, by_blocks, by_minimal_polynomial, by_primes};
use crate::primes::FirstImage;
use crate::{dense, modular, tiny};
use ldu_core::matrix::{DenseMatrix, Storage, Values};
use ldu_core::{Context, Result, Ring};

/// The rank is proved first if, modulo one prime, it is at most `LOW_RANK` times the order. To measure again:
/// `ldu-bench charpoly product:200:120:4`.
const LOW_RANK: f64 = 0.6;

/// The coefficients of det(x·I − A), from the constant term up.
pub fn charpoly(matrix: &Storage, context: &Context<'_>) -> Result<Values> {
    if let Some(words) = if_tiny(matrix, context, tiny::charpoly) {
        return Ok(words.into_iter().collect());
    }
    with_threads_for(matrix, context, |context| {
        matrix.with_dense(context, |matrix, context| match context.ring {
            Ring::Integers => over_integers(matrix, context),
            Ring::WordPrime(_) => by_primes(matrix, matrix.nrows(), context),
            // The coefficients are polynomials in the entries.
            ring @ Ring::General(modulus) => {
                let residues = modular::dense_reduced(matrix, modulus.value(), context)?;
                let context = &context.over_integers().holding(residues.values().bytes() as f64);
                Ok(over_integers(&residues, context)?
                    .into_entries()
                    .map(|value| ring.reduced(value))
                    .collect())
            }
        })
    })
}

fn over_integers(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Values> {
    if matrix.nrows() < SPLIT_ORDER.count(context) {
        return by_primes(matrix, matrix.nrows(), context);
    }
    by_blocks(matrix, of_irreducible, context)
}

fn of_irreducible(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Values> {
    if let Some(words) = tiny::charpoly(matrix).filter(|_| matrix.nrows() < SPLIT_ORDER.count(context)) {
        return Ok(words.into_iter().collect());
    }
    if matrix.nrows() == 1 {
        return Ok([-matrix.get(0, 0).to_integer(), 1.into()].into_iter().collect());
    }
    // Minors of an order above the rank are 0, so a known rank lowers the bound on the coefficients. Only for a
    // low rank does that save more primes than its proof takes.
    let first = FirstImage::for_rank(matrix, context)?;
    let is_low = first.rank() as f64 <= LOW_RANK * matrix.nrows() as f64;
    let rank = is_low
        .then_some(first)
        .map_or(Ok(matrix.nrows()), |first| dense::rank_from(matrix, first, context))?;
    match by_minimal_polynomial(matrix, rank, context) {
        Ok(Some(found)) => Ok(found),
        Err(stop) if !context.may_retry_after(&stop) => Err(stop),
        _ => by_primes(matrix, rank, context),
    }
}
