//! Factors that no process holds whole: each rebuilds its own stripes of L and U, and passes them on.

use crate::{Entry, Error, Factor, Integer, Matrix, Options};
use ldu_core::matrix::Values;
use ldu_core::{PivotOrder, Stop};
use ldu_engine::{FactorIndex, Side, Stripe};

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
/// `clear` empties it, in the rare case that the work starts again with other pivots or another method.
pub fn factor_in_stripes<D: Send, E: From<Error> + Send>(
    matrix: &Matrix,
    options: &Options,
    open: impl FnOnce() -> Result<D, E> + Send,
    push: impl Fn(&mut D, Factor, usize, usize, &Entry<'_>) -> Result<(), E> + Sync,
    clear: impl Fn(&mut D) -> Result<(), E> + Sync,
) -> Result<(D, Stripes), E> {
    options.run_saved(matrix, move |context| {
        Ok(open().and_then(|mut destination| {
            let (mut minors, mut failure) = (Vec::new(), None);
            let index = ldu_engine::factor_in_stripes(matrix.storage(), context, &mut |stripe| {
                let done = match stripe {
                    Stripe::Run(index, first, values) => {
                        let mut push = |factor, row, col, value: &Entry<'_>| {
                            push(&mut destination, factor, row, col, value)
                        };
                        pass_on(index, (first, &values), &mut minors, &mut push)
                    }
                    Stripe::Restart => clear(&mut destination).map(|()| minors.clear()),
                };
                // The engine only has to stop, and the caller's own error is kept for it.
                done.map_err(|error| {
                    failure.get_or_insert(error);
                    Stop::Cancelled
                })
            });
            let index = index.map_err(|stop| failure.unwrap_or_else(|| Error::from(stop).into()))?;
            let PivotOrder { rank, rows, cols } = &index.order;
            for (factor, lines) in
                [(Factor::L, rows), (Factor::U, cols)].into_iter().filter(|_| context.place().0 == 0)
            {
                lines[*rank..]
                    .iter()
                    .try_for_each(|&line| push(&mut destination, factor, line, line, &1.into()))?;
            }
            Ok((destination, Stripes { pivots: index.order.pivots(), minors }))
        }))
    })?
}

/// Gives `push` the entries from `first` on, and keeps the minors among them.
fn pass_on<E>(
    index: &FactorIndex,
    (first, values): (usize, &Values),
    minors: &mut Vec<(usize, Integer)>,
    push: &mut impl FnMut(Factor, usize, usize, &Entry<'_>) -> Result<(), E>,
) -> Result<(), E> {
    let mut pivot = minors.last().map_or(0, |last| last.0);
    for (place, value) in (first..).zip(values.iter()) {
        let (side, row, col) = index.position(place);
        push(if side == Side::Lower { Factor::L } else { Factor::U }, row, col, &value)?;
        // A minor comes once, on U's diagonal, and stands on L's too.
        if row == col {
            while index.minor(pivot) < place {
                pivot += 1;
            }
            push(Factor::L, index.order.rows[pivot], index.order.rows[pivot], &value)?;
            minors.push((pivot, value.into()));
        }
    }
    Ok(())
}
