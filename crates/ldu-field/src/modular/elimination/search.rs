//! A strip of rows whose pivots may lie anywhere, or be missing.

use super::Elimination;
use crate::Field;
use crate::modular::row::{subtract_multiple, support};
use crate::simd::{Simd, dispatch};
use std::ops::Range;

impl Elimination {
    pub(super) fn eliminate_with_search(&mut self, field: &Field, rows: Range<usize>) {
        let (pivot_rows, swaps) =
            dispatch!(field.backend, |simd| self.search_strip(simd, field, rows.clone()));
        if !swaps.is_empty() {
            // All at once, so that each row outside the strip is fetched only once.
            for row in (0..rows.start).chain(rows.end..self.matrix.nrows()) {
                let row = &mut self.matrix[row];
                swaps.iter().for_each(|&(left, right)| row.swap(left, right));
            }
        }
        pivot_rows.into_iter().for_each(|row| self.accept_pivot_row(row));
    }

    /// Returns the rows that hold a pivot, and the columns swapped within the strip.
    #[inline(always)]
    fn search_strip<S: Simd>(
        &mut self,
        simd: S,
        field: &Field,
        rows: Range<usize>,
    ) -> (Vec<usize>, Vec<(usize, usize)>) {
        let (mut pivot_rows, mut swaps) = (Vec::new(), Vec::new());
        let modulus = simd.modulus(field);
        for row in rows.clone() {
            let place = self.rank + pivot_rows.len();
            let nonzero = support(simd, &self.matrix[row][place..]);
            let nonzero = place + nonzero.start..place + nonzero.end;
            let Some(col) = self.leftmost(row, nonzero.clone()) else {
                continue;
            };
            if col != place {
                for row in rows.clone() {
                    self.matrix[row].swap(place, col);
                }
                self.cols.swap(place, col);
                swaps.push((place, col));
                self.cols_in_order = false;
                self.odd_swaps ^= true;
            }
            let inverse = field.inverse(self.matrix[row][place]);
            self.pivot_inverses.push(inverse);
            pivot_rows.push(row);

            let rest = nonzero.start.max(place + 1)..nonzero.end;
            let (top, mut bottom) = self.matrix.as_mut().split_rows(row + 1);
            let pivot_row = &top.as_ref().row(row)[rest.clone()];
            for later in 0..rows.end - row - 1 {
                let later = bottom.row_mut(later);
                if later[place] != 0 {
                    let multiplier = field.mul(later[place], inverse);
                    later[place] = multiplier;
                    subtract_multiple(simd, &modulus, &mut later[rest.clone()], multiplier, pivot_row);
                }
            }
        }
        (pivot_rows, swaps)
    }

    /// The place among `places` of the row's nonzero entry with the least original column.
    #[inline(always)]
    fn leftmost(&self, row: usize, places: Range<usize>) -> Option<usize> {
        let (entries, cols) = (&self.matrix[row][places.clone()], &self.cols[places.clone()]);
        if self.cols_in_order {
            return entries.iter().position(|&entry| entry != 0).map(|offset| places.start + offset);
        }
        // Free of branches, so that it vectorises.
        let mut least = usize::MAX;
        for (&entry, &col) in entries.iter().zip(cols) {
            least = least.min(if entry == 0 { usize::MAX } else { col });
        }
        cols.iter().position(|&col| col == least).map(|offset| places.start + offset)
    }
}
