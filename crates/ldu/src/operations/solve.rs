//! Linear systems.

use crate::error::check_count;
use crate::run::{Job, Method};
use crate::{Algorithm, Error, Integer, Ldu, Matrix, Options, Result, ScaledMatrix};
use ldu_core::cost::{Costs, prefers_inverse};
use ldu_core::matrix::{DenseMatrix, Storage};
use ldu_core::{Context, Quotients};
use ldu_engine::{Echelon, any_modulus, sparse, tiny};

impl Matrix {
    /// The solution X of A·X = `b` whose free variables are 0. Each column of `b` is a
    /// right-hand side, and costs n³·b²; many together cost no more than an inverse.
    ///
    /// # Errors
    /// [`Error::Shape`] unless `b` has as many rows as A, and [`Error::Inconsistent`] if any
    /// column has no solution. A singular matrix is no error, except modulo a composite number, where
    /// it gives [`Error::Singular`], and one that is not square gives [`Error::NotPrime`].
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let (a, b) = (Matrix::from_rows([[0, 2, 4]])?, Matrix::from_rows([[1]])?);
    /// assert_eq!(a.solve(&b, &Options::new())?.to_string(), "[[0], [1/2], [0]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn solve(&self, b: &Matrix, options: &Options) -> Result<ScaledMatrix> {
        self.check_sides(b)?;
        if let Storage::Dense(sides) = b.storage()
            && let Some(solution) = self.solve_if_tiny(Some(sides), options)
        {
            return solution;
        }
        if let Some(modulus) = options.other_modulus() {
            return self.solve_modulo(b, modulus, options).map(ScaledMatrix::whole);
        }
        if let Some(solution) = self.solve_by_inverse(b, options)? {
            return Ok(solution);
        }
        options.run(self, Job::Solve(b.cols()), |method, context| self.solve_by(b, method, context))
    }

    /// The inverse times `b`, if the right-hand sides are so long that this is faster, and there is an inverse.
    fn solve_by_inverse(&self, b: &Matrix, options: &Options) -> Result<Option<ScaledMatrix>> {
        if options.algorithm != Algorithm::Auto
            || options.modulus.is_some()
            || !prefers_inverse(self.storage(), b.storage(), Costs::new(options.chosen_kernel()?))
        {
            return Ok(None);
        }
        let inverse = match self.inverse(options) {
            Err(Error::Singular | Error::Memory { .. }) => return Ok(None),
            inverse => inverse?,
        };
        let (numerator, denominator) = (inverse.numerator().storage(), inverse.denominator().clone());
        let solution =
            options.holding(numerator.bytes()).run(inverse.numerator(), Job::Multiply(b), |_, context| {
                let (left, right) = (numerator.to_dense(context)?, b.storage().to_dense(context)?);
                let context = &context.holding(numerator.dense_copy_bytes() + b.storage().dense_copy_bytes());
                let numerators = ldu_engine::dense_multiply(&left, &right, context)?.into_values();
                ScaledMatrix::from_quotients(
                    self.cols(),
                    b.cols(),
                    Quotients { numerators, denominator },
                    context,
                )
            });
        solution.map(Some)
    }

    fn solve_modulo(&self, b: &Matrix, modulus: &Integer, options: &Options) -> Result<DenseMatrix> {
        match options
            .run_echelon((self, Some(b)), modulus, |echelon, context| echelon.solution(self.cols(), context))
        {
            Err(Error::NotPrime { .. }) if self.rows() == self.cols() => {
                options.run_modular(self, |dense, context| {
                    let (sides, context) =
                        (b.storage().to_dense(context)?, &context.holding(b.storage().dense_copy_bytes()));
                    any_modulus::solve_invertible(dense, &sides, modulus, context)?.ok_or(Error::Singular)
                })
            }
            solution => solution?.ok_or(Error::Inconsistent),
        }
    }

    /// The solution for `sides`, or else the inverse, if the matrix is tiny and nonsingular.
    pub(crate) fn solve_if_tiny(
        &self,
        sides: Option<&DenseMatrix>,
        options: &Options,
    ) -> Option<Result<ScaledMatrix>> {
        options.try_tiny(self, |a, context| {
            let count = sides.map_or(a.rows(), DenseMatrix::cols);
            Some(ScaledMatrix::from_quotients(a.rows(), count, tiny::solve(a, sides)?, context))
        })
    }

    pub(crate) fn check_sides(&self, b: &Matrix) -> Result<()> {
        check_count("rows in the right-hand side", self.rows() as u128, b.rows())
    }

    pub(crate) fn solve_by(&self, b: &Matrix, method: Method, context: &Context<'_>) -> Result<ScaledMatrix> {
        if let Some(solution) = method.try_sparse(|| sparse::solve(self.storage(), b.storage(), context))? {
            return solution.map(ScaledMatrix::stored).ok_or(Error::Inconsistent);
        }
        let (unknowns, count, sides) = (self.cols(), b.cols(), b.storage().to_dense(context)?);
        let context = &context.holding(b.storage().dense_copy_bytes());
        if method != Method::Multimodular {
            let solution =
                Ldu::using(self, method, context, |factors, context| factors.substitute(&sides, context))?;
            return ScaledMatrix::from_quotients(unknowns, count, solution, context);
        }
        let dense = self.storage().to_dense(context)?;
        let context = &context.holding(self.storage().dense_copy_bytes());
        let joined = (dense.values().bytes() + sides.values().bytes()) as f64;
        context.require(2.0 * joined + 8.0 * unknowns as f64 * count as f64)?;
        let Echelon { pivot_cols, free_cols, coefficients } =
            ldu_engine::echelon(&dense.beside(&sides), unknowns, &context.holding(joined))?;
        if pivot_cols.iter().any(|&col| col >= unknowns) {
            return Err(Error::Inconsistent);
        }
        // The right-hand sides are the last of the free columns.
        let (rank, others) = (pivot_cols.len(), free_cols.len() - count);
        let numerators: ldu_core::matrix::Values =
            coefficients.numerators.into_entries().skip(others * rank).collect();
        let numerators =
            numerators.scattered(unknowns * count, |index| pivot_cols[index % rank] * count + index / rank);
        ScaledMatrix::from_quotients(unknowns, count, Quotients { numerators, ..coefficients }, context)
    }
}
