//! From the lists of integers that the multimodular method yields to entries of L, U, M and W.

use crate::rank_profile::{Envelope, Output};
use ldu_core::matrix::{Entry, SparseMatrix, Values, bit_length};
use ldu_core::{Context, PivotOrder, Result, matrix::DenseMatrix};
use rug::Integer;
use rug::ops::RemRounding;

/// One of the triangular factors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// L.
    Lower,
    /// U.
    Upper,
}

/// Where each entry of L and U stands in the list of [`Output::Factors`].
#[derive(Clone, Debug)]
pub struct FactorIndex {
    /// The pivots.
    pub order: PivotOrder,
    envelope: Envelope,
    /// Where each pivot's entries start, and where the last one's end.
    starts: Vec<usize>,
    /// The inverses of the permutations in `order`.
    row_places: Vec<usize>,
    col_places: Vec<usize>,
}

fn inverted(permutation: &[usize]) -> Vec<usize> {
    let mut places = vec![0; permutation.len()];
    permutation.iter().enumerate().for_each(|(place, &index)| places[index] = place);
    places
}

impl FactorIndex {
    /// For these pivots and this envelope.
    pub fn new(order: PivotOrder, envelope: Envelope) -> Self {
        let mut starts = vec![0];
        (0..order.rank).for_each(|k| starts.push(starts[k] + envelope.lengths(k).0 + envelope.lengths(k).1));
        FactorIndex {
            row_places: inverted(&order.rows),
            col_places: inverted(&order.cols),
            order,
            envelope,
            starts,
        }
    }

    /// The index of the minor of pivot k.
    pub fn minor(&self, k: usize) -> usize {
        self.starts[k]
    }

    /// With rows and columns in pivot order: the index of the entry in pivot k's column of
    /// L or row of U at `place`, or `None` where it is known to be 0.
    #[inline]
    pub fn permuted(&self, side: Side, k: usize, place: usize) -> Option<usize> {
        let ((upper, lower), offset) = (self.envelope.lengths(k), place.checked_sub(k)?);
        match side {
            Side::Lower if offset > 0 => (offset <= lower).then(|| self.starts[k] + upper + offset - 1),
            _ => (offset < upper).then(|| self.starts[k] + offset),
        }
    }

    /// The entry of L or U at a position of the original order, or `None` outside the factor.
    #[inline]
    pub fn entry<'a>(&self, values: &'a Values, side: Side, row: usize, col: usize) -> Option<Entry<'a>> {
        let (k, place) = match side {
            Side::Lower => (*self.row_places.get(col)?, *self.row_places.get(row)?),
            Side::Upper => (*self.col_places.get(row)?, *self.col_places.get(col)?),
        };
        if k >= self.order.rank {
            return Some((row == col).into());
        }
        Some(self.permuted(side, k, place).map_or(0.into(), |index| values.get(index)))
    }

    /// The factor, row and column of the integer at `index`. A pivot's minor is reported
    /// once, on U's diagonal; it also stands on L's, in the pivot's row.
    pub fn position(&self, index: usize) -> (Side, usize, usize) {
        let k = self.starts.partition_point(|&start| start <= index) - 1;
        let (PivotOrder { rows, cols, .. }, offset) = (&self.order, index - self.starts[k]);
        match offset.checked_sub(self.envelope.lengths(k).0) {
            None => (Side::Upper, cols[k], cols[k + offset]),
            Some(below) => (Side::Lower, rows[k + 1 + below], rows[k]),
        }
    }
}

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
