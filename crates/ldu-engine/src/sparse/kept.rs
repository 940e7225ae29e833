//! Sparse factors modulo a prime that are kept, to lift one right-hand side after another.

use super::markowitz::factor_modulo;
use crate::lifting::{KeptSystem, LiftingPlan, SparseImage};
use crate::primes::lifting_fields;
use ldu_core::{Context, Result};
use ldu_crt::bounds;
use ldu_sparse::Compacted;

/// Factors the columns of the `profile`, where `part` is the occupied part of a matrix with this many `rows`.
pub fn kept_system(
    part: &Compacted,
    rows: usize,
    profile: &[usize],
    context: &Context<'_>,
) -> Result<Option<KeptSystem>> {
    // The system would not see a right-hand side on an empty row.
    let Some(field) = lifting_fields(context).next().filter(|_| part.rows.len() == rows) else {
        return Ok(None);
    };
    let places = profile.iter().map(|col| part.cols.partition_point(|other| other < col) as u32);
    let (block, context) =
        (part.matrix.columns(&Vec::from_iter(places)), &context.holding(2.0 * part.matrix.bytes()));
    let Some(lu) = factor_modulo(&block, field, u64::MAX, context)? else { return Ok(None) };
    let (bits, context) =
        (bounds::sparse_det_bits(block.shape(), block.nonzeros()), &context.holding(lu.bytes()));
    let plan = LiftingPlan::with_bound(SparseImage { matrix: &block, lu: &lu }, bits, context);
    KeptSystem::new(plan, &lu.order.cols[..lu.order.rank], profile, context)
}
