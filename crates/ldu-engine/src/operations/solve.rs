//! Linear systems.

use super::factor::by_substitution;
use super::inverse::inverse;
use super::rank;
use super::start::{Route, checked_bits, if_tiny, routed, with_threads};
use crate::bareiss::{SUBSTITUTION_ORDER, Substitution, Wanted, solve_triangle};
use crate::lifting::{self, KeptLifting, KeptSystem, LIFTED_VECTORS};
use crate::multiply::{self, dense_multiply};
use crate::results::{Factorization, Scaled};
use crate::{dense, sparse, tiny};
use ldu_core::cost::{Costs, mean_words};
use ldu_core::matrix::Storage;
use ldu_core::{Algorithm, Context, Quotients, Result, Ring, Stop};

/// The solution of A·X = B whose free variables are 0. Modulo a composite it is the least one, compared from the
/// last entry. B has as many rows as A.
pub fn solve(a: &Storage, b: &Storage, context: &Context<'_>) -> Result<Scaled> {
    let shape = (a.shape().1, b.shape().1);
    if let Storage::Dense(b) = b
        && let Some(solution) = if_tiny(a, context, |a| tiny::solve(a, Some(b)))
    {
        return Scaled::new(shape, solution, context);
    }
    checked_bits(a, context).and(checked_bits(b, context))?;
    if context.ring == Ring::Integers && prefers_inverse(a, b, context) {
        match inverse(a, context) {
            Err(Stop::Singular | Stop::Memory { .. }) => {}
            inverse => return by_inverse(inverse?, b, context),
        }
    }
    routed(a, Wanted::Solutions(shape.1), context, |route, context| match route {
        Route::Primes => by_primes(a, b, context),
        Route::Bareiss | Route::Recursion => b.with_dense(context, |b, context| {
            let solution = by_substitution(a, (route, Some(shape.0)), context, |factors, context| {
                factors.solve(b, context)
            })?;
            Scaled::new(shape, solution, context)
        }),
        Route::Modular if context.ring.is_binary() => {
            sparse::solve(a, b, false, context)?.map_or_else(|| sparse::solve_by_kernel(a, b, context), Ok)
        }
        Route::Modular => sparse::solve_by_kernel(a, b, context),
    })
}

fn by_primes(a: &Storage, b: &Storage, context: &Context<'_>) -> Result<Scaled> {
    let ((rows, unknowns), count) = (a.shape(), b.shape().1);
    if let (Storage::Dense(dense), Storage::Dense(b), Algorithm::Auto) = (a, b, context.algorithm)
        && dense.values().as_words().is_none()
        && !sparse::is_sparse(a, context)
        && let Some(solution) = solve_triangle(dense, b, context)?
    {
        return Scaled::new((unknowns, count), solution, context);
    }
    // Independent columns may be eliminated in the order that fills least. With many right-hand sides, that saves
    // more than it costs to prove the rank first.
    let is_worth = count > LIFTED_VECTORS.count(context) && rows >= unknowns && sparse::is_sparse(a, context);
    match sparse::solve(a, b, is_worth && rank::by_primes(a, context)? == unknowns, context)? {
        Some(solution) => Ok(solution),
        None => by_echelon(a, b, context),
    }
}

/// Reads the solution off the echelon form of (A | B).
fn by_echelon(a: &Storage, b: &Storage, context: &Context<'_>) -> Result<Scaled> {
    let (unknowns, count) = (a.shape().1, b.shape().1);
    let found = b.with_dense(context, |b, context| {
        a.with_dense(context, |a, context| {
            let joined = (a.values().bytes() + b.values().bytes()) as f64;
            context.require(2.0 * joined + 8.0 * unknowns as f64 * count as f64)?;
            dense::echelon(&a.beside(b), unknowns, &context.holding(joined))
        })
    })?;
    Scaled::new((unknowns, count), found.into_solution(unknowns, count)?, context)
}

