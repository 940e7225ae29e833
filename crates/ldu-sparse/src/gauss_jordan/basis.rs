//! The rows found so far, each reduced by the later ones when it is used.
//!
//! Between two insertions any number of threads may reduce. A row is then replaced at most once, so
//! readers take no lock. Two threads may reduce the same row, but then to the same values.

use crate::csr::Csr;
use crate::scalars::{Scalars, Term};
use ldu_core::{Context, MemoryBudget, Result};
use std::sync::OnceLock;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicI64, AtomicU32, AtomicU64};

/// The bytes of a term, with the gaps that the allocator leaves between rows that grow.
const BYTES_PER_TERM: f64 = 16.0;
/// The bytes of a `Row`, its pivot, and the allocator's header.
const BYTES_PER_COLUMN: f64 = 104.0;
const ACCUMULATOR_BYTES_PER_COLUMN: f64 = 40.0;
/// Work is added up, and the limits are looked at, after this many terms.
const ACCOUNTED_TERMS: u64 = 1 << 14;

/// A pivot's row without the pivot, which is 1.
#[derive(Default)]
struct Row {
    terms: Box<[Term]>,
    /// What replaces `terms` at the next `commit`.
    replacement: OnceLock<Box<[Term]>>,
    /// The rank when it was last free of pivots; 0 if it never was.
    reduced_at: AtomicU32,
}

pub struct Basis<S> {
    pub scalars: S,
    /// Reducing gives up once the work is past this.
    limit: u64,
    /// For each column.
    rows: Vec<Row>,
    is_pivot: Vec<bool>,
    rank: u32,
    /// The rank and the column of each pivot that lies right of all that came after it.
    rightmost: Vec<(u32, u32)>,
    work: AtomicU64,
    terms: AtomicI64,
    /// For the terms beyond those that there were when the limit was set.
    budget: MemoryBudget,
    budgeted_from: i64,
    fixed_bytes: f64,
}

/// One thread's dense row.
#[repr(align(128))]
pub struct Accumulator {
    sums: Vec<u64>,
    /// The first `touched` hold each column whose sum is nonzero, and perhaps more.
    columns: Vec<u32>,
    touched: usize,
    gathered: Vec<Term>,
    /// The terms in pivot columns of the row at hand.
    pivots: Vec<Term>,
    stack: Vec<u32>,
    /// The rows that it has replaced.
    replaced: Vec<u32>,
    /// The work and the growth in terms that are not yet accounted.
    work: u64,
    growth: i64,
}

impl Accumulator {
    pub fn new(cols: usize) -> Self {
        let (columns, gathered, pivots, stack, replaced) = Default::default();
        Accumulator {
            sums: vec![0; cols],
            columns,
            touched: 0,
            gathered,
            pivots,
            stack,
            replaced,
            work: 0,
            growth: 0,
        }
    }

    /// The loop has no branch that depends on the data.
    #[inline]
    fn combine(&mut self, terms: &[Term], operation: impl Fn(u64, u64) -> u64) {
        if self.columns.len() < self.touched + terms.len() {
            self.columns.resize(2 * (self.touched + terms.len()), 0);
        }
        let (sums, columns, mut touched) = (&mut self.sums[..], &mut self.columns[..], self.touched);
        for &Term { col, value } in terms {
            let sum = &mut sums[col as usize];
            columns[touched] = col;
            touched += usize::from(*sum == 0);
            *sum = operation(*sum, value);
        }
        self.touched = touched;
        self.work += terms.len() as u64;
    }

    /// The nonzero sums, which are reset.
    fn gather(&mut self) -> &[Term] {
        let touched = std::mem::take(&mut self.touched);
        if self.gathered.len() < touched {
            self.gathered.resize(touched, Term::default());
        }
        let (sums, gathered, mut count) = (&mut self.sums[..], &mut self.gathered[..], 0);
        for &col in &self.columns[..touched] {
            let value = std::mem::take(&mut sums[col as usize]);
            gathered[count] = Term { col, value };
            count += usize::from(value != 0);
        }
        &self.gathered[..count]
    }
}

