//! A plain matrix. Blocks are cut and turned by moving elements, never by copying them.

use std::ops::Index;

/// A matrix stored row by row.
///
/// ```
/// let a = ldu_direct::Dense::from_fn(2, 3, |i, j| 10 * i + j);
/// assert_eq!((a.nrows(), a.ncols(), a[(1, 2)]), (2, 3, 12));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dense<T> {
    rows: usize,
    cols: usize,
    data: Vec<T>,
}

impl<T> Dense<T> {
    /// The matrix with `entry(i, j)` in row i and column j, asked for row by row.
    ///
    /// # Panics
    ///
    /// As a `Vec` does, if `rows · cols` elements exceed the address space.
    pub fn from_fn(rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> T) -> Self {
        let mut data = Vec::with_capacity(rows.saturating_mul(cols));
        if cols > 0 {
            for i in 0..rows {
                data.extend((0..cols).map(|j| entry(i, j)));
            }
        }
        Self { rows, cols, data }
    }

    /// The number of rows.
    pub fn nrows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn ncols(&self) -> usize {
        self.cols
    }

    /// The entries, row by row, without copying.
    pub fn into_vec(self) -> Vec<T> {
        self.data
    }

    pub(crate) fn entries(&self) -> &[T] {
        &self.data
    }

    pub(crate) fn row_mut(&mut self, i: usize) -> &mut [T] {
        &mut self.data[i * self.cols..][..self.cols]
    }

    /// The rows; none if they are empty.
    pub(crate) fn rows_mut(&mut self) -> impl ExactSizeIterator<Item = &mut [T]> {
        self.data.chunks_exact_mut(self.cols.max(1))
    }

    /// The first `at` rows (all, if there are fewer) and the rest.
    pub(crate) fn split_rows(mut self, at: usize) -> (Self, Self) {
        let at = at.min(self.rows);
        let rest = Self { rows: self.rows - at, cols: self.cols, data: self.data.split_off(at * self.cols) };
        self.rows = at;
        (self, rest)
    }

    /// The first `at` columns (all, if there are fewer) and the rest.
    pub(crate) fn split_cols(self, at: usize) -> (Self, Self) {
        let Self { rows, cols, data } = self;
        let with_cols = |cols| Self { rows, cols, data: Vec::with_capacity(rows * cols) };
        if at >= cols {
            return (Self { rows, cols, data }, with_cols(0));
        }
        let (mut first, mut rest) = (with_cols(at), with_cols(cols - at));
        let mut entries = data.into_iter();
        for _ in 0..rows {
            first.data.extend(entries.by_ref().take(at));
            rest.data.extend(entries.by_ref().take(cols - at));
        }
        (first, rest)
    }

    pub(crate) fn transposed(self) -> Self {
        let Self { rows, cols, data } = self;
        if rows <= 1 || cols <= 1 {
            return Self { rows: cols, cols: rows, data };
        }
        let mut slots: Vec<_> = data.into_iter().map(Some).collect();
        Self::from_fn(cols, rows, |j, i| slots[i * cols + j].take().expect("each is moved once"))
    }
}

impl<T> Index<(usize, usize)> for Dense<T> {
    type Output = T;

    /// Panics if the position is outside the matrix.
    fn index(&self, (row, col): (usize, usize)) -> &T {
        assert!(row < self.rows && col < self.cols, "({row}, {col}) is outside the matrix");
        &self.data[row * self.cols + col]
    }
}
