//! The rank.

use super::start::{Route, allows_tiny, if_tiny, record_tiny, routed};
use crate::bareiss::{Bareiss, Wanted};
use crate::{dense, modular, recursion, short_kernel, sparse, tiny};
use ldu_core::matrix::{Entry, Storage};
use ldu_core::{Context, Result, Ring};

/// The rank.
pub fn rank(matrix: &Storage, context: &Context<'_>) -> Result<usize> {
    context.ring.require_domain()?;
    if let Some(rank) = if_tiny(matrix, context, tiny::rank) {
        return Ok(rank);
    }
    routed(matrix, Wanted::Rank, context, |route, context| match route {
        Route::Primes | Route::Modular => by_primes(matrix, context),
        // For a small matrix of words the rank takes few primes, which is faster than big integers.
        Route::Bareiss if matrix.values().as_words().is_some() => by_primes(matrix, context),
        Route::Bareiss => {
            // A minor that is nonzero modulo a prime is nonzero.
            let (rows, cols) = matrix.shape();
            let modular = Context { ring: Ring::WordPrime((1 << 61) - 1), stats: None, ..*context };
            if by_primes(matrix, &modular)? == rows.min(cols) {
                context.count_primes(1);
                context.record("one prime");
                return Ok(rows.min(cols));
            }
            if let Some(rank) = short_kernel::rank(matrix, context)? {
                return Ok(rank);
            }
            matrix.with_dense(context, |matrix, context| Ok(Bareiss::run(matrix, false, context)?.rank()))
        }
        Route::Recursion => matrix.with_dense(context, recursion::factor).map(|factors| factors.rank()),
    })
}

pub(super) fn by_primes(matrix: &Storage, context: &Context<'_>) -> Result<usize> {
    if matrix.stored_len() == 0 {
        return Ok(0);
    }
    match sparse::compacted(matrix, context)? {
        Some(part) => sparse::rank(&part.matrix, &context.holding(4.0 * part.matrix.bytes())),
        None if matches!(context.ring, Ring::General(_) | Ring::WordPrime(2)) => {
            Ok(modular::pivots(matrix, context)?.len())
        }
        None => matrix.with_dense(context, dense::rank),
    }
}

/// As [`stacked_dets`](crate::stacked_dets), for the ranks of matrices of any one shape.
pub fn stacked_ranks(
    words: &[i64],
    shape: (usize, usize),
    ranks: &mut Vec<Option<Entry<'static>>>,
    context: &Context<'_>,
) -> bool {
    let applies = allows_tiny(context) && context.ring == Ring::Integers;
    if applies {
        record_tiny(context);
        tiny::ranks(words, shape, context.kernel, |rank| ranks.push(rank.map(Entry::from)));
    }
    applies
}
