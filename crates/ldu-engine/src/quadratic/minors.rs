//! The inertia from the pivots of A = L·D·U.
//!
//! With unit triangles in place of L and U, the k-th pivot of the middle factor is dₖ/dₖ₋₁, and that factor is unique. A
//! symmetric matrix has such a factorization with U = Lᵀ (Dumas and Pernet, 2018), so it is congruent to that factor. Its
//! pivots off the diagonal come in pairs, each with one positive and one negative eigenvalue.

use crate::results::Factorization;
use ldu_core::matrix::{Arithmetic, Storage};
use ldu_core::{Context, Result};
use ldu_sparse::cost::SPARSE_TERM;
use ldu_sparse::{Csr, minimum_degree_order, places_of};

/// The numbers of positive and of negative eigenvalues.
pub fn by_minors(factors: &Factorization, context: &Context<'_>) -> [usize; 2] {
    let mut counts = [0; 2];
    for (k, (row, col)) in factors.index.order.pivots().into_iter().enumerate() {
        let changes_sign = factors.minor(k).is_negative() != factors.minor(k + 1).is_negative();
        counts[usize::from(if row == col { changes_sign } else { row < col })] += 1;
    }
    context.record("signs of minors");
    counts
}

/// The matrix with its lines in an order that keeps the factors sparse. `None` if they cost more than floats, which fit.
pub fn ordered_for_factors(matrix: &Csr, context: &Context<'_>) -> Result<Option<Storage>> {
    /// Making the minors costs this many times their elimination.
    const SLOWDOWN: f64 = 2.0;
    let (n, costs) = (matrix.nrows() as f64, context.costs());
    let primes = 1.0 + ldu_crt::bounds::sparse_det_bits(matrix.shape(), matrix.nonzeros()) / costs.prime_bits;
    let by_floats =
        costs.float_products(n * n * (n / 2.0 + 1000.0)) * super::FLOAT_INERTIA_HANDICAP.of(context);
    let fits = context.require(3.0 * matrix.dense_bytes()).is_ok();
    let most_products = if fits { by_floats / (SLOWDOWN * SPARSE_TERM * primes) } else { f64::INFINITY };
    let order =
        context.timed("ordering", || minimum_degree_order(matrix.pattern(), most_products, context))?;
    let Some(order) = order else { return Ok(None) };
    let (places, count) = (places_of(&order, order.len()), matrix.values().len());
    context.require(Storage::placed_bytes(matrix.shape(), count) + matrix.bytes())?;
    let entries =
        matrix.nonzeros().map(|(row, col, value)| (places[row] as usize, places[col] as usize, value));
    Ok(Some(Storage::placed(matrix.shape(), count, entries)))
}
