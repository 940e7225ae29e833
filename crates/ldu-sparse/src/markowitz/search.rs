//! The choice of a pivot: the least (r − 1)·(c − 1), for r entries in its row and c in its column
//! (Markowitz, 1957), among a few of the shortest lines (Zlatev, 1980).

use super::Markowitz;
use super::pivoting::Pivoting;
use crate::csr::NONE;

/// The search ends after this many lines that offer a pivot.
const SEARCHED_LINES: usize = 4;

/// The least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// The most entries that it can fill, by the keys of its lines.
    fill: u64,
    off_diagonal: bool,
    row: u32,
    col: u32,
}

impl<S: Pivoting> Markowitz<S> {
    /// A row and a column. `None` if no entry is a unit.
    pub(super) fn search(&mut self) -> Option<(u32, u32)> {
        self.best_candidate().map(|best| (best.row, best.col))
    }

    fn best_candidate(&mut self) -> Option<Candidate> {
        let (mut best, mut searched): (Option<Candidate>, _) = (None, 0);
        for count in 1..=self.by_rows.longest_key().max(self.by_cols.longest_key()) {
            for in_columns in [true, false] {
                let mut line = if in_columns { &self.by_cols } else { &self.by_rows }.first(count);
                loop {
                    // What is not yet searched has at least this count in both of its lines.
                    let least = (count as u64 - 1).pow(2);
                    if best.is_some_and(|best| best.fill <= least || searched >= SEARCHED_LINES) {
                        return best;
                    }
                    if line == NONE {
                        break;
                    }
                    let found = if in_columns { self.best_in_column(line) } else { self.best_in_row(line) };
                    let buckets = if in_columns { &mut self.by_cols } else { &mut self.by_rows };
                    let next = buckets.after(line);
                    if found.is_none() {
                        buckets.hide(line);
                    }
                    searched += usize::from(found.is_some());
                    (best, line) = (best.into_iter().chain(found).min(), next);
                }
            }
        }
        best
    }

    fn candidate(&self, row: u32, col: u32) -> Candidate {
        let fill = (self.by_rows.key(row) as u64 - 1) * (self.by_cols.key(col) as u64 - 1);
        Candidate { fill, off_diagonal: self.diagonal[row as usize] != col, row, col }
    }

    fn best_in_row(&self, row: u32) -> Option<Candidate> {
        // Modulo a long number, telling a unit takes a gcd, so that is left for those that would win.
        self.rows[row as usize].terms.iter().fold(None, |best, term| {
            let candidate = self.candidate(row, term.col);
            let wins = best.is_none_or(|best| candidate < best) && self.numbers.is_unit(term.value);
            if wins { Some(candidate) } else { best }
        })
    }

    fn best_in_column(&mut self, col: u32) -> Option<Candidate> {
        self.prune_holders(col);
        // Looking a value up takes a pass over its row, so it is left for those that would win.
        let mut best = None;
        for &row in &self.holders[col as usize] {
            let (candidate, row) = (self.candidate(row, col), &mut self.rows[row as usize]);
            let mut is_unit = || row.look_up(col).is_some_and(|value| self.numbers.is_unit(value));
            if best.is_none_or(|best| candidate < best) && (S::IS_FIELD || is_unit()) {
                best = Some(candidate);
            }
        }
        best
    }
}
