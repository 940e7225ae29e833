//! Bareiss's elimination (1968) on big integers, for a small or a nearly triangular matrix.
//!
//! A step makes each entry (a·p − l·u)/d, where p is its pivot and d the one before. Where l or the rest of the
//! pivot's row is 0, that only scales a row by p/d. Such a row is left alone: it keeps the pivot of its own last
//! update, which then takes the place of d.

use super::FactorIndex;
use super::long_step::LongStep;
use crate::rank_profile::Envelope;
use ldu_core::cost::is_nearly_triangular;
use ldu_core::matrix::{Arithmetic, DenseMatrix, Entry, Values};
use ldu_core::{Context, MemoryBudget, PivotOrder, Position, Result, integer_bytes, scratch_bytes, z_order};
use rug::Integer;
use std::mem::{replace, take};

/// A row. In the columns of the pivots it holds its entries of L, and a pivot's row is that of U.
#[derive(Default)]
struct Row<'a> {
    entries: Vec<Entry<'a>>,
    /// The other entries are those after this many steps.
    steps: usize,
    /// Before this column those are 0. A row changes only from a nonzero on, so this never moves back.
    start: usize,
}

/// A matrix under elimination.
pub struct Bareiss<'a> {
    rows: Vec<Row<'a>>,
    /// Whether each column has a pivot.
    is_closed: Vec<bool>,
    pivots: Vec<Position>,
    /// 1, and then the pivots' minors.
    minors: Vec<Entry<'a>>,
    /// Whether L and U are wanted, or only the minors.
    keeps_factors: bool,
    /// How many more updates rows may get that have had one.
    spare_updates: usize,
    /// Roughly what it holds.
    bytes: f64,
}

impl<'a> Bareiss<'a> {
    /// Eliminates any matrix.
    pub fn run(matrix: &'a DenseMatrix, keeps_factors: bool, context: &Context<'_>) -> Result<Self> {
        let done = Bareiss::within(matrix, keeps_factors, usize::MAX, context)?;
        Ok(done.expect("there are never so many updates"))
    }

    /// `run`, if the matrix is nearly a triangle, few rows need a second update, and memory suffices.
    pub(crate) fn of_triangle(
        matrix: &'a DenseMatrix,
        keeps_factors: bool,
        context: &Context<'_>,
    ) -> Result<Option<Self>> {
        /// A second update multiplies long by long. A pivot that is 0 by chance calls for one.
        const SPARE_UPDATES: usize = 8;
        if !is_nearly_triangular(matrix, context) {
            return Ok(None);
        }
        match Bareiss::within(matrix, keeps_factors, SPARE_UPDATES, context) {
            Err(stop) if context.may_retry_after(&stop) => Ok(None),
            done => done,
        }
    }

