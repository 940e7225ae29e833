//! In-place recursive LU that reveals the rank profile matrix.
//!
//! Rows are taken in their order, and each row's pivot is its leftmost nonzero in the
//! original numbering of the columns. Dumas, Pernet and Sultan ("Computing the rank
//! profile matrix", 2015) show that these pivots are the rank profile matrix.
//! While the pivots lie on the diagonal no search is made.

mod diagonal;
mod search;
mod solver;
mod span;

pub use solver::BlockSolver;

use crate::matrix::Mat;
use crate::modular::multiply::Left;
use crate::modular::triangular::{BLOCK, BlockInverse, Upper};
use crate::{Exec, Field};
use std::ops::Range;

/// A matrix in Montgomery form and, after `factor`, its factors P·A·Q = L·U. It can be used again without
/// allocating.
///
/// With rank r, the first r rows hold U, and the first r columns below the diagonal hold
/// L, whose own diagonal is 1. The rest is 0.
#[derive(Debug, Default)]
pub struct Elimination {
    /// A before `factor`; L and U after it.
    pub matrix: Mat,
    rank: usize,
    /// The original index of each row, and of each column.
    rows: Vec<usize>,
    cols: Vec<usize>,
    cols_in_order: bool,
    odd_swaps: bool,
    /// The inverses of U's diagonal.
    pivot_inverses: Vec<u64>,
    block_inverses: Vec<BlockInverse>,
}

impl Elimination {
    /// The rows that are eliminated together.
    pub const STRIP: usize = BLOCK;

    /// Roughly the bytes that a matrix of this shape and its elimination take.
    pub fn bytes(rows: usize, cols: usize) -> f64 {
        Mat::bytes(rows, cols) + Mat::bytes(rows.min(cols), BLOCK) + 8.0 * (rows as f64 + cols as f64)
    }

    /// Factors `matrix` in about m·n·r − (m + n)·r²/2 + r³/3 products.
    pub fn factor(&mut self, field: &Field, exec: &Exec<'_>) {
        self.start();
        self.eliminate(field, exec, 0..self.matrix.nrows(), true);
    }

    /// Like `factor`, and returns what `look` makes of the state after `steps` rows, if their pivots are on
    /// the diagonal. The matrix then holds their Schur complement. `steps` is a multiple of `Self::STRIP`.
    pub fn factor_in_two<R>(
        &mut self,
        field: &Field,
        exec: &Exec<'_>,
        steps: usize,
        look: impl FnOnce(&Mat) -> R,
    ) -> Option<R> {
        let rest = steps..self.matrix.nrows();
        self.start();
        self.eliminate(field, exec, 0..steps, true);
        self.update(field, exec, 0..self.rank, rest.clone());
        let seen = self.pivots().eq((0..steps).map(|k| (k, k))).then(|| look(&self.matrix));
        self.eliminate(field, exec, rest, true);
        seen
    }

    /// Like `factor`, but if the rank is the number of columns, the rows below it are
    /// left unfinished.
    pub fn find_pivots(&mut self, field: &Field, exec: &Exec<'_>) {
        self.start();
        self.eliminate(field, exec, 0..self.matrix.nrows(), false);
    }

    fn start(&mut self) {
        (self.rank, self.cols_in_order, self.odd_swaps) = (0, true, false);
        self.rows.clear();
        self.rows.extend(0..self.matrix.nrows());
        self.cols.clear();
        self.cols.extend(0..self.matrix.ncols());
        self.pivot_inverses.clear();
        self.block_inverses.clear();
    }

    /// Finds the pivots of `rows`, which are already reduced by all earlier pivots.
    fn eliminate(&mut self, field: &Field, exec: &Exec<'_>, rows: Range<usize>, all_rows: bool) {
        let (before, cols) = (self.rank, self.matrix.ncols());
        if before == cols || rows.is_empty() || exec.is_cancelled() {
            return;
        }
        if rows.len() <= BLOCK {
            if !self.eliminate_on_diagonal(field, rows.clone()) {
                self.eliminate_with_search(field, rows);
            }
            return self.invert_new_blocks(field, before);
        }
        let middle = rows.start + (rows.len() / 2).next_multiple_of(BLOCK);
        self.eliminate(field, exec, rows.start..middle, all_rows);
        if all_rows || self.rank < cols {
            self.update(field, exec, before..self.rank, middle..rows.end);
        }
        self.eliminate(field, exec, middle..rows.end, all_rows);
    }

    /// Reduces `rows` by these pivots, which stand above them.
    fn update(&mut self, field: &Field, exec: &Exec<'_>, pivots: Range<usize>, rows: Range<usize>) {
        if pivots.is_empty() {
            return;
        }
        let (cols, serial) = (self.matrix.ncols(), exec.serial());
        let (top, mut bottom) = self.matrix.as_mut().split_rows(rows.start);
        let upper = Upper { matrix: top.as_ref(), block_inverses: &self.block_inverses };
        let right = top.as_ref().block(pivots.clone(), pivots.end..cols);
        let products = (rows.len() * pivots.len()).saturating_mul(cols - pivots.start);
        bottom.rows_mut(0..rows.len()).for_row_runs(exec, exec.blocking.rows, products, |_, mut run| {
            upper.solve(field, &serial, &mut run, pivots.clone());
            field.subtract_product(&serial, run, pivots.end, Left::Beside(pivots.start), right);
        });
    }

