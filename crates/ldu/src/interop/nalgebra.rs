//! nalgebra's matrices.

use super::dense;
use crate::{Entry, Error, Fraction, Matrix, RationalMatrix, Result, ScaledMatrix};
use nalgebra::{DMatrix, Dim, RawStorage, Scalar};

/// Copies a matrix or a view of integers, of fixed or dynamic size. Fails with [`Error::Memory`].
impl<'a, T, R: Dim, C: Dim, S: RawStorage<T, R, C>> TryFrom<&'a nalgebra::Matrix<T, R, C, S>> for Matrix
where
    &'a T: Into<Entry<'a>>,
{
    type Error = Error;

    fn try_from(matrix: &'a nalgebra::Matrix<T, R, C, S>) -> Result<Self> {
        Matrix::from_fn(matrix.nrows(), matrix.ncols(), |row, col| &matrix[(row, col)])
    }
}

/// Copies a matrix or a view of anything that converts to a [`Fraction`]. Fails with [`Error::Memory`].
impl<T, R: Dim, C: Dim, S: RawStorage<T, R, C>> TryFrom<&nalgebra::Matrix<T, R, C, S>> for RationalMatrix
where
    T: Clone + Into<Fraction>,
{
    type Error = Error;

    fn try_from(matrix: &nalgebra::Matrix<T, R, C, S>) -> Result<Self> {
        dense::from_fn(matrix.nrows(), matrix.ncols(), |row, col| matrix[(row, col)].clone().into())
    }
}

macro_rules! export {
    ($($type:ty)*) => {$(
        /// Copies every entry. Fails with [`Error::DoesNotFit`] or [`Error::Memory`].
        impl<T: TryFrom<Fraction> + Scalar> TryFrom<&$type> for DMatrix<T> {
            type Error = Error;

            fn try_from(a: &$type) -> Result<Self> {
                Ok(DMatrix::from_vec(a.nrows(), a.ncols(), dense::to_vec(a, |row, col| col * a.nrows() + row)?))
            }
        }
    )*};
}
export!(Matrix RationalMatrix ScaledMatrix);
