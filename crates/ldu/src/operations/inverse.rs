//! The inverse and the adjugate.

use crate::run::{Job, Method};
use crate::{Error, Ldu, Matrix, Options, Result, ScaledMatrix};
use ldu_core::matrix::DenseMatrix;
use ldu_engine::any_modulus;

impl Matrix {
    /// The inverse. It costs n⁴·b, and less where the inverse is small. See
    /// [`ScaledMatrix`] for an example.
    ///
    /// # Errors
    /// [`Error::NotSquare`] and [`Error::Singular`].
    pub fn inverse(&self, options: &Options) -> Result<ScaledMatrix> {
        let order = self.order()?;
        if let Some(inverse) = self.solve_if_tiny(None, options) {
            return inverse;
        }
        if let Some(modulus) = options.other_modulus() {
            return options.run_modular(self, |dense, context| {
                let context = &context.reserving(8.0 * dense.values().len() as f64)?;
                let inverse =
                    any_modulus::solve_invertible(dense, &DenseMatrix::identity(order), modulus, context)?;
                inverse.map(ScaledMatrix::whole).ok_or(Error::Singular)
            });
        }
        options.run(self, Job::Solve(self.rows()), |method, context| {
            if let Some(inverse) =
                method.try_sparse(|| ldu_engine::sparse::inverse(self.storage(), context))?
            {
                return inverse.map(ScaledMatrix::stored).ok_or(Error::Singular);
            }
            let inverse = if method == Method::Multimodular {
                ldu_engine::inverse(
                    &*self.storage().to_dense(context)?,
                    &context.holding(self.storage().dense_copy_bytes()),
                )?
            } else {
                Ldu::using(self, method, context, |factors, context| {
                    (factors.rank() == order).then(|| factors.pivot_inverse(context)).transpose()
                })?
            };
            ScaledMatrix::from_quotients(order, order, inverse.ok_or(Error::Singular)?, context)
        })
    }

    /// The adjugate, the transposed matrix of cofactors, of a singular matrix too. It costs n⁴·b.
    ///
    /// # Errors
    /// [`Error::NotSquare`].
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let adjugate = Matrix::from_rows([[1, 2], [2, 4]])?.adjugate(&Options::new())?;
    /// assert_eq!(adjugate.to_string(), "[[4, -2], [-2, 1]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn adjugate(&self, options: &Options) -> Result<Matrix> {
        let order = self.order()?;
        if let Some(modulus) = options.other_modulus() {
            return options.run_modular(self, |dense, context| {
                Ok(Matrix::dense(any_modulus::adjugate(dense, modulus, context)?))
            });
        }
        let values = options.run(self, Job::Solve(self.rows()), |method, context| match method {
            Method::Multimodular => Ok(ldu_engine::adjugate(
                &*self.storage().to_dense(context)?,
                &context.holding(self.storage().dense_copy_bytes()),
            )?),
            _ => Ldu::using(self, method, context, Ldu::adjugate),
        })?;
        Ok(Matrix::dense(DenseMatrix::new(order, order, values)))
    }
}
