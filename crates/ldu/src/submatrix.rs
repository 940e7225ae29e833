//! Chosen rows and columns of a matrix.

use crate::rational::{RowDenominators, row_bytes};
use crate::{Error, Matrix, Options, RationalMatrix, Result};
use ldu_core::integer_bytes;
use ldu_core::matrix::{DenseMatrix, SparseMatrix, Storage, bit_length};
use std::ops::{self, Bound, Range, RangeBounds};

/// The rows or columns for [`Matrix::submatrix`]: one index, a range such as `..` or `2..5`, or an
/// array, slice or `Vec` of indices in any order, repeats included.
#[derive(Clone, Debug)]
pub struct Indices(Given);

#[derive(Clone, Debug)]
enum Given {
    Range(usize, Bound<usize>),
    List(Vec<usize>),
}

macro_rules! from_ranges {
    ($($type:ty),*) => {$(
        impl From<$type> for Indices {
            fn from(range: $type) -> Self {
                let start = if let Bound::Included(&start) = range.start_bound() { start } else { 0 };
                Indices(Given::Range(start, range.end_bound().cloned()))
            }
        }
    )*};
}
from_ranges!(Range<usize>, ops::RangeFrom<usize>, ops::RangeTo<usize>, ops::RangeFull);
from_ranges!(ops::RangeInclusive<usize>, ops::RangeToInclusive<usize>);

impl From<usize> for Indices {
    fn from(index: usize) -> Self {
        (index..=index).into()
    }
}

impl From<Vec<usize>> for Indices {
    fn from(list: Vec<usize>) -> Self {
        Indices(Given::List(list))
    }
}

impl From<&[usize]> for Indices {
    fn from(list: &[usize]) -> Self {
        list.to_vec().into()
    }
}

impl From<&Vec<usize>> for Indices {
    fn from(list: &Vec<usize>) -> Self {
        list.clone().into()
    }
}

impl<const N: usize> From<[usize; N]> for Indices {
    fn from(list: [usize; N]) -> Self {
        list.to_vec().into()
    }
}

/// Indices that lie inside the matrix. A range is never listed, as that of a sparse matrix may be vast.
struct Axis {
    /// From the least index to the greatest.
    span: Range<usize>,
    /// Each index with its place in the result, sorted; `None` for all of `span`.
    listed: Option<Vec<(usize, usize)>>,
}

impl Axis {
    /// Fails with an index that is not below `len`.
    fn new(Indices(given): Indices, len: usize) -> Result<Self, usize> {
        match given {
            Given::Range(start, end) => {
                let end = match end {
                    Bound::Included(last) if last >= len => return Err(last),
                    Bound::Included(last) => last + 1,
                    Bound::Excluded(end) if end > len => return Err(end - 1),
                    Bound::Excluded(end) => end,
                    Bound::Unbounded => len,
                };
                if start > len { Err(start) } else { Ok(Axis { span: start..end.max(start), listed: None }) }
            }
            Given::List(list) => {
                let mut listed: Vec<_> = list.into_iter().zip(0..).collect();
                listed.sort_unstable();
                let span = match listed.first().zip(listed.last()) {
                    Some((_, last)) if last.0 >= len => return Err(last.0),
                    Some((first, last)) => first.0..last.0 + 1,
                    None => 0..0,
                };
                Ok(Axis { span, listed: Some(listed) })
            }
        }
    }

    fn len(&self) -> usize {
        self.listed.as_ref().map_or(self.span.len(), Vec::len)
    }

    /// Where an index of the matrix lands in the result.
    fn places(&self, index: usize) -> impl ExactSizeIterator<Item = usize> {
        let found = match &self.listed {
            Some(list) => list.partition_point(|at| at.0 < index)..list.partition_point(|at| at.0 <= index),
            None if self.span.contains(&index) => index - self.span.start..index - self.span.start + 1,
            None => 0..0,
        };
        found.map(|at| self.listed.as_ref().map_or(at, |list| list[at].1))
    }

    fn to_vec(&self) -> Vec<usize> {
        let Some(listed) = &self.listed else { return self.span.clone().collect() };
        let mut indices = vec![0; listed.len()];
        listed.iter().for_each(|&(index, place)| indices[place] = index);
        indices
    }
}

