//! Linear systems.

use super::factor::by_substitution;
use super::inverse::inverse;
use super::rank;
use super::start::{Route, if_tiny, routed, with_threads};
use crate::bareiss::{SUBSTITUTION_ORDER, Substitution, Wanted};
use crate::lifting::{self, KeptSystem, LIFTED_VECTORS, LiftingPlan, SparseImage};
use crate::multiply::{self, dense_multiply};
use crate::primes::{FirstImage, lifting_fields};
use crate::results::{Echelon, Factorization, Scaled};
use crate::{dense, modular, sparse, tiny};
use ldu_core::cost::{Costs, mean_words};
use ldu_core::matrix::{DenseMatrix, Storage};
use ldu_core::pivots::all;
use ldu_core::{Algorithm, Context, Quotients, Result, Ring, Stop};
use ldu_crt::bounds;
use rug::Integer;
use std::sync::{Arc, OnceLock};

/// The solution of A·X = B whose free variables are 0. B has as many rows as A.
pub fn solve(a: &Storage, b: &Storage, context: &Context<'_>) -> Result<Scaled> {
    let shape = (a.shape().1, b.shape().1);
    if let Storage::Dense(b) = b
        && let Some(solution) = if_tiny(a, context, |a| tiny::solve(a, Some(b)))
    {
        return Scaled::new(shape, solution, context);
    }
    if prefers_inverse(a, b, context) {
        match inverse(a, context) {
            Err(Stop::Singular | Stop::Memory { .. }) => {}
            inverse => return by_inverse(inverse?, b, context),
        }
    }
    routed(a, Wanted::Solutions(shape.1), context, |route, context| match route {
        Route::Primes => by_primes(a, b, context),
        Route::Bareiss | Route::Recursion => b.with_dense(context, |b, context| {
            let solution = by_substitution(a, route, context, |factors, context| factors.solve(b, context))?;
            Scaled::new(shape, solution, context)
        }),
        Route::Modular(modulus) => modulo(a, b, modulus, context),
    })
}

fn by_primes(a: &Storage, b: &Storage, context: &Context<'_>) -> Result<Scaled> {
    // Independent columns may be eliminated in the order that fills least. With many right-hand sides, that saves
    // more than it costs to prove the rank first.
    let ((rows, unknowns), count) = (a.shape(), b.shape().1);
    let is_worth = count > LIFTED_VECTORS.count(context) && rows >= unknowns && sparse::is_sparse(a, context);
    match sparse::solve(a, b, is_worth && rank::by_primes(a, context)? == unknowns, context)? {
        Some(solution) => Ok(solution),
        None => by_echelon(a, b, context, |both, context| dense::echelon(both, unknowns, context)),
    }
}

