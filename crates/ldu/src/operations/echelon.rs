//! The reduced row echelon form and the kernels.

use crate::{Matrix, Options, Result, ScaledMatrix};

impl Matrix {
    /// The reduced row echelon form, m×n with its zero rows. It costs as much as
    /// [`solve`](Self::solve) with a right-hand side for each column without a pivot.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let rref = Matrix::from_rows([[2, 1], [4, 2]])?.rref(&Options::new())?;
    /// assert_eq!(rref.to_string(), "[[1, 1/2], [0, 0]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn rref(&self, options: &Options) -> Result<ScaledMatrix> {
        options.run(|context| ldu_engine::rref(self.storage(), context)).map(ScaledMatrix::stored)
    }

    /// A basis of the vectors x with A·x = 0, one to a **row**. It costs as much as
    /// [`rref`](Self::rref).
    ///
    /// For each column without a pivot, in order, it holds the primitive integer vector that
    /// is positive there and 0 at the other such columns; modulo a prime, 1 there. The rows
    /// span the rational kernel, but need not generate all integer vectors in it, as
    /// those of [`lattice_nullspace`](Self::lattice_nullspace) do.
    ///
    /// Modulo a composite, the rows are Howell's form of the kernel with the columns reversed, by ascending last
    /// nonzero column. They generate it, but need not be independent.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let basis = Matrix::from_rows([[2, 1, 1]])?.nullspace(&Options::new())?;
    /// // (0, 1, −1) is in the kernel too, and is half the difference of these.
    /// assert_eq!(basis.to_string(), "[[-1, 2, 0], [-1, 0, 2]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn nullspace(&self, options: &Options) -> Result<Matrix> {
        options.run(|context| ldu_engine::nullspace(self.storage(), context)).map(Matrix::stored)
    }

    /// A basis of the vectors y with y·A = 0: the [`nullspace`](Self::nullspace) of the transpose.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let basis = Matrix::from_rows([[1], [3]])?.left_nullspace(&Options::new())?;
    /// assert_eq!(basis.to_string(), "[[-3, 1]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn left_nullspace(&self, options: &Options) -> Result<Matrix> {
        self.transpose_within(options)?.nullspace(&options.holding(self.storage().bytes()))
    }
}
