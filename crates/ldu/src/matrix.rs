//! The integer matrix that users hold.

use crate::{Error, Options, Result};
use ldu_core::matrix::{DenseMatrix, Entry, SparseMatrix, Storage, Values};
use ldu_core::{integer_bytes, scratch_bytes};
use std::fmt;
use std::sync::Arc;

/// An immutable integer matrix of any shape, 0×0 and m×0 included.
///
/// An entry below 2⁶² in magnitude takes 8 bytes. A matrix built from triplets stays
/// sparse. Clones share their storage.
///
/// ```
/// # use ldu::{Integer, Matrix};
/// let small = Matrix::from_rows([[0, 2], [3, 1]])?;
/// let large = Matrix::from_fn(2, 2, |i, j| Integer::from(i + j) << 200)?;
/// let sparse = Matrix::from_triplets(1_000_000, 1_000_000, [(7, 9, -1)])?;
/// assert_eq!(small.get(1, 0), Some(3.into()));
/// assert_eq!(large.get(1, 1).unwrap().bits(), 202);
/// assert_eq!(sparse.nonzeros().count(), 1);
/// # Ok::<(), ldu::Error>(())
/// ```
#[derive(Clone)]
pub struct Matrix(Arc<Storage>);

impl Matrix {
    /// Builds a matrix from its rows. No rows at all make the 0×0 matrix.
    ///
    /// # Errors
    /// [`Error::Ragged`] if the rows differ in length.
    pub fn from_rows<'a, T: Into<Entry<'a>>>(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = T>>,
    ) -> Result<Self> {
        let mut values = Values::default();
        let (rows, cols) = visit_rows(rows, |value| values.push(value.into()))?;
        Ok(Matrix::dense(DenseMatrix::new(rows, cols, values)))
    }

    /// Builds a matrix by calling `entry(row, col)` for each position, row by row.
    ///
    /// # Errors
    /// [`Error::Memory`] if the system refuses room for the entries.
    pub fn from_fn<'a, T: Into<Entry<'a>>>(
        rows: usize,
        cols: usize,
        mut entry: impl FnMut(usize, usize) -> T,
    ) -> Result<Self> {
        let len = rows.saturating_mul(cols);
        let mut values = Values::try_with_capacity(len).ok_or_else(|| Error::Memory {
            is_hard: true,
            needed: (len as u64).saturating_mul(8),
            limit: ldu_core::available_memory().unwrap_or(0),
        })?;
        for row in (0..rows).take(len) {
            (0..cols).for_each(|col| values.push(entry(row, col).into()));
        }
        Ok(Matrix::dense(DenseMatrix::new(rows, cols, values)))
    }

    /// Builds a sparse matrix from `(row, col, value)`, in any order. Values at one
    /// position are summed. Time and memory do not depend on the shape.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] for a position outside the shape.
    pub fn from_triplets<'a, T: Into<Entry<'a>>>(
        rows: usize,
        cols: usize,
        triplets: impl IntoIterator<Item = (usize, usize, T)>,
    ) -> Result<Self> {
        let (mut positions, mut values) = (Vec::new(), Values::default());
        for (row, col, value) in triplets {
            positions.push((row, col));
            values.push(value.into());
        }
        check_positions(rows, cols, &positions)?;
        Ok(Matrix::sparse(SparseMatrix::new(rows, cols, positions, values)))
    }

    /// The zero matrix. It is sparse, so it takes neither time nor memory.
    ///
    /// ```
    /// assert_eq!(ldu::Matrix::zeros(1, 2).to_string(), "[[0, 0]]");
    /// ```
    pub fn zeros(rows: usize, cols: usize) -> Self {
        Matrix::from_entries(rows, cols, std::iter::empty())
    }

