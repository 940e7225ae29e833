//! Elimination modulo any number N, with the columns in order. It halves them, so that its arithmetic is products of
//! matrices.
//!
//! A column's pivot is its first unit. Modulo a prime that is its first nonzero, which reveals the rank profile matrix.
//! A column without a unit is treated as by Storjohann and Mulders (1998):
//!
//! 1. Other rows are added to one, until its entry has the gcd g of N and the whole column. It then divides them.
//! 2. N/g times that row becomes a new row, which is 0 in this column.
//!
//! With the second step the pivots' rows have Howell's property: those from any column on span all combinations that
//! are 0 before it.

use super::lines::{BigLines, Lines, STEPS};
use super::planes::{Plan, Planes};
use crate::multiply::terms_cost;
use ldu_core::cost::elimination_products;
use ldu_core::matrix::{Arithmetic, DenseMatrix, Entry, Values, least_residue, limbs};
use ldu_core::pivots::all;
use ldu_core::{Context, Cutoff, Position, Result, Stop};
use ldu_crt::pivot_modulus::coprime_part;
use rug::Integer;
use std::ops::Range;

/// The handicap of planes of residues, against big integers.
pub const PLANES_HANDICAP: Cutoff = Cutoff::handicap("planes_handicap");

/// What becomes of a nonzero entry that is no unit.
#[derive(Clone, Copy, PartialEq)]
pub enum NonUnits {
    /// It fails the elimination, if it is first in its column. One that passes holds modulo every prime factor of N, and
    /// so rests on no test of primality.
    Refused,
    /// A column without a unit is left for `into_core`.
    Skipped,
    /// Step 1 is taken, which keeps the determinant.
    Combined,
    /// Both steps are taken.
    Annihilated,
}

pub struct Pivot {
    pub value: Integer,
    /// Its gcd g with N.
    pub divisor: Integer,
    /// The inverse of `value`/g modulo N/g.
    inverse: Integer,
}

/// Each column is a *line*, and each row a *place* in the lines. The k-th pivot is moved to line k and place k. Before
/// that place its line holds its column of the echelon form, and after it that of L.
pub struct Elimination<'a> {
    lines: Box<dyn Lines + 'a>,
    modulus: &'a Integer,
    rule: NonUnits,
    pub pivots: Vec<Pivot>,
    /// The column of each line, and the row of each place.
    pub cols: Vec<usize>,
    rows: Vec<usize>,
    /// The place of each row, and the rows without a pivot in ascending order.
    places: Vec<usize>,
    open: Vec<usize>,
    /// Whether the places were swapped an odd number of times.
    pub is_odd: bool,
}

impl<'a> Elimination<'a> {
    pub fn new(
        matrix: &DenseMatrix,
        modulus: &'a Integer,
        rule: NonUnits,
        context: &Context<'_>,
    ) -> Result<Self> {
        let shape @ (rows, cols) = (matrix.nrows(), matrix.ncols());
        let pivot_bytes = 3.0 * ldu_core::integer_bytes(Entry::from(modulus).bits()) + 100.0;
        let context =
            &context.reserving(40.0 * (rows as f64 + cols as f64) + rows.min(cols) as f64 * pivot_bytes)?;
        // A reduction costs about as much as four products.
        let products = elimination_products(shape, rows.min(cols)) + 6.0 * rows as f64 * cols as f64;
        let words = limbs(modulus).len() as f64 + 1.0;
        let plain = 4.0 * terms_cost(products, (words, words), context);
        let plan = Some(Plan::new(shape, modulus, context))
            .filter(|plan| rows * cols > 0 && plan.cost * PLANES_HANDICAP.of(context) < plain);
        context.record(if plan.is_some() { "planes of residues" } else { "big residues" });
        let lines: Box<dyn Lines> = match plan {
            Some(plan) => Box::new(Planes::new(matrix, modulus, plan, context)?),
            None => Box::new(BigLines::new(matrix, modulus, context)?),
        };
        let (pivots, places, open) = (Vec::new(), all(rows), all(rows));
        let mut run = Elimination {
            lines,
            modulus,
            rule,
            pivots,
            cols: all(cols),
            rows: all(rows),
            places,
            open,
            is_odd: false,
        };
        context.timed("elimination", || run.eliminate(0..cols, context))?;
        context.check().map(|()| run)
    }

    /// The row and the column of each pivot, by column.
    pub fn positions(&self) -> impl Iterator<Item = Position> {
        self.rows.iter().copied().zip(self.cols.iter().copied()).take(self.pivots.len())
    }

    /// Roughly the bytes held.
    pub fn bytes(&self) -> f64 {
        self.lines.bytes()
    }