    /// Moves a row that holds a pivot up to the other such rows.
    fn accept_pivot_row(&mut self, row: usize) {
        if row != self.rank {
            self.matrix.swap_rows(self.rank, row);
            self.rows.swap(self.rank, row);
            self.odd_swaps ^= true;
        }
        self.rank += 1;
    }

    fn invert_new_blocks(&mut self, field: &Field, old_rank: usize) {
        if self.rank == old_rank {
            return;
        }
        self.block_inverses.truncate(old_rank / BLOCK);
        for start in (old_rank / BLOCK * BLOCK..self.rank).step_by(BLOCK) {
            let span = start..self.rank.min(start + BLOCK);
            let block = self.matrix.block(span.clone(), span.clone());
            self.block_inverses.push(BlockInverse::new(field, block, &self.pivot_inverses[span]));
        }
    }

    /// The rank.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// The original index of each row, pivot rows first.
    pub fn row_order(&self) -> &[usize] {
        &self.rows
    }

    /// The original index of each column, pivot columns first.
    pub fn col_order(&self) -> &[usize] {
        &self.cols
    }

    /// The ones of the rank profile matrix, by row.
    pub fn pivots(&self) -> impl Iterator<Item = (usize, usize)> {
        self.rows.iter().copied().zip(self.cols.iter().copied()).take(self.rank)
    }

    /// The determinant of a square matrix, as a plain residue.
    pub fn det(&self, field: &Field) -> u64 {
        if self.rank < self.matrix.nrows() {
            return 0;
        }
        let product = (0..self.rank).fold(1, |product, k| field.mul(product, self.matrix[k][k]));
        if self.odd_swaps { field.neg(product) } else { product }
    }

    /// Writes the inverse of U's leading triangle.
    pub fn invert_upper(&self, field: &Field, exec: &Exec<'_>, inverse: &mut Mat) {
        Upper { matrix: self.matrix.as_ref(), block_inverses: &self.block_inverses }
            .invert(field, exec, self.rank, inverse);
    }

    /// Writes −U₁₁⁻¹·U₁₂ by substitution, one column at a time. For a few, that is faster than an inverse.
    pub fn substitute_upper(&self, field: &Field, kernel: &mut Mat) {
        let (rank, mut known) = (self.rank, vec![0; self.rank]);
        kernel.reshape(rank, self.matrix.ncols() - rank);
        for col in 0..kernel.ncols() {
            for row in (0..rank).rev() {
                let terms = self.matrix[row][row + 1..rank].iter().zip(&known[row + 1..]);
                let sum = terms.fold(self.matrix[row][rank + col], |sum, (&entry, &value)| {
                    field.add(sum, field.mul(entry, value))
                });
                known[row] = field.neg(field.mul(sum, self.pivot_inverses[row]));
                kernel[row][col] = known[row];
            }
        }
    }

    /// Writes the transposed inverse of L's leading triangle. `scratch` is overwritten.
    pub fn invert_lower_transposed(
        &self,
        field: &Field,
        exec: &Exec<'_>,
        inverse: &mut Mat,
        scratch: &mut Mat,
    ) {
        self.invert_lower_block(field, exec, 0..self.rank, inverse, scratch);
    }

    /// The same for a diagonal block.
    fn invert_lower_block(
        &self,
        field: &Field,
        exec: &Exec<'_>,
        block: Range<usize>,
        inverse: &mut Mat,
        scratch: &mut Mat,
    ) {
        let order = block.len();
        scratch.set_transposed(self.matrix.block(block.clone(), block));
        Upper { matrix: scratch.as_ref(), block_inverses: &unit_block_inverses(field, scratch) }
            .invert(field, exec, order, inverse);
    }

    /// Writes the inverse of the pivot block with its columns in reverse order. `scratch` is overwritten.
    ///
    /// The inverse X solves X·L = U⁻¹. Reversing L's rows and columns makes it upper triangular.
    pub fn invert_reversed(&self, field: &Field, exec: &Exec<'_>, inverse: &mut Mat, scratch: &mut Mat) {
        let (order, serial) = (self.rank, exec.serial());
        self.invert_upper(field, exec, inverse);
        scratch.reshape(order, order);
        for row in 0..order {
            inverse[row].reverse();
            let reversed = self.matrix[order - 1 - row][..order - row].iter().rev();
            scratch[row][row..].iter_mut().zip(reversed).for_each(|(word, &entry)| *word = entry);
        }
        let upper = Upper { matrix: scratch.as_ref(), block_inverses: &unit_block_inverses(field, scratch) };
        inverse.as_mut().for_row_runs(
            exec,
            exec.blocking.rows,
            order.saturating_pow(3) / 2,
            |_, mut rows| {
                upper.solve(field, &serial, &mut rows, 0..order);
            },
        );
    }
}

/// The inverses of the diagonal blocks of an upper triangle, whose diagonal is taken as 1.
fn unit_block_inverses(field: &Field, triangle: &Mat) -> Vec<BlockInverse> {
    let spans = (0..triangle.nrows()).step_by(BLOCK).map(|start| start..triangle.nrows().min(start + BLOCK));
    spans
        .map(|span| BlockInverse::new(field, triangle.block(span.clone(), span), &[field.one(); BLOCK]))
        .collect()
}
