//! Matrices of bits.

use std::ops::Range;

const WORDS: usize = 8;
/// The columns of a stripe.
pub(super) const STRIPE: usize = 64 * WORDS;

/// One row of a stripe, which fills a cache line. The first column is the lowest bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(64))]
pub(super) struct Line(pub [u64; WORDS]);

impl Line {
    #[inline(always)]
    pub fn plus(mut self, other: &Line) -> Line {
        for word in 0..WORDS {
            self.0[word] ^= other.0[word];
        }
        self
    }

    #[inline(always)]
    pub fn is_zero(&self) -> bool {
        self.0.iter().fold(0, |all, word| all | word) == 0
    }
}

/// A matrix over the field of two. It is stored in stripes of 512 columns, so that a product streams through one
/// stripe while its tables stay in the cache. The bits after the last column are 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BitMatrix {
    rows: usize,
    cols: usize,
    pub(super) stripes: Vec<Vec<Line>>,
}

/// Up to 64 bits of a stream, from any bit on.
#[inline]
fn bits_at(stream: &[u64], start: usize, len: usize) -> u64 {
    let word = |index: usize| u128::from(stream.get(index).copied().unwrap_or(0));
    ((word(start / 64 + 1) << 64 | word(start / 64)) >> (start % 64)) as u64 & u64::MAX >> (64 - len)
}

impl BitMatrix {
    /// The zero matrix.
    pub fn zeros(rows: usize, cols: usize) -> Self {
        BitMatrix {
            rows,
            cols,
            stripes: (0..cols.div_ceil(STRIPE)).map(|_| vec![Line::default(); rows]).collect(),
        }
    }

    /// The bytes that `zeros` takes.
    pub fn bytes(rows: usize, cols: usize) -> f64 {
        (64.0 * rows as f64 + 128.0) * cols.div_ceil(STRIPE) as f64
    }

    /// From `word(row, columns)`, which gives the bits of up to 64 columns.
    fn from_words(rows: usize, cols: usize, word: impl Fn(usize, Range<usize>) -> u64) -> Self {
        let mut matrix = BitMatrix::zeros(rows, cols);
        for row in (0..rows).take(rows.saturating_mul(cols)) {
            for first in (0..cols).step_by(64) {
                *matrix.word_mut(row, first / 64) = word(row, first..cols.min(first + 64));
            }
        }
        matrix
    }

    /// From all the entries row by row, 64 to a word.
    pub fn from_stream(rows: usize, cols: usize, stream: &[u64]) -> Self {
        BitMatrix::from_words(rows, cols, |row, part| bits_at(stream, row * cols + part.start, part.len()))
    }

    /// The numbers of rows and of columns.
    #[inline]
    pub fn shape(&self) -> (usize, usize) {
        (self.rows, self.cols)
    }

    #[inline]
    fn word(&self, row: usize, index: usize) -> u64 {
        self.stripes[index / WORDS][row].0[index % WORDS]
    }

    #[inline]
    fn word_mut(&mut self, row: usize, index: usize) -> &mut u64 {
        &mut self.stripes[index / WORDS][row].0[index % WORDS]
    }

    /// One entry.
    #[inline]
    pub fn get(&self, row: usize, col: usize) -> bool {
        self.word(row, col / 64) >> (col % 64) & 1 == 1
    }

    /// Adds 1 to an entry.
    #[inline]
    pub fn flip(&mut self, row: usize, col: usize) {
        debug_assert!(col < self.cols);
        *self.word_mut(row, col / 64) ^= 1 << (col % 64);
    }

    /// Sets a row to the lowest bits of these words, and to zeros after them.
    #[inline(always)]
    pub fn set_parities(&mut self, row: usize, words: &[i64]) {
        assert!(words.len() <= self.cols);
        self.stripes.iter_mut().for_each(|stripe| stripe[row] = Line::default());
        for (index, words) in words.chunks(64).enumerate() {
            *self.word_mut(row, index) =
                words.iter().enumerate().fold(0, |bits, (place, &word)| bits | (word as u64 & 1) << place);
        }
    }