impl<S: Scalars> Basis<S> {
    pub fn new(scalars: S, matrix: &Csr, context: &Context<'_>) -> Result<Self> {
        let (cols, entries) = (matrix.ncols(), matrix.values().len() as f64);
        let per_column = BYTES_PER_COLUMN + ACCUMULATOR_BYTES_PER_COLUMN * context.threads as f64;
        let fixed_bytes = per_column * cols as f64 + 16.0 * matrix.nrows() as f64 + 8.0 * entries;
        context.require(fixed_bytes + BYTES_PER_TERM * entries)?;
        Ok(Basis {
            scalars,
            limit: u64::MAX,
            rows: (0..cols).map(|_| Row::default()).collect(),
            is_pivot: vec![false; cols],
            rank: 0,
            rightmost: Vec::new(),
            work: AtomicU64::new(0),
            terms: AtomicI64::new(0),
            budget: context.budget(),
            budgeted_from: 0,
            fixed_bytes,
        })
    }

    /// Sets the limits for the work that follows.
    pub fn resume(&mut self, limit: u64, context: &Context<'_>) {
        (self.limit, self.budgeted_from) = (limit, *self.terms.get_mut());
        self.budget = context.holding(self.bytes()).budget();
    }

    pub fn bytes(&self) -> f64 {
        self.fixed_bytes + BYTES_PER_TERM * self.terms.load(Relaxed) as f64
    }

    pub fn ncols(&self) -> usize {
        self.rows.len()
    }

