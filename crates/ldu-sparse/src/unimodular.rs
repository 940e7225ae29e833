//! What exact steps make of an integer matrix. They keep its lattice and its determinant, so they need no proof.

use crate::{Csr, Steps};
use ldu_core::matrix::{Arithmetic, Entry};
use ldu_core::pivots::{completed, is_odd};

/// After the steps, the matrix holds only the pivots and the core.
pub struct Unimodular {
    /// The row, the column and the value of each pivot.
    pub pivots: Vec<(u32, u32, Entry<'static>)>,
    /// The Schur complement, without its empty rows.
    pub core: Csr,
    /// The core's rows and columns in the matrix, ascending.
    pub lines: [Vec<u32>; 2],
    /// The steps on the rows and on the columns, where they were recorded.
    pub steps: [Steps; 2],
}

impl Unimodular {
    /// Roughly the bytes held.
    pub fn bytes(&self) -> f64 {
        self.core.bytes() + 64.0 * self.pivots.len() as f64 + self.steps.iter().map(Steps::bytes).sum::<f64>()
    }

    /// For a square matrix of this order whose pivots are ±1: its determinant over that of the core. It is 0 if a
    /// line has cancelled.
    pub fn det_factor(&self, order: usize) -> i8 {
        if self.pivots.len() + self.core.nrows().min(self.core.ncols()) < order {
            return 0;
        }
        let (rows, cols): (Vec<usize>, Vec<usize>) =
            self.pivots.iter().map(|pivot| (pivot.0 as usize, pivot.1 as usize)).unzip();
        let [rows, cols] = [rows, cols].map(|lines| is_odd(&completed(lines.into_iter(), order)));
        let is_odd = self.pivots.iter().fold(rows != cols, |odd, pivot| odd != pivot.2.is_negative());
        1 - 2 * i8::from(is_odd)
    }
}
