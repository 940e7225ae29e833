//! Bareiss's elimination (1968) on big integers, for a small or a nearly triangular matrix.
//!
//! A step makes each entry (a·p − l·u)/d, where p is its pivot and d the one before. Where l or the rest of the
//! pivot's row is 0, that only scales a row by p/d. Such a row is left alone: it keeps the pivot of its own last
//! update, which then takes the place of d.

use super::cost::is_nearly_triangular;
use super::lines::short_lines_first;
use super::long_step::LongStep;
use crate::results::{Envelope, FactorIndex, Factorization};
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

impl Row<'_> {
    /// Whether it has no pivot yet, and is nonzero in this column.
    fn has_weight(&self, col: usize) -> bool {
        self.start < self.entries.len() && !self.entries[col].is_zero()
    }
}

/// Roughly the bytes that are held, and their limit.
struct Memory {
    bytes: f64,
    budget: MemoryBudget,
}

impl Memory {
    /// Counts `more` bytes, if they fit beside some that are needed only for a while.
    fn take(&mut self, more: f64, scratch: f64) -> Result<()> {
        self.bytes += more;
        self.budget.require(self.bytes + scratch)
    }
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
    memory: Memory,
}

impl<'a> Bareiss<'a> {
    /// Eliminates any matrix.
    pub fn run(matrix: &'a DenseMatrix, keeps_factors: bool, context: &Context<'_>) -> Result<Self> {
        let done = Bareiss::within(matrix, keeps_factors, usize::MAX, context)?;
        Ok(done.expect("there are never so many updates"))
    }

