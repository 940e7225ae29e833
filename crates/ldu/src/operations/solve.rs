//! Linear systems.

use crate::error::check_count;
use crate::{Matrix, Options, Result, ScaledMatrix};

impl Matrix {
    /// The solution X of A·X = `b` whose free variables are 0. Each column of `b` is a
    /// right-hand side, and costs n³·b²; many together cost no more than an inverse.
    ///
    /// # Errors
    /// [`Error::Shape`](crate::Error::Shape) unless `b` has as many rows as A, and [`Error::Inconsistent`](crate::Error::Inconsistent) if any
    /// column has no solution. A singular matrix is no error. Modulo a composite, the solution is the least one when
    /// compared from the last entry.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let (a, b) = (Matrix::from_rows([[0, 2, 4]])?, Matrix::from_rows([[1]])?);
    /// assert_eq!(a.solve(&b, &Options::new())?.to_string(), "[[0], [1/2], [0]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn solve(&self, b: &Matrix, options: &Options) -> Result<ScaledMatrix> {
        self.check_rhs(b)?;
        options
            .run(|context| ldu_engine::solve(self.storage(), b.storage(), context))
            .map(ScaledMatrix::stored)
    }

    pub(crate) fn check_rhs(&self, b: &Matrix) -> Result<()> {
        check_count("rows in the right-hand side", self.nrows() as u128, b.nrows())
    }
}
