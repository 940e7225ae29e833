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
    /// The most bytes for each entry that [`new`](Self::new) takes beside its arguments.
    pub const SORTING_BYTES: u64 = 32;

    /// Takes values and their positions, in any order. Values at one position are summed.
    pub fn new(rows: usize, cols: usize, mut positions: Vec<(usize, usize)>, mut values: Values) -> Self {
        assert_eq!(positions.len(), values.len());
        debug_assert!(positions.iter().all(|&(row, col)| row < rows && col < cols));
        let is_ascending = |positions: &[(usize, usize)]| positions.is_sorted_by(|a, b| a < b);
        let mut is_distinct = is_ascending(&positions);
        if !is_distinct {
            if rows / 2 < positions.len() {
                sort_by_counting(rows, &mut positions, values.words_mut());
            } else {
                sort_by_comparing(&mut positions, values.words_mut());
            }
            is_distinct = is_ascending(&positions);
        }
        if !is_distinct || values.pattern().contains(&0) {
            values = nonzero_sums(&mut positions, values);
        }
        SparseMatrix { rows, cols, positions, values }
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
    pub fn nrows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn ncols(&self) -> usize {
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

    /// The `positions` and the `values`.
    pub(super) fn into_parts(self) -> (Vec<(usize, usize)>, Values) {
        (self.positions, self.values)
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
        DenseMatrix::from_entries(self.rows, self.cols, self.nonzeros())
    }
}

/// Deals the entries to their rows, which keeps their order: those of a list by columns arrive sorted.
fn sort_by_counting(rows: usize, positions: &mut [(usize, usize)], words: &mut [i64]) {
    let mut next = vec![0; rows];
    positions.iter().for_each(|&(row, _)| next[row] += 1);
    next.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    let mut dealt = vec![(0, 0); positions.len()];
    for (&(row, col), &word) in positions.iter().zip(&*words) {
        dealt[next[row]] = (col, word);
        next[row] += 1;
    }
    let mut start = 0;
    for (row, &end) in next.iter().enumerate() {
        dealt[start..end].sort_unstable_by_key(|entry| entry.0);
        for index in start..end {
            (positions[index], words[index]) = ((row, dealt[index].0), dealt[index].1);
        }
        start = end;
    }
}

fn sort_by_comparing(positions: &mut [(usize, usize)], words: &mut [i64]) {
    let mut entries: Vec<_> = positions.iter().copied().zip(words.iter().copied()).collect();
    entries.sort_unstable_by_key(|entry| entry.0);
    for (index, entry) in entries.into_iter().enumerate() {
        (positions[index], words[index]) = entry;
    }
}

/// Sums the values at each of the sorted `positions`, and keeps the positions whose sum is not 0.
fn nonzero_sums(positions: &mut Vec<(usize, usize)>, mut values: Values) -> Values {
    let (mut sums, mut start) = (Values::default(), 0);
    while let Some(&position) = positions.get(start) {
        let end = start + positions[start..].iter().take_while(|&&other| other == position).count();
        let sum = match end - start {
            1 => values.take(start),
            _ => (start..end).map(|index| Integer::from(values.take(index))).sum::<Integer>().into(),
        };
        if !sum.is_zero() {
            positions[sums.len()] = position;
            sums.push(sum);
        }
        start = end;
    }
    positions.truncate(sums.len());
    sums
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    #[test]
    fn either_sort_sums_repeats_and_drops_zeros() {
        // Few rows are sorted by counting, and many by comparing.
        for (rows, len) in [(1, 9), (7, 20), (7, 300), (usize::MAX, 300)] {
            let entry =
                |k: usize| ((k * k % 7 % rows, k * 5 % 11), Integer::from(k as i64 % 5 - 2) << (k % 3 * 40));
            let (positions, values): (Vec<_>, Vec<_>) = (0..len).map(entry).unzip();
            let mut expected = BTreeMap::<_, Integer>::new();
            (0..len).map(entry).for_each(|(position, value)| *expected.entry(position).or_default() += value);
            expected.retain(|_, sum| *sum != 0);
            let matrix = SparseMatrix::new(rows, 11, positions, values.into_iter().collect());
            assert!(matrix.nonzeros().map(|(row, col, value)| ((row, col), value.to_integer())).eq(expected));
        }
    }
}
