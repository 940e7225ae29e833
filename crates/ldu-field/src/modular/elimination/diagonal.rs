//! A strip of rows whose pivots lie on the diagonal: no search, and a single inverse.

use super::Elimination;
use crate::Field;
use crate::matrix::MatMut;
use crate::modular::row::{hull, scale, support};
use crate::modular::triangular::BLOCK;
use crate::simd::{Simd, dispatch};
use crate::tile::{self, reduce_line, store_line};
use std::ops::Range;

#[repr(align(64))]
struct Square([[u64; BLOCK]; BLOCK]);

impl Elimination {
    /// Returns false, having changed nothing, unless the strip's pivots are the next
    /// columns in order.
    pub(super) fn eliminate_on_diagonal(&mut self, field: &Field, rows: Range<usize>) -> bool {
        let start = self.rank;
        let fits =
            self.cols_in_order && start.is_multiple_of(BLOCK) && start + rows.len() <= self.matrix.ncols();
        if !fits || self.matrix[rows.start][start] == 0 {
            return false;
        }
        let mut matrix = self.matrix.as_mut();
        let strip = matrix.rows_mut(rows.clone());
        let Some(inverses) = dispatch!(field.backend, |simd| factor_strip(simd, field, strip, start)) else {
            return false;
        };
        self.pivot_inverses.extend(&inverses[..rows.len()]);
        rows.for_each(|row| self.accept_pivot_row(row));
        true
    }
}

/// Factors the strip from column `start` on, and returns the inverses of its pivots.
#[inline(always)]
fn factor_strip<S: Simd>(
    simd: S,
    field: &Field,
    mut strip: MatMut<'_>,
    start: usize,
) -> Option<[u64; BLOCK]> {
    let (order, modulus) = (strip.rows, simd.modulus(field));
    let (mut work, mut lower) = (Square([[0; BLOCK]; BLOCK]), Square([[0; BLOCK]; BLOCK]));
    for row in 0..order {
        work.0[row].copy_from_slice(&strip.words[row * strip.stride + start..][..BLOCK]);
    }

    // Eliminate without dividing: after step k the later rows are too large by
    // scales[k + 1]. The columns that fall empty collect L⁻¹, too large in the same way.
    let (mut pivots, mut scales) = ([0; BLOCK], [field.one(); BLOCK + 1]);
    for k in 0..order {
        let (done, later) = work.0[..order].split_at_mut(k + 1);
        let pivot_row = &mut done[k];
        pivots[k] = pivot_row[k];
        if pivots[k] == 0 {
            return None;
        }
        scales[k + 1] = field.mul(scales[k], pivots[k]);
        // Adding the pivot here cancels the old entry of each later row.
        pivot_row[k] = field.add(scales[k], pivots[k]);
        let pivot = simd.splat(pivots[k]);
        for (row, multipliers) in later.iter_mut().zip(&mut lower.0[k + 1..]) {
            multipliers[k] = row[k];
            let multiplier = simd.splat(field.prime() - row[k]);
            for (chunk, above) in row.chunks_exact_mut(S::LANES).zip(pivot_row.chunks_exact(S::LANES)) {
                let sum = simd.mul_add(simd.zero_sum(), simd.load(chunk), pivot);
                simd.store(
                    chunk,
                    simd.reduce_short(simd.mul_add(sum, simd.load(above), multiplier), &modulus),
                );
            }
        }
    }

    let (mut scaled_inverses, mut inverses) = ([0; BLOCK], [0; BLOCK]);
    let mut scale_inverse = field.inverse(scales[order]);
    for k in (0..order).rev() {
        scaled_inverses[k] = field.mul(scale_inverse, scales[k]);
        inverses[k] = field.mul(scaled_inverses[k], scales[k]);
        scale_inverse = field.mul(scale_inverse, pivots[k]);
        scale(simd, &modulus, &mut work.0[k], scale_inverse);
        for (col, entry) in work.0[k].iter_mut().enumerate() {
            *entry = if col < k { *entry } else { u64::from(col == k) * field.one() };
        }
    }

    apply_lower_inverse(simd, &modulus, &work, &mut strip, start);
    // That left zeros below the diagonal, where L goes.
    for (row, multipliers) in lower.0[..order].iter().enumerate() {
        let target = &mut strip.words[row * strip.stride + start..][..BLOCK];
        for col in (0..BLOCK).step_by(S::LANES) {
            let entries =
                simd.mul_mod(simd.load(&multipliers[col..]), simd.load(&scaled_inverses[col..]), &modulus);
            let merged = simd.or(entries, simd.load(&target[col..]));
            simd.store(&mut target[col..], merged);
        }
    }
    Some(inverses)
}

/// Multiplies the strip from column `start` on by a lower triangle, in place.
/// Whole panels are touched, which the padding of rows allows.
#[inline(always)]
fn apply_lower_inverse<S: Simd>(
    simd: S,
    modulus: &S::Modulus,
    inverse: &Square,
    strip: &mut MatMut<'_>,
    start: usize,
) {
    const ROWS: usize = 4;
    let mut nonzero = 0..0;
    for row in 0..strip.rows {
        nonzero = hull(nonzero, support(simd, &strip.as_ref().row(row)[start..]));
    }
    for col in (start..start + nonzero.end).step_by(S::WIDTH) {
        // From the bottom, as a row depends on those above it.
        for first in (0..strip.rows.div_ceil(ROWS)).rev().map(|tile| tile * ROWS) {
            let end = strip.rows.min(first + ROWS);
            let rows: [&[u64]; ROWS] = std::array::from_fn(|row| &inverse.0[first + row][..end]);
            let sums = tile::product(simd, rows, &strip.words[col..], strip.stride);
            let mut lines = [[simd.splat(0); 2]; ROWS];
            for row in 0..ROWS {
                lines[row] = reduce_line(simd, sums[row], modulus);
            }
            for (row, line) in (first..end).zip(lines) {
                store_line(simd, &mut strip.words[row * strip.stride + col..][..S::WIDTH], line);
            }
        }
    }
}
