//! An integer matrix in compressed sparse rows.

use crate::{Lists, SparseVector};
use ldu_core::matrix::{Arithmetic, DenseMatrix, Entry, SparseMatrix, Storage, Values, residue};
use ldu_core::{Context, Result};
use ldu_field::Elimination;
use rug::Integer;

/// Stands for no row or column.
pub const NONE: u32 = u32::MAX;

/// The nonzero entries of an integer matrix, row by row. Within a row they come in any order.
#[derive(Clone, Debug, Default)]
pub struct Csr {
    pattern: Lists<u32>,
    cols: usize,
    values: Values,
}

/// For each index below `len` its place in `order`, or `NONE`.
pub fn places_of(order: &[u32], len: usize) -> Vec<u32> {
    let mut places = vec![NONE; len];
    order.iter().zip(0..).for_each(|(&index, place)| places[index as usize] = place);
    places
}

impl Csr {
    /// Takes one nonzero value for each item of `pattern`.
    pub fn new(pattern: Lists<u32>, cols: usize, values: Values) -> Self {
        assert_eq!(pattern.items().len(), values.len());
        Csr { pattern, cols, values }
    }

    /// The matrix with these rows.
    pub fn of_vectors(rows: impl IntoIterator<Item = SparseVector>, cols: usize) -> Self {
        let (mut pattern, mut values) = (Lists::default(), Values::default());
        for row in rows {
            pattern.push(row.cols().iter().copied());
            row.into_terms().for_each(|term| values.push(term.1));
        }
        Csr { pattern, cols, values }
    }

    /// The number of rows.
    pub fn nrows(&self) -> usize {
        self.pattern.len()
    }

    /// The number of columns.
    pub fn ncols(&self) -> usize {
        self.cols
    }

    /// The numbers of rows and of columns.
    pub fn shape(&self) -> (usize, usize) {
        (self.nrows(), self.cols)
    }

    /// The columns of each row.
    pub fn pattern(&self) -> &Lists<u32> {
        &self.pattern
    }

    /// The entries, in the order of the pattern.
    pub fn values(&self) -> &Values {
        &self.values
    }

    /// The columns and the entries of a row.
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, Entry<'_>)> {
        self.pattern[row]
            .iter()
            .zip(self.pattern.span(row))
            .map(|(&col, index)| (col as usize, self.values.get(index)))
    }

    /// The entries with their positions, row by row.
    pub fn nonzeros(&self) -> impl Iterator<Item = (usize, usize, Entry<'_>)> + Clone {
        self.pattern
            .numbered()
            .enumerate()
            .map(|(index, (row, &col))| (row, col as usize, self.values.get(index)))
    }

    /// A copy of each row.
    pub fn vectors(&self) -> Vec<SparseVector> {
        let mut terms = Vec::new();
        let vector = |row| {
            terms.extend(self.row(row).map(|(col, value)| (col as u32, value)));
            terms.sort_unstable_by_key(|term| term.0);
            terms.drain(..).collect()
        };
        (0..self.nrows()).map(vector).collect()
    }

    /// The most entries in a row.
    pub fn longest_row(&self) -> usize {
        self.pattern.iter().map(<[u32]>::len).max().unwrap_or(0)
    }

    /// Roughly the bytes held.
    pub fn bytes(&self) -> f64 {
        self.values.bytes() as f64 + 4.0 * self.values.len() as f64 + 16.0 * self.nrows() as f64
    }

    /// The plain residue of each entry.
    pub fn residues(&self, prime: u64) -> Vec<u64> {
        self.values.iter().map(|value| residue(&value, prime)).collect()
    }

    /// The rows of each column, ascending.
    pub fn column_pattern(&self) -> Lists<u32> {
        Lists::grouped(self.cols, self.pattern.numbered().map(|(row, &col)| (col as usize, row as u32)))
    }

    /// The transpose, with ascending rows.
    pub fn transposed(&self) -> Csr {
        let sources =
            Lists::grouped(self.cols, self.pattern.items().iter().map(|&col| col as usize).zip(0..));
        Csr::new(self.column_pattern(), self.nrows(), self.values.gather(std::iter::once(0), sources.items()))
    }

    /// These rows, with each column moved to `place(col)` among `cols`, or left out for `NONE`.
    pub fn select(&self, rows: impl Iterator<Item = usize>, cols: usize, place: impl Fn(u32) -> u32) -> Csr {
        let (mut pattern, mut sources) = (Lists::default(), Vec::new());
        for row in rows {
            let moved = self.pattern[row].iter().map(|&col| place(col)).zip(self.pattern.span(row));
            pattern.push(moved.filter(|entry| entry.0 != NONE).map(|(col, source)| {
                sources.push(source);
                col
            }));
        }
        Csr::new(pattern, cols, self.values.gather(std::iter::once(0), &sources))
    }

    /// These columns, in their order.
    pub fn columns(&self, cols: &[u32]) -> Csr {
        let places = places_of(cols, self.cols);
        self.select(0..self.nrows(), cols.len(), |col| places[col as usize])
    }

    /// Divides each row by the gcd of its entries, and returns those that are not 1.
    pub fn remove_row_contents(&mut self) -> Vec<Integer> {
        self.remove_contents(self.nrows(), |row, _| row)
    }

    /// Divides by the gcd of all entries, and returns it.
    pub fn remove_content(&mut self) -> Integer {
        self.remove_contents(1, |_, _| 0).pop().unwrap_or_else(|| 1.into())
    }

    /// `remove_row_contents` for the rows and then the columns.
    pub fn remove_all_contents(&mut self) -> Vec<Integer> {
        let mut contents = self.remove_row_contents();
        contents.extend(self.remove_contents(self.cols, |_, col| col));
        contents
    }

    fn remove_contents(&mut self, lines: usize, line: impl Fn(usize, usize) -> usize) -> Vec<Integer> {
        if self.values.max_bits() <= 1 {
            return Vec::new();
        }
        let mut contents: Vec<Entry<'static>> = vec![0.into(); lines];
        for (row, col, value) in self.nonzeros() {
            let content = &mut contents[line(row, col)];
            *content = content.gcd(&value);
        }
        let proper = |content: &Entry<'_>| content.bits() > 1;
        if contents.iter().any(proper) {
            self.values =
                self.nonzeros().map(|(row, col, value)| value.div_exact(&contents[line(row, col)])).collect();
        }
        contents.into_iter().filter(proper).map(Integer::from).collect()
    }

    /// A copy in the storage that the operations take.
    pub fn to_storage(&self) -> Storage {
        Storage::Sparse(SparseMatrix::from_entries(self.nrows(), self.cols, self.nonzeros()))
    }

    /// Runs `work` on a dense copy, with its memory counted.
    pub fn with_dense<R>(
        &self,
        context: &Context<'_>,
        work: impl FnOnce(&DenseMatrix, &Context<'_>) -> Result<R>,
    ) -> Result<R> {
        context.require(self.dense_bytes())?;
        let dense = DenseMatrix::from_entries(self.nrows(), self.cols, self.nonzeros());
        work(&dense, &context.holding(self.dense_bytes() / 2.0))
    }

    /// The bytes of a dense copy and its elimination.
    pub fn dense_bytes(&self) -> f64 {
        2.0 * Elimination::bytes(self.nrows(), self.cols) + self.values.long_bytes() as f64
    }
}
