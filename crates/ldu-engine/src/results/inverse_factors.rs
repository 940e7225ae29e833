//! The factors M and W of the paper (Malaschonok, "LDU factorization", 2020).

use super::factors::Factorization;
use ldu_core::matrix::{Arithmetic, Entry, Storage, Values};
use ldu_core::{Context, PivotOrder, Result};
use rug::Integer;

/// Fails early unless M and W, and the lists that they are made from, will fit.
pub fn require_inverse_factors(factors: &Factorization, context: &Context<'_>) -> Result<()> {
    let PivotOrder { rank, rows, cols } = &factors.index.order;
    let (size, count) = (rows.len().max(cols.len()), rank.saturating_mul(rows.len() + cols.len() - rank));
    // Each entry is held in a line, and then in its matrix.
    let assembly = 40.0 * count as f64 + 2.0 * Storage::placed_bytes((size, size), count / 2 + size);
    context.require(
        (rank * rank) as f64 * factors.minor(*rank).bits() as f64 / 4.0 + assembly + 200.0 * size as f64,
    )
}

/// The `values` for `assemble_inverse_factors`, from the same with the lines of the pivots divided by dᵣ.
pub fn times_last_minor(factors: &Factorization, values: Values, context: &Context<'_>) -> Result<Values> {
    let (last, mut values) = (&factors.minor(factors.rank()), values.into_entries());
    let lines = (0..factors.rank()).map(|k| Vec::from_iter(values.by_ref().take(2 * k))).collect();
    let scaled = |line: Vec<Entry<'_>>| {
        Ok(line.into_iter().map(|entry| context.ring.reduced(entry.times(last))).collect())
    };
    let mut lines = context.map(lines, scaled)?;
    lines.push(values.collect());
    Ok(Values::concat(lines))
}

/// The paper's M and W, of order max(m, n), from these `values` in pivot order. For each pivot k, they hold the
/// first k entries of M's row and then of W's column. Then come r entries for each other row, and for each other
/// column.
pub fn assemble_inverse_factors(
    factors: &Factorization,
    values: Values,
    context: &Context<'_>,
) -> [Storage; 2] {
    let (order, mut values) = (&factors.index.order, values.into_entries());
    let (size, rank) = (order.rows.len().max(order.cols.len()), order.rank);
    let last = &factors.minor(rank);
    // The padding's rows and columns have no pivots, and follow the others.
    let padded = |order: &[usize]| order.iter().copied().chain(order.len()..size).collect::<Vec<_>>();
    let (rows, cols) = (padded(&order.rows), padded(&order.cols));

    // Line k of M is its row cols[k], whose t-th entry is in column rows[t]; W mirrors it.
    let mut lines: [Vec<Vec<Entry<'static>>>; 2] = [Vec::new(), Vec::new()];
    for k in 0..rank {
        let diagonal = Entry::from(Integer::from(context.ring.reduced(factors.minor(k).times(last))));
        for lines in &mut lines {
            lines.push(values.by_ref().take(k).chain([diagonal.clone()]).collect());
        }
    }
    for (lines, count) in lines.iter_mut().zip([order.rows.len(), order.cols.len()]) {
        lines.extend((rank..size).map(|k| values.by_ref().take(if k < count { rank } else { 0 }).collect()));
    }
    let assemble = |lines: Vec<Vec<Entry<'_>>>, position: &dyn Fn(usize, usize) -> (usize, usize)| {
        let count = lines.iter().flatten().filter(|entry| !entry.is_zero()).count() + size - rank;
        let stored = lines
            .into_iter()
            .enumerate()
            .flat_map(|(k, line)| line.into_iter().enumerate().map(move |(t, entry)| (k, t, entry)));
        let entries = stored.chain((rank..size).map(|k| (k, k, last.clone())));
        Storage::placed(
            (size, size),
            count,
            entries.map(|(k, t, entry)| (position(k, t).0, position(k, t).1, entry)),
        )
    };
    let [m, w] = lines;
    [assemble(m, &|k, t| (cols[k], rows[t])), assemble(w, &|k, t| (cols[t], rows[k]))]
}
