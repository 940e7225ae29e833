//! Deciding between lifting and more primes.

use super::MAX_TERMS;
use super::factored::{DenseImage, Factored};
use super::solve::Budget;
use super::system::System;
use crate::dense::FirstImage;
use ldu_core::cost::fraction_step_cost;
use ldu_core::matrix::{DenseMatrix, Entry};
use ldu_core::tuning::lifting::LEAST_STEPS;
use ldu_core::{Context, Quotients, Result};
use ldu_crt::bits_of;
use ldu_crt::bounds;

/// What lifting from a first image would cost, against running primes to the bound.
pub struct LiftingPlan<'a, F> {
    factored: F,
    context: &'a Context<'a>,
    /// A bound on the pivot block's determinant and cofactors.
    minor_bits: f64,
    /// The digits of the largest entry in base p.
    digits: f64,
}

impl<'a> LiftingPlan<'a, DenseImage<'a>> {
    pub fn new(matrix: &'a DenseMatrix, first: &'a FirstImage, context: &'a Context<'a>) -> Self {
        let (elimination, rank) = (&first.elimination, first.rank());
        let minor_bits = context.timed("bounds", || match rank == matrix.rows() && rank == matrix.cols() {
            true => bounds::det_bits(matrix),
            false => bounds::det_bits(
                &matrix.select(&elimination.row_order()[..rank], &elimination.col_order()[..rank]),
            ),
        });
        LiftingPlan::with_bound(DenseImage { matrix, first }, minor_bits, context)
    }

    /// `solve`, for columns of the matrix itself.
    pub fn express(&self, cols: &[usize], extra: f64, keep: bool) -> Result<Option<Quotients>> {
        self.solve(cols.len(), |row, side| self.factored.matrix.get(row, cols[side]), extra, keep)
    }
}

impl<'a, F: Factored> LiftingPlan<'a, F> {
    pub fn with_bound(factored: F, minor_bits: f64, context: &'a Context<'a>) -> Self {
        let digits = ((factored.values().max_bits() + 1) as f64 / bits_of(factored.field().prime())).ceil();
        LiftingPlan { factored, context, minor_bits, digits }
    }

    /// The steps that give numerators as long as the bound.
    fn steps_to_bound(&self) -> f64 {
        (self.minor_bits / bits_of(self.factored.field().prime())).ceil().max(1.0)
    }

    /// For how many steps of numerator lifting `sides` right-hand sides is the cheaper way,
    /// if each prime would cost `extra` besides its elimination.
    fn affordable_steps(&self, sides: usize, extra: f64) -> f64 {
        let primes = (self.minor_bits / f64::from(self.context.prime_bits())).floor();
        // Primes are dealt to all processes, while each of them would lift alone.
        let by_primes = primes * (self.factored.prime_cost() + extra) / self.context.place().1 as f64;
        let setup = self.factored.setup_cost(self.digits);
        let step = |sides| self.factored.step_cost(self.digits, sides);
        // Finding the denominator takes two steps for each one of the numerators.
        let per_step = 2.0 * (step(1) + fraction_step_cost(self.steps_to_bound()))
            + if sides > 0 { step(sides) } else { 0.0 };
        match self.context.tuning.lifting_handicap {
            0.0 => f64::INFINITY,
            handicap => (by_primes / handicap - setup) / per_step,
        }
    }

    /// `None` where lifting cannot run, or does not fit in memory with this many right-hand sides.
    /// Their entries have `side_bits` bits, unless they are no longer than the matrix's.
    pub fn system(&self, sides: usize, side_bits: u64) -> Result<Option<System>> {
        let (context, rows, rank) = (self.context, self.factored.row_order().len(), self.factored.rank());
        let possible = context.modulus.is_none()
            && self.factored.field().prime() != 2
            && rank > 0
            && self.factored.longest_row() as f64 * self.digits < MAX_TERMS;
        let bytes = self.factored.bytes(self.digits)
            + (rows * sides) as f64
                * (16.0 * (self.digits + 1.0)
                    + 64.0 * side_bits as f64 / bits_of(self.factored.field().prime()));
        if !possible || !context.everywhere(context.require(bytes).is_ok()) {
            return Ok(None);
        }
        System::new(&self.factored, context).map(Some)
    }

    /// Lets lifting run for as long as it takes.
    pub fn unlimited(&self) -> Budget {
        Budget { minor_bits: self.minor_bits, steps: f64::INFINITY }
    }

    /// A divisor of the determinant, where finding one saves more primes than it costs.
    pub fn divisor(&self) -> Result<Option<rug::Integer>> {
        if self.affordable_steps(0, 0.0) < self.steps_to_bound() {
            return Ok(None);
        }
        self.system(1, 0)?.map(|system| system.divisor(self.minor_bits, self.context)).transpose()
    }

    /// Expresses `count` columns, given by `entry(row, side)`, by the pivot columns; the
    /// numerators are kept if `keep`. `None` where more primes are cheaper, given that each
    /// costs `extra` besides its elimination, or where the first prime was unlucky.
    pub fn solve<'e>(
        &self,
        count: usize,
        entry: impl Fn(usize, usize) -> Entry<'e> + Sync,
        extra: f64,
        keep: bool,
    ) -> Result<Option<Quotients>> {
        let steps = self.affordable_steps(count, extra);
        if steps < LEAST_STEPS {
            return Ok(None);
        }
        // Long right-hand sides lengthen the numerators for both methods alike.
        let steps = if steps >= self.steps_to_bound() { f64::INFINITY } else { steps };
        match self.system(count, 0)? {
            Some(system) => {
                system.solve(count, entry, Budget { minor_bits: self.minor_bits, steps }, keep, self.context)
            }
            None => Ok(None),
        }
    }
}
