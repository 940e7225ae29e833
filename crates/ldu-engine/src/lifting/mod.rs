//! Dixon's p-adic lifting (1982), from one elimination.
//!
//! A is the matrix's pivot columns, with all its rows. A·X = B is solved in two phases.
//! Random combinations of the solution are lifted until they show a denominator d. Then integers Y
//! with A·Y = d·B are found: as d times the digits so far, if the product's upper digits vanish, or by
//! lifting d·B until its residual is exactly zero. That is the proof: no guess of the first phase is trusted.

mod base;
mod denominator;
mod expansion;
mod factored;
mod lattice;
mod plan;
mod rational;
mod run;
mod series;
mod solve;
mod system;

pub use denominator::Combination;
pub use factored::{DenseImage, Factored, SparseImage};
pub use plan::{Lifted, LiftingPlan};
pub use rational::{Until, reconstruct};
pub use series::WEIGHT_BITS;
pub use solve::Budget;
pub use system::System;

use ldu_core::Context;
use ldu_field::Field;

/// With wider primes the residuals would not fit 128 bits.
const MAX_PRIME_BITS: u32 = 51;

/// The most products of two digits that a residual can sum.
pub(crate) const MAX_TERMS: f64 = (1 << 22) as f64;

/// The field of the first elimination: the modulus, or a prime that is narrow enough to lift with.
pub fn first_field(context: &Context<'_>) -> Field {
    let prime = context.modulus.or_else(|| narrow_primes(context).next());
    context.field(prime.expect("there are primes below each kernel's limit"))
}

/// The fields of a sparse factorization, in the order of trial. Balanced digits need an odd base.
pub fn lifting_fields(context: &Context<'_>) -> impl Iterator<Item = Field> {
    narrow_primes(context)
        .filter(|&prime| prime != 2)
        .map(|prime| context.field(context.modulus.unwrap_or(prime)))
}

fn narrow_primes(context: &Context<'_>) -> impl Iterator<Item = u64> {
    ldu_crt::primes(context.first_primes, context.prime_bits().min(MAX_PRIME_BITS))
}
