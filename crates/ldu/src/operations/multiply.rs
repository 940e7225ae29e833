//! The product.

use crate::error::check_count;
use crate::run::Job;
use crate::{Matrix, Options, Result};
use ldu_engine::any_modulus::reduced;
use ldu_engine::multiply;

impl Matrix {
    /// The product A·`b`. It costs n³·b, or for sparse matrices as much as the nonzero terms, and
    /// then stays sparse.
    ///
    /// # Errors
    /// [`Error::Shape`](crate::Error::Shape) unless `b` has as many rows as A has columns.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let (a, b) = (Matrix::from_rows([[1, 2], [3, 4]])?, Matrix::from_rows([[5], [6]])?);
    /// assert_eq!(a.multiply(&b, &Options::new())?.to_string(), "[[17], [39]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn multiply(&self, b: &Matrix, options: &Options) -> Result<Matrix> {
        self.check_right_factor(b)?;
        let Some(modulus) = options.modulus_value()? else {
            return options.run(self, Job::Multiply(b), |_, context| {
                Ok(Matrix::stored(multiply(self.storage(), b.storage(), context)?))
            });
        };
        options.over_integers().run(self, Job::Multiply(b), |_, context| {
            let left = reduced(self.storage(), &modulus, context)?;
            let right = reduced(b.storage(), &modulus, &context.holding(left.bytes()))?;
            let product = multiply(&left, &right, &context.holding(left.bytes() + right.bytes()))?;
            drop((left, right));
            Ok(Matrix::stored(reduced(&product, &modulus, &context.holding(product.bytes()))?))
        })
    }

    pub(crate) fn check_right_factor(&self, b: &Matrix) -> Result<()> {
        check_count("rows in the second factor", self.cols() as u128, b.rows())
    }
}
