//! Linear systems.

use crate::error::check_count;
use crate::modulus::NO_MODULAR_INTEGERS;
use crate::{Error, Matrix, Options, Result, ScaledMatrix};

impl Matrix {
    /// The solution X of A·X = `b` whose free variables are 0. Each column of `b` is a
    /// right-hand side, and costs n³·b²; many together cost no more than an inverse.
    ///
    /// # Errors
    /// [`Error::Shape`] unless `b` has as many rows as A, and [`Error::Inconsistent`] if any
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

    /// The integer X with A·X = `b` whose columns are reduced by the basis of [`lattice_nullspace`](Self::lattice_nullspace).
    /// It costs as much as that basis.
    ///
    /// # Errors
    /// [`Error::Shape`], [`Error::NoIntegerSolution`] if any column has none, and [`Error::Unsupported`] with a modulus.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let (a, b) = (Matrix::from_rows([[6, 10, 15]])?, Matrix::from_rows([[17]])?);
    /// assert_eq!(a.solve_in_integers(&b, &Options::new())?.to_string(), "[[2], [2], [-1]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn solve_in_integers(&self, b: &Matrix, options: &Options) -> Result<Matrix> {
        self.check_rhs(b)?;
        options.refuse_modulus(NO_MODULAR_INTEGERS)?;
        let found =
            options.run(|context| ldu_engine::solve_in_integers(self.storage(), b.storage(), context))?;
        found.map(Matrix::stored).map_err(|has_rational| Error::NoIntegerSolution { has_rational })
    }

    pub(crate) fn check_rhs(&self, b: &Matrix) -> Result<()> {
        check_count("rows in the right-hand side", self.nrows() as u128, b.nrows())
    }
}
