//! A matrix taken apart into integers and put together again, to be sent between processes.

use crate::rational::RowDenominators;
use crate::{Entry, Matrix, RationalMatrix, Result};
use ldu_core::matrix::{DenseMatrix, SparseMatrix, Values};

/// A sparse entry takes this many words, and a dense one takes one.
const SPARSE_WORDS: u64 = 3;

/// The nonzero numerators with their positions, and then the rows' denominators as one more column.
pub fn parts(matrix: &RationalMatrix) -> impl Iterator<Item = (usize, usize, Entry<'_>)> {
    let denominators = matrix.denominators.iter().map(|(&row, value)| (row, matrix.ncols(), value.into()));
    matrix.numerator.nonzeros().chain(denominators)
}

/// What [`Assembly::new`] needs: the shape, the number of [`parts`], and the bytes of the big ones.
pub fn outline(matrix: &RationalMatrix) -> [u64; 4] {
    let (mut count, mut big_bytes) = (0, 0);
    for (_, _, value) in parts(matrix) {
        count += 1;
        big_bytes += if value.to_i64().is_none() { 32 + value.bits() / 8 } else { 0 };
    }
    [matrix.nrows() as u64, matrix.ncols() as u64, count, big_bytes]
}

/// A matrix whose [`parts`] are arriving. Its storage is the smaller one, and depends on the outline alone.
pub struct Assembly {
    rows: usize,
    cols: usize,
    missing: u64,
    bytes: u64,
    /// `None` for dense storage.
    positions: Option<Vec<(usize, usize)>>,
    values: Values,
    denominators: RowDenominators,
}

impl Assembly {
    /// Makes room for a matrix with this [`outline`], if it is within the limit.
    pub fn new([rows, cols, count, big_bytes]: [u64; 4], max_memory: Option<u64>) -> Result<Self> {
        let (dense_words, sparse_words) = (rows.saturating_mul(cols), count * SPARSE_WORDS);
        let bytes = 8 * dense_words.min(sparse_words) + big_bytes;
        ldu_core::require_memory(bytes as f64, max_memory)?;
        let (positions, values) = match sparse_words < dense_words {
            true => (Some(Vec::with_capacity(count as usize)), Values::default()),
            false => (None, Values::zeros(dense_words as usize)),
        };
        let (rows, cols, denominators) = (rows as usize, cols as usize, RowDenominators::new());
        Ok(Assembly { rows, cols, missing: count, bytes, positions, values, denominators })
    }

    /// About how much memory the whole matrix takes.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// Whether every part has come.
    pub fn is_whole(&self) -> bool {
        self.missing == 0
    }

    /// Takes the next part.
    pub fn push(&mut self, row: usize, col: usize, value: Entry<'_>) {
        match &mut self.positions {
            _ if col == self.cols => drop(self.denominators.insert(row, value.into())),
            Some(positions) => {
                positions.push((row, col));
                self.values.push(value);
            }
            None => self.values.set(row * self.cols + col, value),
        }
        self.missing -= 1;
    }

    /// The matrix, once it is whole.
    pub fn finish(self) -> RationalMatrix {
        let numerator = match self.positions {
            Some(positions) => {
                Matrix::sparse(SparseMatrix::new(self.rows, self.cols, positions, self.values))
            }
            None => Matrix::dense(DenseMatrix::new(self.rows, self.cols, self.values)),
        };
        RationalMatrix::new(numerator, self.denominators)
    }
}
