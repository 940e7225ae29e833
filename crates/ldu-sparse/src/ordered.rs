//! Sparse factors modulo a prime whose pivots are given: the leading diagonal.

use crate::Lists;
use crate::csr::Csr;
use crate::scalars::{Scalars, Term};
use ldu_core::matrix::residue;
use ldu_core::{Context, Result};
use ldu_field::{Field, Kernel};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The bytes of a term in a list that doubles, or in that list and its transpose.
const BYTES_PER_TERM: f64 = 36.0;
const BYTES_PER_LINE: f64 = 48.0;

/// A = L·U in plain residues, where U has a unit diagonal.
pub struct OrderedLu {
    /// The prime, on the portable kernel.
    pub field: Field,
    /// L's diagonal.
    pub pivots: Vec<u64>,
    /// The rows of U after the diagonal, ascending.
    pub upper: Lists<Term>,
    /// The columns of L below the diagonal, ascending, with their rows as `col`.
    pub lower: Lists<Term>,
    /// Whether all pivots are nonzero, and nothing is left after them. If not, the rest is unfinished.
    pub is_complete: bool,
}

impl OrderedLu {
    /// Eliminates row by row, with `rank` pivots. `None` if that takes more than `limit` terms.
    pub fn new(
        matrix: &Csr,
        rank: usize,
        prime: u64,
        limit: u64,
        context: &Context<'_>,
    ) -> Result<Option<Self>> {
        let (field, budget) = (Field::new(prime, Kernel::Portable), context.budget());
        let fixed_bytes = BYTES_PER_LINE * (matrix.nrows() + matrix.ncols()) as f64;
        budget.require(fixed_bytes)?;
        let (mut pivots, mut upper, mut lower_rows) =
            (Vec::new(), Lists::<Term>::default(), Lists::default());
        // Only positive products are added, so a sum is 0 exactly while its column is not in `open`.
        let (mut sums, mut open) = (vec![0u128; matrix.ncols()], BinaryHeap::new());
        let (mut terms, mut work, mut is_complete) = (Vec::new(), 0, true);
        for row in 0..matrix.nrows() {
            for (col, value) in matrix.row(row) {
                sums[col] = u128::from(residue(&value, prime) + prime);
                open.push(Reverse(col as u32));
            }
            terms.clear();
            while let Some(Reverse(col)) = open.pop() {
                let value = (std::mem::take(&mut sums[col as usize]) % u128::from(prime)) as u64;
                terms.extend((value != 0).then_some(Term { col, value }));
                if value == 0 || col as usize >= pivots.len() {
                    continue;
                }
                let (factor, other) = (u128::from(prime - value), &upper[col as usize]);
                for &Term { col, value } in other {
                    let sum = &mut sums[col as usize];
                    if *sum == 0 {
                        open.push(Reverse(col));
                    } else if *sum >> 127 != 0 {
                        *sum %= u128::from(prime);
                    }
                    *sum += factor * u128::from(value);
                }
                work += 1 + other.len() as u64 / 2;
            }
            let (before, after) =
                terms.split_at(terms.partition_point(|term| (term.col as usize) < pivots.len()));
            lower_rows.push(before.iter().copied());
            match after.split_first() {
                None if row >= rank => {}
                Some((pivot, rest)) if row < rank && pivot.col as usize == row => {
                    let inverse = Scalars::inverse(&field, pivot.value);
                    upper.push(
                        rest.iter().map(|term| Term { col: term.col, value: field.mul(term.value, inverse) }),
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
            if work > limit {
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
