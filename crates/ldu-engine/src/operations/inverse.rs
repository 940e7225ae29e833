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
                by_substitution(matrix, (route, Some(0)), context, |found, context| {
                    if found.factors.rank() == order {
                        found.pivot_inverse(context)
                    } else {
                        Err(Stop::Singular)
                    }
                })?
            }
            Route::Modular => return modular_inverse(matrix, context),
        };
        Scaled::new(shape, inverse, context)
    })
}

fn modular_inverse(matrix: &Storage, context: &Context<'_>) -> Result<Scaled> {
    if context.ring.is_binary()
        && let Some(inverse) = sparse_inverse(matrix, context)?
    {
        return Ok(inverse);
    }
    let identity = Storage::identity(matrix.shape().0, context)?;
    let inverse = sparse::solve_by_kernel(matrix, &identity, &context.holding(identity.bytes()));
    inverse.map_err(|stop| if stop == Stop::Inconsistent { Stop::Singular } else { stop })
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
                by_substitution(matrix, (route, Some(0)), context, |factors, context| {
                    factors.adjugate(context)
                })?
            }
            Route::Modular => return modular_adjugate(matrix, context),
        };
        Ok(Storage::Dense(DenseMatrix::new(order, order, values)))
    })
}

fn modular_adjugate(matrix: &Storage, context: &Context<'_>) -> Result<Storage> {
    match modular_inverse(matrix, context) {
        Ok(inverse) if context.ring.is_binary() => return Ok(inverse.numerator),
        Ok(inverse) => {
            let det = det(matrix, &context.holding(inverse.numerator.bytes()))?;
            return sparse::adjugate_from_inverse(inverse, det, context);
        }
        Err(Stop::Singular) => {}
        Err(stop) => return Err(stop),
    }
    match context
        .ring
        .require_domain()
        .and_then(|()| singular_adjugate(matrix, rank::by_primes(matrix, context)?, context))
    {
        Err(Stop::NotPrime(modulus)) => matrix.with_dense(context, |matrix, context| {
            // Cofactors are polynomials in the entries.
            let residues = modular::dense_reduced(matrix, &modulus, context)?;
            let values = dense::adjugate(
                &residues,
                &context.over_integers().holding(residues.values().bytes() as f64),
            )?;
            let whole = DenseMatrix::new(matrix.nrows(), matrix.ncols(), values);
            modular::dense_reduced(&whole, &modulus, &context.holding(whole.values().bytes() as f64))
                .map(Storage::Dense)
        }),
        found => found,
    }
}

/// For a singular matrix of this rank, over a domain.
fn singular_adjugate(matrix: &Storage, rank: usize, context: &Context<'_>) -> Result<Storage> {
    if rank + 1 < matrix.shape().0 {
        return Ok(Storage::placed(matrix.shape(), 0, std::iter::empty()));
    }
    let left = nullspace(&matrix.transposed(), &context.reserving(matrix.transposing_bytes())?)?;
    let kernels = [nullspace(matrix, &context.holding(left.bytes()))?, left];
    let [column, row] = sparse::adjugate_from_kernels(matrix, kernels, det, context)?;
    multiply(&column, &row, &context.holding(column.bytes() + row.bytes()))
}

/// `None` for a matrix that the dense methods should have.
fn sparse_adjugate(matrix: &Storage, context: &Context<'_>) -> Result<Option<Storage>> {
    if !sparse::is_sparse(matrix, context) {
        return Ok(None);
    }
    let rank = rank::by_primes(matrix, context)?;
    if rank < matrix.shape().0 {
        return singular_adjugate(matrix, rank, context).map(Some);
    }
    let Some(inverse) = inverse_of_nonsingular(matrix, context)? else { return Ok(None) };
    let det = det(matrix, &context.holding(inverse.numerator.bytes()))?;
    sparse::adjugate_from_inverse(inverse, det, context).map(Some)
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
            _ if route.has_word_primes(context) => matrix.with_dense(context, dense::pivot_inverse)?,
            _ => Substitution { matrix, factors }.pivot_inverse(context)?,
        };
        Scaled::new((cols, rows), inverse, context)
    })
}
