//! The exact product of two matrices.

mod floats;
mod primes;
mod terms;

use ldu_core::cost::{mean_words, terms_cost};
use ldu_core::matrix::{DenseMatrix, Storage, Values};
use ldu_core::{Context, Result};

/// A way to multiply dense matrices.
#[derive(Clone, Copy)]
enum Method {
    Terms,
    /// With the entries on the right cut into digits of this many bits,
    Floats(u64),
    /// ... or those on the left.
    FloatsTransposed(u64),
    Primes,
}

/// The product over the integers. The columns of `a` must be as many as the rows of `b`.
pub fn multiply(a: &Storage, b: &Storage, context: &Context<'_>) -> Result<Storage> {
    let context = &Context { modulus: None, ..*context };
    let (shape, copies) =
        ((a.shape().0, a.shape().1, b.shape().1), a.dense_copy_bytes() + b.dense_copy_bytes());
    let (method, _) = cheapest(shape, a.values(), b.values(), context);
    if matches!(method, Method::Terms) || context.require(3.0 * copies).is_err() {
        return terms::multiply(a, b, context);
    }
    let (a, b) = (a.to_dense(context)?, b.to_dense(context)?);
    dense_multiply(&a, &b, &context.holding(copies)).map(Storage::Dense)
}

/// What `multiply` is expected to take.
pub fn multiply_cost(a: &Storage, b: &Storage, context: &Context<'_>) -> f64 {
    cheapest((a.shape().0, a.shape().1, b.shape().1), a.values(), b.values(), context).1
}

/// `multiply` for dense matrices.
pub fn dense_multiply(a: &DenseMatrix, b: &DenseMatrix, context: &Context<'_>) -> Result<DenseMatrix> {
    assert_eq!(a.cols(), b.rows());
    match cheapest((a.rows(), a.cols(), b.cols()), a.values(), b.values(), context).0 {
        Method::Terms => terms::dense_multiply(a, b, context),
        Method::Floats(digit_bits) => floats::multiply(a, b, digit_bits, context),
        Method::FloatsTransposed(digit_bits) => {
            let copies = (a.values().bytes() + b.values().bytes()) as f64;
            context.require(2.0 * copies)?;
            let (a, b) = (a.clone().transposed(), b.clone().transposed());
            let transpose = floats::multiply(&b, &a, digit_bits, &context.holding(copies))?;
            Ok(transpose.transposed())
        }
        Method::Primes => primes::multiply(a, b, context),
    }
}

/// An entry of the product sums `inner` terms, and so is below 2 to this power.
fn product_bits(a: &Values, b: &Values, inner: usize) -> u64 {
    a.max_bits() + b.max_bits() + sum_bits(inner)
}

/// ⌈log₂ `terms`⌉.
fn sum_bits(terms: usize) -> u64 {
    u64::from(usize::BITS - terms.saturating_sub(1).leading_zeros())
}

fn cheapest(shape: (usize, usize, usize), a: &Values, b: &Values, context: &Context<'_>) -> (Method, f64) {
    let ((m, k, n), words) =
        ((shape.0 as f64, shape.1 as f64, shape.2 as f64), (mean_words(a), mean_words(b)));
    let terms = a.count_nonzeros() as f64 * b.count_nonzeros() as f64 / k.max(1.0);
    if terms == 0.0 {
        return (Method::Terms, 0.0);
    }
    let costs = context.costs();
    let in_floats = |whole: &Values, cut: &Values, method: fn(u64) -> Method, sizes| {
        let bits = floats::digit_bits(whole.max_bits() + sum_bits(shape.1))?;
        let together = floats::entries_to_a_float(product_bits(a, b, shape.1)) as f64;
        let cost = costs.float_product(sizes, cut.max_bits().div_ceil(bits) as f64 / together);
        Some((method(bits), cost * context.tuning.floats_handicap))
    };
    let primes = (product_bits(a, b, shape.1) + 2).div_ceil(context.prime_bits().into()) as f64;
    [(Method::Terms, terms_cost(terms, words) * context.tuning.terms_handicap)]
        .into_iter()
        .chain(in_floats(a, b, Method::Floats, (m, k, n)))
        .chain(
            in_floats(b, a, Method::FloatsTransposed, (n, k, m)).map(|(method, cost)| (method, 1.3 * cost)),
        )
        .chain([(Method::Primes, costs.modular_product((m, k, n), words, primes))])
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .expect("the list is not empty")
}
