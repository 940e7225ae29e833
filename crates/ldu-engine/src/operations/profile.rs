//! The rank profile matrix.

use super::start::{Route, routed};
use crate::bareiss::{Bareiss, Wanted};
use crate::{dense, modular, recursion, sparse};
use ldu_core::matrix::Storage;
use ldu_core::pivots::sorted;
use ldu_core::{Context, Position, Result};
use ldu_sparse::Compacted;

/// The ones of the rank profile matrix, in Z-order.
pub fn profile(matrix: &Storage, context: &Context<'_>) -> Result<Vec<Position>> {
    context.ring.require_domain()?;
    routed(matrix, Wanted::Solutions(0), context, |route, context| {
        if route.keeps_sparse()
            && let Some(Compacted { matrix, rows, cols }) = sparse::compacted(matrix, context)?
        {
            let context = &context.holding(2.0 * matrix.bytes());
            return Ok(sorted(
                sparse::pivots(&matrix, context)?.into_iter().map(|(row, col)| (rows[row], cols[col])),
            ));
        }
        match route {
            Route::Primes => matrix.with_dense(context, dense::pivots),
            Route::Bareiss => matrix.with_dense(context, |matrix, context| {
                Ok(Bareiss::run(matrix, false, context)?.into_pivots())
            }),
            Route::Recursion => Ok(matrix.with_dense(context, recursion::factor)?.index.order.pivots()),
            Route::Modular => modular::pivots(matrix, context),
        }
    })
}
