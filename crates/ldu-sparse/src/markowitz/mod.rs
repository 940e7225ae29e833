//! Elimination with pivots that are chosen to avoid fill, until what remains is dense.

mod buckets;
mod euclid;
mod exact;
mod pivoting;
mod residues;
mod row;
mod search;
mod unimodular;

pub use exact::Exact;
pub use residues::Residues;

use crate::cost;
use crate::csr::{Csr, NONE};
use crate::scalars::Term;
use buckets::Buckets;
use ldu_core::cost::Costs;
use ldu_core::{Context, Result};
use pivoting::Pivoting;
use row::Row;

/// The bytes of a term and of its place in a column, each in a list that doubles.
const BYTES_PER_TERM: f64 = 32.0;
const BYTES_PER_LINE: f64 = 120.0;
/// In place of the last row that held a column: the entry there has cancelled.
const CANCELLED: u32 = NONE - 1;

/// A pivot that was taken.
#[derive(Clone, Copy)]
pub struct Pivot {
    pub row: u32,
    pub col: u32,
    pub value: u64,
}

/// An elimination under way.
pub struct Markowitz<S> {
    /// The arithmetic, and what it keeps of the steps.
    pub numbers: S,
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
    rank: usize,
    /// The elimination ends before a pivot that may fill more than this.
    pub most_fill: u64,
    /// The same where entries would outgrow a word.
    pub most_long_fill: u64,
    costs: Costs,
    entries: usize,
    /// The terms that were added or looked at so far.
    work: u64,
}

