//! The choice among the ways to multiply.

use super::sizes::{Entries, product_bits};
use super::{floats, ntt, pieces, primes, terms};
use ldu_core::matrix::{DenseMatrix, Storage, bit_length};
use ldu_core::products::sum_bits;
use ldu_core::{Context, Result};
use rug::Integer;

/// A way to multiply dense matrices.
#[derive(Clone, Copy)]
enum Method {
    Terms,
    Primes,
    Ntt,
    /// With the entries of the right factor cut.
    Right(Cut),
    /// With the entries of the left factor cut.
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
    let context = &context.over_integers();
    let (shape, copies) =
        ((a.shape().0, a.shape().1, b.shape().1), a.dense_copy_bytes() + b.dense_copy_bytes());
    let (method, _) = cheapest(shape, a.values().into(), b.values().into(), context);
    if matches!(method, Method::Terms) || !context.everywhere(context.require(3.0 * copies).is_ok()) {
        context.record("product by terms");
        return terms::multiply(a, b, context);
    }
    let (a, b) = (a.to_dense(context)?, b.to_dense(context)?);
    dense_multiply(&a, &b, &context.holding(copies)).map(Storage::Dense)
}

/// The least residues of the product, where primes are the cheapest way to it: they need not rebuild it whole. The
/// residues take no more room than the product would.
pub fn residues_by_primes(
    a: &Storage,
    b: &Storage,
    modulus: &Integer,
    context: &Context<'_>,
) -> Result<Option<Storage>> {
    let (Storage::Dense(a), Storage::Dense(b)) = (a, b) else { return Ok(None) };
    let (method, _) =
        cheapest((a.nrows(), a.ncols(), b.ncols()), a.values().into(), b.values().into(), context);
    if !matches!(method, Method::Primes)
        || bit_length(modulus) > product_bits(a.values(), b.values(), a.ncols())
    {
        return Ok(None);
    }
    context.record("product by primes");
    Ok(Some(Storage::Dense(primes::multiply(a, b, Some(modulus), context)?)))
}

/// What `multiply` is expected to take.
pub fn cost(a: &Storage, b: &Storage, context: &Context<'_>) -> f64 {
    cost_of((a.shape().0, a.shape().1, b.shape().1), a.values().into(), b.values().into(), context)
}

/// The same for factors that are not at hand, of shapes m×k and k×n.
pub fn cost_of(shape: (usize, usize, usize), a: Entries, b: Entries, context: &Context<'_>) -> f64 {
    cheapest(shape, a, b, context).1
}

/// `multiply` for dense matrices.
pub fn dense_multiply(a: &DenseMatrix, b: &DenseMatrix, context: &Context<'_>) -> Result<DenseMatrix> {
    assert_eq!(a.ncols(), b.nrows());
    let context = &context.over_integers();
    let (method, _) =
        cheapest((a.nrows(), a.ncols(), b.ncols()), a.values().into(), b.values().into(), context);
    context.record(match method {
        Method::Terms => "product by terms",
        Method::Primes => "product by primes",
        Method::Ntt => "product by NTT",
        Method::Right(Cut::Digits(_)) | Method::Left(Cut::Digits(_)) => "product in floats",
        Method::Right(Cut::Pieces(_)) | Method::Left(Cut::Pieces(_)) => "product in pieces",
    });
    match method {
        Method::Terms => terms::dense_multiply(a, b, context),
        Method::Right(cut) => cut.multiply(a, b, context),
        Method::Left(cut) => {
            let copies = (a.values().bytes() + b.values().bytes()) as f64;
            context.require(2.0 * copies)?;
            let (a, b) = (a.clone().transposed(), b.clone().transposed());
            let transpose = cut.multiply(&b, &a, &context.holding(copies))?;
            Ok(transpose.transposed())
        }
        Method::Ntt => ntt::multiply(a, b, context),
        Method::Primes => primes::multiply(a, b, None, context),
    }
}

fn cheapest(shape: (usize, usize, usize), a: Entries, b: Entries, context: &Context<'_>) -> (Method, f64) {
    let ((m, k, n), words) = ((shape.0 as f64, shape.1 as f64, shape.2 as f64), (a.words, b.words));
    let terms = a.nonzeros * b.nonzeros / k.max(1.0);
    if terms == 0.0 {
        return (Method::Terms, 0.0);
    }
    let longest = a.bits + b.bits + sum_bits(shape.1);
    let in_floats = |whole: Entries, cut: Entries, sizes| {
        let bits = floats::digit_bits(whole.bits + sum_bits(shape.1))?;
        let together = floats::entries_to_a_float(longest) as f64;
        Some((Cut::Digits(bits), floats::cost(sizes, cut.bits.div_ceil(bits) as f64 / together, context)))
    };
    let in_pieces = |whole: Entries, cut: Entries, sizes| {
        let (limbs, cost) = pieces::plan(sizes, (whole.bits as f64, cut.bits as f64), context)?;
        Some((Cut::Pieces(limbs), cost))
    };
    let cuts =
        |whole, cut, sizes| in_floats(whole, cut, sizes).into_iter().chain(in_pieces(whole, cut, sizes));
    let primes = (longest + 2).div_ceil(context.prime_bits().into()) as f64;
    [(Method::Terms, terms::cost(terms, words, context))]
        .into_iter()
        .chain(cuts(a, b, (m, k, n)).map(|(cut, cost)| (Method::Right(cut), cost)))
        // Cutting the left factor costs 1.3 times as much, for its three transpositions.
        .chain(cuts(b, a, (n, k, m)).map(|(cut, cost)| (Method::Left(cut), 1.3 * cost)))
        .chain(ntt::cost((m, k, n), [a.bits, b.bits], context).map(|cost| (Method::Ntt, cost)))
        .chain([(Method::Primes, primes::cost((m, k, n), words, primes, context.costs()))])
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .expect("the list is not empty")
}
