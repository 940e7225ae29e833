//! Solving with an upper triangular matrix, and inverting it.
//!
//! Only X·U = B is solved, because its rows are independent; the other three cases are
//! reached by a transposition or a product with the inverse.

use crate::matrix::{Mat, MatMut, MatRef};
use crate::modular::multiply::Left;
use crate::modular::row::support;
use crate::simd::{MAX_WIDTH, Simd, dispatch};
use crate::tile::{self, for_tiles, reduce_line, store_line};
use crate::{Exec, Field};
use std::ops::Range;

/// The order of the diagonal blocks that are inverted outright.
pub(crate) const BLOCK: usize = MAX_WIDTH;

/// The inverse of a diagonal block, row by row, and a row of slack for whole-panel loads.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub(crate) struct BlockInverse([u64; BLOCK * (BLOCK + 1)]);

impl BlockInverse {
    /// Inverts the upper triangle of `block`, given the inverses of its diagonal.
    pub fn new(field: &Field, block: MatRef<'_>, diagonal_inverses: &[u64]) -> Self {
        let mut inverse = BlockInverse([0; BLOCK * (BLOCK + 1)]);
        dispatch!(field.backend, |simd| inverse.substitute(simd, field, block, diagonal_inverses));
        inverse
    }

    #[inline(always)]
    fn substitute<S: Simd>(&mut self, simd: S, field: &Field, block: MatRef<'_>, diagonal_inverses: &[u64]) {
        let modulus = simd.modulus(field);
        for row in (0..block.rows).rev() {
            let factor = simd.splat(field.neg(diagonal_inverses[row]));
            for col in (row / S::WIDTH * S::WIDTH..BLOCK).step_by(S::WIDTH) {
                let below = &self.0[(row + 1) * BLOCK + col..];
                let [sums] = tile::product(simd, [&block.row(row)[row + 1..]], below, BLOCK);
                let [left, right] = reduce_line(simd, sums, &modulus);
                let line = [simd.mul_mod(left, factor, &modulus), simd.mul_mod(right, factor, &modulus)];
                store_line(simd, &mut self.0[row * BLOCK + col..], line);
            }
            self.0[row * BLOCK + row] = diagonal_inverses[row];
        }
    }

    /// Multiplies the columns `cols` of `x`, which lie within this block, by the matching
    /// part of the inverse. That part is the inverse of the matching part of the block.
    #[inline(always)]
    fn apply<S: Simd>(&self, simd: S, field: &Field, x: &mut MatMut<'_>, cols: Range<usize>) {
        let (modulus, offset) = (simd.modulus(field), cols.start % BLOCK);
        for_tiles!(S, x.rows, |first, ROWS| {
            let mut nonzero = false;
            for row in first..first + ROWS {
                nonzero = nonzero || !support(simd, &x.as_ref().row(row)[cols.clone()]).is_empty();
            }
            // From the right, as a column depends on those to its left.
            for panel in (0..if nonzero { cols.len().div_ceil(S::WIDTH) } else { 0 }).rev() {
                let start = cols.start + panel * S::WIDTH;
                let end = cols.end.min(start + S::WIDTH);
                let inverse = &self.0[offset * BLOCK + offset + panel * S::WIDTH..];
                let sums = tile::product(
                    simd,
                    x.as_ref().row_slices::<ROWS>(first, cols.start..end),
                    inverse,
                    BLOCK,
                );
                let mut lines = [[simd.splat(0); 2]; ROWS];
                for row in 0..ROWS {
                    lines[row] = reduce_line(simd, sums[row], &modulus);
                }
                for (row, line) in lines.into_iter().enumerate() {
                    store_line(simd, &mut x.row_mut(first + row)[start..end], line);
                }
            }
        });
    }
}

/// The upper triangle of a matrix, with the inverses of its diagonal blocks.
#[derive(Clone, Copy)]
pub(crate) struct Upper<'a> {
    pub matrix: MatRef<'a>,
    pub block_inverses: &'a [BlockInverse],
}

impl Upper<'_> {
    /// Replaces the columns `cols` of `x` by their product with the inverse of U[cols, cols].
    pub fn solve(&self, field: &Field, exec: &Exec<'_>, x: &mut MatMut<'_>, cols: Range<usize>) {
        let blocks = cols.start / BLOCK..cols.end.div_ceil(BLOCK);
        if cols.is_empty() || exec.is_cancelled() {
            return;
        }
        if blocks.len() == 1 {
            let inverse = &self.block_inverses[blocks.start];
            return dispatch!(field.backend, |simd| inverse.apply(simd, field, x, cols));
        }
        let middle = blocks.start.midpoint(blocks.end) * BLOCK;
        self.solve(field, exec, x, cols.start..middle);
        let corner = self.matrix.block(cols.start..middle, middle..cols.end);
        field.subtract_product(exec, x.rows_mut(0..x.rows), middle, Left::Beside(cols.start), corner);
        self.solve(field, exec, x, middle..cols.end);
    }

    /// Writes the inverse of the leading triangle of order `order`, in order³/6 products.
    pub fn invert(&self, field: &Field, exec: &Exec<'_>, order: usize, inverse: &mut Mat) {
        inverse.clear(order, order);
        (0..order).for_each(|row| inverse[row][row] = field.one());
        let serial = exec.serial();
        inverse.as_mut().for_row_runs(
            exec,
            exec.blocking.rows.div_ceil(2),
            order.saturating_pow(3) / 6,
            |first, mut rows| {
                self.solve(field, &serial, &mut rows, first / BLOCK * BLOCK..order);
            },
        );
    }
}
