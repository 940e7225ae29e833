//! A matrix that is set up for lifting once, and then solves for one right-hand side after another.

use super::factored::Factored;
use super::plan::LiftingPlan;
use super::run::MAX_TERMS;
use super::solve::Budget;
use super::system::System;
use crate::primes::FirstImage;
use ldu_core::matrix::DenseMatrix;
use ldu_core::pivots::all;
use ldu_core::{Context, Quotients, Result, Stop};
use ldu_field::Kernel;
use std::sync::{Arc, OnceLock};

/// What `solve_from_factors` keeps from one call to the next. Clones share it, once it is made.
#[derive(Clone, Default)]
pub struct KeptLifting(OnceLock<Option<Arc<KeptSystem>>>);

impl KeptLifting {
    /// The system of a matrix with pivots in these columns. At the first call, `make` builds it from the column rank profile.
    pub(crate) fn get(
        &self,
        cols: &[usize],
        make: impl FnOnce(&[usize]) -> Result<Option<KeptSystem>>,
    ) -> Result<Option<&KeptSystem>> {
        if self.0.get().is_none() {
            let mut profile = cols.to_vec();
            profile.sort_unstable();
            let system = match make(&profile) {
                // Another method may need less, and a later call may have more.
                Err(Stop::Memory { .. }) => return Ok(None),
                system => system?,
            };
            self.0.get_or_init(|| system.map(Arc::new));
        }
        Ok(self.0.get().and_then(Option::as_deref))
    }
}

/// The earliest independent columns of a matrix, factored modulo a prime.
pub struct KeptSystem {
    system: System,
    budget: Budget,
    /// The matrix's column for each unknown of the system.
    cols: Vec<usize>,
    /// With more right-hand sides than this, primes are faster.
    most_rhs_count: usize,
    kernel: Kernel,
}

impl KeptSystem {
    /// `profile` is the column rank profile, ascending, and `order` holds the places in it of the pivots modulo the
    /// prime. `None` where lifting is of no use or has no room.
    pub fn new(
        plan: LiftingPlan<'_, impl Factored>,
        order: &[usize],
        profile: &[usize],
        context: &Context<'_>,
    ) -> Result<Option<Self>> {
        let counts = (0..usize::BITS).map(|power| 1 << power).take_while(|&count| count <= profile.len());
        let most_rhs_count = counts.take_while(|&count| plan.is_cheaper_again(count)).last();
        let Some(most_rhs_count) = most_rhs_count.filter(|_| order.len() == profile.len()) else {
            return Ok(None);
        };
        let (budget, cols) = (plan.unlimited(), order.iter().map(|&place| profile[place]).collect());
        Ok(plan.system(1, 0)?.map(|system| KeptSystem {
            system,
            budget,
            cols,
            most_rhs_count,
            kernel: context.kernel,
        }))
    }

    /// Factors the columns of the `profile` of a dense matrix modulo a prime.
    pub fn of_dense(matrix: &DenseMatrix, profile: &[usize], context: &Context<'_>) -> Result<Option<Self>> {
        let context = &context.reserving(matrix.values().bytes() as f64)?;
        let block = matrix.select(&all(matrix.nrows()), profile);
        let first = FirstImage::new(&block, context)?;
        let order = &first.elimination.col_order()[..first.rank()];
        KeptSystem::new(LiftingPlan::new(&block, &first, context), order, profile, context)
    }

    /// The solution with the free variables at 0, row by row, where there are this many `unknowns`. `None` if
    /// there is none, or another method should be asked.
    pub fn solve(
        &self,
        rhs: &DenseMatrix,
        unknowns: usize,
        context: &Context<'_>,
    ) -> Result<Option<Quotients>> {
        let count = rhs.ncols();
        // The plan bounded a residual's terms without B's digits. `MAX_TERMS` more still fit its 127 bits.
        let is_too_long = rhs.values().max_bits() as f64 >= MAX_TERMS;
        if !(1..=self.most_rhs_count).contains(&count) || context.kernel != self.kernel || is_too_long {
            return Ok(None);
        }
        let digits = (rhs.values().max_bits() as f64 + self.system.row_bits) / 16.0 + 4.0;
        context.require(8.0 * count as f64 * (unknowns as f64 + 4.0 * rhs.nrows() as f64 * digits))?;
        let solution =
            self.system.solve(count, |row, rhs_col| rhs.get(row, rhs_col), self.budget, true, context)?;
        Ok(solution.map(|found| found.placed(&self.cols, unknowns, count)))
    }
}