/// Reads the solution off the echelon form of (A | B).
fn by_echelon(
    a: &Storage,
    b: &Storage,
    context: &Context<'_>,
    echelon: impl FnOnce(&DenseMatrix, &Context<'_>) -> Result<Echelon>,
) -> Result<Scaled> {
    let (unknowns, count) = (a.shape().1, b.shape().1);
    let found = b.with_dense(context, |b, context| {
        a.with_dense(context, |a, context| {
            let joined = (a.values().bytes() + b.values().bytes()) as f64;
            context.require(2.0 * joined + 8.0 * unknowns as f64 * count as f64)?;
            echelon(&a.beside(b), &context.holding(joined))
        })
    })?;
    Scaled::new((unknowns, count), found.into_solution(unknowns, count)?, context)
}

/// Modulo a composite number, only a square matrix whose determinant is a unit is solved.
fn modulo(a: &Storage, b: &Storage, modulus: &Integer, context: &Context<'_>) -> Result<Scaled> {
    let in_a_field = || by_echelon(a, b, context, |both, context| modular::echelon(both, modulus, context));
    match context.ring.require_domain().and_then(|()| in_a_field()) {
        Err(Stop::NotPrime(_)) if a.shape().0 == a.shape().1 => b.with_dense(context, |b, context| {
            let solution =
                a.with_dense(context, |a, context| modular::solve_invertible(a, b, modulus, context))?;
            solution.map(Scaled::from).ok_or(Stop::Singular)
        }),
        solution => solution,
    }
}

/// Whether A⁻¹·B costs less than lifting B. It does where B's entries are far longer than A's minors.
///
/// The inverse costs 4·p eliminations, for the p primes of Hadamard's bound, and then the product follows.
/// Lifting costs t·(2·`lifting_step` + `fraction_step`), where B's entries have t digits.
fn prefers_inverse(a: &Storage, b: &Storage, context: &Context<'_>) -> bool {
    /// The bits of a right-hand side that a step is taken to cover, on the reference kernel.
    const STEP_BITS: f64 = 40.0;
    /// Right-hand sides of fewer words leave a tiny system to its own method.
    const LEAST_WORDS: f64 = 6.0;
    let ((order, cols), count, bits) = (a.shape(), b.shape().1, a.values().max_bits() as f64);
    let (minor_bits, words) = (order as f64 * (bits + (order as f64).log2() / 2.0), mean_words(b.values()));
    let is_allowed = context.algorithm == Algorithm::Auto && context.ring == Ring::Integers;
    if !is_allowed || order != cols || words < LEAST_WORDS || 64.0 * words < 4.0 * minor_bits {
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
    by_inverse < steps * (2.0 * step + lifting::cost::fraction_step(steps))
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

/// What `solve_from_factors` keeps from one call to the next. Clones share it, once it is made.
#[derive(Clone, Default)]
pub struct KeptLifting(OnceLock<Option<Arc<KeptSystem>>>);

/// `solve`, for a matrix with these factors.
pub fn solve_from_factors(
    a: &Storage,
    (factors, kept): (&Factorization, &KeptLifting),
    b: &Storage,
    context: &Context<'_>,
) -> Result<Scaled> {
    let shape = (a.shape().1, b.shape().1);
    routed(a, Wanted::Solutions(shape.1), context, |route, context| {
        let may_lift = route == Route::Primes
            && context.ring == Ring::Integers
            && factors.rank() >= SUBSTITUTION_ORDER.count(context);
        let solution = b.with_dense(context, |b, context| match may_lift {
            true => {
                kept.get(a, factors, context)?.map_or(Ok(None), |system| system.solve(b, shape.0, context))
            }
            false => Substitution { matrix: a, factors }.solve(b, context).map(Some),
        })?;
        solution.map_or_else(|| by_primes(a, b, context), |solution| Scaled::new(shape, solution, context))
    })
}

impl KeptLifting {
    fn get(
        &self,
        a: &Storage,
        factors: &Factorization,
        context: &Context<'_>,
    ) -> Result<Option<&KeptSystem>> {
        if self.0.get().is_none() {
            let mut profile = factors.index.order.cols[..factors.rank()].to_vec();
            profile.sort_unstable();
            let system = match kept_system(a, &profile, context) {
                // Another method may need less, and a later call may have more.
                Err(Stop::Memory { .. }) => return Ok(None),
                system => system?,
            };
            self.0.get_or_init(|| system.map(Arc::new));
        }
        Ok(self.0.get().and_then(Option::as_deref))
    }
}

/// Factors the columns of the `profile` modulo a prime.
fn kept_system(matrix: &Storage, profile: &[usize], context: &Context<'_>) -> Result<Option<KeptSystem>> {
    let Some(part) = sparse::compacted(matrix, context)? else {
        return matrix.with_dense(context, |matrix, context| {
            let context = &context.reserving(matrix.values().bytes() as f64)?;
            let block = matrix.select(&all(matrix.nrows()), profile);
            let first = FirstImage::new(&block, context)?;
            let order = &first.elimination.col_order()[..first.rank()];
            KeptSystem::new(LiftingPlan::new(&block, &first, context), order, profile, context)
        });
    };
    // The system would not see a right-hand side on an empty row.
    let Some(field) = lifting_fields(context).next().filter(|_| part.rows.len() == matrix.shape().0) else {
        return Ok(None);
    };
    let places = profile.iter().map(|col| part.cols.partition_point(|other| other < col) as u32);
    let (block, context) =
        (part.matrix.columns(&Vec::from_iter(places)), &context.holding(2.0 * part.matrix.bytes()));
    let Some(lu) = sparse::factor_modulo(&block, field, u64::MAX, context)? else { return Ok(None) };
    let (bits, context) =
        (bounds::sparse_det_bits(block.shape(), block.nonzeros()), &context.holding(lu.bytes()));
    let plan = LiftingPlan::with_bound(SparseImage { matrix: &block, lu: &lu }, bits, context);
    KeptSystem::new(plan, &lu.order.cols[..lu.order.rank], profile, context)
}
