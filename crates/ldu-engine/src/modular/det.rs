//! The determinant, which a square matrix has modulo any number.

use super::elimination::{Elimination, NonUnits};
use crate::bits;
use ldu_core::matrix::Storage;
use ldu_core::products::product;
use ldu_core::{Context, Result, Ring};
use rug::Integer;

/// The least residue of the determinant.
pub fn det(matrix: &Storage, context: &Context<'_>) -> Result<Integer> {
    let order = matrix.shape().0;
    let Ring::General(modulus) = context.ring else {
        return Ok((bits::pivots(matrix, context)?.len() == order).into());
    };
    let found = matrix.with_dense(context, |matrix, context| {
        Elimination::new(matrix, modulus.value(), NonUnits::Combined, context)
    })?;
    let sign = if found.pivots.len() < order { 0 } else { 1 - 2 * i8::from(found.is_odd) };
    let mut factors = Vec::from_iter(found.pivots.into_iter().map(|pivot| pivot.value).chain([sign.into()]));
    Ok(product(&mut factors, context.ring))
}
