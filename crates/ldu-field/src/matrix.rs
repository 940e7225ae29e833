//! Matrices of words, and borrowed strided views of them.

use crate::Exec;
use crate::simd::MAX_WIDTH;
use rayon::prelude::*;
use std::ops::{Deref, DerefMut, Index, IndexMut, Range};

const CACHE_LINE: usize = 64;

/// A slice that starts on a cache line, so that no vector load straddles two. That holds only for
/// elements whose size divides a line.
#[derive(Debug, Default)]
pub struct Aligned<T> {
    buffer: Vec<T>,
    start: usize,
}

impl<T: Copy + Default> Aligned<T> {
    pub fn zeros(len: usize) -> Self {
        let slack = CACHE_LINE / size_of::<T>();
        let mut buffer = vec![T::default(); len + slack];
        let start = buffer.as_ptr().align_offset(CACHE_LINE).min(slack);
        buffer.truncate(start + len);
        Aligned { buffer, start }
    }

    /// The first `len` elements, for a buffer that is used again. If it has to grow, what it held is lost.
    #[inline]
    pub fn at_least(&mut self, len: usize) -> &mut [T] {
        if len > self.len() {
            *self = Aligned::zeros(len + len / 4);
        }
        &mut self[..len]
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.buffer[self.start..]
    }
}

impl<T> DerefMut for Aligned<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.buffer[self.start..]
    }
}

/// A matrix of words, row by row. Rows are padded with zeros to whole panels.
#[derive(Debug, Default)]
pub struct Mat {
    words: Aligned<u64>,
    rows: usize,
    cols: usize,
    stride: usize,
}

impl Mat {
    /// The zero matrix.
    pub fn zeros(rows: usize, cols: usize) -> Self {
        let padded = cols.next_multiple_of(MAX_WIDTH);
        // An odd number of cache lines spreads a column over all cache sets.
        let stride = if padded >= 64 { padded + CACHE_LINE / 8 } else { padded };
        Mat { words: Aligned::zeros(rows * stride), rows, cols, stride }
    }

    /// Roughly the bytes that `zeros` takes.
    pub fn bytes(rows: usize, cols: usize) -> f64 {
        8.0 * rows as f64 * (cols as f64 + 1.5 * MAX_WIDTH as f64)
    }

    /// Calls `entry` for each position.
    pub fn from_fn(rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> u64) -> Self {
        let mut matrix = Mat::zeros(rows, cols);
        for row in 0..rows {
            matrix[row].iter_mut().enumerate().for_each(|(col, word)| *word = entry(row, col));
        }
        matrix
    }

    /// Takes this shape. If it is the present one, memory and entries are kept.
    pub fn reshape(&mut self, rows: usize, cols: usize) {
        if (rows, cols) != (self.rows, self.cols) {
            *self = Mat::default();
            *self = Mat::zeros(rows, cols);
        }
    }

    /// Becomes the zero matrix of this shape.
    pub fn clear(&mut self, rows: usize, cols: usize) {
        if (rows, cols) == (self.rows, self.cols) {
            self.words.fill(0);
        }
        self.reshape(rows, cols);
    }

    /// Becomes the transpose of `source`.
    pub fn set_transposed(&mut self, source: MatRef<'_>) {
        const BLOCK: usize = CACHE_LINE / 8;
        self.reshape(source.cols, source.rows);
        let (whole, stride, words) = (source.rows / BLOCK * BLOCK, self.stride, &mut *self.words);
        for first in (0..whole).step_by(BLOCK) {
            let rows = source.row_slices::<BLOCK>(first, 0..source.cols);
            for (col, target) in (0..source.cols).zip(words.chunks_exact_mut(stride)) {
                target[first..first + BLOCK].iter_mut().zip(rows).for_each(|(word, row)| *word = row[col]);
            }
        }
        for row in whole..source.rows {
            source.row(row).iter().enumerate().for_each(|(col, &word)| words[col * stride + row] = word);
        }
    }

    /// The number of rows.
    pub fn nrows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn ncols(&self) -> usize {
        self.cols
    }

    /// The entries of a column, from `first_row` on.
    pub fn column(&self, first_row: usize, col: usize) -> impl Iterator<Item = u64> {
        self.words[first_row * self.stride..].chunks_exact(self.stride).map(move |row| row[col])
    }

    /// The same to write to, from the first row on.
    #[inline(always)]
    pub fn column_mut(&mut self, col: usize) -> impl Iterator<Item = &mut u64> {
        self.words[col..].iter_mut().step_by(self.stride)
    }