    /// The identity, in time and memory linear in its order.
    ///
    /// # Errors
    /// [`Error::Memory`] if it does not fit the memory that is available.
    ///
    /// ```
    /// assert_eq!(ldu::Matrix::identity(2)?.to_string(), "[[1, 0], [0, 1]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn identity(order: usize) -> Result<Self> {
        Options::new().require(Storage::placed_bytes((order, order), order))?;
        Ok(Matrix::from_placed(order, order, order, (0..order).map(|k| (k, k, 1.into()))))
    }

    /// The number of rows.
    pub fn nrows(&self) -> usize {
        self.0.shape().0
    }

    /// The number of columns.
    pub fn ncols(&self) -> usize {
        self.0.shape().1
    }

    /// The entry at a position, or `None` outside the matrix. In a sparse matrix this is
    /// a binary search.
    ///
    /// ```
    /// # use ldu::Matrix;
    /// let a = Matrix::from_rows([[7, u128::MAX]])?;
    /// assert_eq!(a.get(0, 0).unwrap().to_i64(), Some(7));
    /// assert_eq!(a.get(0, 1).unwrap().to_integer(), u128::MAX);
    /// assert_eq!(a.get(1, 0), None);
    /// # Ok::<(), ldu::Error>(())
    /// ```
    #[inline]
    pub fn get(&self, row: usize, col: usize) -> Option<Entry<'_>> {
        (row < self.nrows() && col < self.ncols()).then(|| self.0.get(row, col))
    }

    /// The nonzero entries as `(row, col, value)`, row by row.
    pub fn nonzeros(&self) -> impl Iterator<Item = (usize, usize, Entry<'_>)> {
        self.0.nonzeros()
    }

    /// The transpose, as a copy.
    pub fn transpose(&self) -> Matrix {
        Matrix::stored(self.0.transposed())
    }

    pub(crate) fn stored(storage: Storage) -> Self {
        Matrix(Arc::new(storage))
    }

    pub(crate) fn dense(dense: DenseMatrix) -> Self {
        Matrix(Arc::new(Storage::Dense(dense)))
    }

    pub(crate) fn sparse(sparse: SparseMatrix) -> Self {
        Matrix(Arc::new(Storage::Sparse(sparse)))
    }

    /// Like `from_triplets`, for positions that are known to be in range.
    pub(crate) fn from_entries<'a>(
        rows: usize,
        cols: usize,
        entries: impl Iterator<Item = (usize, usize, Entry<'a>)>,
    ) -> Self {
        Matrix::sparse(SparseMatrix::from_entries(rows, cols, entries))
    }

    pub(crate) fn storage(&self) -> &Storage {
        &self.0
    }

    /// Puts `count` or fewer entries at distinct positions, in whichever storage is smaller.
    pub(crate) fn from_placed<'a>(
        rows: usize,
        cols: usize,
        count: usize,
        entries: impl Iterator<Item = (usize, usize, Entry<'a>)>,
    ) -> Self {
        Matrix::stored(Storage::placed((rows, cols), count, entries))
    }

    /// The most that a mapped or transposed copy takes, if each entry gets `bits(row, col, bits)`.
    pub(crate) fn copy_bytes(&self, bits: impl Fn(usize, usize, u64) -> u64) -> f64 {
        let (mut big, mut longest) = (0.0, 0);
        for bits in self.nonzeros().map(|(row, col, value)| bits(row, col, value.bits())) {
            big += integer_bytes(bits) - 8.0;
            longest = longest.max(bits);
        }
        Storage::placed_bytes((self.nrows(), self.ncols()), self.0.stored_len())
            + big
            + scratch_bytes(longest)
    }

    /// The transpose, if it fits in memory.
    pub(crate) fn transpose_within(&self, options: &Options) -> Result<Matrix> {
        options.require(self.0.transposing_bytes())?;
        Ok(self.transpose())
    }

    /// Applies `change` to each nonzero entry.
    pub(crate) fn map_nonzeros<'a>(
        &'a self,
        mut change: impl FnMut(usize, usize, Entry<'a>) -> Entry<'a>,
    ) -> Matrix {
        let changed = self.nonzeros().map(|(row, col, value)| (row, col, change(row, col, value)));
        Matrix::from_placed(self.nrows(), self.ncols(), self.0.stored_len(), changed)
    }

    /// The order of a square matrix.
    pub(crate) fn order(&self) -> Result<usize> {
        let (rows, cols) = (self.nrows(), self.ncols());
        if rows == cols { Ok(rows) } else { Err(Error::NotSquare { rows, cols }) }
    }
}

/// Gives each entry to `visit`, and returns the shape.
pub(crate) fn visit_rows<T>(
    rows: impl IntoIterator<Item = impl IntoIterator<Item = T>>,
    mut visit: impl FnMut(T),
) -> Result<(usize, usize)> {
    let (mut count, mut cols) = (0, None);
    for row in rows {
        let found = row.into_iter().map(&mut visit).fold(0, |len, ()| len + 1);
        let expected = *cols.get_or_insert(found);
        if found != expected {
            return Err(Error::Ragged { row: count, expected, found });
        }
        count += 1;
    }
    Ok((count, cols.unwrap_or(0)))
}

pub(crate) fn check_positions(rows: usize, cols: usize, positions: &[(usize, usize)]) -> Result<()> {
    match positions.iter().find(|&&(row, col)| row >= rows || col >= cols) {
        Some(&(row, col)) => Err(Error::OutOfRange { row, col, rows, cols }),
        None => Ok(()),
    }
}

impl PartialEq for Matrix {
    fn eq(&self, other: &Self) -> bool {
        (self.nrows(), self.ncols()) == (other.nrows(), other.ncols()) && self.nonzeros().eq(other.nonzeros())
    }
}

impl Eq for Matrix {}

/// Writes nested lists, such as `[[0, 2], [3, 1]]`.
impl fmt::Display for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_rows(f, self.nrows(), self.ncols(), |row, col| self.get(row, col))
    }
}

impl fmt::Debug for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}×{} ", self.nrows(), self.ncols())?;
        match self.storage() {
            Storage::Dense(dense) if !dense.values().is_empty() => write!(f, "{self}"),
            _ => f.debug_list().entries(self.nonzeros()).finish(),
        }
    }
}

pub(crate) fn write_rows<T: fmt::Display>(
    f: &mut fmt::Formatter<'_>,
    rows: usize,
    cols: usize,
    entry: impl Fn(usize, usize) -> Option<T>,
) -> fmt::Result {
    f.write_str("[")?;
    for row in 0..rows {
        f.write_str(if row == 0 { "[" } else { ", [" })?;
        for (col, value) in (0..cols).filter_map(|col| entry(row, col)).enumerate() {
            write!(f, "{}{value}", if col == 0 { "" } else { ", " })?;
        }
        f.write_str("]")?;
    }
    f.write_str("]")
}
