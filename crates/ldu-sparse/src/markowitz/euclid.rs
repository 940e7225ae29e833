//! Pivots that are no units. Euclid's algorithm on their lines makes them divide those, in unimodular steps.

use super::Markowitz;
use super::exact::Exact;
use super::pivoting::Pivoting;
use crate::csr::NONE;
use crate::scalars::Term;
use crate::vector::product_work;
use ldu_core::matrix::Entry;
use ldu_core::{Context, Result};

impl Markowitz<Exact> {
    /// Takes pivots of any size until no entry is left. Returns false once the work in all passes `limit`.
    ///
    /// Entries may double in length with each pivot, so this suits only a matrix that hardly fills in. It must not
    /// follow `advance`, whose search hides the lines without a unit.
    pub fn diagonalize(&mut self, limit: u64, context: &Context<'_>) -> Result<bool> {
        let (total, budget) = (self.rows.len().min(self.holders.len()), context.budget());
        let mut unsettled = None;
        while self.work() <= limit {
            let Some(col) = unsettled.or_else(|| self.cheapest_column()) else {
                assert_eq!(self.entries, 0, "every entry is in a listed column");
                return Ok(true);
            };
            let column = self.column(col);
            let order = |term: &&Term| (self.magnitude(term.value), self.by_rows.count(term.col), term.col);
            let Term { col: row, value: pivot } = *column.iter().min_by_key(order).expect("it has an entry");
            let fill = (column.len() * self.by_rows.count(row)) as f64;
            budget.require(self.bytes() + super::BYTES_PER_TERM * fill)?;
            // Each round lowers the least magnitude in the unsettled column, or leaves one entry there.
            unsettled = if self.numbers.is_unit(pivot) {
                self.eliminate(row, col);
                None
            } else if column.len() > 1 {
                self.reduce_column(row, pivot, &column);
                Some(col)
            } else {
                self.reduce_row(row, col, pivot)
            };
            context.check()?;
            context.report("elimination", self.rank, total);
        }
        Ok(false)
    }

    /// Ascends with the magnitude.
    fn magnitude(&self, word: u64) -> (u64, u64) {
        let value = self.numbers.get(word);
        (value.bits(), value.to_i64().map_or(0, i64::unsigned_abs))
    }

    /// The entries of a column, with their rows as `col`.
    fn column(&mut self, col: u32) -> Vec<Term> {
        self.prune_holders(col);
        self.work += self.holders[col as usize].len() as u64;
        let entry = |&row: &u32| Some(Term { col: row, value: self.rows[row as usize].look_up(col)? });
        self.holders[col as usize].iter().filter_map(entry).collect()
    }

    /// The column of the least entry of a row.
    fn least_in_row(&self, row: u32) -> Option<u32> {
        let order = |term: &&Term| (self.magnitude(term.value), self.by_cols.count(term.col), term.col);
        self.rows[row as usize].terms.iter().min_by_key(order).map(|term| term.col)
    }

    /// A shortest column, or that of the least entry in a row that is shorter still.
    fn cheapest_column(&self) -> Option<u32> {
        let keys = 1..=self.by_rows.longest_key().max(self.by_cols.longest_key());
        keys.map(|key| (self.by_cols.first(key), self.by_rows.first(key))).find_map(|lines| match lines {
            (NONE, NONE) => None,
            (NONE, row) => self.least_in_row(row),
            (col, _) => Some(col),
        })
    }

    /// Each term's nearest quotient by the pivot, unless that is 0.
    fn quotients(&mut self, terms: impl Iterator<Item = Term>, pivot: u64) -> Vec<Term> {
        let (pivot, mut quotients) = (self.numbers.get(pivot).to_integer(), Vec::new());
        for Term { col, value } in terms {
            let quotient = Entry::from(self.numbers.get(value).to_integer().div_rem_round(pivot.clone()).0);
            self.work += 16 + product_work(quotient.bits(), Entry::from(&pivot).bits());
            quotients
                .extend((!quotient.is_zero()).then(|| Term { col, value: self.numbers.store(quotient) }));
        }
        quotients
    }

    /// Leaves remainders in the rest of the pivot's column.
    fn reduce_column(&mut self, row: u32, pivot: u64, column: &[Term]) {
        let targets = self.quotients(column.iter().copied().filter(|term| term.col != row), pivot);
        let terms = self.rows[row as usize].terms.clone();
        self.by_rows.inherit(row, &targets);
        self.subtract_multiples(&targets, &terms);
        self.numbers.record(0, row, targets);
    }

    /// Leaves remainders in the rest of the pivot's row, by column operations that change nothing else, as the pivot
    /// is alone in its column. Returns the column of the least remainder, or takes the pivot if there is none.
    fn reduce_row(&mut self, row: u32, col: u32, pivot: u64) -> Option<u32> {
        let others = self.rows[row as usize].terms.clone().into_iter().filter(|term| term.col != col);
        let targets = self.quotients(others, pivot);
        self.by_cols.inherit(col, &targets);
        self.subtract_multiples(&[Term { col: row, value: pivot }], &targets);
        self.numbers.record(1, col, targets);
        if self.by_rows.count(row) > 1 {
            return self.least_in_row(row);
        }
        self.eliminate(row, col);
        None
    }

    /// Subtracts each target's value times `terms` from the row that is its `col`.
    fn subtract_multiples(&mut self, targets: &[Term], terms: &[Term]) {
        let mut counts = self.scatter(terms, 0);
        for &Term { col: other, value } in targets {
            let is_indexed = self.rows[other as usize].prepare_for(terms.len());
            self.subtract(other, is_indexed, value, terms, &mut counts);
        }
        self.unscatter(terms, counts);
    }
}
