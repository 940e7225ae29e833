//! Inverses and the adjugate.

use super::det::det;
use super::echelon::nullspace;
use super::factor::by_substitution;
use super::multiply::multiply;
use super::rank;
use super::start::{Route, if_tiny, routed};
use crate::bareiss::{Substitution, Wanted};
use crate::results::{Factorization, Scaled};
use crate::{dense, modular, sparse, tiny};
use ldu_core::matrix::{DenseMatrix, Storage};
use ldu_core::{Context, Result, Stop};

/// The inverse of a square matrix.
pub fn inverse(matrix: &Storage, context: &Context<'_>) -> Result<Scaled> {
    let shape @ (order, _) = matrix.shape();
    if let Some(inverse) = if_tiny(matrix, context, |matrix| tiny::solve(matrix, None)) {
        return Scaled::new(shape, inverse, context);
    }
    routed(matrix, Wanted::Solutions(order), context, |route, context| {
        let inverse = match route {
            Route::Primes => match sparse_inverse(matrix, context)? {
                Some(inverse) => return Ok(inverse),
                None => matrix.with_dense(context, dense::inverse)?,
            },
            Route::Bareiss | Route::Recursion => {
                by_substitution(matrix, route, context, |found, context| {
                    if found.factors.rank() == order {
                        found.pivot_inverse(context)
                    } else {
                        Err(Stop::Singular)
                    }
                })?
            }
            Route::Modular(modulus) => {
                return matrix.with_dense(context, |matrix, context| {
                    let context = &context.reserving(8.0 * matrix.values().len() as f64)?;
                    let inverse =
                        modular::solve_invertible(matrix, &DenseMatrix::identity(order), modulus, context)?;
                    inverse.map(Scaled::from).ok_or(Stop::Singular)
                });
            }
        };
        Scaled::new(shape, inverse, context)
    })
}

/// `None` for a matrix that the dense methods should have.
fn sparse_inverse(matrix: &Storage, context: &Context<'_>) -> Result<Option<Scaled>> {
    let order = matrix.shape().0;
    if !sparse::is_sparse(matrix, context) {
        return Ok(None);
    }
    // The rank is checked first: for a singular A, eliminating (A | I) could fill in before it fails.
    if rank::by_primes(matrix, context)? < order {
        return Err(Stop::Singular);
    }
    inverse_of_nonsingular(matrix, context)
}

fn inverse_of_nonsingular(matrix: &Storage, context: &Context<'_>) -> Result<Option<Scaled>> {
    let identity = Storage::identity(matrix.shape().0, context)?;
    sparse::solve(matrix, &identity, true, &context.holding(identity.bytes()))
}

/// The adjugate of a square matrix.
pub fn adjugate(matrix: &Storage, context: &Context<'_>) -> Result<Storage> {
    let order = matrix.shape().0;
    routed(matrix, Wanted::Solutions(order), context, |route, context| {
        let values = match route {
            Route::Primes => match sparse_adjugate(matrix, context)? {
                Some(adjugate) => return Ok(adjugate),
                None => matrix.with_dense(context, dense::adjugate)?,
            },
            Route::Bareiss | Route::Recursion => {
                by_substitution(matrix, route, context, |factors, context| factors.adjugate(context))?
            }
            Route::Modular(modulus) => {
                let adjugate = matrix.with_dense(context, |matrix, context| modular::adjugate(matrix, modulus, context));
                return adjugate.map(Storage::Dense);
            }
        };
        Ok(Storage::Dense(DenseMatrix::new(order, order, values)))
    })
}

/// `None` for a matrix that the dense methods should have.
fn sparse_adjugate(matrix: &Storage, context: &Context<'_>) -> Result<Option<Storage>> {
    let shape @ (order, _) = matrix.shape();
    if !sparse::is_sparse(matrix, context) {
        return Ok(None);
    }
    Ok(Some(match order - rank::by_primes(matrix, context)? {
        0 => {
            let Some(inverse) = inverse_of_nonsingular(matrix, context)? else { return Ok(None) };
            let det = det(matrix, &context.holding(inverse.numerator.bytes()))?;
            sparse::adjugate_from_inverse(inverse, det, context)?
        }
        1 => {
            let left = nullspace(&matrix.transposed(), &context.reserving(matrix.transposing_bytes())?)?;
            let kernels = [nullspace(matrix, &context.holding(left.bytes()))?, left];
            let [column, row] = sparse::adjugate_from_kernels(matrix, kernels, det, context)?;
            multiply(&column, &row, &context.holding(column.bytes() + row.bytes()))?
        }
        _ => Storage::placed(shape, 0, std::iter::empty()),
    }))
}

/// The n×m matrix that holds the inverse of the pivot block and is zero elsewhere, for a matrix with these factors.
pub fn generalized_inverse(
    matrix: &Storage,
    factors: &Factorization,
    context: &Context<'_>,
) -> Result<Scaled> {
    let (rows, cols) = matrix.shape();
    routed(matrix, Wanted::Solutions(0), context, |route, context| {
        let inverse = match route {
            Route::Primes => matrix.with_dense(context, dense::pivot_inverse)?,
            _ => Substitution { matrix, factors }.pivot_inverse(context)?,
        };
        Scaled::new((cols, rows), inverse, context)
    })
}
