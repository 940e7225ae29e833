//! A full rank over the integers, proved from the entries' lowest bits.
//!
//! Rows that are independent modulo 2 are independent. Mostly only a few rows depend on the others there. Such a row,
//! less those others, is even. Its half is still a rational combination of the matrix's rows, and soon one of the halves
//! is independent modulo 2. F. Lübeck (2002) finds elementary divisors in this way.

use ldu_core::matrix::{DenseMatrix, low_word};
use ldu_core::pivots::completed;
use ldu_core::{Context, Cutoff, Result};
use ldu_field::{BitElimination, BitMatrix, vectorized};

/// From this rank on, the bits are tried before a prime.
pub const BITS_ORDER: Cutoff = Cutoff::new("bits_order", 80.0, 2.0);

/// The lines that are looked at beyond a square, and the most by which the rank modulo 2 may fall short.
const SPARE: usize = 8;
/// Rows are held modulo 2⁶⁴, and each halving spoils one more bit at the top. A random matrix needs more than this many
/// about once in 2¹³ times, and a singular one wastes them all.
const MOST_HALVINGS: usize = 14;
/// These rows are tried first. Entries that are all odd or all even show in them.
const FIRST_ROWS: usize = 48;

/// Whether the rank is shown to be the lesser of the two dimensions.
pub fn has_full_rank(matrix: &DenseMatrix, context: &Context<'_>) -> Result<bool> {
    let most = matrix.nrows().min(matrix.ncols());
    let [rows, cols] = [matrix.nrows(), matrix.ncols()].map(|len| len.min(most + SPARE));
    let words = matrix.values().as_words();
    let copy_bytes = if words.is_some() { 0.0 } else { 8.0 * rows as f64 * cols as f64 };
    let bytes =
        BitElimination::bytes(rows, cols + rows + 64, context.threads) + copy_bytes + 200.0 * cols as f64;
    if most < BITS_ORDER.count(context) || !context.everywhere(context.require(bytes).is_ok()) {
        return Ok(false);
    }
    let lowest_word = |index: usize| low_word(&matrix.get(index / cols, index % cols)) as i64;
    let copy = Vec::from_iter((0..if words.is_some() { 0 } else { rows * cols }).map(lowest_word));
    let (words, stride) = words.map_or((&copy[..], cols), |words| (words, matrix.ncols()));
    let is_full = context.timed("elimination", || {
        vectorized(
            context.kernel,
            #[inline(always)]
            || Block { words, stride, cols }.reaches(rows, most, context),
        )
    });
    context.check()?;
    Ok(is_full.then(|| context.record("halved rows")).is_some())
}

/// The leading columns of a matrix, modulo 2⁶⁴.
struct Block<'a> {
    words: &'a [i64],
    stride: usize,
    cols: usize,
}

impl Block<'_> {
    #[inline(always)]
    fn row(&self, row: usize) -> &[i64] {
        &self.words[row * self.stride..][..self.cols]
    }

    /// Eliminates the first rows modulo 2, with the identity beside them from column `start` on.
    #[inline(always)]
    fn eliminated(&self, rows: usize, start: usize, context: &Context<'_>) -> BitElimination {
        let mut bits = BitMatrix::zeros(rows, start + rows);
        for row in 0..rows {
            bits.set_parities(row, self.row(row));
            bits.flip(row, start + row);
        }
        BitElimination::new(bits, self.cols, false, context.kernel, &context.exec())
    }

    /// Whether rational combinations of the first `rows` are found that have this `rank` modulo 2.
    #[inline(always)]
    fn reaches(&self, rows: usize, rank: usize, context: &Context<'_>) -> bool {
        let (start, first) = (self.cols.next_multiple_of(64), FIRST_ROWS.min(rank));
        if self.eliminated(first, start, context).pivots.len() + SPARE < first {
            return false;
        }
        let BitElimination { matrix: mut bits, pivots, .. } = self.eliminated(rows, start, context);
        let (missing, mut halvings) = (rank - pivots.len(), 0);
        if missing > SPARE || context.check().is_err() {
            return false;
        }
        // Each is even in the columns of the pivots and of those before it, and odd in its own.
        let mut found = Vec::<(usize, Vec<i64>)>::new();
        for &own in &completed(pivots.iter().map(|pivot| pivot.0), rows)[pivots.len()..][..missing] {
            let mut row = self.row(own).to_vec();
            loop {
                // The columns of the identity note which of the matrix's rows were added.
                bits.set_parities(own, &row);
                for &(source, col) in &pivots {
                    if bits.get(own, col) {
                        bits.add_row(own, source);
                    }
                }
                for col in bits.ones(own).filter(|&col| col >= start) {
                    subtract(&mut row, self.row(col - start));
                }
                for (col, earlier) in &found {
                    if row[*col] & 1 == 1 {
                        subtract(&mut row, earlier);
                    }
                }
                if let Some(col) = row.iter().position(|word| word & 1 == 1) {
                    break found.push((col, row));
                }
                if halvings == MOST_HALVINGS {
                    return false;
                }
                halvings += 1;
                row.iter_mut().for_each(|word| *word >>= 1);
            }
        }
        true
    }
}

#[inline(always)]
fn subtract(target: &mut [i64], source: &[i64]) {
    target.iter_mut().zip(source).for_each(|(word, &other)| *word = word.wrapping_sub(other));
}
