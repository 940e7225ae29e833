//! Elimination with pivots that are chosen to avoid fill, until what remains is dense.

mod buckets;
mod row;
mod search;
mod unimodular;

pub use unimodular::Unimodular;

use crate::Lists;
use crate::cost;
use crate::csr::{Csr, NONE};
use crate::scalars::{Scalars, Term};
use buckets::Buckets;
use ldu_core::{Context, Result};
use row::Row;

/// The bytes of a term and of its place in a column, each in a list that doubles.
const BYTES_PER_TERM: f64 = 32.0;
const BYTES_PER_LINE: f64 = 120.0;

/// A pivot that was taken.
#[derive(Clone, Copy)]
pub(crate) struct Pivot {
    pub row: u32,
    pub col: u32,
    pub value: u64,
}

/// An elimination under way.
pub struct Markowitz<S> {
    pub(crate) scalars: S,
    rows: Vec<Row>,
    /// For each column the rows that have an entry in it, and some that had one.
    holders: Vec<Vec<u32>>,
    by_rows: Buckets,
    by_cols: Buckets,
    /// For each row the column of its largest entry. Ties between pivots go to it, which keeps a
    /// symmetric matrix such as a Laplacian symmetric, in whatever order its lines come.
    diagonal: Vec<u32>,
    /// For each column, its value in the pivot's row and the last row that was seen to hold it.
    scattered: Vec<(u64, u32)>,
    pub(crate) pivots: Vec<Pivot>,
    /// For each pivot the other entries of its column, with their rows as `col`.
    pub(crate) lower: Lists<Term>,
    /// For each pivot the other entries of its row, divided by it.
    pub(crate) upper: Lists<Term>,
    /// The bitwise or of all magnitudes so far.
    magnitudes: u64,
    /// The elimination ends before a pivot that may fill more than this.
    most_fill: u64,
    entries: usize,
    /// The terms that were added or looked at so far.
    work: u64,
}

impl<S: Scalars> Markowitz<S> {
    /// `values` are those of the matrix's entries. Some may be 0.
    pub fn new(matrix: &Csr, scalars: S, values: &[u64], context: &Context<'_>) -> Result<Self> {
        let pattern = matrix.pattern();
        context.require(
            BYTES_PER_LINE * (matrix.nrows() + matrix.ncols()) as f64 + BYTES_PER_TERM * values.len() as f64,
        )?;
        let row = |row| {
            let entries = pattern[row].iter().zip(&values[pattern.span(row)]).filter(|entry| *entry.1 != 0);
            Row::new(entries.map(|(&col, &value)| Term { col, value }).collect())
        };
        let rows: Vec<Row> = (0..matrix.nrows()).map(row).collect();
        let mut holders = vec![Vec::new(); matrix.ncols()];
        for (row, index) in rows.iter().zip(0..) {
            row.terms.iter().for_each(|term| holders[term.col as usize].push(index));
        }
        let largest = |row| matrix.row(row).max_by_key(|(col, value)| (value.bits(), *col == row));
        Ok(Markowitz {
            by_rows: Buckets::new(rows.iter().map(|row| row.terms.len()), matrix.ncols()),
            by_cols: Buckets::new(holders.iter().map(Vec::len), matrix.nrows()),
            diagonal: (0..matrix.nrows())
                .map(|row| largest(row).map_or(NONE, |entry| entry.0 as u32))
                .collect(),
            scattered: vec![(0, NONE); matrix.ncols()],
            pivots: Vec::new(),
            lower: Lists::default(),
            upper: Lists::default(),
            magnitudes: values.iter().fold(0, |all, &value| all | scalars.magnitude(value)),
            entries: holders.iter().map(Vec::len).sum(),
            most_fill: u64::MAX,
            work: 0,
            scalars,
            rows,
            holders,
        })
    }

    /// Returns true once no more pivots can be taken or the rest is better done densely, or false once
    /// the work in all passes `limit`. `term_cost` is what a term costs, in the unit of `ldu_core::cost`.
    pub fn advance(&mut self, limit: u64, term_cost: f64, context: &Context<'_>) -> Result<bool> {
        let (total, mut reported) = (self.rows.len().min(self.holders.len()), self.work);
        let (before, budget) = (self.bytes(), context.holding(self.bytes()).budget());
        let costs = context.costs();
        while self.work <= limit {
            let Some(pivot) = self.search().filter(|pivot| pivot.fill <= self.most_fill) else {
                return Ok(true);
            };
            if cost::is_filled_in(self.core_shape(), self.entries, pivot.fill, term_cost, costs)
                || !self.fits_words(pivot.row)
            {
                return Ok(true);
            }
            budget.require(self.bytes() - before + BYTES_PER_TERM * pivot.fill as f64)?;
            self.eliminate(pivot.row, pivot.col);
            context.check()?;
            if self.work > reported + (cost::SPARSE_BATCH_TERMS.of(context) as u64) {
                reported = self.work;
                context.report("elimination", self.pivots.len(), total);
            }
        }
        Ok(false)
    }