    fn within(
        matrix: &'a DenseMatrix,
        keeps_factors: bool,
        spare_updates: usize,
        context: &Context<'_>,
    ) -> Result<Option<Self>> {
        let (rows, cols) = (matrix.rows(), matrix.cols());
        // The entries here, and then the result's words and its copies of those that no step changes.
        let bytes = rows as f64 * (100.0 + cols as f64 * size_of::<Entry<'_>>() as f64)
            + if keeps_factors { 2.0 * matrix.values().bytes() as f64 } else { 0.0 };
        context.require(bytes)?;
        let row =
            |row| Row { entries: (0..cols).map(|col| matrix.get(row, col)).collect(), ..Row::default() };
        let mut minors = Vec::with_capacity(rows.min(cols) + 1);
        minors.push(1.into());
        let mut bareiss = Bareiss {
            rows: (0..rows).map(row).collect(),
            is_closed: vec![false; cols],
            pivots: Vec::with_capacity(rows.min(cols)),
            minors,
            keeps_factors,
            spare_updates,
            bytes,
        };
        let (budget, mut scratch) = (context.budget(), Integer::new());
        while let Some(pivot) = bareiss.next_pivot() {
            if !bareiss.step(pivot, &budget, &mut scratch, context)? {
                return Ok(None);
            }
            context.report("elimination", bareiss.pivots.len(), rows.min(cols));
        }
        Ok(Some(bareiss))
    }

    /// The first nonzero in Z-order.
    fn next_pivot(&mut self) -> Option<Position> {
        let first_nonzeros = self.rows.iter_mut().enumerate().filter_map(|(index, row)| {
            let rest = row.entries[row.start..].iter().zip(&self.is_closed[row.start..]);
            row.start += rest.take_while(|(entry, is_closed)| **is_closed || entry.is_zero()).count();
            (row.start < row.entries.len()).then_some((index, row.start))
        });
        first_nonzeros.min_by(z_order)
    }

    /// Returns false if the step would take more than the spare updates.
    fn step(
        &mut self,
        (row, col): Position,
        budget: &MemoryBudget,
        scratch: &mut Integer,
        context: &Context<'_>,
    ) -> Result<bool> {
        let (k, mut top) = (self.pivots.len(), take(&mut self.rows[row]));
        self.is_closed[col] = true;
        let (minors, is_closed) = (&self.minors, &self.is_closed);
        let is_alone = open(&mut top.entries, is_closed).all(|entry| entry.1.is_zero());
        let has_weight = |row: &Row<'_>| row.start < row.entries.len() && !row.entries[col].is_zero();
        let (updates, repeated) = (self.rows.iter().filter(|row| !is_alone && has_weight(row)))
            .fold((0, 0), |(all, repeated), row| (all + 1, repeated + usize::from(row.steps > 0)));
        let Some(spare_updates) = self.spare_updates.checked_sub(repeated) else { return Ok(false) };
        self.spare_updates = spare_updates;

        // Brings an entry of a row that was left alone up to date.
        let (mut bytes, zero) = (self.bytes, Entry::from(0));
        let mut catch_up = |entry: &mut Entry<'a>, steps: usize, scratch: &mut Integer| {
            if !entry.is_zero() && minors[steps] != minors[k] {
                let bits = entry.bits() + minors[k].bits();
                bytes += integer_bytes(bits.saturating_sub(minors[steps].bits()));
                budget.require(bytes + scratch_bytes(bits))?;
                context.check()?;
                entry.combine(&minors[k], [&zero; 2], &minors[steps], scratch);
            }
            Ok(())
        };
        catch_up(&mut top.entries[col], top.steps, scratch)?;
        if self.keeps_factors || updates > 0 {
            open(&mut top.entries, is_closed).try_for_each(|entry| catch_up(entry.1, top.steps, scratch))?;
        }
        let (pivot, mut due) = (top.entries[col].clone(), Vec::with_capacity(updates));
        for row in self.rows.iter_mut().filter(|row| has_weight(row)) {
            let is_stale = self.keeps_factors && row.steps < k;
            let weight = (!is_alone && is_stale).then(|| row.entries[col].clone());
            if is_stale {
                catch_up(&mut row.entries[col], row.steps, scratch)?;
            }
            if !is_alone {
                due.push((row, weight));
            }
        }

        let upper = &top.entries;
        let longest = |entries: &[Entry<'_>]| entries.iter().map(Entry::bits).max().unwrap_or(0);
        let (upper_bits, mut product_bits) = (longest(&upper[col..]), 0);
        for (row, _) in &due {
            let (bits, divisor) = (longest(&row.entries[row.start..]), minors[row.steps].bits());
            // An entry that was updated before only grows.
            let growth = (upper_bits + if row.steps == 0 { bits + 2048 } else { 1 }).saturating_sub(divisor);
            bytes += (row.entries.len() - row.start) as f64 * growth as f64 / 8.0;
            product_bits = product_bits.max(bits + upper_bits);
        }
        bytes += 2.0 * integer_bytes(pivot.bits());
        budget.require(bytes + context.threads as f64 * scratch_bytes(product_bits))?;
        self.bytes = bytes;

        let current =
            due.iter().filter(|due| due.0.steps == k).flat_map(|due| due.0.entries.iter().zip(is_closed));
        let lengths = current.filter(|entry| !entry.1).map(|entry| entry.0.bits());
        let weight_bits = due.iter().map(|due| due.0.entries[col].bits());
        let long = LongStep::new(
            (upper, col),
            &minors[k],
            (lengths, weight_bits),
            product_bits,
            &context.holding(bytes),
        )?;
        let update = |(row, weight): (&mut Row<'a>, Option<Entry<'a>>), scratch: &mut Integer| {
            let (lower, steps) = (replace(&mut row.entries[col], 0.into()), replace(&mut row.steps, k + 1));
            let weight = weight.as_ref().unwrap_or(&lower);
            match long.as_ref().filter(|_| steps == k) {
                Some(long) => long.update(open(&mut row.entries, is_closed), weight, context)?,
                None => open(&mut row.entries, is_closed).try_for_each(|(col, entry)| {
                    if !entry.is_zero() || !upper[col].is_zero() {
                        entry.combine(&pivot, [&upper[col], weight], &minors[steps], scratch);
                    }
                    context.check()
                })?,
            }
            row.entries[col] = lower;
            Ok(())
        };
        match context.threads {
            1 => due.into_iter().try_for_each(|row| update(row, scratch))?,
            _ => drop(context.map(due, |row| update(row, &mut Integer::new()))?),
        }
        self.rows[row] = Row { start: top.entries.len(), ..top };
        self.minors.push(pivot);
        self.pivots.push((row, col));
        Ok(true)
    }

    /// The rank.
    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    fn order(&self) -> PivotOrder {
        PivotOrder::new(&self.pivots, (self.rows.len(), self.is_closed.len()))
    }

    /// The determinant of a square matrix.
    pub fn det(mut self) -> Integer {
        if self.rank() < self.rows.len() {
            return Integer::new();
        }
        let minor = Integer::from(self.minors.swap_remove(self.rank()));
        if self.order().is_odd() { -minor } else { minor }
    }

    /// The factors, if they were kept.
    pub fn into_factors(mut self) -> (FactorIndex, Values) {
        assert!(self.keeps_factors);
        let (order, shape) = (self.order(), (self.rows.len(), self.is_closed.len()));
        let mut values = Values::default();
        values.reserve(order.rank * (shape.0 + shape.1 - order.rank));
        let mut push =
            |row: usize, col: usize| values.push(replace(&mut self.rows[row].entries[col], 0.into()));
        for k in 0..order.rank {
            order.cols[k..].iter().for_each(|&col| push(order.rows[k], col));
            order.rows[k + 1..].iter().for_each(|&row| push(row, order.cols[k]));
        }
        let envelope = Envelope::full(shape, order.rank);
        (FactorIndex::new(order, &envelope), values)
    }
}

/// A row's entries in the columns without a pivot, with those columns.
fn open<'r, 'a>(
    entries: &'r mut [Entry<'a>],
    is_closed: &'r [bool],
) -> impl Iterator<Item = (usize, &'r mut Entry<'a>)> {
    entries.iter_mut().enumerate().filter(|entry| !is_closed[entry.0])
}
