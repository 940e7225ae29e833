//! The factorization A = L·D·U, and the paper's M and W.

use super::start::{Route, if_tiny, routed};
use crate::bareiss::{Bareiss, Substitution, Wanted};
use crate::results::{
    FactorIndex, Factorization, ProvedFactors, Stripe, Stripes, assemble_inverse_factors,
    require_inverse_factors,
};
use crate::{dense, modular, recursion, sparse, tiny};
use ldu_core::matrix::{DenseMatrix, Storage};
use ldu_core::{Context, Result, Ring};

/// The factors of a matrix of any shape and rank.
pub fn factor(matrix: &Storage, context: &Context<'_>) -> Result<Factorization> {
    context.ring.require_domain()?;
    match if_tiny(matrix, context, tiny::factor) {
        Some(factors) => Ok(factors),
        None => routed(matrix, Wanted::Factors, context, |route, context| by_route(matrix, route, context)),
    }
}

/// Factors that no process holds whole. This one gives its share of the entries to `emit`, a stretch at a time.
pub fn factor_in_stripes(matrix: &Storage, context: &Context<'_>, emit: Stripes<'_>) -> Result<FactorIndex> {
    context.ring.require_domain()?;
    routed(matrix, Wanted::Factors, context, |route, context| {
        let (index, factors) = match route {
            Route::Primes => by_primes(matrix, Some(&mut *emit), context)?,
            _ => finished(by_route(matrix, route, context)?),
        };
        factors.for_each_stripe(context, |first, values| emit(Stripe::Run(&index, first, values)))?;
        Ok(index)
    })
}

fn by_route(matrix: &Storage, route: Route, context: &Context<'_>) -> Result<Factorization> {
    match route {
        Route::Primes => {
            let (index, factors) = by_primes(matrix, None, context)?;
            Ok(Factorization::new(index, factors.into_values(context)?))
        }
        Route::Bareiss => matrix
            .with_dense(context, |matrix, context| Ok(Bareiss::run(matrix, true, context)?.into_factors())),
        Route::Recursion => matrix.with_dense(context, recursion::factor),
        Route::Modular => match sparse::factor(matrix, context)? {
            Some((index, factors)) => Ok(Factorization::new(index, factors.into_values(context)?)),
            None => modular::factor(matrix, context),
        },
    }
}

fn by_primes(
    matrix: &Storage,
    stripes: Option<Stripes<'_>>,
    context: &Context<'_>,
) -> Result<(FactorIndex, ProvedFactors)> {
    let of_triangle = |matrix: &DenseMatrix, context: &Context<'_>| -> Result<_> {
        Ok(Bareiss::of_triangle(matrix, true, context)?.map(|done| finished(done.into_factors())))
    };
    // The sparse method would take many primes for long entries.
    if let Storage::Dense(dense) = matrix
        && dense.values().as_words().is_none()
        && let Some(factors) = of_triangle(dense, context)?
    {
        return Ok(factors);
    }
    if let Some(factors) = sparse::factor(matrix, context)? {
        return Ok(factors);
    }
    matrix.with_dense(context, |matrix, context| {
        of_triangle(matrix, context)?.map_or_else(|| dense::factor(matrix, stripes, context), Ok)
    })
}

fn finished(Factorization { index, values }: Factorization) -> (FactorIndex, ProvedFactors) {
    (index.into_owned(), ProvedFactors::Integers(values))
}

/// Runs `work` on the factors that this route gives, with their memory counted. Its answer for a square matrix does not
/// depend on the pivots if the rank is at least `unique_from`.
pub(super) fn by_substitution<R>(
    matrix: &Storage,
    (route, unique_from): (Route, Option<usize>),
    context: &Context<'_>,
    work: impl FnOnce(&Substitution<'_>, &Context<'_>) -> Result<R>,
) -> Result<R> {
    let may_reorder =
        route == Route::Bareiss && unique_from.is_some() && matrix.shape().0 == matrix.shape().1;
    let factors =
        &match may_reorder.then(|| matrix.with_dense(context, Bareiss::reordered)).transpose()?.flatten() {
            Some(factors) if Some(factors.rank()) >= unique_from => factors,
            // With the long lines in their places, primes may be faster.
            Some(_) => factor(matrix, context)?,
            None => by_route(matrix, route, context)?,
        };
    work(&Substitution { matrix, factors }, &context.holding(factors.values.bytes() as f64))
}

/// The paper's M and W, of order max(m, n), for a matrix with these factors.
pub fn inverse_factors(
    matrix: &Storage,
    factors: &Factorization,
    context: &Context<'_>,
) -> Result<[Storage; 2]> {
    routed(matrix, Wanted::Solutions(0), context, |route, context| {
        matrix.with_dense(context, |matrix, context| {
            if route == Route::Recursion {
                return recursion::inverse_factors(matrix, context);
            }
            require_inverse_factors(factors, context)?;
            let values = match context.ring {
                Ring::General(prime) => modular::inverse_factors(matrix, factors, prime.value(), context)?,
                _ => dense::inverse_factors(matrix, factors, context)?,
            };
            Ok(assemble_inverse_factors(factors, values, context))
        })
    })
}
