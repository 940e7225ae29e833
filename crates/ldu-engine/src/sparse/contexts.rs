//! The kernel, the primes and the threads of a sparse elimination.

use ldu_core::Context;
use ldu_field::{Field, Kernel};

/// The context of scalar work. The portable kernel has the widest primes, and so needs the fewest.
pub fn scalar<'a>(context: &Context<'a>) -> Context<'a> {
    Context { kernel: Kernel::Portable, ..*context }
}

/// The fields in which `GaussJordan` makes its first elimination, in the order of trial.
pub fn scalar_fields(context: &Context<'_>) -> impl Iterator<Item = Field> {
    let context = scalar(context);
    let primes = ldu_crt::primes(context.first_primes, context.prime_bits());
    primes.map(move |prime| context.field(context.prime().unwrap_or(prime)))
}

/// The work that threads count varies a little from run to run. Processes that share primes, and
/// runs that share a checkpoint, must choose the same method, so they choose on one thread.
pub fn reproducible<'a>(context: &Context<'a>) -> Context<'a> {
    let shared = context.cluster.is_some() || context.checkpoint.is_some();
    Context { threads: if shared { 1 } else { context.threads }, ..*context }
}
