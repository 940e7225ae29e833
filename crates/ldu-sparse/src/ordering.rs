//! An order of the columns in which nearly all pivots can be read off the pattern.
//!
//! Columns are taken away one at a time. A row that has a single column left offers it as a
//! pivot; where there is none, a column of a shortest row is set aside. This is the structured
//! elimination of LaMacchia and Odlyzko (1990). In the reverse order, each such pivot is the first
//! entry of its row, so those rows are triangular without any arithmetic. Rows are taken first in,
//! first out, which keeps the chains of substitution short, and so the echelon form sparse.

use crate::csr::{Csr, NONE};
use std::collections::VecDeque;

/// Rows are told apart by the columns that they have left only up to this many.
const LONG_ROW: usize = 64;
/// In rows with up to `SCORED_ROW` columns left, the column with the best `score` is set aside. A score samples
/// `SCORED_COLUMN` rows.
const SCORED_ROW: u32 = 8;
const SCORED_COLUMN: usize = 32;

/// The columns in their new order, and how many pivots the pattern gives in it.
pub fn triangular_order(matrix: &Csr) -> (Vec<u32>, usize) {
    let (rows, columns) = (matrix.pattern(), matrix.column_pattern());
    let mut left: Vec<u32> = rows.iter().map(|row| row.len() as u32).collect();
    let mut queues = vec![VecDeque::new(); LONG_ROW + 1];
    left.iter().zip(0u32..).for_each(|(&count, row)| queues[LONG_ROW.min(count as usize)].push_back(row));
    let (mut order, mut taken, mut pivots) =
        (Vec::with_capacity(matrix.ncols()), vec![false; matrix.ncols()], 0);
    // Each row's entries before this one are taken, so a long row is passed only once.
    let mut first_left = vec![0u32; rows.len()];
    let mut shortest = 1;
    while shortest <= LONG_ROW {
        let Some(&row) = queues[shortest].front() else {
            shortest += 1;
            continue;
        };
        let (count, first) = (left[row as usize], &mut first_left[row as usize]);
        if LONG_ROW.min(count as usize) != shortest {
            queues[shortest].pop_front();
            continue;
        }
        let entries = &rows[row as usize];
        while taken[entries[*first as usize] as usize] {
            *first += 1;
        }
        let mut col = entries[*first as usize];
        if (2..=SCORED_ROW).contains(&count) {
            let mut best = (0.0, NONE);
            for &candidate in entries[*first as usize..].iter().filter(|&&col| !taken[col as usize]) {
                let score = score(&columns[candidate as usize], &left);
                best = if score > best.0 { (score, candidate) } else { best };
            }
            col = best.1;
        }
        pivots += usize::from(count == 1);
        taken[col as usize] = true;
        order.push(col);
        for &other in &columns[col as usize] {
            left[other as usize] -= 1;
            let count = left[other as usize] as usize;
            if (1..LONG_ROW).contains(&count) {
                queues[count].push_back(other);
                shortest = shortest.min(count);
            }
        }
    }
    order.extend((0..matrix.ncols() as u32).filter(|&col| !taken[col as usize]));
    order.reverse();
    (order, pivots)
}

/// Σ 1/c³ over these rows, where a row has c columns left. It is high for a column whose removal brings rows
/// close to having one column, and so a pivot.
fn score(rows: &[u32], left: &[u32]) -> f32 {
    let sample = &rows[..rows.len().min(SCORED_COLUMN)];
    let nearness: f32 = sample.iter().map(|&row| (left[row as usize] as f32).powi(3).recip()).sum();
    nearness * rows.len() as f32 / sample.len() as f32
}
