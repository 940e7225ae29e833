//! Factors that no process holds whole: each rebuilds its own stripes of L and U, and passes them on.

use crate::run::Job;
use crate::{Entry, Error, Factor, Integer, Matrix, Options};
use ldu_core::{Context, PivotOrder, Stop};
use ldu_engine::{FactorIndex, Factors, Side};

/// What one process knows of a factorization, besides the entries that it has passed on.
pub struct Stripes {
    /// The row and column of every pivot, in order.
    pub pivots: Vec<(usize, usize)>,
    /// The minors that this process rebuilt, each with the number of its pivot.
    pub minors: Vec<(usize, Integer)>,
}

/// Factors `matrix`, and gives this process's share of the entries of L and U to `push`. Over the
/// cluster each nonzero entry comes once, and zeros may come too.
///
/// `open` makes their destination, after the options and the checkpoint are accepted and before any prime.
pub fn factor_in_stripes<D: Send, E: From<Error> + Send>(
    matrix: &Matrix,
    options: &Options,
    open: impl FnOnce() -> Result<D, E> + Send,
    push: impl Fn(&mut D, Factor, usize, usize, &Entry<'_>) -> Result<(), E> + Send,
) -> Result<(D, Stripes), E> {
    options.run(matrix, Job::Factor, move |_, context| {
        Ok(open().and_then(|mut destination| {
            let (index, factors) = ldu_engine::factor(matrix.storage(), context).map_err(Error::from)?;
            let push = |factor, row, col, value: &Entry<'_>| {
                push(&mut destination, factor, row, col, value).map_err(Halt)
            };
            let stripes = rebuild(&index, factors, context, push).map_err(|Halt(error)| error)?;
            Ok((destination, stripes))
        }))
    })?
}

/// The caller's error, with the conversion from `Stop` that the engine needs.
struct Halt<E>(E);

impl<E: From<Error>> From<Stop> for Halt<E> {
    fn from(stop: Stop) -> Self {
        Halt(Error::from(stop).into())
    }
}

fn rebuild<E: From<Stop>>(
    index: &FactorIndex,
    factors: Factors,
    context: &Context<'_>,
    mut push: impl FnMut(Factor, usize, usize, &Entry<'_>) -> Result<(), E>,
) -> Result<Stripes, E> {
    let (PivotOrder { rank, rows, cols }, mut minors, mut pivot) = (&index.order, Vec::new(), 0);
    if context.place().0 == 0 {
        for (factor, lines) in [(Factor::L, rows), (Factor::U, cols)] {
            lines[*rank..].iter().try_for_each(|&line| push(factor, line, line, &1.into()))?;
        }
    }
    factors.for_each_stripe(context, |first, values| {
        for (place, value) in (first..).zip(values.iter()) {
            let (side, row, col) = index.position(place);
            push(if side == Side::Lower { Factor::L } else { Factor::U }, row, col, &value)?;
            // A minor comes once, on U's diagonal, and stands on L's too.
            if row == col {
                while index.minor(pivot) < place {
                    pivot += 1;
                }
                push(Factor::L, rows[pivot], rows[pivot], &value)?;
                minors.push((pivot, value.into()));
            }
        }
        Ok::<(), E>(())
    })?;
    Ok(Stripes { pivots: index.order.pivots(), minors })
}
