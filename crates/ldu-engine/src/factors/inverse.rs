//! The factors M and W of the paper (Malaschonok, "LDU factorization", 2020).

use crate::rank_profile::Output;
use ldu_core::matrix::{DenseMatrix, Entry, SparseMatrix, bit_length};
use ldu_core::{Context, Result};
use rug::Integer;
use rug::ops::RemRounding;

/// The paper's M and W, of order max(m, n). `minors` are d₁ … d_r.
pub fn inverse_factors(
    matrix: &DenseMatrix,
    minors: &[&Integer],
    context: &Context<'_>,
) -> Result<[SparseMatrix; 2]> {
    let (size, rank) = (matrix.rows().max(matrix.cols()), minors.len());
    let last = minors.last().copied().unwrap_or(Integer::ONE);
    // Each entry is held in a line, and then with its position while it is sorted.
    let assembly = 112.0 * rank as f64 * (matrix.rows() + matrix.cols()) as f64 + 200.0 * size as f64;
    context.require((rank * rank) as f64 * bit_length(last) as f64 / 4.0 + assembly)?;
    let proved = crate::prove(matrix, Output::InverseFactors, context)?;
    let mut values = proved.residues.into_values(context)?.into_entries();
    // The padding's rows and columns have no pivots, and follow the others.
    let padded = |order: &[usize]| order.iter().copied().chain(order.len()..size).collect::<Vec<_>>();
    let (rows, cols) = (padded(&proved.order.rows), padded(&proved.order.cols));

    // Line k of M is its row cols[k], whose t-th entry is in column rows[t]; W mirrors it.
    let mut lines: [Vec<Vec<Entry<'_>>>; 2] = [Vec::new(), Vec::new()];
    for k in 0..rank {
        let diagonal = if k == 0 { Integer::ONE } else { minors[k - 1] };
        lines
            .iter_mut()
            .for_each(|lines| lines.push(values.by_ref().take(k).chain([diagonal.clone().into()]).collect()));
    }
    for (lines, count) in lines.iter_mut().zip([matrix.rows(), matrix.cols()]) {
        // The entries of pivot lines are d_r times a minor, beyond the bound on minors.
        let times_last = |entry: Entry<'_>| match context.modulus {
            Some(prime) => Entry::from((Integer::from(entry) * last).rem_euc(Integer::from(prime))),
            None => Entry::from(Integer::from(entry) * last),
        };
        *lines = context.map(std::mem::take(lines), |line| Ok(line.into_iter().map(times_last).collect()))?;
        lines.extend((rank..size).map(|k| values.by_ref().take(if k < count { rank } else { 0 }).collect()));
    }
    let assemble = |lines: Vec<Vec<Entry<'_>>>, position: &dyn Fn(usize, usize) -> (usize, usize)| {
        let stored = lines
            .into_iter()
            .enumerate()
            .flat_map(|(k, line)| line.into_iter().enumerate().map(move |(t, entry)| (k, t, entry)));
        let entries = stored.chain((rank..size).map(|k| (k, k, last.into())));
        SparseMatrix::from_entries(
            size,
            size,
            entries.map(|(k, t, entry)| (position(k, t).0, position(k, t).1, entry)),
        )
    };
    let [m, w] = lines;
    Ok([assemble(m, &|k, t| (cols[k], rows[t])), assemble(w, &|k, t| (cols[t], rows[k]))])
}
