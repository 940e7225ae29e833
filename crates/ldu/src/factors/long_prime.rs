//! Factors modulo a prime that no kernel holds, by the eliminations of `ldu-direct`.

use super::{Ldu, direct};
use crate::modulus::not_prime;
use crate::run::Method;
use crate::{Integer, Matrix, Result};
use ldu_core::matrix::{DenseMatrix, bit_length};
use ldu_core::{Context, integer_bytes, scratch_bytes};
use ldu_direct::{Dense, Domain};
use ldu_engine::any_modulus::least_residue;
use rug::ops::RemRoundingAssign;
use std::borrow::Cow;

/// The residues modulo a number that is taken for a prime.
struct LongField<'a>(&'a Integer);

impl Domain for LongField<'_> {
    type Element = Integer;

    fn zero(&self) -> Integer {
        Integer::new()
    }

    fn one(&self) -> Integer {
        1.into()
    }

    fn is_zero(&self, x: &Integer) -> bool {
        x.is_zero()
    }

    fn multiply(&self, x: &mut Integer, y: &Integer) {
        *x *= y;
        x.rem_euc_assign(self.0);
    }

    fn add_product(&self, sum: &mut Integer, x: &Integer, y: &Integer) {
        *sum += x * y;
        sum.rem_euc_assign(self.0);
    }

    fn sub_product(&self, sum: &mut Integer, x: &Integer, y: &Integer) {
        *sum -= x * y;
        sum.rem_euc_assign(self.0);
    }

    fn exact_divider(&self, divisor: &Integer) -> impl Fn(&mut Integer) + Sync {
        // Each divisor is a product of minors. If one is no unit, the caller refuses the result.
        let inverse = divisor.clone().invert(self.0).unwrap_or_else(|_| 1.into());
        move |x| self.multiply(x, &inverse)
    }
}

/// The residues, if there is room for `count` of them.
fn residues(
    matrix: &DenseMatrix,
    prime: &Integer,
    count: f64,
    context: &Context<'_>,
) -> Result<Dense<Integer>> {
    let bits = 2 * bit_length(prime);
    context.require(count * (16.0 + integer_bytes(bits)) + context.threads as f64 * scratch_bytes(bits))?;
    Ok(Dense::from_fn(matrix.rows(), matrix.cols(), |row, col| {
        least_residue(matrix.get(row, col), prime).into()
    }))
}

impl Ldu {
    /// Where each minor is a unit, the factors hold modulo every prime factor, so no test of primality is trusted.
    pub(crate) fn modulo_long_prime(
        matrix: &Matrix,
        dense: &DenseMatrix,
        prime: &Integer,
        context: &Context<'_>,
    ) -> Result<Ldu> {
        let residues = residues(dense, prime, 2.0 * dense.values().len() as f64, context)?;
        let (index, values) = direct::factor_over(&LongField(prime), residues, Method::Bareiss, context)?;
        let factors = Ldu::new(matrix, Some(prime.clone()), Cow::Owned(index), values);
        let are_units = factors.pivots().iter().all(|pivot| Integer::from(pivot.minor.gcd_ref(prime)) == 1);
        if are_units { Ok(factors) } else { Err(not_prime(prime)) }
    }
}

/// M and W.
pub fn inverse_factors(matrix: &DenseMatrix, prime: &Integer, context: &Context<'_>) -> Result<[Matrix; 2]> {
    let count = 4.0 * (matrix.rows().max(matrix.cols()) as f64).powi(2);
    direct::inverse_factors_over(&LongField(prime), residues(matrix, prime, count, context)?, context)
}
