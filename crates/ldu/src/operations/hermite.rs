//! The Hermite form, and the integer kernel.

use crate::modulus::{NO_MODULAR_HERMITE, NO_MODULAR_LATTICE};
use crate::run::Job;
use crate::{Matrix, Options, Result};
use ldu_core::matrix::SparseMatrix;
use ldu_engine::normal_forms;

/// From [`Matrix::hermite_with_transform`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HermiteTransform {
    /// The Hermite form H.
    pub form: Matrix,
    /// A matrix U of determinant ±1 with U·A = H. It is the same on every run.
    pub transform: Matrix,
}

impl Matrix {
    /// The Hermite form by row operations, m×n with its zero rows. It is in upper echelon form, its pivots are
    /// positive, and the entries above a pivot lie in `0..pivot`. For most matrices it costs as much as
    /// [`rref`](Self::rref) and [`det`](Self::det) together.
    ///
    /// # Errors
    /// [`Error::Unsupported`](crate::Error::Unsupported) with a modulus.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let form = Matrix::from_rows([[4, 1], [6, 5]])?.hermite(&Options::new())?;
    /// assert_eq!(form.to_string(), "[[2, 4], [0, 7]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn hermite(&self, options: &Options) -> Result<Matrix> {
        options.refuse_modulus(NO_MODULAR_HERMITE)?;
        options.run(self, Job::Other, |_, context| {
            Ok(Matrix::stored(normal_forms::hermite(self.storage(), context)?))
        })
    }

    /// The [Hermite form](Self::hermite) and its row operations. It costs about as much as an inverse of order m.
    ///
    /// # Errors
    /// As [`hermite`](Self::hermite).
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let (a, options) = (Matrix::from_rows([[4], [6]])?, Options::new());
    /// let found = a.hermite_with_transform(&options)?;
    /// assert_eq!(found.transform.multiply(&a, &options)?, found.form);
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn hermite_with_transform(&self, options: &Options) -> Result<HermiteTransform> {
        options.refuse_modulus(NO_MODULAR_HERMITE)?;
        options.run_dense(self, |dense, context| {
            let [form, transform] = normal_forms::hermite_with_transform(dense, context)?.map(Matrix::dense);
            Ok(HermiteTransform { form, transform })
        })
    }

    /// The Hermite basis of all integer vectors x with A·x = 0, one to a **row**. It costs about as much as
    /// [`nullspace`](Self::nullspace) with the columns reversed.
    ///
    /// # Errors
    /// [`Error::Unsupported`](crate::Error::Unsupported) with a modulus.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let basis = Matrix::from_rows([[2, 1, 1]])?.lattice_nullspace(&Options::new())?;
    /// assert_eq!(basis.to_string(), "[[1, 0, -2], [0, 1, -1]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn lattice_nullspace(&self, options: &Options) -> Result<Matrix> {
        options.refuse_modulus(NO_MODULAR_LATTICE)?;
        // With the columns reversed, the free ones are the earliest possible: those of the basis's pivots.
        let (mirrored, count) = (|col: usize| self.cols() - 1 - col, self.storage().values().len());
        let copy = self.copy_bytes(|_, _, bits| bits);
        options.require(copy)?;
        let entries = self.nonzeros().map(|(row, col, value)| (row, mirrored(col), value));
        let basis = Matrix::from_placed(self.rows(), self.cols(), count, entries)
            .nullspace(&options.holding(copy))?;
        options.holding(basis.storage().bytes()).run(self, Job::Other, move |_, context| {
            context
                .require(basis.storage().bytes() + 80.0 * basis.storage().values().count_nonzeros() as f64)?;
            let entries =
                basis.nonzeros().map(|(row, col, value)| (basis.rows() - 1 - row, mirrored(col), value));
            let turned = SparseMatrix::from_entries(basis.rows(), basis.cols(), entries);
            drop(basis);
            Ok(Matrix::sparse(normal_forms::saturated(turned, context)?))
        })
    }
}
