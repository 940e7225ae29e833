//! The Hermite basis of a lattice, built one sparse row at a time in exact arithmetic.
//!
//! Every step is unimodular, so the rows always span the lattice of those that were inserted. A row is reduced by
//! the later ones before it is used, which keeps its entries as short as those of a Hermite form (Kannan and Bachem,
//! 1979). A row that is not used is left as it is until the end.
//!
//! With a modulus N, the lattice also holds N times each unit vector. That stands in for the row of a column without
//! one, and lets every entry be reduced. The basis is then Howell's form (1986), and for a prime the echelon form.

use crate::Csr;
use crate::vector::{SparseVector, Sums};
use ldu_core::matrix::{Arithmetic, Entry, nearest_residue};
use ldu_core::{Context, MemoryBudget, Result};
use rug::Integer;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A row, its time and its sum.
const BYTES_PER_COLUMN: f64 = (size_of::<SparseVector>() + 24) as f64 + Sums::BYTES;

/// Rows in echelon form, with positive pivots.
pub struct HermiteBasis {
    /// For each column the row that has its pivot there, or an empty one.
    rows: Vec<SparseVector>,
    /// For each of them the time at which it was last reduced, or 0. Each change of a row takes one tick.
    reduced_at: Vec<u64>,
    time: u64,
    /// The time and the column of each change that lies right of all that came after it.
    rightmost: Vec<(u64, u32)>,
    sums: Sums,
    /// The columns with a pivot that the sums have yet to be reduced at.
    open: BinaryHeap<Reverse<u32>>,
    /// The rows that wait to be inserted, the next one last.
    waiting: Vec<SparseVector>,
    bytes: f64,
    terms: usize,
    budget: MemoryBudget,
    limit: u64,
    modulus: Option<Integer>,
}

impl HermiteBasis {
    /// `rows` are inserted by `advance`, from the last one back. With a modulus, their entries are nonzero residues.
    pub fn new(cols: usize, rows: Vec<SparseVector>, context: &Context<'_>) -> Result<Self> {
        let bytes = BYTES_PER_COLUMN * cols as f64
            + size_of_val(&rows[..]) as f64
            + rows.iter().map(SparseVector::bytes).sum::<f64>();
        let budget = context.budget();
        budget.require(bytes)?;
        Ok(HermiteBasis {
            rows: vec![SparseVector::default(); cols],
            reduced_at: vec![0; cols],
            time: 0,
            rightmost: Vec::new(),
            sums: Sums::new(cols),
            open: BinaryHeap::new(),
            waiting: rows,
            bytes,
            terms: 0,
            budget,
            limit: u64::MAX,
            modulus: context.ring.modulus(),
        })
    }

    /// Inserts all rows.
    pub fn finished(mut self, context: &Context<'_>) -> Result<Self> {
        self.advance(u64::MAX, context).map(|_| self)
    }

    /// `new` for rows in any order. Those that start late are inserted first, so that new pivots seldom concern the
    /// finished rows. Very long rows come last, or others would copy them.
    pub fn of_matrix(matrix: &Csr, context: &Context<'_>) -> Result<Self> {
        /// A row is very long if it has this many times the mean number of entries.
        const LONG_RATIO: usize = 64;
        context.require(2.0 * matrix.bytes() + 200.0 * matrix.nrows() as f64)?;
        let (mut rows, long) =
            (matrix.vectors(), LONG_RATIO * (1 + matrix.values().len() / matrix.nrows().max(1)));
        rows.sort_by_cached_key(|row| {
            let first = row.first().map(|(col, value)| (col, Reverse(value.bits())));
            (row.cols().len() < long, first, Reverse(row.cols().len()))
        });
        HermiteBasis::new(matrix.ncols(), rows, context)
    }

    /// Returns true once the rows are the Hermite basis, or false once the work in all passes `limit` terms.
    pub fn advance(&mut self, limit: u64, context: &Context<'_>) -> Result<bool> {
        Ok(self.insert_all(limit, context)?
            && self.refresh(&Vec::from_iter(0..self.rows.len() as u32), context)?)
    }

    /// The same, but the rows are left in an echelon form that may not be reduced.
    pub fn insert_all(&mut self, limit: u64, context: &Context<'_>) -> Result<bool> {
        (self.limit, self.budget) = (limit, context.budget());
        let total = self.waiting.len();
        while let Some(row) = self.waiting.pop() {
            let is_new = row.first().is_some_and(|(col, _)| !self.is_pivot(col));
            if !is_new && !self.refresh(row.cols(), context)? {
                self.waiting.push(row);
                return Ok(false);
            }
            self.bytes -= row.bytes();
            let row = if is_new { row } else { self.remainder(&row, 0) };
            self.insert(row);
            self.account(context)?;
            context.report("rows", total.saturating_sub(self.waiting.len()), total);
        }
        Ok(true)
    }

    /// After `advance` has finished: the vector less the rows that bring it below their pivots.
    pub fn reduced(&mut self, vector: &SparseVector) -> SparseVector {
        self.remainder(vector, 0)
    }

