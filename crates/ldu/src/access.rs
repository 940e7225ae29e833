//! Rows and columns, alike for the three kinds of matrix.

use crate::{Entry, Fraction, Matrix, RationalMatrix, ScaledMatrix};

macro_rules! lines {
    ($($type:ty => $item:ty),*) => {$(
        impl $type {
            /// The entries of a row, zeros included, or `None` outside the matrix. Each costs a
            /// [`get`](Self::get). See [`Matrix::submatrix`] for an example.
            pub fn row(&self, row: usize) -> Option<impl ExactSizeIterator<Item = $item>> {
                (row < self.nrows()).then(|| (0..self.ncols()).map(move |col| inside(self.get(row, col))))
            }

            /// The entries of a column, as [`row`](Self::row) gives those of a row.
            pub fn col(&self, col: usize) -> Option<impl ExactSizeIterator<Item = $item>> {
                (col < self.ncols()).then(|| (0..self.nrows()).map(move |row| inside(self.get(row, col))))
            }
        }
    )*};
}
lines!(Matrix => Entry<'_>, RationalMatrix => Fraction, ScaledMatrix => Fraction);

fn inside<T>(entry: Option<T>) -> T {
    entry.expect("the position lies inside the matrix")
}
