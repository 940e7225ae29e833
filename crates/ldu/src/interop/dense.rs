//! What the conversions of dense arrays share.

use super::export::{converted, require};
use crate::any_matrix::Sealed;
use crate::{Entries, Fraction, Options, RationalMatrix, Result};

/// All entries of a matrix, each at `index(row, col)`.
pub(super) fn to_vec<T: TryFrom<Fraction> + Clone>(
    a: &impl Sealed,
    index: impl Fn(usize, usize) -> usize,
) -> Result<Vec<T>> {
    let a = a.to_rational()?;
    // A zero of a big type may have a block of its own.
    let each = size_of::<T>().max(1) + if std::mem::needs_drop::<T>() { 32 } else { 0 };
    require::<T>(&a, a.nrows() as f64 * a.ncols() as f64 * each as f64)?;
    let mut all = vec![converted::<T>(&Fraction::default(), None)?; a.nrows() * a.ncols()];
    for (row, col, value) in a.nonzeros() {
        all[index(row, col)] = converted(&value, Some((row, col)))?;
    }
    Ok(all)
}

/// `Matrix::from_fn` for fractions.
pub(super) fn from_fn(
    rows: usize,
    cols: usize,
    entry: impl Fn(usize, usize) -> Fraction,
) -> Result<RationalMatrix> {
    // A view can repeat one entry any number of times. The list of words doubles as it grows.
    Options::new().require(16.0 * rows as f64 * cols as f64)?;
    let mut entries = Entries::new();
    (0..rows * cols).for_each(|index| entries.push_reduced(entry(index / cols, index % cols)));
    entries.into_rows(rows, cols)
}