    /// The least residue at a place of a line.
    pub fn get(&mut self, line: usize, place: usize) -> Entry<'static> {
        self.lines.get(line, place)
    }

    /// Takes lines that are rid of all earlier pivots.
    fn eliminate(&mut self, lines: Range<usize>, context: &Context<'_>) -> Result<()> {
        context.check()?;
        if self.open.is_empty() || lines.is_empty() {
            return Ok(());
        }
        if lines.len() == 1 {
            context.report("elimination", lines.start, self.cols.len());
            return self.take_line(lines.start, context);
        }
        let (before, middle) = (self.pivots.len(), middle(&lines));
        self.eliminate(lines.start..middle, context)?;
        self.update(middle..lines.end, before..self.pivots.len(), context);
        self.eliminate(middle..lines.end, context)
    }

    /// Rids `targets` of these pivots.
    fn update(&mut self, targets: Range<usize>, pivots: Range<usize>, context: &Context<'_>) {
        if !pivots.is_empty() && !targets.is_empty() {
            self.forward(&targets, pivots.clone(), context);
            self.lines.subtract(targets, pivots.clone(), pivots.end..self.rows.len(), context);
        }
    }

    /// The same on the pivots' own places, which then hold entries of the echelon form.
    fn forward(&mut self, targets: &Range<usize>, pivots: Range<usize>, context: &Context<'_>) {
        if context.check().is_err() {
            return;
        }
        if pivots.len() <= STEPS {
            return self.lines.substitute(
                targets.clone(),
                &Vec::from_iter(pivots.map(|place| (place, None))),
                context,
            );
        }
        let (first, second) = (pivots.start..middle(&pivots), middle(&pivots)..pivots.end);
        self.forward(targets, first.clone(), context);
        self.lines.subtract(targets.clone(), first, second.clone(), context);
        self.forward(targets, second, context);
    }

    fn take_line(&mut self, line: usize, context: &Context<'_>) -> Result<()> {
        let (rank, modulus) = (self.pivots.len(), Entry::from(self.modulus));
        // Each nonzero's index among the open rows, its gcd with N, and its value.
        let mut entries = Vec::new();
        for index in 0..self.open.len() {
            let value = self.lines.get(line, self.places[self.open[index]]);
            if value.is_zero() {
                continue;
            }
            // Inverting a long value takes little longer than its gcd, and mostly succeeds.
            let is_likely = value.to_i64().is_none() || value.gcd(&modulus) == 1.into();
            if let Some(inverse) = is_likely.then(|| value.to_integer().invert(self.modulus).ok()).flatten() {
                self.accept(line, index, Pivot { value: value.into(), divisor: 1.into(), inverse });
                return Ok(());
            }
            if self.rule == NonUnits::Refused {
                return Err(Stop::NotPrime(self.modulus.clone()));
            }
            entries.push((index, value.gcd(&modulus), value));
        }
        if self.rule == NonUnits::Skipped {
            // `into_core` rids it of all pivots, and those so far must then do nothing.
            (0..rank).for_each(|place| self.lines.set(line, place, &0.into()));
            return Ok(());
        }
        let Some((index, divisor, value)) = entries.iter().min_by_key(|entry| entry.1.bits()).cloned() else {
            return Ok(());
        };
        let (place, mut divisor, mut value) =
            (self.places[self.open[index]], Integer::from(divisor), Integer::from(value));
        for (other, _, addend) in entries {
            let common = Integer::from(divisor.gcd_ref(&addend.as_integer()));
            if common != divisor {
                // Each prime of N/common then divides just one of the two terms of the new value/common.
                let [rest, own] =
                    [self.modulus, &value].map(|number| Integer::from(number.div_exact_ref(&common)));
                let factor = coprime_part(rest.clone(), &own);
                self.add_place(place, self.places[self.open[other]], &(&factor).into());
                (value, divisor) = ((value + factor * &*addend.as_integer()) % self.modulus, common);
            }
        }
        let cofactor = Integer::from(self.modulus.div_exact_ref(&divisor));
        if divisor != 1 && self.rule == NonUnits::Annihilated {
            let new = self.rows.len();
            self.lines.grow(self.cols.len(), new + 1, context)?;
            [&mut self.rows, &mut self.places, &mut self.open].into_iter().for_each(|list| list.push(new));
            self.add_place(new, place, &(&cofactor).into());
        }
        let inverse =
            Integer::from(value.div_exact_ref(&divisor)).invert(&cofactor).expect("the gcd is divided out");
        self.accept(line, index, Pivot { value, divisor, inverse });
        Ok(())
    }

    /// Adds a multiple of one open row to another. That commutes with the updates that some lines are yet to get.
    fn add_place(&mut self, target: usize, source: usize, factor: &Entry<'_>) {
        for line in 0..self.cols.len() {
            let addend = self.lines.get(line, source).times(factor);
            if !addend.is_zero() {
                let sum = addend.negated().subtracted_from(&self.lines.get(line, target));
                self.lines.set(line, target, &least_residue(sum, self.modulus));
            }
        }
    }

    /// Moves the pivot in this open row to the diagonal, and divides the rest of its line by it.
    fn accept(&mut self, line: usize, index: usize, pivot: Pivot) {
        let (rank, row) = (self.pivots.len(), self.open.remove(index));
        let place = self.places[row];
        if place != rank {
            self.lines.swap_places(rank, place);
            self.rows.swap(rank, place);
            (self.places[row], self.places[self.rows[place]], self.is_odd) = (rank, place, !self.is_odd);
        }
        self.swap_lines(rank, line);
        let places = rank + 1..self.rows.len();
        if pivot.divisor == 1 {
            self.lines.scale(rank, places, &pivot.inverse);
        } else {
            for place in places {
                let quotient = pivot.quotient(self.lines.get(rank, place));
                self.lines.set(rank, place, &least_residue(quotient, self.modulus));
            }
        }
        self.pivots.push(pivot);
    }

    fn swap_lines(&mut self, upper: usize, lower: usize) {
        if upper != lower {
            self.lines.swap_lines(upper, lower);
            self.cols.swap(upper, lower);
        }
    }

    /// The transpose of the Schur complement, after `NonUnits::Skipped`.
    pub fn into_core(mut self, context: &Context<'_>) -> Result<DenseMatrix> {
        let rank = self.pivots.len();
        let (lines, places) = (self.cols.len() - rank, self.rows.len() - rank);
        context
            .holding(self.bytes())
            .require(super::residues::residue_bytes(lines * places, self.modulus))?;
        self.update(rank..rank + lines * places.min(1), 0..rank, context);
        context.check()?;
        Ok(DenseMatrix::from_fn(lines, places, |line, place| self.lines.get(rank + line, rank + place)))
    }

    /// For each of these lines, by ascending number, times its factor: the weights on the pivots' columns before it with
    /// which the sum vanishes on their rows. Each is the least one, from the last back.
    ///
    /// The result has a weight for every pivot, one line after another.
    pub fn into_weights(mut self, wanted: &[(usize, Integer)], context: &Context<'_>) -> Result<Values> {
        let (rank, total) = (self.pivots.len(), self.cols.len());
        let (copied, free) = wanted.split_at(wanted.partition_point(|line| line.0 < rank));
        // The free lines move down to the end, and the copies of the pivots' lines follow them.
        free.iter().rev().zip((0..total).rev()).for_each(|(line, end)| self.swap_lines(line.0, end));
        self.lines.grow(total + copied.len(), self.rows.len(), context)?;
        context
            .holding(self.bytes())
            .require(1.5 * super::residues::residue_bytes(wanted.len() * rank, self.modulus))?;
        for ((line, factor), copy) in copied.iter().zip(total..) {
            context.check()?;
            for place in 0..*line {
                let value = self.lines.get(*line, place).times(&factor.into());
                self.lines.set(copy, place, &least_residue(value, self.modulus));
            }
        }
        let targets = total - free.len()..total + copied.len();
        if rank == 0 || targets.is_empty() {
            return Ok(Values::default());
        }
        context.timed("substitution", || self.backward(&targets, 0..rank, context));
        let lines = Vec::from_iter((total..targets.end).chain(targets.start..total));
        context.timed("reconstruction", || self.lines.negated(&lines, rank, context))
    }

    /// Replaces the targets' entries at the pivots' places by the negated weights. Howell's property makes each entry a
    /// multiple of its pivot's divisor.
    fn backward(&mut self, targets: &Range<usize>, pivots: Range<usize>, context: &Context<'_>) {
        if context.check().is_err() {
            return;
        }
        context.report("substitution", self.pivots.len() - pivots.end, self.pivots.len());
        if pivots.len() <= STEPS && self.pivots[pivots.clone()].iter().all(|pivot| pivot.divisor == 1) {
            let steps = Vec::from_iter(pivots.rev().map(|place| (place, Some(&self.pivots[place].inverse))));
            return self.lines.substitute(targets.clone(), &steps, context);
        }
        if pivots.len() > 1 {
            let (first, second) = (pivots.start..middle(&pivots), middle(&pivots)..pivots.end);
            self.backward(targets, second.clone(), context);
            self.lines.subtract(targets.clone(), second, first.clone(), context);
            return self.backward(targets, first, context);
        }
        let pivot = &self.pivots[pivots.start];
        let period = Integer::from(self.modulus.div_exact_ref(&pivot.divisor));
        for line in targets.clone() {
            let weight = least_residue(pivot.quotient(self.lines.get(line, pivots.start)).negated(), &period);
            self.lines.set(line, pivots.start, &least_residue(weight.negated(), self.modulus));
        }
    }
}

impl Pivot {
    /// A number whose product with the pivot is this multiple of its divisor.
    fn quotient(&self, multiple: Entry<'static>) -> Entry<'static> {
        multiple.div_exact(&(&self.divisor).into()).times(&(&self.inverse).into())
    }
}

/// Where a range is halved. Multiples of 8 give the products whole panels.
fn middle(range: &Range<usize>) -> usize {
    range.start
        + if range.len() > 16 {
            (range.len() / 2).next_multiple_of(8)
        } else {
            range.len().next_power_of_two() / 2
        }
}