    /// With all magnitudes below 2ᵃ, and those of the pivot's row below 2ᵇ, a step leaves them below
    /// 2ᵃ + 2ᵃ·(2ᵇ − 1) = 2ᵃ⁺ᵇ.
    fn fits_words(&self, row: u32) -> bool {
        let bits = |magnitudes: u64| 64 - magnitudes.leading_zeros();
        let own = self.rows[row as usize]
            .terms
            .iter()
            .fold(0, |all, term| all | self.scalars.magnitude(term.value));
        bits(self.magnitudes) + bits(own) <= 63
    }

    fn eliminate(&mut self, row: u32, col: u32) {
        let Markowitz { scalars, rows, holders, by_rows, by_cols, scattered, .. } = self;
        let mut terms = std::mem::take(&mut rows[row as usize]).terms;
        let place = terms.iter().position(|term| term.col == col).expect("a pivot is in its row");
        let value = terms.swap_remove(place).value;
        let inverse = scalars.inverse(value);
        // The new count of each of the row's columns.
        let mut counts: Vec<usize> = terms.iter().map(|term| by_cols.count(term.col) - 1).collect();
        for term in &mut terms {
            term.value = scalars.mul(inverse, term.value);
            scattered[term.col as usize] = (term.value, NONE);
        }
        let (mut column, mut magnitudes) = (Vec::with_capacity(by_cols.count(col)), 0);
        self.entries -= terms.len() + 1;
        for other in std::mem::take(&mut holders[col as usize]) {
            let target = &mut rows[other as usize];
            let (indexed, before) = (target.prepare_for(terms.len()), target.terms.len());
            let Some(entry) = target.position(col).map(|place| target.remove(place)) else {
                continue;
            };
            column.push(Term { col: other, value: entry });
            let (multiplier, mut cancelled) = (scalars.multiplier(entry), false);
            let mut update = |sum: u64, value: u64| {
                let sum = scalars.sub(sum, scalars.mul(multiplier, value));
                magnitudes |= scalars.magnitude(sum);
                sum
            };
            if !indexed {
                for term in &mut target.terms {
                    let (value, holder) = &mut scattered[term.col as usize];
                    term.value = update(term.value, *value);
                    // A column that cancels is marked by the pivot's row.
                    *holder = if term.value == 0 { row } else { other };
                    cancelled |= term.value == 0;
                }
                if cancelled {
                    target.terms.retain(|term| term.value != 0);
                }
            }
            for (&Term { col, value }, count) in terms.iter().zip(&mut counts) {
                let holder = &mut scattered[col as usize].1;
                if *holder == other {
                    continue;
                }
                if *holder == row {
                    (*holder, *count) = (NONE, *count - 1);
                } else if let Some(place) = indexed.then(|| target.position(col)).flatten() {
                    target.terms[place].value = update(target.terms[place].value, value);
                    if target.terms[place].value == 0 {
                        target.remove(place);
                        *count -= 1;
                    }
                } else {
                    target.push(Term { col, value: update(0, value) });
                    holders[col as usize].push(other);
                    *count += 1;
                }
            }
            by_rows.set(other, target.terms.len());
            self.entries = self.entries + target.terms.len() - before;
            self.work += (terms.len() + if indexed { 0 } else { before }) as u64;
        }
        for (term, count) in terms.iter().zip(counts) {
            scattered[term.col as usize].0 = 0;
            by_cols.set(term.col, count);
        }
        by_rows.set(row, 0);
        by_cols.set(col, 0);
        self.magnitudes |= magnitudes;
        self.pivots.push(Pivot { row, col, value });
        if S::IS_FIELD {
            self.lower.push(column);
            self.upper.push(terms);
        }
    }

    /// The number of pivots so far.
    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// The entries of the factors so far.
    pub fn terms(&self) -> usize {
        self.lower.items().len() + self.upper.items().len() + self.pivots.len()
    }

    /// Roughly the bytes held.
    pub fn bytes(&self) -> f64 {
        BYTES_PER_LINE * (self.rows.len() + self.holders.len()) as f64
            + BYTES_PER_TERM * (self.entries + self.terms()) as f64
    }

    /// The rows and the columns that still have an entry.
    pub fn core_shape(&self) -> (usize, usize) {
        (self.by_rows.occupied, self.by_cols.occupied)
    }

    /// The shape of the whole matrix.
    pub(crate) fn shape(&self) -> (usize, usize) {
        (self.rows.len(), self.holders.len())
    }

    /// The rows and the columns that still have an entry, ascending.
    pub(crate) fn core_lines(&self) -> [Vec<u32>; 2] {
        [(&self.by_rows, self.rows.len()), (&self.by_cols, self.holders.len())]
            .map(|(buckets, len)| (0..len as u32).filter(|&line| buckets.count(line) > 0).collect())
    }

    /// Moves a row of the core out.
    pub(crate) fn take_row(&mut self, row: u32) -> Vec<Term> {
        std::mem::take(&mut self.rows[row as usize]).terms
    }
}
