//! Where each entry of L and U stands in the one list that holds them.

use super::envelope::Envelope;
use ldu_core::matrix::{Entry, Values};
use ldu_core::pivots::{PivotOrder, inverted};
use ldu_sparse::Lists;
use std::ops::Range;

/// One of the triangular factors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// L.
    Lower,
    /// U.
    Upper,
}

/// For each pivot the list holds its minor, then the later entries of its row of U, and then those of
/// its column of L. Entries that are known to be 0 are left out. A *place* is a row or a column in
/// pivot order.
#[derive(Clone, Debug)]
pub struct FactorIndex {
    /// The pivots.
    pub order: PivotOrder,
    /// Where each pivot's minor and its column of L start, and where the last column ends.
    starts: Vec<usize>,
    /// The place of each integer, unless the lines have no gaps.
    places: Option<Vec<u32>>,
    /// The inverses of the permutations in `order`.
    row_places: Vec<usize>,
    col_places: Vec<usize>,
}

impl FactorIndex {
    /// For lines that reach as far as this envelope.
    pub fn new(order: PivotOrder, envelope: &Envelope) -> Self {
        let lengths = (0..order.rank).flat_map(|k| <[usize; 2]>::from(envelope.lengths(k)));
        FactorIndex::with(order, lengths, None)
    }

    /// For lines with these ascending places: each pivot's row of U from the diagonal on, and then
    /// its column of L below it.
    pub(crate) fn sparse(order: PivotOrder, lines: &Lists<u32>) -> Self {
        FactorIndex::with(order, lines.iter().map(<[u32]>::len), Some(lines.items().to_vec()))
    }

    fn with(order: PivotOrder, lengths: impl Iterator<Item = usize>, places: Option<Vec<u32>>) -> Self {
        let mut starts = Vec::with_capacity(2 * order.rank + 1);
        starts.push(0);
        lengths.for_each(|length| starts.push(starts[starts.len() - 1] + length));
        FactorIndex {
            row_places: inverted(&order.rows),
            col_places: inverted(&order.cols),
            order,
            starts,
            places,
        }
    }

    /// The index of the minor of pivot k.
    pub fn minor(&self, k: usize) -> usize {
        self.starts[2 * k]
    }

    /// The indices of pivot k's column of L or row of U, after the diagonal.
    #[inline]
    pub fn line(&self, side: Side, k: usize) -> Range<usize> {
        match side {
            Side::Upper => self.starts[2 * k] + 1..self.starts[2 * k + 1],
            Side::Lower => self.starts[2 * k + 1]..self.starts[2 * k + 2],
        }
    }

    /// The place of an index in that line.
    #[inline]
    pub fn place(&self, side: Side, k: usize, index: usize) -> usize {
        self.places
            .as_ref()
            .map_or_else(|| k + 1 + index - self.line(side, k).start, |places| places[index] as usize)
    }

    /// The index of the entry at `place` in that line or on its diagonal, or `None` where it is
    /// known to be 0.
    #[inline]
    pub fn permuted(&self, side: Side, k: usize, place: usize) -> Option<usize> {
        if place <= k {
            return (place == k).then(|| self.minor(k));
        }
        let line = self.line(side, k);
        let offset = match &self.places {
            None => place - k - 1,
            Some(places) => places[line.clone()].binary_search(&place.try_into().ok()?).ok()?,
        };
        (offset < line.len()).then_some(line.start + offset)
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

    /// The nonzero entries of L or U, row by row, in a time that follows the number of stored ones.
    pub fn nonzeros<'a>(
        &'a self,
        values: &'a Values,
        side: Side,
    ) -> impl Iterator<Item = (usize, usize, Entry<'a>)> {
        let (lines, line_places) = match side {
            Side::Lower => (&self.order.rows, &self.row_places),
            Side::Upper => (&self.order.cols, &self.col_places),
        };
        let rank = self.order.rank;
        // L is held by columns. This lists, for each place, the pivots that have an entry there.
        let crossing = (side == Side::Lower).then(|| {
            let stored = (0..rank).flat_map(|k| self.line(side, k).map(move |index| (k, index)));
            let nonzero = stored.filter(|&(_, index)| values.pattern()[index] != 0);
            Lists::grouped(lines.len(), nonzero.map(|(k, index)| (self.place(side, k, index), k as u32)))
        });
        line_places.iter().enumerate().flat_map(move |(row, &place)| {
            let mut entries: Vec<(usize, Entry<'a>)> = match &crossing {
                Some(crossing) => (crossing[place].iter().map(|&k| k as usize))
                    .filter_map(|k| Some((lines[k], values.get(self.permuted(side, k, place)?))))
                    .collect(),
                None if place < rank => {
                    (self.line(side, place).filter(|&index| values.pattern()[index] != 0))
                        .map(|index| (lines[self.place(side, place, index)], values.get(index)))
                        .collect()
                }
                None => Vec::new(),
            };
            entries.push((row, if place < rank { values.get(self.minor(place)) } else { 1.into() }));
            entries.sort_by_key(|entry| entry.0);
            entries.into_iter().map(move |(col, value)| (row, col, value))
        })
    }

    /// The factor, row and column of the integer at `index`. A pivot's minor is reported
    /// once, on U's diagonal; it also stands on L's, in the pivot's row.
    pub fn position(&self, index: usize) -> (Side, usize, usize) {
        let line = self.starts.partition_point(|&start| start <= index) - 1;
        let (PivotOrder { rows, cols, .. }, k) = (&self.order, line / 2);
        match line % 2 {
            0 => (Side::Upper, cols[k], cols[self.place(Side::Upper, k, index)]),
            _ => (Side::Lower, rows[self.place(Side::Lower, k, index)], rows[k]),
        }
    }
}
