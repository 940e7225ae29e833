//! The reduced row echelon form and the kernel.

use super::factor::by_substitution;
use super::start::{Route, if_tiny, routed};
use crate::bareiss::Wanted;
use crate::results::{Echelon, Scaled, primitive_rows_bytes};
use crate::{bits, dense, modular, sparse, tiny};
use ldu_core::matrix::Storage;
use ldu_core::{Context, Result};

/// The reduced row echelon form, with its zero rows.
pub fn rref(matrix: &Storage, context: &Context<'_>) -> Result<Scaled> {
    context.ring.require_domain()?;
    routed(matrix, Wanted::Solutions(0), context, |route, context| {
        if route.has_word_primes(context)
            && let Some(rref) = sparse::rref(matrix, context)?
        {
            return Ok(rref);
        }
        if route == Route::Modular {
            return Ok(Scaled::from(match context.ring.is_binary() && !sparse::is_sparse(matrix, context) {
                true => bits::rref(matrix, context)?,
                false => modular::rref_from_kernel(
                    &sparse::kernel(matrix, 0, context)?,
                    matrix.shape().0,
                    context,
                )?,
            }));
        }
        dense_echelon(matrix, route, context)?.into_rref(matrix.shape(), context)
    })
}

/// The primitive kernel vector of each column without a pivot, one to a row. Modulo a composite it is Howell's
/// form of the kernel with the columns reversed.
pub fn nullspace(matrix: &Storage, context: &Context<'_>) -> Result<Storage> {
    routed(matrix, Wanted::Solutions(0), context, |route, context| {
        if route.has_word_primes(context)
            && let Some(basis) = sparse::nullspace(matrix, context)?
        {
            return Ok(basis);
        }
        if route == Route::Modular {
            return sparse::kernel(matrix, 0, context);
        }
        let (rows, cols) = matrix.shape();
        context.require(primitive_rows_bytes(cols.saturating_sub(rows), 0))?;
        dense_echelon(matrix, route, context)?.into_nullspace(cols, context)
    })
}

fn dense_echelon(matrix: &Storage, route: Route, context: &Context<'_>) -> Result<Echelon> {
    if let Some(found) = if_tiny(matrix, context, tiny::echelon) {
        return Ok(found);
    }
    match route {
        Route::Primes => matrix.with_dense(context, |matrix, context| dense::echelon(matrix, 0, context)),
        _ => by_substitution(matrix, (route, None), context, |factors, context| factors.echelon(context)),
    }
}
