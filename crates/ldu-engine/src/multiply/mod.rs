//! The exact product of two matrices.

mod floats;
mod pieces;
mod primes;
mod spectra;
mod terms;

use ldu_core::cost::{mean_words, spectra_cost, terms_cost};
use ldu_core::matrix::{DenseMatrix, Storage, Values};
use ldu_core::{Context, Result};

/// A way to multiply dense matrices.
#[derive(Clone, Copy)]
enum Method {
    Terms,
    Primes,
    Spectra,
    /// With the entries on the right cut,
    Right(Cut),
    /// ... or those on the left.
    Left(Cut),
}

#[derive(Clone, Copy)]
enum Cut {
    /// Into digits of this many bits, for floats.
    Digits(u64),
    /// Into pieces of this many limbs, for primes.
    Pieces(usize),
}

impl Cut {
    fn multiply(self, whole: &DenseMatrix, cut: &DenseMatrix, context: &Context<'_>) -> Result<DenseMatrix> {
        match self {
            Cut::Digits(bits) => floats::multiply(whole, cut, bits, context),
            Cut::Pieces(limbs) => pieces::multiply(whole, cut, limbs, context),
        }
    }
}

/// The product over the integers. The columns of `a` must be as many as the rows of `b`.
pub fn multiply(a: &Storage, b: &Storage, context: &Context<'_>) -> Result<Storage> {
    let (shape, copies) =
        ((a.shape().0, a.shape().1, b.shape().1), a.dense_copy_bytes() + b.dense_copy_bytes());
    let (method, _) = cheapest(shape, a.values(), b.values(), context);
    if matches!(method, Method::Terms) || !context.everywhere(context.require(3.0 * copies).is_ok()) {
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
    let context = &Context { modulus: None, checkpoint: None, ..*context };
    match cheapest((a.rows(), a.cols(), b.cols()), a.values(), b.values(), context).0 {
        Method::Terms => terms::dense_multiply(a, b, context),
        Method::Right(cut) => cut.multiply(a, b, context),
        Method::Left(cut) => {
            let copies = (a.values().bytes() + b.values().bytes()) as f64;
            context.require(2.0 * copies)?;
            let (a, b) = (a.clone().transposed(), b.clone().transposed());
            let transpose = cut.multiply(&b, &a, &context.holding(copies))?;
            Ok(transpose.transposed())
        }
        Method::Spectra => spectra::multiply(a, b, context),
        Method::Primes => primes::multiply(a, b, context),
    }
}

/// An entry of the product sums `inner` terms, and so is below 2 to this power.
fn product_bits(a: &Values, b: &Values, inner: usize) -> u64 {
    a.max_bits() + b.max_bits() + sum_bits(inner)
}

/// ⌈log₂ `terms`⌉.
pub(crate) fn sum_bits(terms: usize) -> u64 {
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
    let in_floats = |whole: &Values, cut: &Values, sizes| {
        let bits = floats::digit_bits(whole.max_bits() + sum_bits(shape.1))?;
        let together = floats::entries_to_a_float(product_bits(a, b, shape.1)) as f64;
        let cost = costs.float_product(sizes, cut.max_bits().div_ceil(bits) as f64 / together);
        Some((Cut::Digits(bits), cost * context.tuning.floats_handicap))
    };
    let in_pieces = |whole: &Values, cut: &Values, sizes| {
        let (limbs, cost) = costs.pieces_product(sizes, (whole.max_bits() as f64, cut.max_bits() as f64))?;
        Some((Cut::Pieces(limbs), cost * context.tuning.pieces_handicap))
    };
    let cuts =
        |whole, cut, sizes| in_floats(whole, cut, sizes).into_iter().chain(in_pieces(whole, cut, sizes));
    let primes = (product_bits(a, b, shape.1) + 2).div_ceil(context.prime_bits().into()) as f64;
    [(Method::Terms, terms_cost(terms, words) * context.tuning.terms_handicap)]
        .into_iter()
        .chain(cuts(a, b, (m, k, n)).map(|(cut, cost)| (Method::Right(cut), cost)))
        .chain(cuts(b, a, (n, k, m)).map(|(cut, cost)| (Method::Left(cut), 1.3 * cost)))
        .chain(
            spectra_cost((m, k, n), [a, b].map(Values::max_bits), context)
                .map(|cost| (Method::Spectra, cost)),
        )
        .chain([(Method::Primes, costs.modular_product((m, k, n), words, primes))])
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .expect("the list is not empty")
}
