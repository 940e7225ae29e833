//! A matrix of short integers, for exact products on a kernel that multiplies pairs of them.
//!
//! Each entry of a vector is cut into two pieces of 14 bits, which is all of it for a prime of 28 bits. For a longer
//! prime p they give the product y only modulo 2²⁸. That is enough where its residue d modulo p is known, as in
//! lifting: y = d + t·p for a short t.

use super::STREAMING_COST;
use crate::matrix::MatRef;
use crate::shorts::{Pair, ShortPanels, has_short_products, pair, product};
use crate::simd::{Short, Simd, dispatch};
use crate::{Exec, Field, odd_inverse};
use rayon::prelude::*;

const PIECE_BITS: u32 = 14;
/// The bits of a word that the pieces lack.
const SPARE_BITS: u32 = 64 - 2 * PIECE_BITS;
/// Entries have at most this magnitude.
const LARGEST: u64 = 1 << 13;

/// It multiplies balanced residues of one odd prime.
#[derive(Debug)]
pub struct PackedShorts {
    entries: Entries,
    /// The steps that can be summed in 32 bits.
    run: usize,
    field: Field,
}

#[derive(Debug)]
enum Entries {
    Bytes(ShortPanels<i8>),
    Shorts(ShortPanels<i16>),
}

impl PackedShorts {
    /// From rows of `cols` entries, which start `stride` apart. `has_residues` promises those of the products. `None` if
    /// an entry is too long, or the kernel gains nothing.
    pub fn new(
        field: &Field,
        entries: &[i64],
        (cols, stride): (usize, usize),
        has_residues: bool,
    ) -> Option<Self> {
        let backend = field.backend;
        if !has_short_products(field.kernel()) || !(is_whole(field) || has_residues) {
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
        // |t| ≤ cols·largest/2 + 1.
        if largest > LARGEST || !is_whole(field) && cols as u64 * largest >= 1 << (2 * PIECE_BITS - 1) {
            return None;
        }
        let entries = dispatch!(backend, |_simd| match largest {
            ..=128 => Entries::Bytes(panels(field, entries, (cols, stride), |entry| entry as i8)),
            _ => Entries::Shorts(panels(field, entries, (cols, stride), |entry| entry as i16)),
        });
        let run = (i32::MAX as u64 / ((2 * largest) << (PIECE_BITS - 1))) as usize;
        Some(PackedShorts { entries, run: if is_whole(field) { run } else { cols }, field: *field })
    }

    /// Subtracts the product with each of the `vectors` from a row of `sums`. They hold their entries plus (p − 1)/2.
    /// If `residues` were promised, they are those of the products.
    pub fn subtract_products(
        &self,
        exec: &Exec<'_>,
        [vectors, residues]: [MatRef<'_>; 2],
        sums: &mut [i128],
    ) {
        let (count, rows, prime) = (vectors.rows, sums.len() / vectors.rows, self.field.prime());
        let pieces = dispatch!(self.field.backend, |_simd| pieces(vectors, prime / 2));
        let (products, height) = match &self.entries {
            Entries::Bytes(panels) => (self.multiply(exec, panels, &pieces), panels.height),
            Entries::Shorts(panels) => (self.multiply(exec, panels, &pieces), panels.height),
        };
        let inverse = odd_inverse(prime);
        for (vector, sums) in sums.chunks_mut(rows).enumerate() {
            for (panel, sums) in sums.chunks_mut(height).enumerate() {
                let terms = sums.iter_mut().zip(&products[(panel * count + vector) * height..]);
                if is_whole(&self.field) {
                    terms.for_each(|(sum, &product)| *sum -= i128::from(product));
                    continue;
                }
                for ((sum, &product), &residue) in terms.zip(&residues.row(vector)[panel * height..]) {
                    let multiple = (product as u64).wrapping_sub(residue).wrapping_mul(inverse) as i64;
                    let multiple = multiple << SPARE_BITS >> SPARE_BITS;
                    *sum -= i128::from(residue) + i128::from(multiple) * i128::from(prime as i64);
                }
            }
        }
    }

    /// For each panel and each vector, the products of its rows.
    fn multiply<T: Short>(&self, exec: &Exec<'_>, panels: &ShortPanels<T>, pieces: &[Pair]) -> Vec<i64> {
        let (steps, height) = (panels.steps, panels.height);
        let share = pieces.len() / (2 * steps) * height;
        let work = |(index, products): (usize, &mut [i64])| {
            dispatch!(self.field.backend, |simd| {
                for (pieces, products) in pieces.chunks(4 * steps).zip(products.chunks_mut(2 * height)) {
                    match pieces.len() / steps {
                        4 => self.add_products::<_, T, 4>(simd, pieces, panels.panel(index), products),
                        _ => self.add_products::<_, T, 2>(simd, pieces, panels.panel(index), products),
                    }
                }
            })
        };
        let mut products = vec![0; panels.count() * share];
        if exec.shares(panels.count() * steps * share.max(STREAMING_COST * height) / 2) {
            products.par_chunks_mut(share).enumerate().for_each(work);
        } else {
            products.chunks_mut(share).enumerate().for_each(work);
        }
        products
    }

    #[inline(always)]
    fn add_products<S: Simd, T: Short, const ROWS: usize>(
        &self,
        simd: S,
        pieces: &[Pair],
        panel: &[T],
        products: &mut [i64],
    ) {
        let (steps, height) = (pieces.len() / ROWS, 2 * S::WIDTH);
        for start in (0..steps).step_by(self.run) {
            let mut rows: [&[Pair]; ROWS] = [&[]; ROWS];
            for (row, pieces) in rows.iter_mut().zip(pieces.chunks_exact(steps)) {
                *row = &pieces[start..steps.min(start + self.run)];
            }
            let sums = product(simd, rows, &panel[2 * start * height..]);
            for ([lows, highs], products) in sums.as_chunks().0.iter().zip(products.chunks_exact_mut(height))
            {
                for ((product, &low), &high) in products.iter_mut().zip(lows).zip(highs) {
                    *product += i64::from(low) + (i64::from(high) << PIECE_BITS);
                }
            }
        }
    }
}

/// Whether two pieces hold all of a residue.
fn is_whole(field: &Field) -> bool {
    field.prime() >> (2 * PIECE_BITS) == 0
}

#[inline(always)]
fn panels<T: Short>(
    field: &Field,
    entries: &[i64],
    (cols, stride): (usize, usize),
    narrow: impl Fn(i64) -> T,
) -> ShortPanels<T> {
    ShortPanels::new(
        field.backend,
        (entries.len() / stride, cols),
        #[inline(always)]
        |row, target| {
            target.iter_mut().zip(&entries[row * stride..]).for_each(|(short, &entry)| *short = narrow(entry))
        },
    )
}

/// For each vector, a row of its low pieces and one of its high pieces.
#[inline(always)]
fn pieces(vectors: MatRef<'_>, shift: u64) -> Vec<Pair> {
    let steps = vectors.cols.div_ceil(2);
    let mut pieces = vec![[0; 2]; 2 * steps * vectors.rows];
    for (vector, both) in pieces.chunks_mut(2 * steps).enumerate() {
        let (lows, highs) = both.as_flattened_mut().split_at_mut(2 * steps);
        for ((&word, low), high) in vectors.row(vector).iter().zip(lows).zip(highs) {
            let entry = ((word.wrapping_sub(shift) as i64) << SPARE_BITS >> SPARE_BITS) as i32;
            *high = ((entry + (1 << (PIECE_BITS - 1))) >> PIECE_BITS) as i16;
            *low = (entry - (i32::from(*high) << PIECE_BITS)) as i16;
        }
    }
    pieces.into_iter().map(pair).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Mat;

    #[test]
    fn the_largest_sums_are_exact() {
        let random = &mut ldu_test_support::random();
        let primes = [3, (1 << 28) - 57, (1 << 29) - 3, (1 << 51) - 129];
        for field in crate::Kernel::available()
            .into_iter()
            .flat_map(|kernel| primes.map(|prime| Field::new(prime, kernel)))
        {
            let (prime, rows) = (field.prime(), 35);
            for (largest, cols) in
                [(1, 5), (128, 17_000), (129, 33), (8192, 700), (8192, 16_383), (8192, 33_000)]
            {
                let entries = Vec::from_iter(
                    (0..rows * cols)
                        .map(|at| if at < cols { -largest } else { random.i64(-largest..largest) }),
                );
                let edge = (prime / 2).saturating_sub(1 << 13);
                let vectors =
                    Mat::from_fn(5, cols, |row, _| [0, edge, prime - 1, random.u64(..prime)][row.min(3)]);
                let packed = PackedShorts::new(&field, &entries, (cols, cols), true);
                let is_short = dispatch!(field.backend, |simd| simd.has_short_products());
                assert_eq!(packed.is_some(), is_short && (is_whole(&field) || cols < 33_000));
                let Some(packed) = packed else { continue };
                let product = |vector: usize, row: usize| -> i128 {
                    let terms = entries[row * cols..].iter().zip(&vectors[vector]);
                    terms.map(|(&a, &x)| i128::from(a) * i128::from(x as i64 - (prime / 2) as i64)).sum()
                };
                let residues =
                    Mat::from_fn(5, rows, |vector, row| product(vector, row).rem_euclid(prime.into()) as u64);
                let mut sums = vec![0; 5 * rows];
                packed.subtract_products(&Exec::SERIAL, [vectors.as_ref(), residues.as_ref()], &mut sums);
                for (at, sum) in sums.into_iter().enumerate() {
                    assert_eq!(-sum, product(at / rows, at % rows), "{field:?}, {cols} columns");
                }
            }
        }
    }
}
