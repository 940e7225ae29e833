//! The operations on a sparse matrix. Each hands what has filled in to the dense kernels.

mod det;
mod echelon;
mod factor;
mod fractions;
mod image;
mod lifted;
mod profile;
mod race;
mod rank;
mod remainders;
mod results;

pub(crate) use det::det;
pub(crate) use echelon::{SparseEchelon, echelon};
pub(crate) use factor::factor;
pub(crate) use image::Goal;
pub(crate) use lifted::factor_modulo;
pub(crate) use profile::pivots;
pub(crate) use rank::rank;
pub use results::{Scaled, inverse, nullspace, rref, solve};

use ldu_core::matrix::Storage;
use ldu_core::{Context, Result, cost};
use ldu_field::{Field, Kernel};
use ldu_sparse::{Compacted, Csr};

/// The occupied part of a matrix, unless it is too full, or too small, to gain from sparse methods.
pub(crate) fn compacted(matrix: &Storage, context: &Context<'_>) -> Result<Option<Compacted>> {
    is_sparse(matrix, context)
        .then(|| context.timed("ordering", || Compacted::new(matrix, context)))
        .transpose()
}

fn is_sparse(matrix: &Storage, context: &Context<'_>) -> bool {
    let mut nonzeros = matrix.values().pattern().iter().filter(|&&word| word != 0);
    cost::most_sparse_entries(matrix.shape(), context.tuning).is_some_and(|most| nonzeros.nth(most).is_none())
}

pub(crate) fn is_sparse_block(block: &Csr, context: &Context<'_>) -> bool {
    let (shape, entries) = (block.shape(), block.values().len());
    cost::most_sparse_entries(shape, context.tuning).is_some_and(|most| entries <= most)
        && !cost::is_dense_sooner(shape, entries, context)
}

/// The context of scalar work. The portable kernel has the widest primes, and so needs the fewest.
fn scalar<'a>(context: &Context<'a>) -> Context<'a> {
    Context { kernel: Kernel::Portable, ..*context }
}

/// The fields in which `GaussJordan` makes its first elimination, in the order of trial.
fn scalar_fields(context: &Context<'_>) -> impl Iterator<Item = Field> {
    let context = scalar(context);
    let primes = ldu_crt::primes(context.first_primes, context.prime_bits());
    primes.map(move |prime| context.field(context.modulus.unwrap_or(prime)))
}

/// The work that threads count varies a little from run to run. Processes that share primes, and
/// runs that share a checkpoint, must choose the same method, so they choose on one thread.
fn reproducible<'a>(context: &Context<'a>) -> Context<'a> {
    let shared = context.cluster.is_some() || context.checkpoint.is_some();
    Context { threads: if shared { 1 } else { context.threads }, ..*context }
}

/// The cost of one dense elimination with `sides` columns to express; infinite if it does not fit.
fn dense_cost(matrix: &Csr, sides: usize, context: &Context<'_>) -> f64 {
    if !context.everywhere(context.require(matrix.dense_bytes()).is_ok()) {
        return f64::INFINITY;
    }
    let rank = matrix.rows().min(matrix.cols() - sides);
    let substitution = (rank as f64).powi(2) * sides as f64 / 2.0;
    let costs = context.costs();
    (costs.image(matrix.shape(), rank, 1.0) + costs.products(substitution)) * context.tuning.dense_handicap
}
