//! Elimination modulo 2 that reveals the rank profile matrix.
//!
//! The rows are taken in order, and each one's pivot is its first 1. Nothing is swapped. The rows of a block are rid of
//! each other's pivots by halving it, and then one product rids all later rows of them.

use super::matrix::{BitMatrix, STRIPE};
use super::product::{Scratch, Weights, for_each_stripe};
use crate::{Exec, Kernel};
use std::ops::Range;

/// So few rows are added to each other one by one.
const SINGLE_ROWS: usize = 4;

/// A matrix and its pivots.
pub struct BitElimination {
    /// The pivots' rows span those of the matrix. The other rows mean nothing.
    pub matrix: BitMatrix,
    /// The row and the column of each pivot, by row.
    pub pivots: Vec<(usize, usize)>,
    /// If it was asked for, each pivot's row as it was at its turn: that of a Schur complement.
    pub turns: Option<BitMatrix>,
    width: usize,
    kernel: Kernel,
    scratch: Scratch,
}

impl BitElimination {
    /// Roughly the bytes that it takes, with the matrix and without `turns`.
    pub fn bytes(rows: usize, cols: usize, threads: usize) -> f64 {
        let tables = (64 * rows).min(100 << 10) as f64 * threads as f64;
        BitMatrix::bytes(rows, cols) + 170.0 * rows as f64 + tables + 20_000.0
    }

    /// Takes about m·n·r − (m + n)·r²/2 + r³/3 products of bits. Pivots are sought in the first `width` columns.
    pub fn new(matrix: BitMatrix, width: usize, keeps_turns: bool, kernel: Kernel, exec: &Exec<'_>) -> Self {
        let (rows, cols) = matrix.shape();
        let turns = keeps_turns.then(|| BitMatrix::zeros(rows, cols));
        let mut run =
            BitElimination { matrix, pivots: Vec::new(), turns, width, kernel, scratch: Scratch::default() };
        for start in (0..rows).step_by(STRIPE).take_while(|_| !exec.is_cancelled()) {
            let (before, end) = (run.pivots.len(), rows.min(start + STRIPE));
            run.reduce_block(start..end, exec);
            if run.pivots.len() == width {
                break;
            }
            run.clear(before..run.pivots.len(), end..rows, |_| true, exec);
        }
        run
    }

    /// Makes the pivots' rows those of the reduced echelon form, at least in these ascending columns.
    ///
    /// The blocks are taken from the last one back. Each is 0 at the earlier blocks' pivots, so those entries of the rows
    /// above it stay right, whichever stripes are left out.
    pub fn reduce(&mut self, cols: &[usize], exec: &Exec<'_>) {
        let mut is_wanted = vec![false; self.matrix.stripes.len()];
        cols.iter().for_each(|col| is_wanted[col / STRIPE] = true);
        let mut end = self.pivots.len();
        while end > 0 && !cols.is_empty() && !exec.is_cancelled() {
            let first_row = self.pivots[end - 1].0 / STRIPE * STRIPE;
            let start = self.pivots.partition_point(|pivot| pivot.0 < first_row);
            self.clear(start..end, 0..first_row, |stripe| is_wanted[stripe], exec);
            end = start;
        }
    }

    /// Finds the pivots of rows that are rid of all earlier ones, and rids them of each other's.
    fn reduce_block(&mut self, rows: Range<usize>, exec: &Exec<'_>) {
        let before = self.pivots.len();
        if rows.len() > SINGLE_ROWS {
            let middle = rows.start + rows.len().next_power_of_two() / 2;
            self.reduce_block(rows.start..middle, exec);
            let between = self.pivots.len();
            self.clear(before..between, middle..rows.end, |_| true, exec);
            self.reduce_block(middle..rows.end, exec);
            return self.clear(between..self.pivots.len(), rows.start..middle, |_| true, exec);
        }
        for row in rows.clone() {
            let Some(col) = self.matrix.ones(row).next().filter(|&col| col < self.width) else { continue };
            self.pivots.push((row, col));
            self.turns.iter_mut().for_each(|turns| turns.copy_row(row, (&self.matrix, row)));
            for other in rows.clone().filter(|&other| other != row) {
                if self.matrix.get(other, col) {
                    self.matrix.add_row(other, row);
                }
            }
        }
    }

    /// Rids `rows` of these pivots, whose rows are rid of each other's, on the wanted stripes.
    fn clear(
        &mut self,
        pivots: Range<usize>,
        rows: Range<usize>,
        is_wanted: impl Fn(usize) -> bool,
        exec: &Exec<'_>,
    ) {
        if pivots.is_empty() || rows.is_empty() {
            return;
        }
        let mut pivots = self.pivots[pivots].to_vec();
        pivots.sort_unstable_by_key(|pivot| pivot.1);
        let (cols, kernel) = (Vec::from_iter(pivots.iter().map(|pivot| pivot.1)), self.kernel);
        let weights = Weights::new(&self.matrix.select(rows.clone(), &cols).stripes[0], cols.len());
        // A row is 0 before its pivot.
        let stripes = self.matrix.stripes.iter_mut().enumerate().skip(pivots[0].1 / STRIPE);
        let stripes = stripes.filter(|stripe| is_wanted(stripe.0)).map(|stripe| stripe.1).collect();
        for_each_stripe(stripes, rows.len() * pivots.len(), exec, &mut self.scratch, |stripe, scratch| {
            scratch.sources.clear();
            scratch.sources.extend(pivots.iter().map(|pivot| stripe[pivot.0]));
            scratch.add_sums(kernel, &mut stripe[rows.clone()], &weights);
        });
    }
}
