//! Factors that no process holds whole: each rebuilds its own stripes of L and U, and passes them on.

use crate::{Entry, Error, Factor, Integer, Matrix, Options};
use ldu_core::matrix::Values;
use ldu_core::{PivotOrder, Stop};
use ldu_engine::{FactorIndex, Side};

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
    push: impl Fn(&mut D, Factor, usize, usize, &Entry<'_>) -> Result<(), E> + Sync,
) -> Result<(D, Stripes), E> {
    options.run_saved(matrix, move |context| {
        Ok(open().and_then(|mut destination| {
            let mut minors = Vec::new();
            let mut push =
                |factor, row, col, value: &Entry<'_>| push(&mut destination, factor, row, col, value);
            let index = ldu_engine::factor_in_stripes(matrix.storage(), context, |index, first, values| {
                pass_on(index, (first, &values), &mut minors, &mut push).map_err(Halt)
            });
            let index = index.map_err(|Halt(error)| error)?;
            let PivotOrder { rank, rows, cols } = &index.order;
            for (factor, lines) in
                [(Factor::L, rows), (Factor::U, cols)].into_iter().filter(|_| context.place().0 == 0)
            {
                lines[*rank..].iter().try_for_each(|&line| push(factor, line, line, &1.into()))?;
            }
            Ok((destination, Stripes { pivots: index.order.pivots(), minors }))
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
