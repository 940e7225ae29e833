//! The rank profile matrix that the pattern of nonzeros allows at best.
//!
//! No submatrix has a rank above the size of its largest matching of rows to columns (König, 1931), and none has a
//! rank below that modulo a prime. So if a prime reaches the former in every leading submatrix, its pivots are true.

use crate::Lists;
use crate::csr::NONE;
use ldu_core::{Context, Position, Result};

/// Whether the largest matchings of the leading submatrices have these pivots. It also gives false after `limit`
/// terms.
///
/// The rows are matched in order. Each takes the first free column that an alternating path reaches, which keeps the
/// matched columns the earliest possible.
pub fn are_matched_pivots(
    rows: &Lists<u32>,
    cols: usize,
    pivots: &[Position],
    limit: u64,
    context: &Context<'_>,
) -> Result<bool> {
    let mut expected = vec![NONE; rows.len()];
    pivots.iter().for_each(|&(row, col)| expected[row] = col as u32);
    let (mut row_of, mut col_of) = (vec![NONE; cols], vec![NONE; rows.len()]);
    // For each column, the last search that reached it and the row that it came from.
    let (mut reached, mut open, mut work) = (vec![(NONE, NONE); cols], Vec::new(), 0);
    let mut first_free = 0;
    for (root, &pivot) in (0..).zip(&expected) {
        while row_of.get(first_free as usize).is_some_and(|&row| row != NONE) {
            first_free += 1;
        }
        let mut least = NONE;
        open.clear();
        open.push(root);
        while let Some(row) = open.pop().filter(|_| least != first_free) {
            for &col in &rows[row as usize] {
                if reached[col as usize].0 != root {
                    reached[col as usize] = (root, row);
                    match row_of[col as usize] {
                        NONE => least = least.min(col),
                        other => open.push(other),
                    }
                }
            }
            work += rows[row as usize].len() as u64;
        }
        if least != pivot || work > limit {
            return Ok(false);
        }
        while least != NONE {
            let row = reached[least as usize].1;
            row_of[least as usize] = row;
            least = std::mem::replace(&mut col_of[row as usize], least);
        }
        context.check()?;
    }
    Ok(true)
}
