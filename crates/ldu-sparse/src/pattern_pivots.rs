//! An elimination by the pivots that the pattern alone shows.

use crate::csr::{Csr, NONE, places_of};
use crate::vector::{SparseVector, Sums};
use crate::{Lists, Steps, Unimodular};
use ldu_core::matrix::{Arithmetic, Entry, Values};
use ldu_core::{Context, Result};

/// The pivots of ±1 that stand first in their rows. Those rows are triangular without any arithmetic.
pub struct PatternPivots<'a> {
    matrix: &'a Csr,
    /// For each column, the shortest such row or `NONE`.
    rows: Vec<u32>,
    /// The columns that have none, ascending.
    pub core_cols: Vec<u32>,
}

impl<'a> PatternPivots<'a> {
    /// They are many once the columns are in their [`triangular_order`](crate::triangular_order).
    pub fn new(matrix: &'a Csr) -> Self {
        let (mut rows, pattern) = (vec![NONE; matrix.ncols()], matrix.pattern());
        for row in 0..matrix.nrows() {
            let first = matrix.row(row).min_by_key(|entry| entry.0).filter(|entry| entry.1.bits() == 1);
            if let Some(best) = first.map(|entry| &mut rows[entry.0])
                && (*best == NONE || pattern[row].len() < pattern[*best as usize].len())
            {
                *best = row as u32;
            }
        }
        let core_cols = (0..matrix.ncols() as u32).filter(|&col| rows[col as usize] == NONE).collect();
        PatternPivots { matrix, rows, core_cols }
    }

    /// Takes them all, with a record of the steps on the columns. `None` if an entry gets more than `most_bits`.
    ///
    /// From the last column back, each pivot's row says what its column is worth in the core's columns. Another row
    /// is worth the sum over its entries, and that is its row of the Schur complement.
    pub fn take(&self, most_bits: u64, context: &Context<'_>) -> Result<Option<Unimodular>> {
        let (matrix, width, budget) = (self.matrix, self.core_cols.len(), context.budget());
        let mut bytes =
            (size_of::<SparseVector>() + 80) as f64 * matrix.ncols() as f64 + 3.0 * matrix.bytes();
        budget.require(bytes)?;
        let places = places_of(&self.core_cols, matrix.ncols());
        let (mut worths, mut sums) = (vec![SparseVector::default(); matrix.ncols()], Sums::new(width));
        // A worth is freed after its last use. Along a path they would take quadratic room.
        let mut uses = vec![0u32; matrix.ncols()];
        matrix.pattern().items().iter().for_each(|&col| uses[col as usize] += 1);
        let (mut pivots, mut is_pivot) = (Vec::new(), vec![false; matrix.nrows()]);
        for (&row, col) in self.rows.iter().zip(0..).filter(|pivot| *pivot.0 != NONE) {
            let own =
                matrix.row(row as usize).find(|entry| entry.0 == col as usize).expect("it is in its row");
            pivots.push((row, col, Entry::from(if own.1.is_negative() { -1 } else { 1 })));
            is_pivot[row as usize] = true;
        }
        let backwards =
            pivots.iter().rev().map(|(row, col, sign)| (*row, Some(*col), sign.clone().negated()));
        let others = (0..matrix.nrows() as u32).filter(|&row| !is_pivot[row as usize]);
        let (mut rows, mut pattern, mut values) = (Vec::new(), Lists::default(), Values::default());
        for (done, (row, own, sign)) in backwards.chain(others.map(|row| (row, None, 1.into()))).enumerate() {
            for (col, value) in matrix.row(row as usize) {
                match places[col] {
                    NONE => sums.add(&value.times(&sign), &worths[col]),
                    place => sums.add_term(place, &value, &sign),
                }
                uses[col] -= 1;
                if uses[col] == 0 {
                    bytes -= std::mem::take(&mut worths[col]).bytes();
                }
            }
            let worth = sums.take();
            if worth.max_bits() > most_bits {
                return Ok(None);
            }
            bytes += worth.bytes();
            match own {
                Some(col) => worths[col as usize] = worth,
                None if worth.is_empty() => {}
                None => {
                    // Its lists double.
                    bytes += worth.bytes();
                    rows.push(row);
                    pattern.push(worth.cols().iter().copied());
                    worth.into_terms().for_each(|term| values.push(term.1));
                }
            }
            budget.require(bytes)?;
            context.check()?;
            context.report("elimination", done, matrix.nrows());
        }
        let mut steps = Steps::default();
        for (row, col, sign) in &pivots {
            let others = matrix.row(*row as usize).filter(|entry| entry.0 != *col as usize);
            steps.push(*col, others.map(|(other, value)| (other as u32, value.times(sign))));
        }
        let (core, lines) = (Csr::new(pattern, width, values), [rows, self.core_cols.clone()]);
        Ok(Some(Unimodular { pivots, core, lines, steps: [Steps::default(), steps] }))
    }
}
