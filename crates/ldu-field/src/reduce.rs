//! From integers to forms: the digits of the entries times the powers of the radix.

use crate::matrix::{Aligned, Mat, MatRef};
use crate::simd::{MAX_WIDTH, Simd, dispatch};
use crate::tile::{self, for_tiles, load_line, store_line};
use crate::{Field, Kernel};

/// The digits of an integer's magnitude, given as 64-bit limbs, and then zeros for ever.
pub(crate) fn digits(limbs: &[u64], digit_bits: u32) -> impl Iterator<Item = u64> {
    let limb = move |index: usize| u128::from(limbs.get(index).copied().unwrap_or(0));
    (0..).map(move |digit| {
        let bit = digit * digit_bits as usize;
        ((limb(bit / 64 + 1) << 64 | limb(bit / 64)) >> (bit % 64)) as u64 & ((1 << digit_bits) - 1)
    })
}

impl Field {
    /// The forms of 2^(k·digit_bits)·R for k = 0, 1, …: a digit times one reduces to a form.
    pub(crate) fn digit_weights(&self) -> impl Iterator<Item = u64> {
        let base = self.to_montgomery(1 << self.backend.limits().digit_bits);
        std::iter::successors(Some(self.to_montgomery(self.one())), move |&weight| {
            Some(self.mul(weight, base))
        })
    }

    /// Fills `matrix` with the forms of `words`, row by row. Magnitudes are below 2^`bits` ≤ 2⁶².
    pub fn reduce_words(&self, words: &[i64], bits: u32, matrix: &mut Mat) {
        assert!(bits <= 62 && words.len() == matrix.rows() * matrix.cols());
        if !words.is_empty() {
            dispatch!(self.backend, |simd| reduce_words(simd, self, words, bits, matrix));
        }
    }
}

#[inline(always)]
fn reduce_words<S: Simd>(simd: S, field: &Field, words: &[i64], bits: u32, matrix: &mut Mat) {
    let mut weights = field.digit_weights();
    let [a, b, c] = std::array::from_fn(|_| weights.next().unwrap_or(0));
    let reducer = WordReducer::<S> {
        modulus: simd.modulus(field),
        weights: [simd.splat(a), simd.splat(b), simd.splat(c)],
        offset: simd.splat(field.to_montgomery(1 << bits)),
        bits,
    };
    for (index, row) in words.chunks_exact(matrix.cols()).enumerate() {
        let (mut targets, mut chunks) =
            (matrix[index].chunks_exact_mut(S::LANES), row.chunks_exact(S::LANES));
        for (target, chunk) in (&mut targets).zip(&mut chunks) {
            simd.store(target, reducer.reduce(simd, unsigned(simd, chunk)));
        }
        if !chunks.remainder().is_empty() {
            simd.store_partial(
                targets.into_remainder(),
                reducer.reduce(simd, unsigned(simd, chunks.remainder())),
            );
        }
    }
}

#[inline(always)]
fn unsigned<S: Simd>(simd: S, words: &[i64]) -> S::Vector {
    let mut lanes = [0; MAX_WIDTH];
    for (lane, &word) in lanes.iter_mut().zip(words) {
        *lane = word as u64;
    }
    simd.load(&lanes)
}

/// Reduces signed words by adding 2^`bits`, which makes them positive, and taking it off again.
pub(crate) struct WordReducer<S: Simd> {
    pub modulus: S::Modulus,
    /// The first three of `digit_weights`, which cover 63 bits on every kernel.
    pub weights: [S::Vector; 3],
    /// The form of 2^`bits`.
    pub offset: S::Vector,
    pub bits: u32,
}

impl<S: Simd> WordReducer<S> {
    #[inline(always)]
    pub fn reduce(&self, simd: S, words: S::Vector) -> S::Vector {
        let digit_bits = S::LIMITS.digit_bits;
        let mut positive = simd.add(words, simd.splat(1 << self.bits));
        if self.bits < digit_bits {
            return simd.sub_mod(
                simd.mul_mod(positive, self.weights[0], &self.modulus),
                self.offset,
                &self.modulus,
            );
        }
        let mut sum = simd.zero_sum();
        for &weight in &self.weights[..63usize.div_ceil(digit_bits as usize)] {
            sum = simd.mul_add(sum, simd.and(positive, simd.splat((1 << digit_bits) - 1)), weight);
            positive = simd.shift_right(positive, digit_bits);
        }
        simd.sub_mod(simd.reduce(sum, &self.modulus), self.offset, &self.modulus)
    }
}

/// A matrix of big integers, cut into the digits of one kernel.
///
/// Each run of entries as wide as a panel keeps a line of sign masks and only as many
/// lines of digits as its own largest entry needs.
#[derive(Debug)]
pub struct DigitMatrix {
    lines: Aligned<u64>,
    /// The number of digits of each panel, row by row.
    lengths: Vec<usize>,
    longest: usize,
    digit_bits: u32,
}

