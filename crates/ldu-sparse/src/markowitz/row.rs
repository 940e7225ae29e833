//! A row that is still being eliminated.

use crate::scalars::Term;
use rustc_hash::FxHashMap;

/// A row is long if it has at least `LONG_RATIO`·(l + 4) entries, where the pivot's row has l.
const LONG_RATIO: usize = 16;
/// Shorter rows get no index for look-ups alone, as it slows their updates.
const LONG_FOR_SEARCH: usize = 1024;
/// Indexing a row costs about as much as passing over it this many times.
const INDEX_PASSES: u32 = 8;

/// Its terms are in no order. A long row that keeps meeting short ones gets an index, or a dense
/// row among sparse ones would make the elimination quadratic.
#[derive(Default)]
pub struct Row {
    pub terms: Vec<Term>,
    index: Option<Box<FxHashMap<u32, u32>>>,
    wasted_passes: u32,
}

impl Row {
    pub fn new(terms: Vec<Term>) -> Self {
        Row { terms, ..Row::default() }
    }

    /// Whether to update this row through its index, for a pivot's row of `len` entries.
    /// If not, it has no index, and `terms` may be changed freely.
    #[inline]
    pub fn prepare_for(&mut self, len: usize) -> bool {
        if self.terms.len() < LONG_RATIO * (len + 4) {
            if self.terms.len() < 2 * len {
                (self.index, self.wasted_passes) = (None, 0);
            }
        } else {
            self.count_pass();
        }
        self.index.is_some()
    }

    /// The value in a column. A search may ask a dense row for each of them, and never update it.
    #[inline]
    pub fn look_up(&mut self, col: u32) -> Option<u64> {
        if self.terms.len() >= LONG_FOR_SEARCH {
            self.count_pass();
        }
        self.position(col).map(|place| self.terms[place].value)
    }

    #[inline]
    fn count_pass(&mut self) {
        if self.index.is_none() {
            self.wasted_passes += 1;
            if self.wasted_passes > INDEX_PASSES {
                self.index = Some(Box::new(self.terms.iter().map(|term| term.col).zip(0..).collect()));
            }
        }
    }

    #[inline]
    pub fn position(&self, col: u32) -> Option<usize> {
        match &self.index {
            Some(index) => index.get(&col).map(|&place| place as usize),
            None => self.terms.iter().position(|term| term.col == col),
        }
    }

    #[inline]
    pub fn push(&mut self, term: Term) {
        if let Some(index) = &mut self.index {
            index.insert(term.col, self.terms.len() as u32);
        }
        self.terms.push(term);
    }

    /// Takes a term out, and returns its value.
    #[inline]
    pub fn remove(&mut self, place: usize) -> u64 {
        let Term { col, value } = self.terms.swap_remove(place);
        if let Some(index) = &mut self.index {
            index.remove(&col);
            index.extend(self.terms.get(place).map(|moved| (moved.col, place as u32)));
        }
        value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn look_ups_alone_give_a_dense_row_an_index() {
        for (len, is_indexed) in [(LONG_FOR_SEARCH as u32, true), (100, false)] {
            let mut row = Row::new((0..len).map(|k| Term { col: 2 * k, value: u64::from(k) + 1 }).collect());
            for k in 0..len {
                assert_eq!((row.look_up(2 * k), row.look_up(2 * k + 1)), (Some(u64::from(k) + 1), None));
            }
            assert_eq!(row.index.is_some(), is_indexed);
        }
    }
}
