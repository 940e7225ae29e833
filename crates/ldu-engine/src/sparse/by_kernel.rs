//! Solutions from a kernel, which any modulus has.

use super::any_modulus::kernel;
use super::suitability::is_sparse;
use crate::results::Scaled;
use crate::{bits, modular};
use ldu_core::matrix::Storage;
use ldu_core::{Context, Result};

/// Reads the solution off the kernel of (A | −B), modulo 2, a long prime or a composite.
pub fn solve_by_kernel(a: &Storage, b: &Storage, context: &Context<'_>) -> Result<Scaled> {
    let negated = || context.require(2.0 * b.bytes()).and_then(|()| b.negated());
    let both = match (is_sparse(a, context), context.ring.is_binary()) {
        (true, true) => a.beside(b, context)?,
        (true, false) => a.beside(&negated()?, &context.holding(b.bytes()))?,
        (false, true) => bits::beside(a, b, context)?,
        (false, false) => negated()?.with_dense(&context.holding(b.bytes()), |b, context| {
            a.with_dense(context, |a, context| {
                context
                    .require((a.values().bytes() + b.values().bytes()) as f64)
                    .map(|()| Storage::Dense(a.beside(b)))
            })
        })?,
    };
    let kernel = kernel(&both, a.shape().1, &context.holding(both.bytes()))?;
    drop(both);
    modular::solution(kernel, a.shape().1, context).map(Scaled::from)
}