impl DigitMatrix {
    /// `bits(row, col)` is the length of an entry's magnitude. `limbs(row, col, buffer)`
    /// replaces the buffer by that magnitude's 64-bit limbs, and tells if it is negative.
    /// `require` may refuse the bytes that the digits will take.
    pub fn new<E>(
        kernel: Kernel,
        (rows, cols): (usize, usize),
        bits: impl Fn(usize, usize) -> u64,
        mut limbs: impl FnMut(usize, usize, &mut Vec<u64>) -> bool,
        require: impl FnOnce(f64) -> Result<(), E>,
    ) -> Result<Self, E> {
        let limits = crate::limits(kernel);
        let (width, digit_bits) = (2 * limits.lanes, limits.digit_bits);
        let panels = || {
            (0..rows)
                .flat_map(|row| (0..cols).step_by(width).map(move |col| (row, col..cols.min(col + width))))
        };
        let length = |(row, cols): (usize, std::ops::Range<usize>)| {
            cols.map(|col| bits(row, col)).max().unwrap_or(0).div_ceil(digit_bits.into()) as usize
        };
        let lengths: Vec<usize> = panels().map(length).collect();
        let words: usize = lengths.iter().map(|length| (length + 1) * width).sum();
        require(8.0 * words as f64)?;
        let mut lines = Aligned::zeros(words);
        let (mut rest, mut buffer) = (&mut lines[..], Vec::new());
        for ((row, cols), length) in panels().zip(&lengths) {
            let panel;
            (panel, rest) = rest.split_at_mut((length + 1) * width);
            for (lane, col) in cols.enumerate() {
                panel[lane] = if limbs(row, col, &mut buffer) { u64::MAX } else { 0 };
                let places = panel[width..].chunks_exact_mut(width);
                places.zip(digits(&buffer, digit_bits)).for_each(|(line, digit)| line[lane] = digit);
            }
        }
        Ok(DigitMatrix { lines, longest: lengths.iter().copied().max().unwrap_or(0), lengths, digit_bits })
    }

    /// The bytes of the digits.
    pub fn bytes(&self) -> f64 {
        8.0 * self.lines.len() as f64
    }

    /// How many primes are best reduced together. Reading long digits takes longer than
    /// multiplying them, and they then outweigh the extra matrices.
    pub fn best_batch(&self, entries: usize) -> usize {
        const BATCH: usize = 4;
        if self.lines.len() >= 3 * BATCH * entries { BATCH } else { 1 }
    }

    /// Fills each matrix, which has this one's shape, with the forms of the entries in its field.
    pub fn reduce(&self, fields: &[Field], matrices: &mut [Mat]) {
        assert!(fields.iter().all(|field| field.backend.limits().digit_bits == self.digit_bits));
        let mut weights = Mat::zeros(fields.len(), self.longest);
        for (row, field) in fields.iter().enumerate() {
            weights[row].iter_mut().zip(field.digit_weights()).for_each(|(word, weight)| *word = weight);
        }
        dispatch!(fields[0].backend, |simd| self.reduce_with(simd, fields, weights.as_ref(), matrices));
    }

    #[inline(always)]
    fn reduce_with<S: Simd>(&self, simd: S, fields: &[Field], weights: MatRef<'_>, matrices: &mut [Mat]) {
        let (rows, cols) = (matrices[0].rows(), matrices[0].cols());
        let mut rest = &self.lines[..];
        let panels = (0..rows).flat_map(|row| (0..cols).step_by(S::WIDTH).map(move |col| (row, col)));
        for ((row, col), &length) in panels.zip(&self.lengths) {
            let (signs, digits) = (load_line(simd, rest), &rest[S::WIDTH..]);
            rest = &digits[length * S::WIDTH..];
            for_tiles!(S, fields.len(), |first, ROWS| {
                let mut negated = [[simd.splat(0); 2]; ROWS];
                for start in (0..length).step_by(S::LIMITS.max_depth) {
                    let steps = start..length.min(start + S::LIMITS.max_depth);
                    let sums = tile::product(
                        simd,
                        weights.row_slices::<ROWS>(first, steps),
                        &digits[start * S::WIDTH..],
                        S::WIDTH,
                    );
                    for prime in 0..ROWS {
                        let modulus = simd.modulus(&fields[first + prime]);
                        for (value, sum) in negated[prime].iter_mut().zip(sums[prime]) {
                            *value = simd.sub_mod(*value, simd.reduce(sum, &modulus), &modulus);
                        }
                    }
                }
                for (prime, mut line) in (first..).zip(negated) {
                    // The negated magnitude is right where the sign mask is set.
                    for (value, sign) in line.iter_mut().zip(signs) {
                        let positive = simd.neg_mod(*value, &simd.modulus(&fields[prime]));
                        *value = simd.xor(positive, simd.and(simd.xor(positive, *value), sign));
                    }
                    store_line(simd, &mut matrices[prime][row][col..], line);
                }
            });
        }
    }
}