    /// The determinant of a square matrix.
    pub(crate) fn det_of(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Integer> {
        let Some(order) = short_lines_first(matrix) else {
            return Ok(Bareiss::run(matrix, false, context)?.det());
        };
        let context = &context.reserving(matrix.values().bytes() as f64)?;
        let det = Bareiss::run(&matrix.select(&order.rows, &order.cols), false, context)?.det();
        Ok(if order.is_odd() { -det } else { det })
    }

    /// The factors of a square matrix with its long lines last, and so with other pivots than the canonical ones. `None`
    /// if no line would move.
    pub(crate) fn reordered(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Option<Factorization>> {
        let Some(moved) = short_lines_first(matrix) else { return Ok(None) };
        let context = &context.reserving(matrix.values().bytes() as f64)?;
        let Factorization { index, values } =
            Bareiss::run(&matrix.select(&moved.rows, &moved.cols), true, context)?.into_factors();
        let origins = |places: &[usize], lines: &[usize]| places.iter().map(|&place| lines[place]).collect();
        let PivotOrder { rank, rows, cols } = &index.order;
        let order =
            PivotOrder { rank: *rank, rows: origins(rows, &moved.rows), cols: origins(cols, &moved.cols) };
        let envelope = Envelope::full((rows.len(), cols.len()), *rank);
        Ok(Some(Factorization::new(FactorIndex::new(order, &envelope), values)))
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
        let (rows, cols) = (matrix.nrows(), matrix.ncols());
        // The entries here, and then the result's words and its copies of those that no step changes.
        let bytes = rows as f64 * (100.0 + cols as f64 * size_of::<Entry<'_>>() as f64)
            + if keeps_factors { 3.0 * matrix.values().bytes() as f64 } else { 0.0 };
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
            memory: Memory { bytes, budget: context.budget() },
        };
        let mut scratch = Integer::new();
        while let Some(pivot) = bareiss.next_pivot() {
            if !bareiss.step(pivot, &mut scratch, context)? {
                return Ok(None);
            }
            context.report("elimination", bareiss.pivots.len(), rows.min(cols));
        }
        context.record("Bareiss");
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
    fn step(&mut self, (row, col): Position, scratch: &mut Integer, context: &Context<'_>) -> Result<bool> {
        let mut top = take(&mut self.rows[row]);
        self.is_closed[col] = true;
        let is_alone = open(&mut top.entries, &self.is_closed).all(|entry| entry.1.is_zero());
        let (updates, repeated) = (self.rows.iter().filter(|row| !is_alone && row.has_weight(col)))
            .fold((0, 0), |(all, repeated), row| (all + 1, repeated + usize::from(row.steps > 0)));
        let Some(spare_updates) = self.spare_updates.checked_sub(repeated) else { return Ok(false) };
        self.spare_updates = spare_updates;

        let (k, minors, memory) = (self.pivots.len(), &self.minors, &mut self.memory);
        let mut catch_up = |entry: &mut Entry<'a>, steps: usize| {
            if !entry.is_zero() && minors[steps] != minors[k] {
                let bits = entry.bits() + minors[k].bits();
                memory.take(integer_bytes(bits.saturating_sub(minors[steps].bits())), scratch_bytes(bits))?;
                context.check()?;
                entry.combine(&minors[k], [&0.into(); 2], &minors[steps], scratch);
            }
            Ok(())
        };
        catch_up(&mut top.entries[col], top.steps)?;
        if top.steps < k && (self.keeps_factors || updates > 0) {
            open(&mut top.entries, &self.is_closed).try_for_each(|entry| catch_up(entry.1, top.steps))?;
        }
        // The pivot's column becomes that of L, while an update takes its row's weight as it was.
        let mut weights = Vec::with_capacity(updates);
        for row in self.rows.iter_mut().filter(|row| row.has_weight(col)) {
            let is_stale = self.keeps_factors && row.steps < k;
            weights.extend((!is_alone).then(|| is_stale.then(|| row.entries[col].clone())));
            if is_stale {
                catch_up(&mut row.entries[col], row.steps)?;
            }
        }
        if updates > 0 {
            self.update(&top.entries, col, weights, scratch, context)?;
        }
        self.memory.take(2.0 * integer_bytes(top.entries[col].bits()), 0.0)?;
        self.minors.push(top.entries[col].clone());
        self.pivots.push((row, col));
        if self.keeps_factors {
            self.rows[row] = Row { start: top.entries.len(), ..top };
        }
        Ok(true)
    }

    /// Updates each row that is nonzero in the pivot's column. `weights` has their entries there, where the row
    /// no longer does.
    fn update(
        &mut self,
        upper: &[Entry<'a>],
        col: usize,
        weights: Vec<Option<Entry<'a>>>,
        scratch: &mut Integer,
        context: &Context<'_>,
    ) -> Result<()> {
        /// What a first update adds to an entry besides its length: headers, and room to grow.
        const FIRST_BITS: u64 = 2048;
        let (k, minors, is_closed) = (self.pivots.len(), &self.minors, &self.is_closed);
        let due = || self.rows.iter().filter(|row| row.has_weight(col));
        let longest = |entries: &[Entry<'_>]| entries.iter().map(Entry::bits).max().unwrap_or(0);
        let (upper_bits, mut product_bits, mut bytes) = (longest(&upper[col..]), 0, 0.0);
        for row in due() {
            let bits = longest(&row.entries[row.start..]);
            let growth = upper_bits + if row.steps == 0 { bits + FIRST_BITS } else { 1 };
            let growth = growth.saturating_sub(minors[row.steps].bits());
            bytes += (row.entries.len() - row.start) as f64 * growth as f64 / 8.0;
            product_bits = product_bits.max(bits + upper_bits);
        }
        self.memory.take(bytes, context.threads as f64 * scratch_bytes(product_bits))?;

        let current = due().filter(|row| row.steps == k).flat_map(|row| row.entries.iter().zip(is_closed));
        let lengths = (
            current.filter(|entry| !entry.1).map(|entry| entry.0.bits()),
            due().map(|row| row.entries[col].bits()),
        );
        let long = LongStep::new(
            (upper, col),
            &minors[k],
            lengths,
            product_bits,
            &context.holding(self.memory.bytes),
        )?;
        let update = |(row, weight): (&mut Row<'a>, Option<Entry<'a>>), scratch: &mut Integer| {
            let (lower, steps) = (replace(&mut row.entries[col], 0.into()), replace(&mut row.steps, k + 1));
            let weight = weight.as_ref().unwrap_or(&lower);
            match long.as_ref().filter(|_| steps == k) {
                Some(long) => long.update(open(&mut row.entries, is_closed), weight, context)?,
                None => open(&mut row.entries, is_closed).try_for_each(|(place, entry)| {
                    if !entry.is_zero() || !upper[place].is_zero() {
                        entry.combine(&upper[col], [&upper[place], weight], &minors[steps], scratch);
                    }
                    context.check()
                })?,
            }
            row.entries[col] = lower;
            Ok(())
        };
        let mut due = self.rows.iter_mut().filter(|row| row.has_weight(col)).zip(weights);
        match context.threads {
            1 => due.try_for_each(|row| update(row, scratch)),
            _ => context.map(due.collect(), |row| update(row, &mut Integer::new())).map(drop),
        }
    }

    /// The rank.
    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// dₖ, with d₀ = 1.
    pub(crate) fn minor(&self, k: usize) -> &Entry<'a> {
        &self.minors[k]
    }

    /// The pivots in Z-order.
    pub(crate) fn into_pivots(self) -> Vec<Position> {
        self.pivots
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
    pub fn into_factors(mut self) -> Factorization {
        assert!(self.keeps_factors);
        let (order, shape) = (self.order(), (self.rows.len(), self.is_closed.len()));
        let mut values = Values::default();
        values.reserve(order.rank * (shape.0 + shape.1 - order.rank));
        for k in 0..order.rank {
            let upper = &mut self.rows[order.rows[k]].entries;
            order.cols[k..].iter().for_each(|&col| values.push(replace(&mut upper[col], 0.into())));
            for &row in &order.rows[k + 1..] {
                values.push(replace(&mut self.rows[row].entries[order.cols[k]], 0.into()));
            }
        }
        let envelope = Envelope::full(shape, order.rank);
        Factorization::new(FactorIndex::new(order, &envelope), values)
    }
}

/// A row's entries in the columns without a pivot, with those columns.
fn open<'r, 'a>(
    entries: &'r mut [Entry<'a>],
    is_closed: &'r [bool],
) -> impl Iterator<Item = (usize, &'r mut Entry<'a>)> {
    entries.iter_mut().enumerate().filter(|entry| !is_closed[entry.0])
}