    /// The entries of the basis so far.
    pub fn terms(&self) -> usize {
        self.terms
    }

    /// Roughly the bytes held.
    pub fn bytes(&self) -> f64 {
        self.bytes
    }

    /// For each column the row that has its pivot there, or an empty one.
    pub fn into_rows(self) -> Vec<SparseVector> {
        self.rows
    }

    #[inline]
    fn is_pivot(&self, col: u32) -> bool {
        !self.rows[col as usize].is_empty()
    }

    /// If the row's first column has a pivot, the row must be reduced there.
    fn insert(&mut self, row: SparseVector) {
        let Some((col, value)) = row.first() else { return };
        let own = &self.rows[col as usize];
        let implied = self.modulus.as_ref().filter(|_| value.bits() > 1).map(Entry::from);
        let new = if let Some(pivot) = own.first().map(|first| first.1).or(implied) {
            // With g = s·p + t·v, the rows (s, t) and (−v/g, p/g) are a step of determinant 1.
            let (common, s, t) = pivot.to_integer().extended_gcd(value.to_integer(), Integer::new());
            let common = Entry::from(common);
            let cancelling = [value.div_exact(&common).negated(), pivot.div_exact(&common)];
            let [new, rest] = [[s.into(), t.into()], cancelling].map(|[first, second]| {
                self.sums.add(&first, own);
                self.sums.add(&second, &row);
                self.sums.take_modulo(self.modulus.as_ref())
            });
            self.bytes += rest.bytes();
            self.waiting.push(rest);
            new
        } else if value.is_negative() {
            row.into_terms().map(|(col, value)| (col, value.negated())).collect()
        } else {
            row
        };
        self.replace(col, new);
        self.time += 1;
        while self.rightmost.pop_if(|older| older.1 <= col).is_some() {}
        self.rightmost.push((self.time, col));
    }

    fn replace(&mut self, col: u32, row: SparseVector) -> SparseVector {
        let own = &mut self.rows[col as usize];
        self.bytes += row.bytes() - own.bytes();
        self.terms = self.terms + row.cols().len() - own.cols().len();
        self.reduced_at[col as usize] = 0;
        std::mem::replace(own, row)
    }

    /// Whether a column has a row that may not be reduced. Changes left of a row do not concern it.
    #[inline]
    fn is_stale(&self, col: u32) -> bool {
        let since = self.reduced_at[col as usize];
        let later = || self.rightmost.get(self.rightmost.partition_point(|change| change.0 <= since));
        self.is_pivot(col)
            && (since == 0 || (since < self.time && later().is_some_and(|change| change.1 > col)))
    }

    /// Reduces the rows of these columns, each after the rows of its own columns. Returns false if the work is past
    /// the limit.
    fn refresh(&mut self, cols: &[u32], context: &Context<'_>) -> Result<bool> {
        let mut stack: Vec<u32> = cols.iter().copied().filter(|&col| self.is_stale(col)).collect();
        while let Some(&col) = stack.last().filter(|_| self.sums.work <= self.limit) {
            if !self.is_stale(col) {
                stack.pop();
                continue;
            }
            let (row, depth) = (&self.rows[col as usize], stack.len());
            stack.extend(row.cols()[1..].iter().filter(|&&other| self.is_stale(other)));
            self.sums.work += 1 + row.cols().len() as u64 / 2;
            if stack.len() > depth {
                continue;
            }
            let exceeds = |(other, value): (u32, Entry<'_>)| {
                self.rows[other as usize].first().is_some_and(|(_, pivot)| !value.is_least_residue(&pivot))
            };
            if row.terms().skip(1).any(exceeds) {
                let old = self.replace(col, SparseVector::default());
                let new = self.remainder(&old, col + 1);
                self.replace(col, new);
                self.account(context)?;
            }
            self.reduced_at[col as usize] = self.time;
        }
        Ok(self.sums.work <= self.limit)
    }

    /// Brings the entries from column `first` on below the pivots of their columns, from left to right.
    fn remainder(&mut self, vector: &SparseVector, first: u32) -> SparseVector {
        let HermiteBasis { rows, sums, open, modulus, .. } = self;
        sums.add(&1.into(), vector);
        let mut seen = 0;
        loop {
            let new = sums.touched()[seen..].iter().copied();
            open.extend(new.filter(|&col| col >= first && !rows[col as usize].is_empty()).map(Reverse));
            seen = sums.touched().len();
            let Some(Reverse(col)) = open.pop() else { return sums.take_modulo(modulus.as_ref()) };
            let (row, value) = (&rows[col as usize], modulus.iter().fold(sums.take_at(col), nearest_residue));
            let quotient = value.div_floor(&row.first().expect("it has a pivot").1);
            sums.add_term(col, &value, &1.into());
            if !quotient.is_zero() {
                sums.add(&quotient.negated(), row);
            }
        }
    }

    fn account(&self, context: &Context<'_>) -> Result<()> {
        self.budget.require(self.bytes).and(context.check())
    }
}
