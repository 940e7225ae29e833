//! A dense integer matrix.

use super::{Entry, Values};

/// An integer matrix, stored row by row.
#[derive(Clone, Debug)]
pub struct DenseMatrix {
    rows: usize,
    cols: usize,
    values: Values,
}

impl DenseMatrix {
    /// Takes `rows · cols` values, row by row.
    pub fn new(rows: usize, cols: usize, values: Values) -> Self {
        assert_eq!(Some(values.len()), rows.checked_mul(cols));
        DenseMatrix { rows, cols, values }
    }

    /// Calls `entry` for each position, row by row.
    pub fn from_fn<'a, T: Into<Entry<'a>>>(
        rows: usize,
        cols: usize,
        mut entry: impl FnMut(usize, usize) -> T,
    ) -> Self {
        let values = (0..rows * cols).map(|index| entry(index / cols, index % cols));
        DenseMatrix::new(rows, cols, values.collect())
    }

    /// Puts entries at distinct positions, and zeros elsewhere.
    pub fn from_entries<'a>(
        rows: usize,
        cols: usize,
        entries: impl Iterator<Item = (usize, usize, Entry<'a>)>,
    ) -> Self {
        let mut values = Values::zeros(rows * cols);
        entries.for_each(|(row, col, value)| values.set(row * cols + col, value));
        DenseMatrix::new(rows, cols, values)
    }

    /// The identity matrix.
    pub fn identity(order: usize) -> Self {
        DenseMatrix::from_entries(order, order, (0..order).map(|k| (k, k, 1.into())))
    }

    /// The number of rows.
    pub fn nrows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn ncols(&self) -> usize {
        self.cols
    }

    /// The entries, row by row.
    pub fn values(&self) -> &Values {
        &self.values
    }

    /// The entries, row by row.
    pub fn into_values(self) -> Values {
        self.values
    }

    /// The entry in row `row` and column `col`.
    #[inline]
    pub fn get(&self, row: usize, col: usize) -> Entry<'_> {
        debug_assert!(col < self.cols);
        self.values.get(row * self.cols + col)
    }

    /// One word for each entry of a row, which is 0 exactly where the entry is.
    pub fn row_pattern(&self, row: usize) -> &[i64] {
        &self.values.pattern()[row * self.cols..][..self.cols]
    }

    /// The submatrix on the given rows and columns, in their order.
    pub fn select(&self, rows: &[usize], cols: &[usize]) -> Self {
        let starts = rows.iter().map(|row| row * self.cols);
        DenseMatrix::new(rows.len(), cols.len(), self.values.gather(starts, cols))
    }

    /// Whether it equals its transpose.
    pub fn is_symmetric(&self) -> bool {
        self.rows == self.cols
            && (0..self.rows).all(|row| (0..row).all(|col| self.get(row, col) == self.get(col, row)))
    }

    /// The transpose.
    pub fn transposed(self) -> Self {
        DenseMatrix::new(self.cols, self.rows, self.values.transposed(self.rows))
    }

    /// The rows before `at`, and the others. No big integer is copied.
    pub fn split_rows(self, at: usize) -> (Self, Self) {
        let mut entries = self.values.into_entries();
        let top = DenseMatrix::new(at, self.cols, entries.by_ref().take(at * self.cols).collect());
        (top, DenseMatrix::new(self.rows - at, self.cols, entries.collect()))
    }

    /// This matrix with the rows of `bottom` appended.
    pub fn above(self, bottom: DenseMatrix) -> Self {
        assert_eq!(self.cols, bottom.cols);
        DenseMatrix::new(self.rows + bottom.rows, self.cols, Values::concat(vec![self.values, bottom.values]))
    }

    /// This matrix with the columns of `right` appended.
    pub fn beside(&self, right: &DenseMatrix) -> Self {
        assert_eq!(self.rows, right.rows);
        DenseMatrix::new(self.rows, self.cols + right.cols, self.values.interleaved(&right.values, self.rows))
    }

    /// The nonzero entries with their positions, row by row.
    pub fn nonzeros(&self) -> impl Iterator<Item = (usize, usize, Entry<'_>)> {
        let places = self.values.pattern().iter().enumerate().filter(|(_, word)| **word != 0);
        places.map(|(index, _)| (index / self.cols, index % self.cols, self.values.get(index)))
    }
}
