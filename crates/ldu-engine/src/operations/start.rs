//! What every selector settles first: whether the matrix is tiny, its threads, and whether it takes primes.

use crate::bareiss::{self, Wanted};
use crate::tiny;
use ldu_core::matrix::{DenseMatrix, Storage};
use ldu_core::{Algorithm, Context, Result, Ring, Stop};

/// The kind of method for a matrix, by its ring, its size and the user's choice.
#[derive(Clone, Copy, PartialEq)]
pub enum Route {
    /// Word primes: many of them, lifting from one, or the one that is the modulus.
    Primes,
    /// Bareiss's elimination on big integers, and substitution in its factors.
    Bareiss,
    /// The paper's recursion, and substitution in its factors.
    Recursion,
    /// One elimination in the ring itself: on bits modulo 2, or modulo a number that no kernel holds.
    Modular,
}

impl Route {
    fn new(matrix: &Storage, wanted: Wanted, context: &Context<'_>) -> Self {
        match (context.ring, context.algorithm) {
            (Ring::General(_), _) => Route::Modular,
            // Only the work on primes can be shared among processes.
            (Ring::Integers | Ring::WordPrime(_), _) if context.cluster.is_some() => Route::Primes,
            (Ring::Integers | Ring::WordPrime(_), Algorithm::Direct) => Route::Recursion,
            (Ring::WordPrime(2), _) => Route::Modular,
            // A checkpoint saves primes, so Bareiss's elimination could not be resumed.
            (Ring::Integers, Algorithm::Auto)
                if context.checkpoint.is_none() && bareiss::beats_primes(matrix, wanted, context) =>
            {
                Route::Bareiss
            }
            (Ring::Integers | Ring::WordPrime(_), _) => Route::Primes,
        }
    }

    /// Whether a sparse matrix has methods of its own.
    pub fn keeps_sparse(self) -> bool {
        matches!(self, Route::Primes | Route::Modular)
    }

    /// Whether the methods on word primes apply. Modulo 2 they serve what the bits do not.
    pub fn has_word_primes(self, context: &Context<'_>) -> bool {
        self == Route::Primes || (self == Route::Modular && context.ring.is_binary())
    }
}

/// Whether the methods of `tiny` may run. They are over too soon to report progress, to be cancelled, to count
/// memory or to gain from threads.
#[inline]
pub fn allows_tiny(context: &Context<'_>) -> bool {
    context.algorithm == Algorithm::Auto
        && context.checkpoint.is_none()
        && context.cluster.is_none()
        && context.max_memory.is_none_or(|limit| limit.saturating_sub(context.held) >= tiny::MOST_BYTES)
}

/// The answer of one of those methods, if it applies.
#[inline]
pub fn if_tiny<R>(
    matrix: &Storage,
    context: &Context<'_>,
    method: impl FnOnce(&DenseMatrix) -> Option<R>,
) -> Option<R> {
    let (Storage::Dense(dense), Ring::Integers) = (matrix, context.ring) else { return None };
    allows_tiny(context).then(|| method(dense))?.inspect(|_| record_tiny(context))
}

#[inline]
pub fn record_tiny(context: &Context<'_>) {
    context.record_start();
    context.record("tiny");
}

/// The length of the longest entry, which must fit the `u32` in which GMP's bindings count bits. Except modulo 2, the
/// entries are made words.
pub fn checked_bits(matrix: &Storage, context: &Context<'_>) -> Result<u64> {
    if !context.ring.is_binary() {
        matrix.unpack(context)?;
    }
    let (bits, limit) = (matrix.max_bits(), u32::MAX.into());
    if bits > limit { Err(Stop::TooLarge { bits, limit }) } else { Ok(bits) }
}

/// Runs `work` with the route and the threads that suit what is wanted of `matrix`.
pub fn routed<'a, R: Send>(
    matrix: &Storage,
    wanted: Wanted,
    context: &Context<'a>,
    work: impl FnOnce(Route, &Context<'a>) -> Result<R> + Send,
) -> Result<R> {
    let bits = checked_bits(matrix, context)?;
    let (route, (rows, cols), costs) =
        (Route::new(matrix, wanted, context), matrix.shape(), context.costs().in_ring(context.ring));
    // The cost is about (1 + k/n)·p eliminations, for n columns, k right-hand sides and the p primes of
    // Hadamard's bound. With a modulus, and mostly for a rank, p = 1.
    let is_one = route == Route::Modular
        || route == Route::Primes && (context.prime().is_some() || wanted == Wanted::Rank);
    let order = rows.min(cols);
    let primes = if is_one { 1.0 } else { 1.0 + order as f64 * (bits as f64 + 2.0) / costs.prime_bits };
    let widening = 1.0 + wanted.right_hand_sides() as f64 / cols.max(1) as f64;
    let cost = widening * primes * costs.image((rows, cols), order, bits as f64 / costs.digit_bits);
    with_threads(cost, context, |context| work(route, context))
}

/// Runs `work` on the threads that suit an operation on `matrix`.
pub fn with_threads_for<'a, R: Send>(
    matrix: &Storage,
    context: &Context<'a>,
    work: impl FnOnce(&Context<'a>) -> Result<R> + Send,
) -> Result<R> {
    routed(matrix, Wanted::Solutions(0), context, |_, context| work(context))
}

/// Runs work of this cost on the context's threads, or on as many as it can use.
pub fn with_threads<'a, R: Send>(
    cost: f64,
    context: &Context<'a>,
    work: impl FnOnce(&Context<'a>) -> R + Send,
) -> R {
    if context.threads > 1 { work(context) } else { context.with_threads(context.wanted_threads, cost, work) }
}
