//! The inverse and the adjugate.

use crate::{Matrix, Options, Result, ScaledMatrix};

impl Matrix {
    /// The inverse. It costs n⁴·b, and less where the inverse is small. See
    /// [`ScaledMatrix`] for an example.
    ///
    /// # Errors
    /// [`Error::NotSquare`](crate::Error::NotSquare) and [`Error::Singular`](crate::Error::Singular).
    pub fn inverse(&self, options: &Options) -> Result<ScaledMatrix> {
        self.order()?;
        options.run(|context| ldu_engine::inverse(self.storage(), context)).map(ScaledMatrix::stored)
    }

    /// The adjugate, the transposed matrix of cofactors, of a singular matrix too. It costs n⁴·b.
    ///
    /// # Errors
    /// [`Error::NotSquare`](crate::Error::NotSquare).
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let adjugate = Matrix::from_rows([[1, 2], [2, 4]])?.adjugate(&Options::new())?;
    /// assert_eq!(adjugate.to_string(), "[[4, -2], [-2, 1]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn adjugate(&self, options: &Options) -> Result<Matrix> {
        self.order()?;
        options.run(|context| ldu_engine::adjugate(self.storage(), context)).map(Matrix::stored)
    }
}
