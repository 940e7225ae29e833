//! The Moore–Penrose pseudoinverse.

use crate::modulus::NO_MODULAR_PINV;
use crate::{Matrix, Options, Result, ScaledMatrix};

impl Matrix {
    /// The Moore–Penrose pseudoinverse, n×m. It costs about as much as the inverse of a
    /// matrix with entries three times as long.
    ///
    /// # Errors
    /// [`Error::Unsupported`](crate::Error::Unsupported) with a modulus, where it need not exist.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// assert_eq!(Matrix::from_rows([[1, 2]])?.pinv(&Options::new())?.to_string(), "[[1/5], [2/5]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn pinv(&self, options: &Options) -> Result<ScaledMatrix> {
        options.refuse_modulus(NO_MODULAR_PINV)?;
        options.run(|context| ldu_engine::pinv(self.storage(), context)).map(ScaledMatrix::stored)
    }
}
