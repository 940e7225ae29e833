//! The characteristic polynomial.

use super::start::{if_tiny, with_threads_for};
use crate::polynomials::{SPLIT_ORDER, Wiedemann, by_blocks, by_expansion, by_minimal_polynomial, by_primes};
use crate::primes::FirstImage;
use crate::{dense, modular, sparse, tiny};
use ldu_core::matrix::{DenseMatrix, Storage, Values};
use ldu_core::{Context, Result, Ring};
use ldu_sparse::Compacted;

/// The rank is proved first if, modulo one prime, it is at most `LOW_RANK` times the order. To measure again:
/// `ldu-bench charpoly product:200:120:4`.
const LOW_RANK: f64 = 0.6;

/// The coefficients of det(x·I − A), from the constant term up.
pub fn charpoly(matrix: &Storage, context: &Context<'_>) -> Result<Values> {
    if let Some(words) = if_tiny(matrix, context, tiny::charpoly) {
        return Ok(words.into_iter().collect());
    }
    matrix.unpack(context)?;
    with_threads_for(matrix, context, |context| match matrix.shape().0 < SPLIT_ORDER.count(context) {
        true => in_words(matrix, context, |matrix, context| {
            matrix.with_dense(context, |matrix, context| by_primes(matrix, matrix.nrows(), context))
        }),
        false => by_blocks(matrix, of_irreducible, context),
    })
}

/// Runs a method that needs the integers or a word prime. The coefficients are polynomials in the entries.
fn in_words(
    matrix: &Storage,
    context: &Context<'_>,
    method: impl FnOnce(&Storage, &Context<'_>) -> Result<Values>,
) -> Result<Values> {
    let Ring::General(modulus) = context.ring else { return method(matrix, context) };
    let residues = modular::shortened(matrix, modulus.value(), context)?;
    let integers = &context.over_integers().holding(residues.as_ref().map_or(0.0, Storage::bytes));
    let found = method(residues.as_ref().unwrap_or(matrix), integers)?;
    Ok(found.into_entries().map(|value| context.ring.reduced(value)).collect())
}

fn of_irreducible(matrix: &Storage, context: &Context<'_>) -> Result<Values> {
    if let Some(Compacted { matrix: part, .. }) = sparse::compacted(matrix, &context.over_integers())? {
        let (method, context) = (Wiedemann::new(&part), &context.holding(3.0 * part.bytes()));
        let other = method.cost(0, context).min(method.dense_cost(context));
        if let Some(found) = by_expansion(&part, method.bits, other, context)? {
            return Ok(found);
        }
    }
    in_words(matrix, context, |matrix, context| {
        // With a modulus, whole lines may vanish.
        if let Some(Compacted { matrix: part, .. }) = sparse::compacted(matrix, context)?
            && part.shape() == matrix.shape()
            && let Some(found) = Wiedemann::new(&part).run(&context.holding(3.0 * part.bytes()))?
        {
            return Ok(found);
        }
        matrix.with_dense(context, of_dense)
    })
}

fn of_dense(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Values> {
    if context.prime().is_some() {
        return by_primes(matrix, matrix.nrows(), context);
    }
    if let Some(words) = tiny::charpoly(matrix).filter(|_| matrix.nrows() < SPLIT_ORDER.count(context)) {
        return Ok(words.into_iter().collect());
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
