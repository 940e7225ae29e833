//! Dixon's p-adic lifting (1982), from one elimination.
//!
//! A is the matrix's pivot columns, with all its rows. A·X = B is solved in two phases.
//! One random combination of the solution is lifted until it shows a denominator d.
//! Then A·Y = d·B is lifted with balanced digits, which end, so that its residual becomes
//! exactly zero. That is the proof: no guess of the first phase is trusted.

mod denominator;
mod expansion;
mod plan;
mod rational;
mod solve;
mod system;

pub use plan::LiftingPlan;

use ldu_core::Context;
use ldu_field::Field;

/// With wider primes the residuals would not fit 128 bits.
const MAX_PRIME_BITS: u32 = 51;

/// The most products of two digits that a residual can sum.
const MAX_TERMS: f64 = (1 << 22) as f64;

/// The field of the first elimination: the modulus, or a prime that lifting can use.
pub fn first_field(context: &Context<'_>) -> Field {
    let bits = context.prime_bits().min(MAX_PRIME_BITS);
    let prime = context.modulus.or_else(|| ldu_crt::primes(context.first_primes, bits).next());
    context.field(prime.expect("there are primes below each kernel's limit"))
}
