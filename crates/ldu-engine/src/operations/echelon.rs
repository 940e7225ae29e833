//! The reduced row echelon form and the kernel.

use super::factor::by_substitution;
use super::start::{Route, if_tiny, routed};
use crate::bareiss::Wanted;
use crate::results::{Echelon, Scaled, primitive_rows_bytes};
use crate::{dense, modular, sparse, tiny};
use ldu_core::matrix::Storage;
use ldu_core::{Context, Result};

/// The reduced row echelon form, with its zero rows.
pub fn rref(matrix: &Storage, context: &Context<'_>) -> Result<Scaled> {
    context.ring.require_domain()?;
    routed(matrix, Wanted::Solutions(0), context, |route, context| {
        if route == Route::Primes
            && let Some(rref) = sparse::rref(matrix, context)?
        {
            return Ok(rref);
        }
        dense_echelon(matrix, route, context)?.into_rref(matrix.shape(), context)
    })
}

/// The primitive kernel vector of each column without a pivot, one to a row.
pub fn nullspace(matrix: &Storage, context: &Context<'_>) -> Result<Storage> {
    context.ring.require_domain()?;
    routed(matrix, Wanted::Solutions(0), context, |route, context| {
        if route == Route::Primes
            && let Some(basis) = sparse::nullspace(matrix, context)?
        {
            return Ok(basis);
        }
        let (rows, cols) = matrix.shape();
        context.require(primitive_rows_bytes(cols.saturating_sub(rows), 0))?;
        dense_echelon(matrix, route, context)?.into_nullspace(cols, context)
    })
}

fn dense_echelon(matrix: &Storage, route: Route<'_>, context: &Context<'_>) -> Result<Echelon> {
    if let Some(found) = if_tiny(matrix, context, tiny::echelon) {
        return Ok(found);
    }
    match route {
        Route::Primes => matrix.with_dense(context, |matrix, context| dense::echelon(matrix, 0, context)),
        Route::Bareiss | Route::Recursion => {
            by_substitution(matrix, route, context, |factors, context| factors.echelon(context))
        }
        Route::Modular(prime) => {
            matrix.with_dense(context, |matrix, context| modular::echelon(matrix, prime, context))
        }
    }
}