impl Matrix {
    /// A copy of the given rows and columns. That of a sparse matrix stays sparse, and its time is
    /// linear in the entries stored from the first to the last of those rows.
    ///
    /// # Errors
    /// [`Error::OutOfRange`], and [`Error::Memory`] if the copy does not fit the memory that is available.
    ///
    /// ```
    /// let a = ldu::Matrix::from_rows([[1, 2, 3], [4, 5, 6]])?;
    /// assert_eq!(a.submatrix(.., 1..)?.to_string(), "[[2, 3], [5, 6]]");
    /// assert_eq!(a.submatrix(1, [2, 0])?.to_string(), "[[6, 4]]");
    /// assert!(a.row(1).unwrap().eq([4, 5, 6].map(Into::into)));
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn submatrix(&self, rows: impl Into<Indices>, cols: impl Into<Indices>) -> Result<Matrix> {
        let (rows, cols) = self.axes(rows.into(), cols.into())?;
        self.select(&rows, &cols)
    }

    fn axes(&self, rows: Indices, cols: Indices) -> Result<(Axis, Axis)> {
        match (Axis::new(rows, self.nrows()), Axis::new(cols, self.ncols())) {
            (Ok(rows), Ok(cols)) => Ok((rows, cols)),
            (rows, cols) => {
                let [row, col] =
                    [rows, cols].map(|axis| axis.map_or_else(|index| index, |axis| axis.span.start));
                Err(Error::OutOfRange { row, col, rows: self.nrows(), cols: self.ncols() })
            }
        }
    }

    fn select(&self, rows: &Axis, cols: &Axis) -> Result<Matrix> {
        match self.storage() {
            _ if rows.len() == 0 || cols.len() == 0 => Ok(Matrix::zeros(rows.len(), cols.len())),
            Storage::Dense(dense) => select_dense(dense, &rows.to_vec(), &cols.to_vec()),
            Storage::Packed(packed) => {
                Options::new().require(rows.len() as f64 * cols.len() as f64 / 8.0)?;
                Ok(Matrix::stored(Storage::of_bits(
                    packed.bits().select(rows.to_vec().into_iter(), &cols.to_vec()),
                )))
            }
            Storage::Sparse(sparse) => select_sparse(sparse, rows, cols),
        }
    }
}

fn select_dense(dense: &DenseMatrix, rows: &[usize], cols: &[usize]) -> Result<Matrix> {
    Options::new().require(8.0 * rows.len() as f64 * cols.len() as f64)?;
    if dense.values().as_words().is_none() {
        let bytes = |&row| cols.iter().map(|&col| integer_bytes(dense.get(row, col).bits())).sum::<f64>();
        Options::new().require(rows.iter().map(bytes).sum())?;
    }
    Ok(Matrix::dense(dense.select(rows, cols)))
}

fn select_sparse(sparse: &SparseMatrix, rows: &Axis, cols: &Axis) -> Result<Matrix> {
    let first_of = |row| sparse.positions().partition_point(|position| position.0 < row);
    let stored = (first_of(rows.span.start)..first_of(rows.span.end))
        .map(|index| (sparse.positions()[index], index))
        .filter(|&((_, col), _)| cols.places(col).len() > 0);
    let (mut count, mut big) = (0usize, 0.0);
    for ((row, col), index) in stored.clone() {
        let copies = rows.places(row).len().saturating_mul(cols.places(col).len());
        count = count.saturating_add(copies);
        big += copies as f64 * (integer_bytes(sparse.values().get(index).bits()) - 8.0);
    }
    Options::new().require(Storage::placed_bytes((rows.len(), cols.len()), count) + big)?;
    let entries = stored.flat_map(|((row, col), index)| {
        let in_row = move |row| cols.places(col).map(move |col| (row, col, sparse.values().get(index)));
        rows.places(row).flat_map(in_row)
    });
    Ok(Matrix::from_placed(rows.len(), cols.len(), count, entries))
}

impl RationalMatrix {
    /// See [`Matrix::submatrix`]. It also costs a few gcds for each row with a fraction.
    pub fn submatrix(&self, rows: impl Into<Indices>, cols: impl Into<Indices>) -> Result<RationalMatrix> {
        let (rows, cols) = self.numerator.axes(rows.into(), cols.into())?;
        let (numerator, options) = (self.numerator.select(&rows, &cols)?, Options::new());
        let chosen = || {
            let spanned = self.denominators.range(rows.span.clone());
            spanned.flat_map(|(&row, value)| rows.places(row).map(move |place| (place, value)))
        };
        options.require(chosen().map(|(_, value)| row_bytes(bit_length(value))).sum())?;
        let denominators: RowDenominators = chosen().map(|(row, value)| (row, value.clone())).collect();
        RationalMatrix::new(numerator, denominators).in_lowest_terms_within(&options)
    }
}
