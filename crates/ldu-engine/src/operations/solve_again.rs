//! What lifting needs of a matrix, kept so that a further right-hand side pays for its own lifting alone.

use crate::dense::FirstImage;
use crate::lifting::{Budget, Factored, LiftingPlan, SparseImage, System, lifting_fields};
use crate::sparse;
use ldu_core::matrix::{DenseMatrix, Storage};
use ldu_core::{Context, Quotients, Result};
use ldu_crt::bounds;
use ldu_field::Kernel;

/// The earliest independent columns of a matrix, factored modulo a prime.
pub struct KeptSystem {
    system: System,
    budget: Budget,
    /// The matrix's column for each unknown of the system.
    cols: Vec<usize>,
    /// With more right-hand sides than this, primes are faster.
    most_sides: usize,
    kernel: Kernel,
}

impl KeptSystem {
    /// `profile` is the column rank profile, ascending. `None` where lifting is of no use or has no room.
    pub fn new(matrix: &Storage, profile: &[usize], context: &Context<'_>) -> Result<Option<Self>> {
        let Some(part) = sparse::compacted(matrix, context)? else {
            let (dense, rows) = (matrix.to_dense(context)?, Vec::from_iter(0..matrix.shape().0));
            let context = &context.holding(matrix.dense_copy_bytes());
            context.require(dense.values().bytes() as f64)?;
            let (block, context) =
                (dense.select(&rows, profile), &context.holding(dense.values().bytes() as f64));
            let first = FirstImage::new(&block, context)?;
            let order = &first.elimination.col_order()[..first.rank()];
            return KeptSystem::with(LiftingPlan::new(&block, &first, context), order, profile, context);
        };
        // The system would not see a right-hand side on an empty row.
        let Some(field) = lifting_fields(context).next().filter(|_| part.rows.len() == matrix.shape().0)
        else {
            return Ok(None);
        };
        let places = profile.iter().map(|col| part.cols.partition_point(|other| other < col) as u32);
        let (block, context) =
            (part.matrix.columns(&Vec::from_iter(places)), &context.holding(2.0 * part.matrix.bytes()));
        let Some(lu) = sparse::factor_modulo(&block, field, u64::MAX, context)? else { return Ok(None) };
        let (bits, context) =
            (bounds::sparse_det_bits(block.shape(), block.nonzeros()), &context.holding(lu.bytes()));
        let plan = LiftingPlan::with_bound(SparseImage { matrix: &block, lu: &lu }, bits, context);
        KeptSystem::with(plan, &lu.order.cols[..lu.order.rank], profile, context)
    }

    /// `order` holds the places in `profile` of the pivots modulo the prime.
    fn with(
        plan: LiftingPlan<'_, impl Factored>,
        order: &[usize],
        profile: &[usize],
        context: &Context<'_>,
    ) -> Result<Option<Self>> {
        let counts = (0..usize::BITS).map(|power| 1 << power).take_while(|&sides| sides <= profile.len());
        let most_sides = counts.take_while(|&sides| plan.is_cheaper_again(sides)).last();
        let Some(most_sides) = most_sides.filter(|_| order.len() == profile.len()) else { return Ok(None) };
        let (budget, cols) = (plan.unlimited(), order.iter().map(|&place| profile[place]).collect());
        Ok(plan.system(1, 0)?.map(|system| KeptSystem {
            system,
            budget,
            cols,
            most_sides,
            kernel: context.kernel,
        }))
    }

    /// The solution with the free variables at 0, row by row, where there are this many `unknowns`. `None` if
    /// there is none, or another method should be asked.
    pub fn solve(
        &self,
        sides: &DenseMatrix,
        unknowns: usize,
        context: &Context<'_>,
    ) -> Result<Option<Quotients>> {
        let (count, rank) = (sides.cols(), self.cols.len());
        // The plan bounded a residual's terms without B's digits. `MAX_TERMS` more still fit its 127 bits.
        let is_too_long = sides.values().max_bits() as f64 >= crate::lifting::MAX_TERMS;
        if !(1..=self.most_sides).contains(&count) || context.kernel != self.kernel || is_too_long {
            return Ok(None);
        }
        let digits = (sides.values().max_bits() as f64 + self.system.row_bits) / 16.0 + 4.0;
        context.require(8.0 * count as f64 * (unknowns as f64 + 4.0 * sides.rows() as f64 * digits))?;
        let solution =
            self.system.solve(count, |row, side| sides.get(row, side), self.budget, true, context)?;
        Ok(solution.map(|found| {
            let place = |index: usize| self.cols[index % rank] * count + index / rank;
            Quotients { numerators: found.numerators.scattered(unknowns * count, place), ..found }
        }))
    }
}
