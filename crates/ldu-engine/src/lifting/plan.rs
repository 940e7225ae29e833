//! Deciding between lifting and more primes.

use super::MAX_TERMS;
use super::solve::Budget;
use super::system::System;
use crate::dense::FirstImage;
use ldu_core::cost::{fraction_step_cost, image_cost, lifting_step_cost};
use ldu_core::matrix::{DenseMatrix, Entry};
use ldu_core::{Context, Quotients, Result};
use ldu_crt::bits_of;
use ldu_crt::bounds;

/// What lifting from a first image would cost, against running primes to the bound.
pub struct LiftingPlan<'a> {
    matrix: &'a DenseMatrix,
    first: &'a FirstImage,
    context: &'a Context<'a>,
    /// A bound on the pivot block's determinant and cofactors.
    minor_bits: f64,
    /// The digits of the largest entry in base p.
    digits: f64,
}

impl<'a> LiftingPlan<'a> {
    pub fn new(matrix: &'a DenseMatrix, first: &'a FirstImage, context: &'a Context<'a>) -> Self {
        let (elimination, rank) = (&first.elimination, first.rank());
        let minor_bits = context.timed("bounds", || match rank == matrix.rows() && rank == matrix.cols() {
            true => bounds::det_bits(matrix),
            false => bounds::det_bits(
                &matrix.select(&elimination.row_order()[..rank], &elimination.col_order()[..rank]),
            ),
        });
        LiftingPlan::with_bound(matrix, first, minor_bits, context)
    }

    pub fn with_bound(
        matrix: &'a DenseMatrix,
        first: &'a FirstImage,
        minor_bits: f64,
        context: &'a Context<'a>,
    ) -> Self {
        let digits = ((matrix.values().max_bits() + 1) as f64 / bits_of(first.field.prime())).ceil();
        LiftingPlan { matrix, first, context, minor_bits, digits }
    }

    /// The steps that give numerators as long as the bound.
    fn steps_to_bound(&self) -> f64 {
        (self.minor_bits / bits_of(self.first.field.prime())).ceil().max(1.0)
    }

    /// For how many steps of numerator lifting `sides` right-hand sides is the cheaper way,
    /// if each prime would cost `extra` besides its elimination.
    fn affordable_steps(&self, sides: usize, extra: f64) -> f64 {
        let (rows, cols, rank) = (self.matrix.rows(), self.matrix.cols(), self.first.rank());
        let mean_digits = self.matrix.values().bytes() as f64 / (8 * rows * cols) as f64;
        let primes = (self.minor_bits / f64::from(self.context.prime_bits())).floor();
        // Primes are dealt to all processes, while each of them would lift alone.
        let by_primes =
            primes * (image_cost((rows, cols), rank, mean_digits) + extra) / self.context.place().1 as f64;
        let setup = 2.0 * image_cost((rank, rank), rank, self.digits);
        let step = |sides| lifting_step_cost(rows, rank, self.digits, sides);
        // Finding the denominator takes two steps for each one of the numerators.
        let per_step = 2.0 * (step(1) + fraction_step_cost(self.steps_to_bound()))
            + if sides > 0 { step(sides) } else { 0.0 };
        match self.context.tuning.lifting_handicap {
            0.0 => f64::INFINITY,
            handicap => (by_primes / handicap - setup) / per_step,
        }
    }

    /// `None` where lifting cannot run, or does not fit in memory.
    fn system(&self, sides: usize) -> Result<Option<System>> {
        let (context, rows, rank) = (self.context, self.matrix.rows(), self.first.rank());
        let possible = context.modulus.is_none()
            && self.first.field.prime() != 2
            && rank > 0
            && rank as f64 * self.digits < MAX_TERMS;
        let first = ldu_field::Elimination::bytes(rows, self.matrix.cols());
        let bytes = System::bytes(rows, self.matrix.cols(), rank, self.digits)
            + 16.0 * (rows * sides) as f64 * (self.digits + 1.0);
        if !possible || !context.everywhere(context.holding(first).require(bytes).is_ok()) {
            return Ok(None);
        }
        System::new(self.matrix, self.first, context).map(Some)
    }

    /// A divisor of the determinant, where finding one saves more primes than it costs.
    pub fn divisor(&self) -> Result<Option<rug::Integer>> {
        if self.affordable_steps(0, 0.0) < self.steps_to_bound() {
            return Ok(None);
        }
        self.system(1)?.map(|system| system.divisor(self.minor_bits, self.context)).transpose()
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
        /// A try that succeeds only for numerators this short is not worth its set-up.
        const LEAST_STEPS: f64 = 4.0;
        let steps = self.affordable_steps(count, extra);
        if steps < LEAST_STEPS {
            return Ok(None);
        }
        // Long right-hand sides lengthen the numerators for both methods alike.
        let steps = if steps >= self.steps_to_bound() { f64::INFINITY } else { steps };
        match self.system(count)? {
            Some(system) => {
                system.solve(count, entry, Budget { minor_bits: self.minor_bits, steps }, keep, self.context)
            }
            None => Ok(None),
        }
    }

    /// The same for columns of the matrix itself.
    pub fn express(&self, cols: &[usize], extra: f64, keep: bool) -> Result<Option<Quotients>> {
        self.solve(cols.len(), |row, side| self.matrix.get(row, cols[side]), extra, keep)
    }
}
