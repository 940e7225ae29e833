//! A matrix of short integers, for exact products on a kernel that multiplies halves of words.
//!
//! Each entry of a vector is cut into two pieces of 14 bits. One instruction then multiplies 16 pieces by 16 entries, where
//! it multiplies four whole residues.

use super::STREAMING_COST;
use crate::matrix::MatRef;
use crate::simd::{Backend, Short, dispatch};
use crate::{Exec, Field};
use rayon::prelude::*;

const PIECE_BITS: u32 = 14;
/// Entries have at most this magnitude.
const LARGEST: u64 = 1 << 13;

/// Its rows are padded to whole lines of 16 entries.
#[derive(Debug)]
pub struct PackedShorts {
    entries: Entries,
    /// The lines of a row, and how many of them can be summed in 32 bits.
    lines: usize,
    run: usize,
    backend: Backend,
}

#[derive(Debug)]
enum Entries {
    Bytes(Vec<[i8; 16]>),
    Shorts(Vec<[i16; 16]>),
}

impl PackedShorts {
    /// From rows of `cols` entries, which start `stride` apart. `None` if one is too long, or the kernel gains nothing.
    pub fn new(field: &Field, entries: &[i64], cols: usize, stride: usize) -> Option<Self> {
        let (backend, lines) = (field.backend, cols.div_ceil(16));
        if !dispatch!(backend, |simd| simd.has_short_products()) || field.prime() >> (2 * PIECE_BITS) != 0 {
            return None;
        }
        // Each magnitude is at most this.
        let mut largest = 0;
        dispatch!(backend, |_simd| {
            for row in entries.chunks(stride) {
                largest |= row[..cols].iter().fold(0, |all, entry| all | (entry ^ entry >> 63)) as u64;
            }
        });
        largest += 1;
        let entries = match largest {
            ..=128 => Entries::Bytes(padded(entries, (cols, stride), |entry| entry as i8)),
            129..=LARGEST => Entries::Shorts(padded(entries, (cols, stride), |entry| entry as i16)),
            _ => return None,
        };
        let run = (i32::MAX as u64 / ((2 * largest) << (PIECE_BITS - 1))) as usize;
        Some(PackedShorts { entries, lines, run, backend })
    }

    /// Subtracts the product with each of the `vectors` from a row of `sums`. They hold their entries plus `shift`, and
    /// those have magnitudes below 2²⁷.
    pub fn subtract_products(&self, exec: &Exec<'_>, vectors: MatRef<'_>, shift: u64, sums: &mut [i128]) {
        let mut pieces = vec![[[0; 16]; 2]; self.lines * vectors.rows];
        for (vector, pieces) in pieces.chunks_mut(self.lines).enumerate() {
            for (words, [lows, highs]) in vectors.row(vector).chunks(16).zip(pieces) {
                for ((&word, low), high) in words.iter().zip(lows).zip(highs) {
                    let entry = word as i32 - shift as i32;
                    *high = ((entry + (1 << (PIECE_BITS - 1))) >> PIECE_BITS) as i16;
                    *low = (entry - (i32::from(*high) << PIECE_BITS)) as i16;
                }
            }
        }
        let (count, rows) = (vectors.rows, sums.len() / vectors.rows);
        let mut products = vec![0; sums.len()];
        match &self.entries {
            Entries::Bytes(lines) => self.multiply(exec, lines, &pieces, &mut products),
            Entries::Shorts(lines) => self.multiply(exec, lines, &pieces, &mut products),
        }
        for (vector, sums) in sums.chunks_mut(rows).enumerate() {
            sums.iter_mut()
                .zip(products[vector..].iter().step_by(count))
                .for_each(|(sum, &own)| *sum -= i128::from(own));
        }
    }

    /// Writes each row's product with each vector.
    fn multiply<T: Short>(
        &self,
        exec: &Exec<'_>,
        lines: &[[T; 16]],
        pieces: &[[[i16; 16]; 2]],
        products: &mut [i64],
    ) {
        const ROWS: usize = 64;
        let count = pieces.len() / self.lines;
        let work = |(rows, products): (&[[T; 16]], &mut [i64])| {
            dispatch!(self.backend, |simd| {
                for (row, products) in rows.chunks_exact(self.lines).zip(products.chunks_exact_mut(count)) {
                    for (pieces, product) in pieces.chunks_exact(self.lines).zip(products) {
                        for (row, pieces) in row.chunks(self.run).zip(pieces.chunks(self.run)) {
                            let [low, high] = simd.short_products(row, pieces);
                            *product += low + (high << PIECE_BITS);
                        }
                    }
                }
            })
        };
        if exec.shares(8 * lines.len() * count.max(STREAMING_COST)) {
            lines.par_chunks(ROWS * self.lines).zip(products.par_chunks_mut(ROWS * count)).for_each(work);
        } else {
            work((lines, products));
        }
    }
}

fn padded<T: Short>(
    entries: &[i64],
    (cols, stride): (usize, usize),
    narrow: impl Fn(i64) -> T,
) -> Vec<[T; 16]> {
    let lines = cols.div_ceil(16);
    let mut padded = vec![[narrow(0); 16]; entries.len() / stride * lines];
    for (row, lines) in entries.chunks(stride).zip(padded.chunks_mut(lines)) {
        lines
            .as_flattened_mut()
            .iter_mut()
            .zip(&row[..cols])
            .for_each(|(short, &entry)| *short = narrow(entry));
    }
    padded
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Mat;

    #[test]
    fn the_largest_sums_are_exact() {
        let (random, prime) = (&mut ldu_test_support::random(), (1 << 28) - 57);
        let exec = Exec::SERIAL;
        for field in crate::Kernel::available().into_iter().map(|kernel| Field::new(prime, kernel)) {
            for (largest, cols) in [(1, 5), (128, 17_000), (129, 33), (8192, 700)] {
                let entries = Vec::from_iter(
                    (0..3 * cols).map(|at| if at < cols { -largest } else { random.i64(-largest..largest) }),
                );
                let vectors =
                    Mat::from_fn(3, cols, |row, _| [0, prime / 2 - (1 << 13), random.u64(..prime)][row]);
                let packed = PackedShorts::new(&field, &entries, cols, cols);
                assert_eq!(packed.is_some(), dispatch!(field.backend, |simd| simd.has_short_products()));
                let Some(packed) = packed else { continue };
                let mut sums = [0; 9];
                packed.subtract_products(&exec, vectors.as_ref(), prime / 2, &mut sums);
                for (at, sum) in sums.into_iter().enumerate() {
                    let terms = entries[at % 3 * cols..].iter().zip(&vectors[at / 3]);
                    assert_eq!(
                        -sum,
                        terms.map(|(&a, &x)| i128::from(a * (x as i64 - (prime / 2) as i64))).sum()
                    );
                }
            }
        }
    }
}
