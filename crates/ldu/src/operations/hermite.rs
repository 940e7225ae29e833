//! The Hermite form, and the integer kernel.

use crate::modulus::{NO_MODULAR_HERMITE, NO_MODULAR_LATTICE};
use crate::{Matrix, Options, Result};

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
        options.run(|context| ldu_engine::hermite(self.storage(), context)).map(Matrix::stored)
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
        let found = options.run(|context| ldu_engine::hermite_with_transform(self.storage(), context))?;
        let [form, transform] = found.map(Matrix::stored);
        Ok(HermiteTransform { form, transform })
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
        options.run(|context| ldu_engine::lattice_nullspace(self.storage(), context)).map(Matrix::stored)
    }
}
