//! Sparse factors over a field whose pivots are given: the leading diagonal.

use crate::Lists;
use crate::csr::Csr;
use crate::scalars::{Scalars, Term};
use ldu_core::{Context, Result};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The bytes of a term in a list that doubles, or in that list and its transpose.
const BYTES_PER_TERM: f64 = 36.0;
const BYTES_PER_LINE: f64 = 48.0;

/// A = L·U, where U has a unit diagonal.
pub struct OrderedLu<S> {
    /// The arithmetic.
    pub field: S,
    /// L's diagonal.
    pub pivots: Vec<u64>,
    /// The rows of U after the diagonal, ascending.
    pub upper: Lists<Term>,
    /// The columns of L below the diagonal, ascending, with their rows as `col`.
    pub lower: Lists<Term>,
    /// Whether all pivots are nonzero, and nothing is left after them. If not, the rest is unfinished.
    pub is_complete: bool,
}

impl<S: Scalars> OrderedLu<S> {
    /// Eliminates row by row, with `rank` pivots. `values` are those of the matrix's entries. `None` if that takes
    /// more than `limit` terms, or the scalars overflow.
    pub fn new(
        matrix: &Csr,
        rank: usize,
        (field, values): (S, &[u64]),
        limit: u64,
        context: &Context<'_>,
    ) -> Result<Option<Self>> {
        let budget = context.budget();
        let fixed_bytes = BYTES_PER_LINE * (matrix.nrows() + matrix.ncols()) as f64;
        budget.require(fixed_bytes)?;
        let (mut pivots, mut upper, mut lower_rows) =
            (Vec::new(), Lists::<Term>::default(), Lists::default());
        // A sum is 0 exactly while its column is not in `open`.
        let (mut sums, mut open) = (vec![0u128; matrix.ncols()], BinaryHeap::new());
        let (mut terms, mut work, mut is_complete) = (Vec::new(), 0, true);
        for row in 0..matrix.nrows() {
            for (&col, &value) in matrix.pattern()[row].iter().zip(&values[matrix.pattern().span(row)]) {
                sums[col as usize] = field.start_sum(value);
                open.push(Reverse(col));
            }
            terms.clear();
            while let Some(Reverse(col)) = open.pop() {
                let value = field.finish_sum(std::mem::take(&mut sums[col as usize]));
                terms.extend((value != 0).then_some(Term { col, value }));
                if value == 0 || col as usize >= pivots.len() {
                    continue;
                }
                let (factor, other) = (value, &upper[col as usize]);
                for &Term { col, value } in other {
                    let sum = &mut sums[col as usize];
                    if *sum == 0 {
                        open.push(Reverse(col));
                    }
                    *sum = field.subtract_from_sum(*sum, factor, value);
                }
                work += 1 + other.len() as u64 / 2;
            }
            let (before, after) =
                terms.split_at(terms.partition_point(|term| (term.col as usize) < pivots.len()));
            lower_rows.push(before.iter().copied());
            match after.split_first() {
                None if row >= rank => {}
                Some((pivot, rest)) if row < rank && pivot.col as usize == row => {
                    let inverse = field.inverse(pivot.value);
                    upper.push(
                        rest.iter().map(|term| Term { col: term.col, value: field.mul(inverse, term.value) }),
                    );
                    pivots.push(pivot.value);
                }
                _ => is_complete = false,
            }
            budget.require(
                fixed_bytes + BYTES_PER_TERM * (upper.items().len() + lower_rows.items().len()) as f64,
            )?;
            context.check()?;
            context.report("elimination", row + 1, matrix.nrows());
            if work > limit || field.overflowed() {
                return Ok(None);
            } else if !is_complete {
                break;
            }
        }
        let transposed =
            lower_rows.numbered().map(|(row, term)| (term.col as usize, Term { col: row as u32, ..*term }));
        Ok(Some(OrderedLu {
            field,
            lower: Lists::grouped(pivots.len(), transposed),
            pivots,
            upper,
            is_complete,
        }))
    }

    /// Roughly the most bytes that making these took.
    pub fn peak_bytes(&self) -> f64 {
        BYTES_PER_TERM * (self.upper.items().len() + self.lower.items().len()) as f64
            + BYTES_PER_LINE * self.pivots.len() as f64
    }
}