    pub fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }

    #[inline]
    pub fn is_pivot(&self, col: u32) -> bool {
        self.is_pivot[col as usize]
    }

    /// Adds a row whose first column is `col`, which is no pivot yet.
    pub fn insert(&mut self, col: u32, terms: &[Term]) {
        let place = terms.iter().position(|term| term.col == col).expect("a row holds its first column");
        let (pivot, mut row) = (terms[place].value, [&terms[..place], &terms[place + 1..]].concat());
        if pivot != 1 && !row.is_empty() {
            let inverse = self.scalars.inverse(pivot);
            row.iter_mut().for_each(|term| term.value = self.scalars.mul(inverse, term.value));
        }
        *self.terms.get_mut() += row.len() as i64;
        self.rows[col as usize].terms = row.into_boxed_slice();
        (self.is_pivot[col as usize], self.rank) = (true, self.rank + 1);
        while self.rightmost.pop_if(|older| older.1 < col).is_some() {}
        self.rightmost.push((self.rank, col));
    }

    /// What is left of a row without the pivots, or `None` if the work is past the limit.
    pub fn reduce<'a>(
        &self,
        row: &[Term],
        accumulator: &'a mut Accumulator,
        context: &Context<'_>,
    ) -> Result<Option<&'a [Term]>> {
        for &Term { col, .. } in row {
            if self.is_pivot(col) && !self.is_reduced(col) && !self.refresh(col, accumulator, context)? {
                return Ok(None);
            }
        }
        self.find_pivots(row, accumulator);
        self.substitute(row, accumulator);
        Ok(Some(accumulator.gather()))
    }

    #[inline]
    fn find_pivots(&self, row: &[Term], accumulator: &mut Accumulator) {
        let is_pivot = &self.is_pivot[..];
        accumulator.pivots.clear();
        accumulator.pivots.extend(row.iter().filter(|term| is_pivot[term.col as usize]));
        accumulator.work += row.len() as u64 / 4;
    }

    /// Rids the row of `col` of other pivots, after doing so for their rows. Returns false if the
    /// work is past the limit.
    pub fn refresh(&self, col: u32, accumulator: &mut Accumulator, context: &Context<'_>) -> Result<bool> {
        accumulator.stack.clear();
        accumulator.stack.push(col);
        while let Some(&col) = accumulator.stack.last() {
            if accumulator.work >= ACCOUNTED_TERMS.min(self.limit) {
                self.account(accumulator, context)?;
            }
            if self.work() > self.limit || self.scalars.overflowed() {
                return Ok(false);
            }
            if self.is_reduced(col) {
                accumulator.stack.pop();
                continue;
            }
            let (row, depth) = (self.row(col), accumulator.stack.len());
            self.find_pivots(row, accumulator);
            accumulator
                .stack
                .extend(accumulator.pivots.iter().map(|term| term.col).filter(|&col| !self.is_reduced(col)));
            if accumulator.stack.len() > depth {
                continue;
            }
            if !accumulator.pivots.is_empty() {
                self.substitute(row, accumulator);
                let new: Box<[Term]> = accumulator.gather().into();
                let len = new.len() as i64;
                if self.rows[col as usize].replacement.set(new).is_ok() {
                    accumulator.growth += len;
                    accumulator.replaced.push(col);
                }
            }
            self.rows[col as usize].reduced_at.store(self.rank, Release);
            accumulator.stack.pop();
        }
        Ok(true)
    }

    /// Adds up an accumulator's work, and fails if memory is short or the work is cancelled.
    pub fn account(&self, accumulator: &mut Accumulator, context: &Context<'_>) -> Result<()> {
        self.work.fetch_add(std::mem::take(&mut accumulator.work), Relaxed);
        let growth = std::mem::take(&mut accumulator.growth);
        let terms = self.terms.fetch_add(growth, Relaxed) + growth;
        self.budget.require(BYTES_PER_TERM * (terms - self.budgeted_from) as f64)?;
        context.check()
    }

    /// A row holds only columns right of its own, so new pivots left of that do not concern it.
    #[inline]
    fn is_reduced(&self, col: u32) -> bool {
        let since = self.rows[col as usize].reduced_at.load(Acquire);
        if since == self.rank || since == 0 {
            return since != 0;
        }
        let reduced = self.rightmost[self.rightmost.partition_point(|pivot| pivot.0 <= since)].1 < col;
        if reduced {
            self.rows[col as usize].reduced_at.store(self.rank, Release);
        }
        reduced
    }

    #[inline]
    fn row(&self, col: u32) -> &[Term] {
        let row = &self.rows[col as usize];
        row.replacement.get().unwrap_or(&row.terms)
    }

    /// Frees the rows that these accumulators replaced. It must come before the next `insert`.
    pub fn commit(&mut self, accumulators: &mut [Accumulator]) {
        for col in accumulators.iter_mut().flat_map(|accumulator| accumulator.replaced.drain(..)) {
            let row = &mut self.rows[col as usize];
            *self.terms.get_mut() -= row.terms.len() as i64;
            row.terms = row.replacement.take().expect("it was replaced");
        }
    }

    /// Accumulates a row less the multiples of the rows of `accumulator.pivots`, which are its own
    /// and must be reduced.
    #[inline]
    fn substitute(&self, row: &[Term], accumulator: &mut Accumulator) {
        let (scalars, minus_one) = (self.scalars, self.scalars.sub(0, 1));
        accumulator.combine(row, |_, value| value);
        for place in 0..accumulator.pivots.len() {
            let Term { col, value: factor } = accumulator.pivots[place];
            let other = self.row(col);
            accumulator.sums[col as usize] = 0;
            match factor {
                1 => accumulator.combine(other, |sum, value| scalars.sub(sum, value)),
                factor if factor == minus_one => {
                    accumulator.combine(other, |sum, value| scalars.add(sum, value))
                }
                factor => {
                    let multiplier = scalars.multiplier(factor);
                    accumulator.combine(other, |sum, value| scalars.sub(sum, scalars.mul(multiplier, value)));
                }
            }
        }
    }

    pub fn keep_columns(&mut self, wanted: &[u32]) {
        let mut kept = self.is_pivot.clone();
        wanted.iter().for_each(|&col| kept[col as usize] = true);
        if !kept.contains(&false) {
            return;
        }
        for row in self.rows.iter_mut().map(|row| &mut row.terms) {
            let before = row.len();
            *row = row.iter().copied().filter(|term| kept[term.col as usize]).collect();
            *self.terms.get_mut() -= (before - row.len()) as i64;
        }
    }

    pub fn into_rows(self) -> Vec<Box<[Term]>> {
        self.rows.into_iter().map(|row| row.terms).collect()
    }
}
