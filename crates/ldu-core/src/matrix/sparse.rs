//! A sparse integer matrix.

use super::{DenseMatrix, Entry, Values};
use rug::Integer;

/// The nonzero entries of a matrix, sorted by row and then by column.
/// Its size does not depend on the shape.
#[derive(Clone, Debug)]
pub struct SparseMatrix {
    rows: usize,
    cols: usize,
    positions: Vec<(usize, usize)>,
    values: Values,
}

impl SparseMatrix {
    /// Takes values and their positions, in any order. Values at one position are summed.
    pub fn new(rows: usize, cols: usize, positions: Vec<(usize, usize)>, values: Values) -> Self {
        assert_eq!(positions.len(), values.len());
        debug_assert!(positions.iter().all(|&(row, col)| row < rows && col < cols));
        if positions.is_sorted_by(|a, b| a < b) && !values.pattern().contains(&0) {
            return SparseMatrix { rows, cols, positions, values };
        }
        let mut order: Vec<_> = positions.into_iter().zip(0..).collect();
        order.sort_unstable();
        let (mut values, mut matrix) =
            (values, SparseMatrix { rows, cols, positions: Vec::new(), values: Values::default() });
        for repeats in order.chunk_by(|a, b| a.0 == b.0) {
            let sum = match repeats {
                [(_, only)] => values.take(*only),
                _ => repeats
                    .iter()
                    .map(|&(_, index)| Integer::from(values.take(index)))
                    .sum::<Integer>()
                    .into(),
            };
            if !sum.is_zero() {
                matrix.positions.push(repeats[0].0);
                matrix.values.push(sum);
            }
        }
        matrix
    }

    /// Collects entries with their positions, in any order.
    pub fn from_entries<'a>(
        rows: usize,
        cols: usize,
        entries: impl Iterator<Item = (usize, usize, Entry<'a>)>,
    ) -> Self {
        let (mut positions, mut values) = (Vec::new(), Values::default());
        for (row, col, value) in entries.filter(|entry| !entry.2.is_zero()) {
            positions.push((row, col));
            values.push(value);
        }
        SparseMatrix::new(rows, cols, positions, values)
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// Where the nonzero entries are.
    pub fn positions(&self) -> &[(usize, usize)] {
        &self.positions
    }

    /// The nonzero entries, in the order of `positions`.
    pub fn values(&self) -> &Values {
        &self.values
    }

    /// The entry in row `row` and column `col`.
    pub fn get(&self, row: usize, col: usize) -> Entry<'_> {
        self.positions.binary_search(&(row, col)).map_or(0.into(), |index| self.values.get(index))
    }

    /// The nonzero entries with their positions, row by row.
    pub fn nonzeros(&self) -> impl Iterator<Item = (usize, usize, Entry<'_>)> {
        self.positions.iter().zip(self.values.iter()).map(|(&(row, col), value)| (row, col, value))
    }

    /// The dense form, which takes 8 bytes for each position.
    pub fn to_dense(&self) -> DenseMatrix {
        let mut values = Values::zeros(self.rows * self.cols);
        self.nonzeros().for_each(|(row, col, value)| values.set(row * self.cols + col, value));
        DenseMatrix::new(self.rows, self.cols, values)
    }
}
