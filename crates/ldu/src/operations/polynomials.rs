//! The characteristic and the minimal polynomial.

use crate::{Integer, Matrix, Options, Result};

impl Matrix {
    /// The coefficients of det(x·I − A), from the constant term up. It costs n⁴·b, and n³ modulo a prime
    /// below 2⁶³.
    ///
    /// # Errors
    /// [`Error::NotSquare`](crate::Error::NotSquare).
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// assert_eq!(Matrix::from_rows([[1, 2], [3, 4]])?.charpoly(&Options::new())?, [-2, -5, 1]);
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn charpoly(&self, options: &Options) -> Result<Vec<Integer>> {
        self.order()?;
        let coefficients = options.run(|context| ldu_engine::charpoly(self.storage(), context))?;
        Ok(coefficients.into_entries().map(Integer::from).collect())
    }

    /// The coefficients of the least monic polynomial that vanishes at A, from the constant term up. It costs about as much
    /// as [`charpoly`](Self::charpoly).
    ///
    /// # Errors
    /// [`Error::NotSquare`](crate::Error::NotSquare), and [`Error::NotPrime`](crate::Error::NotPrime).
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// assert_eq!(Matrix::from_fn(3, 3, |_, _| 1)?.minpoly(&Options::new())?, [0, -3, 1]);
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn minpoly(&self, options: &Options) -> Result<Vec<Integer>> {
        self.order()?;
        let coefficients = options.run(|context| ldu_engine::minpoly(self.storage(), context))?;
        Ok(coefficients.into_entries().map(Integer::from).collect())
    }
}
