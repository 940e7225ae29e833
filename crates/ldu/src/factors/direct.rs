//! The bridge to `ldu-direct`.

use crate::run::Method;
use crate::{Entry, Error, Integer, Matrix, Result};
use ldu_core::matrix::{DenseMatrix, Values, residue};
use ldu_core::{Context, PivotOrder, scratch_bytes};
use ldu_direct::{Control, Dense, Domain, Integers, PrimeField};
use ldu_engine::{Envelope, FactorIndex};

/// Runs `$body` with the domain that the context asks for, and the matrix over it.
macro_rules! over_domain {
    ($matrix:expr, $context:expr, |$domain:ident, $dense:ident| $body:expr) => {{
        let (rows, cols) = ($matrix.rows(), $matrix.cols());
        match $context.modulus.and_then(PrimeField::new) {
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

/// The factors, in the order in which the multimodular method yields them.
pub fn factor(matrix: &DenseMatrix, method: Method, context: &Context<'_>) -> Result<(FactorIndex, Values)> {
    require(matrix, matrix.rows() as f64 * matrix.cols() as f64, context)?;
    if method == Method::Bareiss && context.modulus.is_none() {
        return Ok(ldu_engine::Bareiss::run(matrix, true, context)?.into_factors());
    }
    over_domain!(matrix, context, |domain, dense| factor_over(&domain, dense, method, context))
}

pub fn factor_over<D: Domain<Element: Default + Into<Entry<'static>>>>(
    domain: &D,
    matrix: Dense<D::Element>,
    method: Method,
    context: &Context<'_>,
) -> Result<(FactorIndex, Values)> {
    let shape = (matrix.rows(), matrix.cols());
    let run = if method == Method::Bareiss { ldu_direct::bareiss } else { ldu_direct::factor };
    let factors = run(domain, matrix, &control(context)).map_err(|_| Error::Cancelled)?;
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
    Ok((FactorIndex::new(order, &envelope), values))
}

/// M and W by the paper's recursion.
pub fn inverse_factors(matrix: &DenseMatrix, context: &Context<'_>) -> Result<[Matrix; 2]> {
    let size = matrix.rows().max(matrix.cols());
    require(matrix, 2.0 * (size as f64).powi(2), context)?;
    over_domain!(matrix, context, |domain, dense| inverse_factors_over(&domain, dense, context))
}

pub fn inverse_factors_over<D: Domain<Element: Into<Entry<'static>>>>(
    domain: &D,
    matrix: Dense<D::Element>,
    context: &Context<'_>,
) -> Result<[Matrix; 2]> {
    let size = matrix.rows().max(matrix.cols());
    let (_, inverses) =
        ldu_direct::factor_with_inverses(domain, matrix, &control(context)).map_err(|_| Error::Cancelled)?;
    Ok([inverses.m, inverses.w]
        .map(|factor| Matrix::dense(DenseMatrix::new(size, size, factor.into_vec().into_iter().collect()))))
}

fn control<'a>(context: &Context<'a>) -> Control<'a> {
    let control = Control::new().parallel(context.threads > 1);
    context.cancel.map_or(control, |flag| control.cancel(flag))
}

/// A bound on the minors of up to this `order`, from the nonzero entries row by row. A minor has at
/// most the bits of the longest entry of each of its rows, and a few more.
pub fn minor_bits<'a>(nonzeros: impl Iterator<Item = (usize, usize, Entry<'a>)>, order: usize) -> f64 {
    let (mut sum, mut longest, mut current) = (0, 0, (0, 0));
    for (row, _, entry) in nonzeros {
        let before = if row == current.0 { current.1 } else { 0 };
        current = (row, entry.bits().max(before));
        (sum, longest) = (sum + current.1 - before, current.1.max(longest));
    }
    let order = order.max(1);
    (sum as f64).min(order as f64 * longest as f64) + order as f64 * (order as f64).log2() / 2.0
}

/// Room for `count` integers as long as the largest minor can be.
fn require(matrix: &DenseMatrix, count: f64, context: &Context<'_>) -> Result<()> {
    let order = matrix.rows().min(matrix.cols());
    let bits = if context.modulus.is_some() { 0.0 } else { minor_bits(matrix.nonzeros(), order) };
    // Each thread divides a product of two minors.
    let scratch = context.threads as f64 * scratch_bytes(2 * bits as u64);
    Ok(context.require(if context.modulus.is_some() {
        48.0 * count
    } else {
        count * (64.0 + bits / 8.0) + scratch
    })?)
}
