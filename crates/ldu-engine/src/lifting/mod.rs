//! Dixon's p-adic lifting (1982), from one elimination.
//!
//! A is the matrix's pivot columns, with all its rows. A·X = B is solved in two phases.
//! One random combination of the solution is lifted until it shows a denominator d.
//! Then A·Y = d·B is lifted with balanced digits, which end, so that its residual becomes
//! exactly zero. That is the proof: no guess of the first phase is trusted.

mod denominator;
mod expansion;
mod factored;
mod plan;
mod rational;
mod solve;
mod system;

pub use factored::{DenseImage, Factored, SparseImage};
pub use plan::LiftingPlan;
pub use rational::{Until, reconstruct};

use ldu_core::Context;
use ldu_field::Field;

/// With wider primes the residuals would not fit 128 bits.
const MAX_PRIME_BITS: u32 = 51;

/// The most products of two digits that a residual can sum.
const MAX_TERMS: f64 = (1 << 22) as f64;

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
