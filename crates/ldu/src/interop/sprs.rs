//! sprs's compressed matrices, which stay sparse both ways.

use super::export::{converted, require};
use crate::any_matrix::Sealed;
use crate::{Entry, Error, Fraction, Matrix, RationalMatrix, Result, ScaledMatrix};
use sprs::{CsMat, CsMatBase, CsMatViewI, SpIndex};
use std::ops::Deref;

fn triplets<T, I: SpIndex, P: SpIndex>(
    view: CsMatViewI<'_, T, I, P>,
) -> impl Iterator<Item = (usize, usize, &T)> {
    view.into_iter().map(|(value, (row, col))| (row.index(), col.index(), value))
}

/// Copies a CSR or CSC matrix of integers.
impl<'a, T: 'a, I: SpIndex + 'a, P: SpIndex + 'a, Starts, Places, Data>
    TryFrom<&'a CsMatBase<T, I, Starts, Places, Data, P>> for Matrix
where
    &'a T: Into<Entry<'a>>,
    Starts: Deref<Target = [P]>,
    Places: Deref<Target = [I]>,
    Data: Deref<Target = [T]>,
{
    type Error = Error;

    fn try_from(matrix: &'a CsMatBase<T, I, Starts, Places, Data, P>) -> Result<Self> {
        Matrix::from_triplets(matrix.rows(), matrix.cols(), triplets(matrix.view()))
    }
}

/// Copies a CSR or CSC matrix of anything that converts to a [`Fraction`]. Fails with [`Error::Memory`].
impl<T, I: SpIndex, P: SpIndex, Starts, Places, Data> TryFrom<&CsMatBase<T, I, Starts, Places, Data, P>>
    for RationalMatrix
where
    T: Clone + Into<Fraction>,
    Starts: Deref<Target = [P]>,
    Places: Deref<Target = [I]>,
    Data: Deref<Target = [T]>,
{
    type Error = Error;

    fn try_from(matrix: &CsMatBase<T, I, Starts, Places, Data, P>) -> Result<Self> {
        let entries = triplets(matrix.view()).map(|(row, col, value)| (row, col, value.clone()));
        RationalMatrix::from_triplets(matrix.rows(), matrix.cols(), entries)
    }
}

fn to_csr<T: TryFrom<Fraction>>(a: &RationalMatrix) -> Result<CsMat<T>> {
    let count = a.numerator.nonzeros().count();
    require::<T>(a, 8.0 * a.nrows() as f64 + count as f64 * (8 + size_of::<T>()) as f64)?;
    let mut starts = Vec::with_capacity(a.nrows() + 1);
    let (mut cols, mut values) = (Vec::with_capacity(count), Vec::with_capacity(count));
    for (row, col, value) in a.nonzeros() {
        starts.resize(row + 1, cols.len());
        cols.push(col);
        values.push(converted(&value, Some((row, col)))?);
    }
    starts.resize(a.nrows() + 1, count);
    Ok(CsMat::new((a.nrows(), a.ncols()), starts, cols, values))
}

macro_rules! export {
    ($($type:ty)*) => {$(
        /// Copies the nonzero entries into CSR form. Fails with [`Error::DoesNotFit`] or [`Error::Memory`].
        impl<T: TryFrom<Fraction>> TryFrom<&$type> for CsMat<T> {
            type Error = Error;

            fn try_from(a: &$type) -> Result<Self> {
                to_csr(&*a.to_rational()?)
            }
        }
    )*};
}
export!(Matrix RationalMatrix ScaledMatrix);
