//! Two maps A and B with A·B = 0, made smaller without changing their homology.
//!
//! Modulo the row of a pivot ±1 of A, each cycle has just one equal that is 0 in the pivot's column. So that column and its
//! row of B go. A pivot ±1 of B then fixes a cycle's entry in the pivot's row by its other entries, and so that row and its
//! column of A go too.

use crate::sparse::{advance_exact, start_exact};
use ldu_core::matrix::{Entry, SparseMatrix, Storage};
use ldu_core::pivots::completed;
use ldu_core::{Context, Result};
use ldu_sparse::{Compacted, Csr, SparseVector, Steps};

pub struct Complex {
    /// What is left of A and of B.
    pub maps: [Storage; 2],
    /// The original index of each generator that is left between them, ascending.
    kept: Vec<usize>,
    /// The steps on B's rows, and the original index of each row that they refer to.
    steps: (Steps, Vec<usize>),
    width: usize,
}

/// What the pivots of ±1 make of a matrix.
struct Reduced {
    /// Each pivot's line on the wanted axis.
    taken: Vec<usize>,
    core: Csr,
    /// The core's lines on that axis.
    lines: Vec<usize>,
    steps: (Steps, Vec<usize>),
}

impl Reduced {
    /// Only the steps on the rows, axis 0, are kept. Recording those on either makes the pivots the same on every kernel.
    fn new(matrix: &Storage, axis: usize, context: &Context<'_>) -> Result<Self> {
        let Compacted { matrix, rows, cols } = Compacted::new(matrix, context)?;
        let (original, context) =
            (if axis == 0 { rows } else { cols }, &context.holding(2.0 * matrix.bytes()));
        let mut elimination = start_exact(&matrix, [axis == 0, axis == 1], context)?;
        advance_exact(&mut elimination, u64::MAX, context)?;
        let exact = elimination.finish();
        let taken = exact.pivots.iter().map(|pivot| original[[pivot.0, pivot.1][axis] as usize]).collect();
        let lines = exact.lines[axis].iter().map(|&line| original[line as usize]).collect();
        let [steps, _] = exact.steps;
        Ok(Reduced { taken, core: exact.core, lines, steps: (steps, original) })
    }

    fn bytes(&self) -> f64 {
        4.0 * self.core.bytes() + self.steps.0.bytes()
    }
}

impl Complex {
    pub fn new(a: &Storage, b: &Storage, context: &Context<'_>) -> Result<Self> {
        let (width, context) = (a.shape().1, &context.reserving(80.0 * a.shape().1 as f64)?);
        let first = Reduced::new(a, 1, context)?;
        let rows = completed(first.taken.iter().copied(), width).split_off(first.taken.len());
        let context = &context.holding(first.bytes()).reserving(b.transposing_bytes())?;
        let second = Reduced::new(&b.select(Some(&rows), None), 0, context)?;
        let taken = first.taken.iter().copied().chain(second.taken.iter().map(|&row| rows[row]));
        let kept = completed(taken, width).split_off(first.taken.len() + second.taken.len());
        context.require(second.bytes())?;
        let place = |line: usize| kept.binary_search(&line).ok();
        let left = first
            .core
            .nonzeros()
            .filter_map(|(row, col, value)| Some((row, place(first.lines[col])?, value)));
        let right = second
            .core
            .nonzeros()
            .filter_map(|(row, col, value)| Some((place(rows[second.lines[row]])?, col, value)));
        let maps = [
            SparseMatrix::from_entries(first.core.nrows(), kept.len(), left),
            SparseMatrix::from_entries(kept.len(), second.core.ncols(), right),
        ];
        let steps = (second.steps.0, second.steps.1.into_iter().map(|row| rows[row]).collect());
        context.record("exact steps");
        Ok(Complex { maps: maps.map(Storage::Sparse), kept, steps, width })
    }

    /// Roughly the bytes held.
    pub fn bytes(&self) -> f64 {
        self.maps[0].bytes() + self.maps[1].bytes() + self.steps.0.bytes() + 16.0 * self.width as f64
    }

    /// The original cycles for `count` of those that are left, from their entries by ascending row.
    pub fn cycles<'a>(
        &self,
        count: usize,
        entries: impl Iterator<Item = (usize, usize, Entry<'a>)>,
        context: &Context<'_>,
    ) -> Result<Storage> {
        let (steps, rows) = &self.steps;
        let context = &context.reserving(300.0 * rows.len() as f64)?;
        let (mut lists, mut others) = (vec![Vec::new(); rows.len()], Vec::new());
        for (row, col, value) in entries {
            match rows.binary_search(&self.kept[col]) {
                Ok(line) => lists[line].push((row as u32, value)),
                Err(_) => others.push((row, self.kept[col], value)),
            }
        }
        let mut weights = Vec::from_iter(lists.into_iter().map(SparseVector::from_iter));
        context.timed("substitution", || steps.replay(&mut weights, count, Ok, context))?;
        let (shape, len) =
            ((count, self.width), others.len() + weights.iter().map(|line| line.cols().len()).sum::<usize>());
        context.require(
            weights.iter().map(SparseVector::bytes).sum::<f64>() + Storage::placed_bytes(shape, len),
        )?;
        let entries = weights.into_iter().zip(rows).flat_map(|(weights, &col)| {
            weights.into_terms().map(move |(row, value)| (row as usize, col, value))
        });
        Ok(Storage::placed(shape, len, entries.chain(others)))
    }
}
