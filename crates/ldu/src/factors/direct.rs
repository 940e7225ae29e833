//! The bridge to `ldu-direct`.

use crate::run::Method;
use crate::{Entry, Error, Integer, Matrix, Result};
use ldu_core::matrix::{DenseMatrix, Values, residue};
use ldu_core::{Context, PivotOrder};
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
    over_domain!(matrix, context, |domain, dense| factor_over(&domain, dense, method, context))
}

fn factor_over<D: Domain<Element: Default + Into<Entry<'static>>>>(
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
    Ok((FactorIndex::new(order, envelope), values))
}

/// M and W by the paper's recursion.
pub fn inverse_factors(matrix: &DenseMatrix, context: &Context<'_>) -> Result<[Matrix; 2]> {
    let size = matrix.rows().max(matrix.cols());
    require(matrix, 2.0 * (size as f64).powi(2), context)?;
    over_domain!(matrix, context, |domain, dense| {
        let (_, inverses) = ldu_direct::factor_with_inverses(&domain, dense, &control(context))
            .map_err(|_| Error::Cancelled)?;
        Ok([inverses.m, inverses.w].map(|factor| {
            Matrix::dense(DenseMatrix::new(size, size, factor.into_vec().into_iter().collect()))
        }))
    })
}

fn control<'a>(context: &Context<'a>) -> Control<'a> {
    let control = Control::new().parallel(context.threads > 1);
    context.cancel.map_or(control, |flag| control.cancel(flag))
}

/// Room for `count` integers as long as the largest minor can be.
fn require(matrix: &DenseMatrix, count: f64, context: &Context<'_>) -> Result<()> {
    let order = matrix.rows().min(matrix.cols()).max(1);
    // A minor has at most the bits of the longest entry of each of its rows, and a few more.
    let mut longest = vec![0; if matrix.values().is_empty() { 0 } else { matrix.rows() }];
    matrix.nonzeros().for_each(|(row, _, entry)| longest[row] = entry.bits().max(longest[row]));
    let entry_bits =
        (longest.iter().sum::<u64>() as f64).min(order as f64 * matrix.values().max_bits() as f64);
    let bits = entry_bits + order as f64 * f64::from(order.ilog2()) / 2.0;
    Ok(context.require(count * if context.modulus.is_some() { 48.0 } else { 64.0 + bits / 8.0 })?)
}
