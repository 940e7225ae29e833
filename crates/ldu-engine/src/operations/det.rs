//! The determinant.

use super::det_cofactor::remembered_divisor;
use super::det_dense::{dense_det_from_divisor, lanes_beat_lifting};
use super::det_lanes;
use super::rank::rank_from;
use crate::dense::{FirstImage, Workspace};
use crate::factors::Bareiss;
use crate::lifting::{DenseImage, Lifted, LiftingPlan};
use crate::rank_profile;
use crate::sparse;
use ldu_core::matrix::{DenseMatrix, Storage};
use ldu_core::{Context, Result};
use ldu_crt::bounds;
use ldu_crt::checkpoint;
use rug::Integer;

/// The determinant of a square matrix.
pub fn det(matrix: &Storage, context: &Context<'_>) -> Result<Integer> {
    match sparse::compacted(matrix, context)? {
        // An empty line makes it 0.
        Some(part) if part.matrix.shape() != matrix.shape() => Ok(Integer::new()),
        Some(part) => sparse::det(&part.matrix, &context.holding(3.0 * part.matrix.bytes())),
        None => {
            dense_det(&*matrix.to_dense(context)?, f64::INFINITY, &context.holding(matrix.dense_copy_bytes()))
        }
    }
}

/// The result is the determinant if its magnitude is at most 2^`known`, which may be infinite.
pub fn dense_det(matrix: &DenseMatrix, known: f64, context: &Context<'_>) -> Result<Integer> {
    if context.modulus.is_some() {
        let FirstImage { field, elimination } = FirstImage::new(matrix, context)?;
        return Ok(elimination.det(&field).into());
    }
    if matrix.values().as_words().is_none() && has_empty_line(matrix) {
        return Ok(Integer::new());
    }
    let hadamard = bounds::det_bits(matrix);
    if matrix.rows() <= context.tuning.lanes_order
        && let Some(det) = det_lanes::det(matrix, hadamard, context)?
    {
        return Ok(det);
    }
    if let Some(done) = Bareiss::of_triangle(matrix, false, context)? {
        return Ok(done.det());
    }
    let Some(first) = unless_singular(matrix, context)? else {
        return Ok(Integer::new());
    };
    let first = match rank_profile::lowest_terms(matrix, first, context)? {
        Ok((order, terms)) => {
            return Ok(if order.is_odd() { -terms.last_minor() } else { terms.last_minor() });
        }
        Err(first) => first,
    };
    let bounds = context.timed("bounds", || bounds::sharpened(matrix, hadamard, context))?;
    let key = |label: &[u64]| checkpoint::key(label, (matrix.rows(), matrix.cols()), matrix.nonzeros());
    let image = DenseImage::new(matrix, &first);
    let may_lift = first.rank() == matrix.rows() && !lanes_beat_lifting(&image, context);
    let divisor = remembered_divisor(key, context, || match may_lift {
        true => LiftingPlan::with_bound(image, bounds.minors, context).divisor(),
        false => Ok(None),
    })?;
    dense_det_from_divisor(matrix, Workspace::new(first, true), bounds.det.min(known), divisor, context)
}

/// Long entries make any other proof of singularity slow.
fn has_empty_line(matrix: &DenseMatrix) -> bool {
    let (lines, is_zero) = (0..matrix.rows(), |row, col| matrix.row_pattern(row)[col] == 0);
    lines.clone().any(|line| {
        lines.clone().all(|col| is_zero(line, col)) || lines.clone().all(|row| is_zero(row, line))
    })
}

/// The determinant of a matrix that has this positive divisor of it.
pub fn det_with_divisor(matrix: &DenseMatrix, divisor: Integer, context: &Context<'_>) -> Result<Integer> {
    let bits = context.timed("bounds", || bounds::sharpened(matrix, bounds::det_bits(matrix), context))?.det;
    dense_det_from_divisor(matrix, Workspace::default(), bits, divisor, context)
}

/// The first image of a square matrix, or `None` if the matrix is singular. The image is
/// singular itself if its prime divides the determinant.
pub(super) fn unless_singular(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Option<FirstImage>> {
    let first = FirstImage::new(matrix, context)?;
    let Some(&free) = first.elimination.col_order().get(first.rank()) else {
        return Ok(Some(first));
    };
    // One kernel vector is a proof. Failing that, the bound for the rank is the lower one.
    let is_singular = context.modulus.is_some()
        || match LiftingPlan::new(matrix, &first, context).express(&[free], 0.0, false)? {
            Lifted::Solved(_) => true,
            Lifted::Short(_) => rank_from(matrix, first, context)? < matrix.rows(),
            Lifted::Unsolved => rank_profile::prove_pivots(matrix, first, context)?.rank < matrix.rows(),
        };
    if is_singular {
        return Ok(None);
    }
    FirstImage::new(matrix, context).map(Some)
}