/// Whether A⁻¹·B costs less than lifting B. It does where B's entries are far longer than A's minors.
///
/// The inverse costs 4·p eliminations, for the p primes of Hadamard's bound, and then the product follows.
/// Lifting costs 2·t·`lifting_step` and Euclid's algorithm, where B's entries have t digits.
fn prefers_inverse(a: &Storage, b: &Storage, context: &Context<'_>) -> bool {
    /// The bits of a right-hand side that a step is taken to cover, on the reference kernel.
    const STEP_BITS: f64 = 40.0;
    /// Right-hand sides of fewer words leave a tiny system to its own method.
    const LEAST_WORDS: f64 = 6.0;
    let ((order, cols), count, bits) = (a.shape(), b.shape().1, a.values().max_bits() as f64);
    let (minor_bits, words) = (order as f64 * (bits + (order as f64).log2() / 2.0), mean_words(b.values()));
    if context.algorithm != Algorithm::Auto
        || order != cols
        || words < LEAST_WORDS
        || 64.0 * words < 4.0 * minor_bits
    {
        return false;
    }
    let (costs, n, k) = (context.costs(), order as f64, count as f64);
    let by_terms = multiply::terms_cost(n * n * k, (minor_bits / 64.0, words), context);
    let in_pieces = multiply::pieces_plan((n, n, k), (minor_bits, b.values().max_bits() as f64), context);
    let primes = 1.0 + n * (bits + 2.0) / costs.prime_bits;
    let by_inverse = 4.0 * primes * costs.image((order, order), order, bits / costs.digit_bits)
        + in_pieces.map_or(by_terms, |(_, cost)| cost.min(by_terms));
    let steps = 64.0 * words / (STEP_BITS * costs.prime_bits / Costs::REFERENCE.prime_bits);
    let step = lifting::cost::lifting_step(costs, order, order, 1.0, count);
    by_inverse < 2.0 * steps * step + lifting::euclid_cost(64.0 * words)
}

fn by_inverse(
    Scaled { numerator, denominator }: Scaled,
    b: &Storage,
    context: &Context<'_>,
) -> Result<Scaled> {
    let context = &context.holding(numerator.bytes());
    with_threads(multiply::cost(&numerator, b, context), context, |context| {
        let product = b.with_dense(context, |b, context| {
            numerator.with_dense(context, |inverse, context| dense_multiply(inverse, b, context))
        })?;
        context.record("inverse times B");
        Scaled::new(b.shape(), Quotients { numerators: product.into_values(), denominator }, context)
    })
}

/// `solve`, for a matrix with these factors.
pub fn solve_from_factors(
    a: &Storage,
    (factors, kept): (&Factorization, &KeptLifting),
    b: &Storage,
    context: &Context<'_>,
) -> Result<Scaled> {
    by_kept_system(a, (&factors.index.order.cols[..factors.rank()], kept), b, context, |context| {
        let solution =
            b.with_dense(context, |b, context| Substitution { matrix: a, factors }.solve(b, context))?;
        Scaled::new((a.shape().1, b.shape().1), solution, context)
    })
}

/// `solve`, for the transpose `a` of a matrix with these factors.
pub fn solve_transposed(
    a: &Storage,
    (factors, kept): (&Factorization, &KeptLifting),
    b: &Storage,
    context: &Context<'_>,
) -> Result<Scaled> {
    by_kept_system(a, (&factors.index.order.rows[..factors.rank()], kept), b, context, |context| {
        solve(a, b, context)
    })
}

/// Lifts from the system of the pivots' columns, where lifting suits the ring and the rank.
fn by_kept_system(
    a: &Storage,
    (cols, kept): (&[usize], &KeptLifting),
    b: &Storage,
    context: &Context<'_>,
    otherwise: impl FnOnce(&Context<'_>) -> Result<Scaled> + Send,
) -> Result<Scaled> {
    let shape = (a.shape().1, b.shape().1);
    routed(a, Wanted::Solutions(shape.1), context, |route, context| {
        if route != Route::Primes
            || context.ring != Ring::Integers
            || cols.len() < SUBSTITUTION_ORDER.count(context)
        {
            return otherwise(context);
        }
        let solution = b.with_dense(context, |b, context| {
            kept.get(cols, |profile| kept_system(a, profile, context))?
                .map_or(Ok(None), |system| system.solve(b, shape.0, context))
        })?;
        solution.map_or_else(|| by_primes(a, b, context), |solution| Scaled::new(shape, solution, context))
    })
}

/// Factors the columns of the `profile` modulo a prime.
fn kept_system(matrix: &Storage, profile: &[usize], context: &Context<'_>) -> Result<Option<KeptSystem>> {
    match sparse::compacted(matrix, context)? {
        Some(part) => sparse::kept_system(&part, matrix.shape().0, profile, context),
        None => matrix.with_dense(context, |matrix, context| KeptSystem::of_dense(matrix, profile, context)),
    }
}
