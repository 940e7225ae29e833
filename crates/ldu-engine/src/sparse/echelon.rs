//! The proved echelon form of a sparse matrix.

use super::image::Goal;
use super::lifted::{self, Attempt};
use super::race::{Alternative, Race, Winner};
use super::{dense_cost, fractions, remainders, reproducible, scalar_fields};
use crate::lifting::lifting_fields;
use ldu_core::matrix::{Entry, Values};
use ldu_core::{Context, Quotients, Result, cost};
use ldu_field::Lists;
use ldu_sparse::Csr;

/// Columns as combinations of the earliest independent ones. For `Goal::Rank`, only the number of
/// pivots means anything.
#[derive(Default)]
pub struct SparseEchelon {
    /// Ascending.
    pub pivot_cols: Vec<u32>,
    /// The columns that are expressed, ascending.
    pub free_cols: Vec<u32>,
    /// For each of them, the places in `pivot_cols` that it uses, ascending.
    pub places: Lists<u32>,
    /// The coefficient of each of those, over the free column's denominator.
    pub numerators: Values,
    /// The least positive denominator of each free column.
    pub denominators: Values,
}

impl SparseEchelon {
    pub fn new(pivot_cols: Vec<u32>) -> Self {
        SparseEchelon { pivot_cols, ..SparseEchelon::default() }
    }

    /// Appends a column from its nonzero coefficients, at ascending places.
    pub fn push(
        &mut self,
        col: u32,
        places: impl IntoIterator<Item = u32>,
        mut coefficients: Quotients,
        context: &Context<'_>,
    ) -> Result<()> {
        coefficients.cancel_common_factor(&Context { threads: 1, ..*context })?;
        self.free_cols.push(col);
        self.places.push(places);
        coefficients.numerators.into_entries().for_each(|value| self.numerators.push(value));
        self.denominators.push(coefficients.denominator.into());
        Ok(())
    }

    /// Appends columns that each have a coefficient for every one of `places`, which come in any order.
    pub fn push_dense(
        &mut self,
        cols: &[u32],
        places: &[u32],
        coefficients: Quotients,
        context: &Context<'_>,
    ) -> Result<()> {
        let mut numerators = coefficients.numerators.into_entries();
        for &col in cols {
            let all = places.iter().copied().zip(numerators.by_ref().take(places.len()));
            let mut terms: Vec<(u32, Entry<'_>)> = all.filter(|term| !term.1.is_zero()).collect();
            terms.sort_unstable_by_key(|term| term.0);
            let (places, values): (Vec<u32>, Vec<Entry<'_>>) = terms.into_iter().unzip();
            let denominator = coefficients.denominator.clone();
            self.push(
                col,
                places,
                Quotients { numerators: values.into_iter().collect(), denominator },
                context,
            )?;
        }
        Ok(())
    }

    /// Roughly the bytes held.
    pub fn bytes(&self) -> f64 {
        (self.numerators.bytes() + self.denominators.bytes()) as f64 + 4.0 * self.places.items().len() as f64
    }
}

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
        let race = Race { matrix, alternative, goal, scalar_field, lifting_field: can_lift.then_some(field) };
        let outcome = match race.run(context)? {
            Winner::Dense => return Ok(None),
            Winner::Markowitz(lu) => lifted::from_factors(matrix, goal, *lu, context)?,
            Winner::GaussJordan(matrix, image) => {
                let context = &context.holding(image.bytes());
                // Whether one prime is enough can depend on how the threads split the rows.
                let attempt = || fractions::from_one_prime(matrix, goal, &image, &reproducible(context));
                if let Some(echelon) = context.timed("fractions", attempt)? {
                    return Ok(Some(echelon));
                }
                // Long coefficients are rebuilt faster by the dense methods, which know their denominator.
                let by_prime =
                    cost::SPARSE_TERM * image.work as f64 + cost::GUESSED_TERM * image.terms() as f64;
                if dense_cost(matrix, matrix.cols() - goal.unknowns(matrix), context) < by_prime / 2.0 {
                    return Ok(None);
                }
                match lifted::if_cheaper(matrix, goal, &image, field, context)? {
                    Attempt::Impossible => remainders::echelon(matrix, goal, image, context)?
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
