//! The reduced row echelon form, built one row at a time.
//!
//! A row is reduced by the rows found so far; if anything is left, its first column is a new
//! pivot. The earlier rows are rid of that column only when they are next used. So a redundant row
//! costs one subtraction for each of its own entries, however long the chains of pivots are.

mod basis;

use crate::Lists;
use crate::cost;
use crate::csr::Csr;
use crate::scalars::{Scalars, Term};
use basis::{Accumulator, Basis};
use ldu_core::{Context, Position, Result};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The order in which rows are taken. The echelon form does not depend on it.
#[derive(Clone, Copy, PartialEq)]
pub enum RowOrder {
    /// As they stand, so that the pivots are the rank profile matrix.
    Natural,
    /// The shortest row for each first column (Faugère and Lachartre, 2010), and then the others,
    /// from the last first column back. A new pivot then seldom occurs in the finished rows.
    Fastest,
}

/// An elimination under way.
pub struct GaussJordan<'a, S> {
    pattern: &'a Lists<u32>,
    values: Vec<u64>,
    /// The rows that need arithmetic, and how many of them are done.
    queue: Vec<u32>,
    done: usize,
    basis: Basis<S>,
    accumulators: Vec<Accumulator>,
    pivots: Vec<Position>,
    /// The pivots that came before the queue.
    structural: usize,
    /// How many rows the threads share next.
    batch: usize,
    /// The work when a batch was last considered.
    considered_at: u64,
}

impl<'a, S: Scalars> GaussJordan<'a, S> {
    /// `values` are those of the matrix's entries. Some may be 0.
    pub fn new(
        matrix: &'a Csr,
        scalars: S,
        values: Vec<u64>,
        order: RowOrder,
        context: &Context<'_>,
    ) -> Result<Self> {
        let mut elimination = GaussJordan {
            pattern: matrix.pattern(),
            values,
            queue: (0..matrix.nrows() as u32).collect(),
            done: 0,
            basis: Basis::new(scalars, matrix, context)?,
            accumulators: (0..context.threads).map(|_| Accumulator::new(matrix.ncols())).collect(),
            pivots: Vec::new(),
            structural: 0,
            batch: 1,
            considered_at: 0,
        };
        if order == RowOrder::Fastest {
            elimination.take_structural_pivots();
        }
        Ok(elimination)
    }

    fn row(&self, row: u32) -> impl Iterator<Item = Term> {
        let entries = self.pattern[row as usize].iter().zip(&self.values[self.pattern.span(row as usize)]);
        entries.filter(|entry| *entry.1 != 0).map(|(&col, &value)| Term { col, value })
    }

    fn load(&self, row: u32, terms: &mut Vec<Term>) {
        terms.clear();
        self.row(row).for_each(|term| terms.push(term));
    }

    fn take_structural_pivots(&mut self) {
        let firsts: Vec<_> = std::mem::take(&mut self.queue)
            .into_iter()
            .filter_map(|row| Some((first_column(self.row(row))? as usize, row)))
            .collect();
        let mut terms = Vec::new();
        for (col, rows) in Lists::grouped(self.basis.ncols(), firsts.into_iter()).iter().enumerate().rev() {
            let start = self.queue.len();
            self.queue.extend(rows);
            self.queue[start..].sort_by_key(|&row| self.pattern[row as usize].len());
            if start < self.queue.len() {
                let row = self.queue.remove(start);
                self.load(row, &mut terms);
                self.insert(row, col as u32, &terms);
            }
        }
        self.structural = self.pivots.len();
    }

    fn insert(&mut self, row: u32, col: u32, terms: &[Term]) {
        self.basis.insert(col, terms);
        self.pivots.push((row as usize, col as usize));
    }

    /// Returns true once all pivots are found, or false once the work in all passes `limit`
    /// or the scalars overflow.
    pub fn advance(&mut self, limit: u64, context: &Context<'_>) -> Result<bool> {
        self.basis.resume(limit, context);
        let mut accumulators = std::mem::take(&mut self.accumulators);
        let finished = self.take_rows(&mut accumulators, context);
        self.basis.commit(&mut accumulators);
        self.accumulators = accumulators;
        Ok(finished? && !self.basis.scalars.overflowed())
    }

    fn take_rows(&mut self, accumulators: &mut [Accumulator], context: &Context<'_>) -> Result<bool> {
        let (mut reported, mut loaded) = (self.work(), Vec::new());
        while self.done < self.queue.len() && self.pivots.len() < self.basis.ncols() {
            let (rows, before) = (self.done..self.queue.len().min(self.done + self.batch), self.work());
            // Threads reduce a batch by the pivots before it; those within it follow in order.
            let mut ahead = vec![None; if rows.len() > 1 { rows.len() } else { 0 }];
            let reduce = |place: usize, accumulator: &mut Accumulator| {
                let terms: Vec<Term> = self.row(self.queue[rows.start + place]).collect();
                Ok(self.basis.reduce(&terms, accumulator, context)?.map(<[Term]>::to_vec))
            };
            for (place, terms) in share(ahead.len(), accumulators, context, reduce)? {
                ahead[place] = Some(terms);
            }
            if !ahead.is_empty() {
                accumulators
                    .iter_mut()
                    .try_for_each(|accumulator| self.basis.account(accumulator, context))?;
            }
            let shared = self.work();
            for place in 0..rows.len() {
                let row = self.queue[self.done];
                let mut terms = ahead.get(place).and_then(Option::as_deref).unwrap_or_else(|| {
                    self.load(row, &mut loaded);
                    &loaded
                });
                if first_column(terms.iter().copied()).is_some_and(|col| self.basis.is_pivot(col)) {
                    let Some(reduced) = self.basis.reduce(terms, &mut accumulators[0], context)? else {
                        return Ok(false);
                    };
                    terms = reduced;
                }
                if let Some(col) = first_column(terms.iter().copied()) {
                    let terms = terms.to_vec();
                    self.basis.commit(accumulators);
                    self.insert(row, col, &terms);
                }
                self.done += 1;
                // The batch ends once its serial work exceeds its parallel work. The other rows then start
                // afresh, which is cheaper than reducing their remainders by many new pivots.
                if self.work() - shared > shared - before {
                    break;
                }
            }
            self.basis.commit(accumulators);
            self.basis.account(&mut accumulators[0], context)?;
            self.resize_batch(shared - before, self.work() - shared, context);
            if self.work() > reported + (cost::SPARSE_BATCH_TERMS.of(context) as u64) {
                reported = self.work();
                context.report("elimination", self.done, self.queue.len());
            }
        }
        Ok(true)
    }

