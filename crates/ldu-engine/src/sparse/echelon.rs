//! The proved echelon form of a sparse matrix.

use super::contexts::{reproducible, scalar_fields};
use super::echelon_form::SparseEchelon;
use super::image::Goal;
use super::interleaving::{Alternative, Chosen, Interleaving};
use super::lifted::{self, Attempt};
use super::suitability::dense_cost;
use super::{echelon_by_primes, fractions};
use crate::primes::lifting_fields;
use ldu_core::{Context, Result};
use ldu_sparse::Csr;
use ldu_sparse::cost::SPARSE_TERM;

/// The cost for each prime of rebuilding a long coefficient whose denominator is unknown.
const GUESSED_TERM: f64 = 4000.0;

/// `None` if the matrix fills in so much that the dense methods are better. `alternative` may give
/// another matrix of the same rank, for `Goal::Rank`.
pub fn echelon<'a>(
    matrix: &'a Csr,
    alternative: Alternative<'a>,
    goal: Goal,
    context: &Context<'_>,
) -> Result<Option<SparseEchelon>> {
    let mut can_lift = true;
    // All but finitely many primes are lucky.
    for (scalar_field, field) in scalar_fields(context).zip(lifting_fields(context)) {
        let eliminations = Interleaving {
            matrix,
            alternative,
            goal,
            scalar_field,
            lifting_field: can_lift.then_some(field),
        };
        let outcome = match eliminations.run(context)? {
            Chosen::Dense => return Ok(None),
            Chosen::Markowitz(lu) => lifted::from_factors(matrix, goal, *lu, context)?,
            Chosen::GaussJordan(matrix, image) => {
                let context = &context.holding(image.bytes());
                // Whether one prime is enough can depend on how the threads split the rows.
                let attempt = || fractions::from_one_prime(matrix, goal, &image, &reproducible(context));
                if let Some(echelon) = context.timed("fractions", attempt)? {
                    context.record("sparse Gauss–Jordan");
                    return Ok(Some(echelon));
                }
                // One more sparse prime costs `SPARSE_TERM`·work + `GUESSED_TERM`·coefficients. The dense methods
                // know the denominator and rebuild faster, so they take over if their prime costs under half of
                // that.
                let by_prime = SPARSE_TERM * image.work as f64 + GUESSED_TERM * image.terms() as f64;
                if dense_cost(matrix, matrix.ncols() - goal.unknowns(matrix), context) < by_prime / 2.0 {
                    return Ok(None);
                }
                match lifted::if_cheaper(matrix, goal, &image, field, context)? {
                    Attempt::Impossible => echelon_by_primes::echelon(matrix, goal, image, context)?
                        .map_or(Attempt::Unlucky, |echelon| Attempt::Done(echelon.into())),
                    outcome => outcome,
                }
            }
        };
        match outcome {
            Attempt::Done(echelon) => return Ok(Some(*echelon)),
            Attempt::Impossible => can_lift = false,
            Attempt::Unlucky => {}
        }
    }
    unreachable!("the primes outnumber the factors of any minor that fits in memory")
}