impl<S: Pivoting> Markowitz<S> {
    /// `values` are those of the matrix's entries. Some may be 0.
    pub fn new(matrix: &Csr, numbers: S, values: &[u64], context: &Context<'_>) -> Result<Self> {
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
            rank: 0,
            costs: context.costs().in_ring(context.ring),
            entries: holders.iter().map(Vec::len).sum(),
            most_fill: u64::MAX,
            most_long_fill: 0,
            work: 0,
            numbers,
            rows,
            holders,
        })
    }

    /// Returns true once no more pivots can be taken or the rest is better done densely, or false once
    /// the work in all passes `limit`. `term_cost` is what a term costs, in the unit of `ldu_core::cost`.
    pub fn advance(&mut self, limit: u64, term_cost: f64, context: &Context<'_>) -> Result<bool> {
        let (total, mut reported) = (self.rows.len().min(self.holders.len()), self.work);
        let (before, budget) = (self.bytes(), context.holding(self.bytes()).budget());
        while self.work() <= limit {
            let Some((row, col)) = self.search() else { return Ok(true) };
            let fill = (self.by_rows.count(row) as u64 - 1) * (self.by_cols.count(col) as u64 - 1);
            if fill > self.most_fill
                || cost::is_filled_in(self.core_shape(), self.entries, fill, term_cost, self.costs)
                || (fill > self.most_long_fill && self.numbers.outgrows(&self.rows[row as usize].terms))
            {
                return Ok(true);
            }
            budget.require(self.bytes() - before + BYTES_PER_TERM * fill as f64)?;
            self.eliminate(row, col);
            context.check()?;
            if self.work > reported + (cost::SPARSE_BATCH_TERMS.of(context) as u64) {
                reported = self.work;
                context.report("elimination", self.rank, total);
            }
        }
        Ok(false)
    }

    /// The pivot must be a unit, or alone in both of its lines.
    fn eliminate(&mut self, row: u32, col: u32) {
        let mut terms = self.take_row(row);
        let place = terms.iter().position(|term| term.col == col).expect("a pivot is in its row");
        let value = terms.swap_remove(place).value;
        self.numbers.divide(&mut terms, value);
        self.entries -= terms.len() + 1;
        self.by_cols.inherit(col, &terms);
        let (mut counts, mut column) = (self.scatter(&terms, 1), Vec::with_capacity(self.by_cols.count(col)));
        for other in std::mem::take(&mut self.holders[col as usize]) {
            let target = &mut self.rows[other as usize];
            let is_indexed = target.prepare_for(terms.len());
            let Some(entry) = target.position(col).map(|place| target.remove(place)) else {
                continue;
            };
            self.entries -= 1;
            column.push(Term { col: other, value: entry });
            self.by_rows.inherit(row, &column[column.len() - 1..]);
            self.subtract(other, is_indexed, entry, &terms, &mut counts);
        }
        self.unscatter(&terms, counts);
        self.by_rows.set(row, 0);
        self.by_cols.set(col, 0);
        self.rank += 1;
        self.numbers.finish_step(Pivot { row, col, value }, column, terms);
    }

    /// Makes `terms` ready for `subtract`. Returns the count of each of their columns, less the `removed`.
    fn scatter(&mut self, terms: &[Term], removed: usize) -> Vec<usize> {
        terms.iter().for_each(|term| self.scattered[term.col as usize] = (term.value, NONE));
        terms.iter().map(|term| self.by_cols.count(term.col) - removed).collect()
    }

    fn unscatter(&mut self, terms: &[Term], counts: Vec<usize>) {
        for (term, count) in terms.iter().zip(counts) {
            self.scattered[term.col as usize].0 = 0;
            self.by_cols.set(term.col, count);
        }
    }

    /// Subtracts `factor` times the scattered `terms` from row `other`, and keeps the `counts` of their columns.
    #[inline]
    fn subtract(&mut self, other: u32, is_indexed: bool, factor: u64, terms: &[Term], counts: &mut [usize]) {
        let Markowitz { numbers, rows, holders, scattered, .. } = self;
        let (target, multiplier, mut cancelled) =
            (&mut rows[other as usize], numbers.multiplier(factor), false);
        let before = target.terms.len();
        if !is_indexed {
            for term in &mut target.terms {
                let (value, holder) = &mut scattered[term.col as usize];
                term.value = numbers.subtract_product(term.value, multiplier, *value);
                *holder = if term.value == 0 { CANCELLED } else { other };
                cancelled |= term.value == 0;
            }
            if cancelled {
                target.terms.retain(|term| term.value != 0);
            }
        }
        for (&Term { col, value }, count) in terms.iter().zip(counts) {
            let holder = &mut scattered[col as usize].1;
            if *holder == other {
                continue;
            }
            if *holder == CANCELLED {
                (*holder, *count) = (NONE, *count - 1);
            } else if let Some(place) = is_indexed.then(|| target.position(col)).flatten() {
                target.terms[place].value =
                    numbers.subtract_product(target.terms[place].value, multiplier, value);
                if target.terms[place].value == 0 {
                    target.remove(place);
                    *count -= 1;
                }
            } else if let value @ 1.. = numbers.subtract_product(0, multiplier, value) {
                target.push(Term { col, value });
                holders[col as usize].push(other);
                *count += 1;
            }
        }
        self.by_rows.set(other, target.terms.len());
        self.entries = self.entries + target.terms.len() - before;
        self.work += (terms.len() + if is_indexed { 0 } else { before + 1 }) as u64;
    }

    /// Leaves in a column's `holders` only the rows that have an entry there, each once.
    fn prune_holders(&mut self, col: u32) {
        let (rows, holders) = (&self.rows, &mut self.holders[col as usize]);
        if holders.len() > self.by_cols.count(col) {
            holders.retain(|&row| self.by_rows.count(row) > 0);
        }
        if holders.len() > self.by_cols.count(col) {
            holders.sort_unstable();
            holders.dedup();
            holders.retain(|&row| rows[row as usize].position(col).is_some());
        }
    }

    /// The number of pivots so far.
    pub fn rank(&self) -> usize {
        self.rank
    }

    fn work(&self) -> u64 {
        self.work + self.numbers.work()
    }

    /// Roughly the bytes held.
    pub fn bytes(&self) -> f64 {
        BYTES_PER_LINE * (self.rows.len() + self.holders.len()) as f64
            + BYTES_PER_TERM * self.entries as f64
            + self.numbers.bytes()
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
