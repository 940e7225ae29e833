//! The determinant.

use super::start::{Route, allows_tiny, if_tiny, record_tiny, routed};
use crate::bareiss::{Bareiss, MAX_EXPANDED_ORDER, Wanted, expanded_det};
use crate::primes::FirstImage;
use crate::{dense, modular, recursion, sparse, tiny};
use ldu_core::matrix::{DenseMatrix, DoubleWords, Entry, Storage};
use ldu_core::{Context, Result, Ring};
use ldu_crt::bounds;
use rug::Integer;

/// The determinant of a square matrix.
pub fn det(matrix: &Storage, context: &Context<'_>) -> Result<Integer> {
    if let Some(det) = if_tiny(matrix, context, tiny::det) {
        return Ok(det.into());
    }
    routed(matrix, Wanted::Det, context, |route, context| {
        if route.keeps_sparse()
            && let Some(part) = sparse::compacted(matrix, context)?
        {
            if part.matrix.shape() != matrix.shape() {
                context.record("empty line");
                return Ok(Integer::new());
            }
            return sparse::det(&part.matrix, by_primes, &context.holding(3.0 * part.matrix.bytes()));
        }
        match route {
            Route::Primes => {
                matrix.with_dense(context, |matrix, context| by_primes(matrix, f64::INFINITY, context))
            }
            Route::Bareiss if matrix.shape().0 <= MAX_EXPANDED_ORDER => {
                matrix.with_dense(context, expanded_det)
            }
            Route::Bareiss => matrix.with_dense(context, Bareiss::det_of),
            Route::Recursion => Ok(matrix.with_dense(context, recursion::factor)?.det(context.ring)),
            Route::Modular => modular::det(matrix, context),
        }
    })
}

/// The result is the determinant if its magnitude is at most 2^`known`, which may be infinite.
pub(super) fn by_primes(matrix: &DenseMatrix, known: f64, context: &Context<'_>) -> Result<Integer> {
    if context.prime().is_some() {
        let FirstImage { field, elimination } = FirstImage::new(matrix, context)?;
        context.record("one prime");
        return Ok(elimination.det(&field).into());
    }
    if matrix.values().as_words().is_none() && has_empty_line(matrix) {
        context.record("empty line");
        return Ok(Integer::new());
    }
    DoubleWords::gathered_for(matrix.values(), context, |context| over_integers(matrix, known, context))
}

fn over_integers(matrix: &DenseMatrix, known: f64, context: &Context<'_>) -> Result<Integer> {
    let hadamard = bounds::det_bits(matrix);
    if let Some(det) = dense::det_in_lanes(matrix, hadamard, context)? {
        return Ok(det);
    }
    if let Some(done) = Bareiss::of_triangle(matrix, false, context)? {
        return Ok(done.det());
    }
    let Some(first) = dense::unless_singular(matrix, context)? else {
        return Ok(Integer::new());
    };
    match dense::lowest_terms(matrix, first, context)? {
        Ok((order, terms)) => Ok(if order.is_odd() { -terms.last_minor() } else { terms.last_minor() }),
        Err(first) => dense::det_by_divisor(matrix, first, (hadamard, known), context),
    }
}

/// Whether a row or a column is 0. With long entries, any other proof of singularity takes many primes.
fn has_empty_line(matrix: &DenseMatrix) -> bool {
    let (lines, is_zero) = (0..matrix.nrows(), |row, col| matrix.row_pattern(row)[col] == 0);
    lines.clone().any(|line| {
        lines.clone().all(|col| is_zero(line, col)) || lines.clone().all(|row| is_zero(row, line))
    })
}

/// For matrices of words of one order, one after another and each row by row: appends each determinant, or `None`
/// where `det` must be asked. Returns false, with nothing appended, where that goes for them all.
pub fn stacked_dets(
    words: &[i64],
    order: usize,
    dets: &mut Vec<Option<Entry<'static>>>,
    context: &Context<'_>,
) -> bool {
    let applies = allows_tiny(context) && matches!(context.ring, Ring::Integers | Ring::WordPrime(_));
    if applies {
        record_tiny(context);
        tiny::dets(words, order, context.kernel, |det| dets.push(det.map(|det| context.ring.reduced(det))));
    }
    applies
}
