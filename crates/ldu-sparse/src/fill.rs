//! Where the factors can be nonzero for a given order of pivots, whatever the prime.

use crate::csr::{Csr, NONE};
use crate::lists::Lists;
use ldu_core::{Context, Result};
use ldu_field::{LanePattern, RowPattern};

/// Owns the lists of a [`LanePattern`].
#[derive(Debug, Default)]
pub struct FillPattern {
    entries: Lists<u32>,
    lower: Lists<u32>,
    upper: Lists<u32>,
}

impl FillPattern {
    /// The pattern as the elimination in lanes takes it.
    pub fn view(&self) -> LanePattern<'_> {
        let [entries, lower, upper] = [&self.entries, &self.lower, &self.upper]
            .map(|lists| RowPattern { starts: lists.starts(), cols: lists.items() });
        LanePattern { entries, lower, upper }
    }
}

/// The pattern for a square matrix whose first `pivots` diagonal entries are the pivots.
/// It counts on no cancellation, since one that the first prime saw may be its alone.
pub fn fill_pattern(matrix: &Csr, pivots: usize, context: &Context<'_>) -> Result<FillPattern> {
    let budget = context.budget();
    let mut fill = FillPattern { entries: matrix.pattern().clone(), ..FillPattern::default() };
    let (mut seen_in, mut reached) = (vec![NONE; matrix.ncols()], Vec::new());
    for (row, index) in matrix.pattern().iter().zip(0..) {
        let (earlier, mut cols, mut next) = (index.min(pivots as u32), row, 0);
        reached.clear();
        loop {
            for &col in cols {
                if std::mem::replace(&mut seen_in[col as usize], index) != index {
                    reached.push(col);
                }
            }
            let Some(offset) = reached[next..].iter().position(|&col| col < earlier) else {
                break;
            };
            next += offset + 1;
            cols = &fill.upper[reached[next - 1] as usize];
        }
        reached.sort_unstable();
        fill.lower.push(reached.iter().copied().filter(|&col| col < earlier));
        if (index as usize) < pivots {
            fill.upper.push(reached.iter().copied().filter(|&col| col > index));
        }
        budget.require(12.0 * (fill.lower.items().len() + fill.upper.items().len()) as f64)?;
        context.check()?;
    }
    Ok(fill)
}
