//! The paper's recursion, from `ldu-direct`, over the integers or a word prime.

use crate::results::{Envelope, FactorIndex, Factorization, minor_bits};
use ldu_core::matrix::{DenseMatrix, Entry, Storage, Values, residue};
use ldu_core::{Context, PivotOrder, Result, Stop, scratch_bytes};
use ldu_direct::{Control, Dense, Domain, Integers, PrimeField};
use rug::Integer;

/// Runs `$body` with the domain that the context asks for, and the matrix over it.
macro_rules! over_domain {
    ($matrix:expr, $context:expr, |$domain:ident, $dense:ident| $body:expr) => {{
        let (rows, cols) = ($matrix.nrows(), $matrix.ncols());
        match $context.prime().and_then(PrimeField::new) {
            Some($domain) => {
                let $dense =
                    Dense::from_fn(rows, cols, |row, col| residue(&$matrix.get(row, col), $domain.modulus()));
                $body
            }
            None => {
                let ($domain, $dense) =
                    (Integers, Dense::from_fn(rows, cols, |row, col| Integer::from($matrix.get(row, col))));
                $body
            }
        }
    }};
}

/// The factors.
pub fn factor(matrix: &DenseMatrix, context: &Context<'_>) -> Result<Factorization> {
    require(matrix, matrix.nrows() as f64 * matrix.ncols() as f64, context)?;
    context.record("recursion");
    over_domain!(matrix, context, |domain, dense| factor_over(&domain, dense, context))
}

fn factor_over<D: Domain<Element: Default + Into<Entry<'static>>>>(
    domain: &D,
    matrix: Dense<D::Element>,
    context: &Context<'_>,
) -> Result<Factorization> {
    let shape = (matrix.nrows(), matrix.ncols());
    let factors = ldu_direct::factor(domain, matrix, &control(context)).map_err(|_| Stop::Cancelled)?;
    let order = PivotOrder::new(
        &factors.pivots.iter().map(|pivot| (pivot.row, pivot.col)).collect::<Vec<_>>(),
        shape,
    );
    let mut values = Values::default();
    for (k, (mut upper, mut lower)) in factors.upper.into_iter().zip(factors.lower).enumerate() {
        order.cols[k..].iter().for_each(|&col| values.push(std::mem::take(&mut upper[col]).into()));
        order.rows[k + 1..].iter().for_each(|&row| values.push(std::mem::take(&mut lower[row]).into()));
    }
    let envelope = Envelope::full(shape, order.rank);
    Ok(Factorization::new(FactorIndex::new(order, &envelope), values))
}

/// M and W by the paper's recursion.
pub fn inverse_factors(matrix: &DenseMatrix, context: &Context<'_>) -> Result<[Storage; 2]> {
    let size = matrix.nrows().max(matrix.ncols());
    require(matrix, 2.0 * (size as f64).powi(2), context)?;
    context.record("recursion");
    over_domain!(matrix, context, |domain, dense| inverse_factors_over(&domain, dense, context))
}

fn inverse_factors_over<D: Domain<Element: Into<Entry<'static>>>>(
    domain: &D,
    matrix: Dense<D::Element>,
    context: &Context<'_>,
) -> Result<[Storage; 2]> {
    let size = matrix.nrows().max(matrix.ncols());
    let (_, inverses) =
        ldu_direct::factor_with_inverses(domain, matrix, &control(context)).map_err(|_| Stop::Cancelled)?;
    Ok([inverses.m, inverses.w]
        .map(|factor| Storage::Dense(DenseMatrix::new(size, size, factor.into_vec().into_iter().collect()))))
}

fn control<'a>(context: &Context<'a>) -> Control<'a> {
    let control = Control::new().parallel(context.threads > 1);
    context.cancel.map_or(control, |flag| control.cancel(flag))
}

/// Room for `count` integers as long as the largest minor can be.
fn require(matrix: &DenseMatrix, count: f64, context: &Context<'_>) -> Result<()> {
    let order = matrix.nrows().min(matrix.ncols());
    let bits = if context.prime().is_some() { 0.0 } else { minor_bits(matrix.nonzeros(), order) };
    // Each thread divides a product of two minors.
    let scratch = context.threads as f64 * scratch_bytes(2 * bits as u64);
    context.require(if context.prime().is_some() {
        48.0 * count
    } else {
        count * (64.0 + bits / 8.0) + scratch
    })
}
