//! The product.

use crate::error::check_count;
use crate::{Matrix, Options, Result};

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
        options.run(|context| ldu_engine::multiply(self.storage(), b.storage(), context)).map(Matrix::stored)
    }

    pub(crate) fn check_right_factor(&self, b: &Matrix) -> Result<()> {
        check_count("rows in the second factor", self.ncols() as u128, b.nrows())
    }
}
