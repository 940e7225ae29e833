//! The determinant.

use super::peel::Peeled;
use super::{det_cofactor, det_lanes};
use crate::dense::FirstImage;
use crate::lifting::LiftingPlan;
use crate::rank_profile::{self, Output};
use ldu_core::matrix::{DenseMatrix, Storage};
use ldu_core::{Context, Result, scratch_bytes};
use ldu_crt::bounds;
use ldu_crt::checkpoint;
use rug::Integer;
use rug::integer::Order;
use rug::ops::RemRounding;

/// The determinant of a square matrix.
pub fn det(matrix: &Storage, context: &Context<'_>) -> Result<Integer> {
    let Some(peeled) = Peeled::if_sparse(matrix, context)? else {
        return dense_det(&*matrix.to_dense(context)?, context);
    };
    let Some(sign) = peeled.det_sign() else {
        return Ok(Integer::new());
    };
    // A copy of each singleton, and the last step of their product.
    let bits =
        peeled.singletons().map(|value| if context.modulus.is_some() { 0 } else { value.bits() }).sum();
    context.require(48.0 * peeled.singletons().len() as f64 + scratch_bytes(bits))?;
    let mut factors: Vec<Integer> = peeled.singletons().map(Integer::from).chain([sign.into()]).collect();
    for block in peeled.blocks(context) {
        factors.push(dense_det(&block?, context)?);
        if factors.last().is_some_and(Integer::is_zero) {
            break;
        }
    }
    Ok(product(&mut factors, context.modulus))
}

/// The product, taken in a balanced tree, as there may be a million factors. It uses them up.
pub fn product(factors: &mut [Integer], modulus: Option<u64>) -> Integer {
    let whole = match factors {
        [] => Integer::from(1),
        [only] => std::mem::take(only),
        _ => {
            let (left, right) = factors.split_at_mut(factors.len() / 2);
            product(left, modulus) * product(right, modulus)
        }
    };
    match modulus {
        Some(prime) => whole.rem_euc(Integer::from(prime)),
        None => whole,
    }
}

fn dense_det(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Integer> {
    if context.modulus.is_some() {
        let FirstImage { field, elimination } = FirstImage::new(matrix, context)?;
        return Ok(elimination.det(&field).into());
    }
    let hadamard = bounds::det_bits(matrix);
    if matrix.rows() <= context.tuning.lanes_order
        && let Some(det) = det_lanes::det(matrix, hadamard, context)?
    {
        return Ok(det);
    }
    let Some(first) = unless_singular(matrix, context)? else {
        return Ok(Integer::new());
    };
    let bounds = context.timed("bounds", || bounds::sharpened(matrix, hadamard, context))?;
    let divisor = remembered(matrix, context, || {
        let plan = LiftingPlan::with_bound(matrix, &first, bounds.minors, context);
        let found = if first.rank() == matrix.rows() { plan.divisor()? } else { None };
        Ok(found.unwrap_or_else(|| 1.into()))
    })?;
    det_cofactor::det(matrix, first, bounds.det, divisor, context)
}

/// The first image of a square matrix, or `None` if the matrix is singular. The image is
/// singular itself if its prime divides the determinant.
pub(super) fn unless_singular(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Option<FirstImage>> {
    let first = FirstImage::new(matrix, context)?;
    let Some(&free) = first.elimination.col_order().get(first.rank()) else {
        return Ok(Some(first));
    };
    // One kernel vector is a proof. Failing that, the bound for the rank is the lower one.
    if context.modulus.is_some()
        || LiftingPlan::new(matrix, &first, context).express(&[free], 0.0, false)?.is_some()
        || rank_profile::prove(matrix, first, Output::Pivots, context)?.order.rank < matrix.rows()
    {
        return Ok(None);
    }
    FirstImage::new(matrix, context).map(Some)
}

/// The divisor in the checkpoint, or else a new one, which is saved. Saved cofactors are of
/// use only with the divisor that they belong to.
fn remembered(
    matrix: &DenseMatrix,
    context: &Context<'_>,
    find: impl FnOnce() -> Result<Integer>,
) -> Result<Integer> {
    /// Names the task in checkpoints.
    const LABEL: u64 = 7;
    let Some(checkpoint) = checkpoint::Checkpoint::of(context) else {
        return find();
    };
    let task = checkpoint::key(&[LABEL], (matrix.rows(), matrix.cols()), matrix.nonzeros());
    let saved = context.gather(checkpoint.load(&task, [0, 0]).unwrap_or_default());
    if let Some(limbs) = saved.iter().find(|limbs| limbs.last().is_some_and(|&top| top != 0)) {
        return Ok(Integer::from_digits(limbs, Order::Lsf));
    }
    let divisor = find()?;
    if context.place().0 == 0 {
        checkpoint.save(&task, [0, 0], &[divisor.to_digits(Order::Lsf)])?;
    }
    Ok(divisor)
}