    /// A view of it all.
    pub fn as_ref(&self) -> MatRef<'_> {
        MatRef { words: &self.words, rows: self.rows, cols: self.cols, stride: self.stride }
    }

    /// A view of a block.
    pub fn block(&self, rows: Range<usize>, cols: Range<usize>) -> MatRef<'_> {
        self.as_ref().block(rows, cols)
    }

    /// A mutable view of it all.
    pub fn as_mut(&mut self) -> MatMut<'_> {
        MatMut { words: &mut self.words, rows: self.rows, cols: self.cols, stride: self.stride }
    }

    /// Moves the entry (i, j) to `(rows[i], cols[j])`, in place.
    pub fn unpermute(&mut self, rows: &[usize], cols: &[usize]) {
        let (mut targets, mut copy) = (rows.to_vec(), vec![0; self.cols]);
        for row in 0..self.rows {
            while targets[row] != row {
                let target = targets[row];
                self.swap_rows(row, target);
                targets.swap(row, target);
            }
            copy.copy_from_slice(&self[row]);
            cols.iter().zip(&copy).for_each(|(&col, &word)| self[row][col] = word);
        }
    }

    /// Swaps two rows, `upper < lower`.
    pub fn swap_rows(&mut self, upper: usize, lower: usize) {
        let (mut top, mut bottom) = self.as_mut().split_rows(lower);
        top.row_mut(upper).swap_with_slice(bottom.row_mut(0));
    }
}

impl Index<usize> for Mat {
    type Output = [u64];

    #[inline(always)]
    fn index(&self, row: usize) -> &[u64] {
        &self.words[row * self.stride..][..self.cols]
    }
}

impl IndexMut<usize> for Mat {
    #[inline(always)]
    fn index_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.words[row * self.stride..][..self.cols]
    }
}

/// A block of a matrix.
#[derive(Clone, Copy)]
pub struct MatRef<'a> {
    pub(crate) words: &'a [u64],
    pub(crate) rows: usize,
    pub(crate) cols: usize,
    pub(crate) stride: usize,
}

impl<'a> MatRef<'a> {
    /// The number of rows.
    pub fn nrows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn ncols(&self) -> usize {
        self.cols
    }

    /// One row.
    #[inline(always)]
    pub fn row(&self, row: usize) -> &'a [u64] {
        debug_assert!(row < self.rows);
        &self.words[row * self.stride..][..self.cols]
    }

    /// A block of this block.
    #[inline(always)]
    pub fn block(&self, rows: Range<usize>, cols: Range<usize>) -> MatRef<'a> {
        debug_assert!(rows.end <= self.rows && cols.end <= self.cols);
        let start = (rows.start * self.stride + cols.start).min(self.words.len());
        MatRef { words: &self.words[start..], rows: rows.len(), cols: cols.len(), stride: self.stride }
    }

    /// `ROWS` rows from `first` on, cut to `cols`.
    #[inline(always)]
    pub(crate) fn row_slices<const ROWS: usize>(
        &self,
        first: usize,
        cols: Range<usize>,
    ) -> [&'a [u64]; ROWS] {
        let mut slices: [&[u64]; ROWS] = [&[]; ROWS];
        for (offset, slice) in slices.iter_mut().enumerate() {
            *slice = &self.words[(first + offset) * self.stride + cols.start..][..cols.len()];
        }
        slices
    }
}

/// Whole rows of a matrix, to be changed. It splits by rows alone, which needs no `unsafe`.
pub struct MatMut<'a> {
    pub(crate) words: &'a mut [u64],
    pub(crate) rows: usize,
    pub(crate) cols: usize,
    pub(crate) stride: usize,
}

impl<'a> MatMut<'a> {
    /// A view for reading.
    #[inline(always)]
    pub fn as_ref(&self) -> MatRef<'_> {
        MatRef { words: self.words, rows: self.rows, cols: self.cols, stride: self.stride }
    }

    /// Some of the rows, for a shorter time.
    #[inline(always)]
    pub fn rows_mut(&mut self, rows: Range<usize>) -> MatMut<'_> {
        let words = &mut self.words[rows.start * self.stride..rows.end * self.stride];
        MatMut { words, rows: rows.len(), cols: self.cols, stride: self.stride }
    }

    /// One row.
    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.words[row * self.stride..][..self.cols]
    }

    /// The rows before `at`, and the others.
    #[inline(always)]
    pub fn split_rows(self, at: usize) -> (MatMut<'a>, MatMut<'a>) {
        let (top, bottom) = self.words.split_at_mut(at * self.stride);
        let (cols, stride) = (self.cols, self.stride);
        (
            MatMut { words: top, rows: at, cols, stride },
            MatMut { words: bottom, rows: self.rows - at, cols, stride },
        )
    }

    /// Calls `work(first row, rows)` on runs of at most `most` rows, in parallel if a total
    /// of `products` is worth it.
    pub(crate) fn for_row_runs(
        mut self,
        exec: &Exec<'_>,
        most: usize,
        products: usize,
        work: impl Fn(usize, MatMut<'_>) + Sync,
    ) {
        /// Whole register tiles of any kernel.
        const GRAIN: usize = 4;
        if self.words.is_empty() {
            return;
        }
        let threads = if exec.shares(products) {
            exec.threads.min(products / exec.blocking.parallel_products)
        } else {
            1
        };
        let runs = self.rows.div_ceil(most).next_multiple_of(threads);
        let run = self.rows.div_ceil(runs).next_multiple_of(GRAIN).min(most);
        let (cols, stride) = (self.cols, self.stride);
        if threads == 1 {
            let rows = self.rows;
            return (0..rows)
                .step_by(run)
                .for_each(|first| work(first, self.rows_mut(first..rows.min(first + run))));
        }
        self.words.par_chunks_mut(run * stride).with_max_len(1).enumerate().for_each(|(index, words)| {
            work(index * run, MatMut { rows: words.len() / stride, words, cols, stride });
        });
    }
}
