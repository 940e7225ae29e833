//! ndarray's arrays of two dimensions.

use super::dense;
use crate::{Entry, Error, Fraction, Matrix, RationalMatrix, Result, ScaledMatrix};
use ndarray::{Array2, ArrayBase, Data, Ix2};

/// Copies an array or a view of integers, with any strides. Fails with [`Error::Memory`].
impl<'a, T: 'a, S: Data<Elem = T>> TryFrom<&'a ArrayBase<S, Ix2>> for Matrix
where
    &'a T: Into<Entry<'a>>,
{
    type Error = Error;

    fn try_from(array: &'a ArrayBase<S, Ix2>) -> Result<Self> {
        Matrix::from_fn(array.nrows(), array.ncols(), |row, col| &array[(row, col)])
    }
}

/// Copies an array or a view of anything that converts to a [`Fraction`]. Fails with [`Error::Memory`].
impl<T: Clone + Into<Fraction>, S: Data<Elem = T>> TryFrom<&ArrayBase<S, Ix2>> for RationalMatrix {
    type Error = Error;

    fn try_from(array: &ArrayBase<S, Ix2>) -> Result<Self> {
        dense::from_fn(array.nrows(), array.ncols(), |row, col| array[(row, col)].clone().into())
    }
}

macro_rules! export {
    ($($type:ty)*) => {$(
        /// Copies every entry. Fails with [`Error::DoesNotFit`] or [`Error::Memory`].
        impl<T: TryFrom<Fraction> + Clone> TryFrom<&$type> for Array2<T> {
            type Error = Error;

            fn try_from(a: &$type) -> Result<Self> {
                let all = dense::to_vec(a, |row, col| row * a.ncols() + col)?;
                let too_long = Error::Unsupported { reason: "a side of the matrix is too long for ndarray" };
                Array2::from_shape_vec((a.nrows(), a.ncols()), all).map_err(|_| too_long)
            }
        }
    )*};
}
export!(Matrix RationalMatrix ScaledMatrix);