    /// Aims at `SPARSE_BATCH_TERMS` terms for each thread. The batch doubles below that. It is halved above twice
    /// that, where the `serial` work exceeds the `shared`, or where its rows are too cheap.
    fn resize_batch(&mut self, shared: u64, serial: u64, context: &Context<'_>) {
        /// After falling back to single rows, batches are tried again once in this many.
        const RETRY_ROWS: usize = 64;
        /// With more rows than this in a thread's share, fetching them from the other cores' caches
        /// takes as long as the threads save.
        const MOST_ROWS: u64 = 256;
        if context.threads == 1 {
            return;
        }
        let wanted = (cost::SPARSE_BATCH_TERMS.of(context) as u64) * context.threads as u64;
        let is_light = |work: u64, rows: usize| {
            work < (cost::SPARSE_BATCH_TERMS.of(context) as u64) / MOST_ROWS * rows as u64
        };
        self.batch = match self.batch {
            1 if self.done % RETRY_ROWS == 1 => {
                let before = std::mem::replace(&mut self.considered_at, self.basis.work());
                if is_light(self.work() - before, RETRY_ROWS) { 1 } else { 4 }
            }
            batch if batch == 1 || serial > shared || shared > 2 * wanted || is_light(2 * shared, batch) => {
                (batch / 2).max(1)
            }
            batch if shared < wanted => (2 * batch).min(self.queue.len()),
            batch => batch,
        };
    }

    /// The terms that were added or looked at so far.
    pub fn work(&self) -> u64 {
        self.basis.work()
    }

    /// Roughly the bytes held.
    pub fn bytes(&self) -> f64 {
        self.basis.bytes()
    }

    /// The row and the column of each pivot so far.
    pub fn pivots(&self) -> &[Position] {
        &self.pivots
    }

    /// Whether most of the rows that needed arithmetic turned out to be redundant.
    pub fn is_mostly_redundant(&self) -> bool {
        2 * (self.pivots.len() - self.structural) < self.done
    }

    /// After all pivots are found: leaves out the other columns that are not `wanted`.
    pub fn keep_columns(&mut self, wanted: &[u32]) {
        self.basis.keep_columns(wanted);
    }

    /// After all pivots are found: rids each row of the others' pivots, unless the work in all
    /// passes `limit`. Returns whether it did.
    pub fn finish(&mut self, limit: u64, context: &Context<'_>) -> Result<bool> {
        /// Progress is reported this many times.
        const STEPS: usize = 16;
        self.basis.resume(limit, context);
        let cols = self.basis.ncols();
        for start in (0..cols).step_by(cols.div_ceil(STEPS).max(1)) {
            let (basis, count) = (&self.basis, cols.div_ceil(STEPS).min(cols - start));
            let refresh = |place: usize, accumulator: &mut Accumulator| {
                let col = (cols - 1 - start - place) as u32;
                Ok((!basis.is_pivot(col) || basis.refresh(col, accumulator, context)?).then_some(()))
            };
            let finished = share(count, &mut self.accumulators, context, refresh)?.len();
            self.basis.commit(&mut self.accumulators);
            if finished < count {
                return Ok(false);
            }
            context.report("substitution", start + count, cols);
        }
        Ok(!self.basis.scalars.overflowed())
    }

    /// After `finish`: for each column, the row of the echelon form that has its pivot there,
    /// without that 1, or nothing.
    pub fn into_rows(self) -> Vec<Box<[Term]>> {
        self.basis.into_rows()
    }
}

fn first_column(terms: impl Iterator<Item = Term>) -> Option<u32> {
    terms.map(|term| term.col).min()
}

/// Gives the places below `count` to the threads, until `work` returns `None`.
fn share<T: Send>(
    count: usize,
    accumulators: &mut [Accumulator],
    context: &Context<'_>,
    work: impl Fn(usize, &mut Accumulator) -> Result<Option<T>> + Sync,
) -> Result<Vec<(usize, T)>> {
    /// Neighbours use the same rows, which should then be in the same cache.
    const RUNS_PER_THREAD: usize = 8;
    if count == 0 {
        return Ok(Vec::new());
    }
    let (next, run) = (AtomicUsize::new(0), count.div_ceil(RUNS_PER_THREAD * accumulators.len()));
    let results = context.map(accumulators.iter_mut().collect(), |accumulator| {
        let mut results = Vec::new();
        let starts =
            std::iter::repeat_with(|| next.fetch_add(run, Relaxed)).take_while(|&start| start < count);
        for place in starts.flat_map(|start| start..count.min(start + run)) {
            let Some(result) = work(place, accumulator)? else {
                break;
            };
            results.push((place, result));
        }
        Ok(results)
    })?;
    Ok(results.into_iter().flatten().collect())
}