    /// The columns of the ones in a row, ascending.
    pub fn ones(&self, row: usize) -> impl Iterator<Item = usize> {
        let lines =
            self.stripes.iter().map(move |stripe| &stripe[row]).enumerate().filter(|line| !line.1.is_zero());
        lines.flat_map(|(stripe, line)| line.0.into_iter().zip(stripe * WORDS..)).flat_map(|(word, index)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| 64 * index + rest.trailing_zeros() as usize)
        })
    }

    /// The number of ones.
    pub fn count_ones(&self) -> usize {
        self.stripes.iter().flatten().flat_map(|line| line.0).map(|word| word.count_ones() as usize).sum()
    }

    /// Adds row `source` to row `target`.
    #[inline]
    pub fn add_row(&mut self, target: usize, source: usize) {
        self.stripes.iter_mut().for_each(|stripe| stripe[target] = stripe[target].plus(&stripe[source]));
    }

    /// Sets row `target` to a row of another matrix of the same width.
    pub fn copy_row(&mut self, target: usize, (other, source): (&BitMatrix, usize)) {
        self.stripes
            .iter_mut()
            .zip(&other.stripes)
            .for_each(|(stripe, other)| stripe[target] = other[source]);
    }

    /// Sets all other columns to 0.
    pub fn keep_columns(&mut self, cols: &[usize]) {
        let mut masks = BitMatrix::zeros(1, self.cols);
        cols.iter().for_each(|&col| masks.flip(0, col));
        for (stripe, mask) in self.stripes.iter_mut().zip(masks.stripes) {
            stripe
                .iter_mut()
                .for_each(|line| line.0 = std::array::from_fn(|word| line.0[word] & mask[0].0[word]));
        }
    }

    /// The submatrix on these rows and columns. Neighbouring columns are moved together.
    pub fn select(&self, rows: impl ExactSizeIterator<Item = usize>, cols: &[usize]) -> Self {
        /// The rows whose lines stay in the cache while all runs are moved.
        const BATCH: usize = 64;
        // Each run lies within one word of both matrices: its column there and here, and its length.
        let mut runs = Vec::<(usize, usize, usize)>::new();
        for (place, &col) in cols.iter().enumerate() {
            match runs.last_mut().filter(|run| run.0 + run.2 == col && col % 64 != 0 && place % 64 != 0) {
                Some(run) => run.2 += 1,
                None => runs.push((col, place, 1)),
            }
        }
        let (mut part, rows) = (BitMatrix::zeros(rows.len(), cols.len()), Vec::from_iter(rows));
        for (batch, first) in rows.chunks(BATCH).zip((0..).step_by(BATCH)) {
            for &(col, place, len) in &runs {
                let (source, mask) = (&self.stripes[col / STRIPE], u64::MAX >> (64 - len));
                for (target, &row) in part.stripes[place / STRIPE][first..].iter_mut().zip(batch) {
                    target.0[place / 64 % WORDS] |=
                        (source[row].0[col / 64 % WORDS] >> (col % 64) & mask) << (place % 64);
                }
            }
        }
        part
    }

    /// This matrix with the columns of `right` appended.
    pub fn beside(mut self, right: &BitMatrix) -> Self {
        assert_eq!(self.rows, right.rows);
        let (first, shift) = (self.cols / 64, self.cols % 64);
        self.cols += right.cols;
        self.stripes.resize_with(self.cols.div_ceil(STRIPE), || vec![Line::default(); right.rows]);
        for index in 0..right.cols.div_ceil(64) {
            for row in 0..self.rows {
                let moved = u128::from(right.word(row, index)) << shift;
                *self.word_mut(row, first + index) |= moved as u64;
                if moved >> 64 != 0 {
                    *self.word_mut(row, first + index + 1) = (moved >> 64) as u64;
                }
            }
        }
        self
    }

    /// The transpose, in blocks of 64 by 64. Each is transposed by exchanging ever smaller quarters.
    pub fn transposed(&self) -> Self {
        let mut transpose = BitMatrix::zeros(self.cols, self.rows);
        for first in (0..self.rows).step_by(64).take(self.rows.saturating_mul(self.cols)) {
            for index in 0..self.cols.div_ceil(64) {
                let mut block = [0; 64];
                block.iter_mut().zip(first..self.rows).for_each(|(word, row)| *word = self.word(row, index));
                if block == [0; 64] {
                    continue;
                }
                for width in [32, 16, 8, 4, 2, 1] {
                    let low = u64::MAX / ((1 << width) + 1);
                    for row in (0..64).filter(|row| row & width == 0) {
                        let change = (block[row] >> width ^ block[row | width]) & low;
                        block[row] ^= change << width;
                        block[row | width] ^= change;
                    }
                }
                block
                    .iter()
                    .zip(64 * index..self.cols)
                    .for_each(|(&word, row)| *transpose.word_mut(row, first / 64) = word);
            }
        }
        transpose
    }
}
