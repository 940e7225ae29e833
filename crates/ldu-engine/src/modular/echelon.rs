//! The pivots and the echelon form modulo a prime of any size.

use super::elimination::UnitElimination;
use crate::results::Echelon;
use ldu_core::matrix::DenseMatrix;
use ldu_core::{Context, Position, Quotients, Result, Stop};
use rug::Integer;

/// Passes an elimination in which each row's first nonzero was a unit. That one holds modulo every prime factor of
/// the modulus, and so rests on no test of primality.
pub(super) fn as_in_a_field(found: UnitElimination, prime: &Integer) -> Result<UnitElimination> {
    if found.is_as_in_a_field { Ok(found) } else { Err(Stop::NotPrime(prime.clone())) }
}

/// The ones of the rank profile matrix, in Z-order.
pub fn pivots(matrix: &DenseMatrix, prime: &Integer, context: &Context<'_>) -> Result<Vec<Position>> {
    let found = as_in_a_field(UnitElimination::new(matrix, matrix.ncols(), prime, context)?, prime)?;
    Ok(ldu_core::pivots::sorted(found.pivots()))
}

/// All columns as combinations of the earliest independent ones.
pub fn echelon(matrix: &DenseMatrix, prime: &Integer, context: &Context<'_>) -> Result<Echelon> {
    let found = as_in_a_field(UnitElimination::new(matrix, matrix.ncols(), prime, context)?, prime)?;
    let pivot_cols = found.pivots().map(|pivot| pivot.1).collect();
    let coefficients = Quotients { numerators: found.rows.transposed().into_values(), denominator: 1.into() };
    Ok(Echelon { pivot_cols, free_cols: found.cols, coefficients })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_test_of_primality_is_trusted() {
        let (modulus, context) = (Integer::from(35), Context::new(ldu_field::Kernel::Portable));
        let rank = |first: u8| {
            let a = DenseMatrix::from_fn(2, 2, |row, col| [[first, 1], [1, 2]][row][col]);
            pivots(&a, &modulus, &context).ok().map(|pivots| pivots.len())
        };
        assert_eq!([1, 18, 5, 3].map(rank), [Some(2), Some(1), None, None]);
    }
}
