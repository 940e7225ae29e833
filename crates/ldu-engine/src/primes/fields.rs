//! The primes that a first elimination tries, and the names of tasks that rest on its pivots.

use ldu_core::{Context, Position};
use ldu_field::Field;

/// With wider primes the residuals of lifting would not fit 128 bits.
const MAX_PRIME_BITS: u32 = 51;

/// The field of the first elimination: the modulus, or a prime that is narrow enough to lift with.
pub fn first_field(context: &Context<'_>) -> Field {
    let prime = context.prime().or_else(|| narrow_primes(context).next());
    context.field(prime.expect("there are primes below each kernel's limit"))
}

/// The fields of a sparse factorization, in the order of trial. Balanced digits need an odd base.
pub fn lifting_fields(context: &Context<'_>) -> impl Iterator<Item = Field> {
    narrow_primes(context)
        .filter(|&prime| prime != 2)
        .map(|prime| context.field(context.prime().unwrap_or(prime)))
}

fn narrow_primes(context: &Context<'_>) -> impl Iterator<Item = u64> {
    ldu_crt::primes(context.first_primes, context.prime_bits().min(MAX_PRIME_BITS))
}

/// Names a task that rests on these pivots in checkpoints.
pub fn pivots_label(task: u64, pivots: &[Position]) -> Vec<u64> {
    [task].into_iter().chain(pivots.iter().flat_map(|&(row, col)| [row as u64, col as u64])).collect()
}
