//! The product.

use super::start::{checked_bits, with_threads};
use crate::modular::reduced;
use crate::multiply::{cost, multiply as exact_product};
use ldu_core::matrix::Storage;
use ldu_core::{Context, Result};

/// The product. The columns of `a` must be as many as the rows of `b`.
pub fn multiply(a: &Storage, b: &Storage, context: &Context<'_>) -> Result<Storage> {
    checked_bits(a).and(checked_bits(b))?;
    let (modulus, context) = (context.ring.modulus(), &context.over_integers());
    with_threads(cost(a, b, context), context, |context| {
        let Some(modulus) = &modulus else { return exact_product(a, b, context) };
        let left = reduced(a, modulus, context)?;
        let right = reduced(b, modulus, &context.holding(left.bytes()))?;
        let product = exact_product(&left, &right, &context.holding(left.bytes() + right.bytes()))?;
        drop((left, right));
        reduced(&product, modulus, &context.holding(product.bytes()))
    })
}
