//! The Smith form.

use crate::modulus::NO_MODULAR_SMITH;
use crate::{Integer, Matrix, Options, Result};
use ldu_engine::Invariants;

/// The Smith form, from [`Matrix::smith`]: a diagonal matrix in which each entry divides the next.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Smith {
    shape: (usize, usize),
    invariants: Invariants,
}

/// From [`Matrix::smith_with_transform`]. The two matrices have determinant ±1, and are the same on every run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SmithTransform {
    /// The Smith form, which is left·A·right.
    pub form: Smith,
    /// The row operations, m×m.
    pub left: Matrix,
    /// The column operations, n×n.
    pub right: Matrix,
}

impl Smith {
    /// The rank, which is the number of nonzero invariant factors.
    pub fn rank(&self) -> usize {
        self.invariants.rank()
    }

    /// The distinct nonzero invariant factors, ascending, each with the number of times that it occurs.
    pub fn invariants(&self) -> &[(Integer, usize)] {
        &self.invariants.0
    }

    /// The m×n diagonal matrix, stored sparsely.
    pub fn to_matrix(&self) -> Matrix {
        let values = self.invariants().iter().flat_map(|(value, count)| std::iter::repeat_n(value, *count));
        Matrix::from_entries(
            self.shape.0,
            self.shape.1,
            values.enumerate().map(|(k, value)| (k, k, value.into())),
        )
    }
}

impl Matrix {
    /// The Smith form. It costs about as much as [`hermite`](Self::hermite), and for a sparse matrix with many
    /// entries of ±1, about as much as [`rank`](Self::rank).
    ///
    /// # Errors
    /// [`Error::Unsupported`](crate::Error::Unsupported) with a modulus.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let form = Matrix::from_rows([[2, 0, 0], [0, 4, 0], [0, 0, 6]])?.smith(&Options::new())?;
    /// assert_eq!(form.invariants(), [(2.into(), 2), (12.into(), 1)]);
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn smith(&self, options: &Options) -> Result<Smith> {
        options.refuse_modulus(NO_MODULAR_SMITH)?;
        let invariants = options.run(|context| ldu_engine::smith(self.storage(), context))?;
        Ok(Smith { shape: self.storage().shape(), invariants })
    }

    /// The [Smith form](Self::smith) and its row and column operations. For a dense matrix it costs about as
    /// much as a few inverses of order max(m, n). The multipliers of a sparse matrix are kept sparse.
    ///
    /// # Errors
    /// As [`smith`](Self::smith).
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let (a, options) = (Matrix::from_rows([[2, 0], [0, 3]])?, Options::new());
    /// let found = a.smith_with_transform(&options)?;
    /// let product = found.left.multiply(&a, &options)?.multiply(&found.right, &options)?;
    /// assert_eq!(product.to_string(), "[[1, 0], [0, 6]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn smith_with_transform(&self, options: &Options) -> Result<SmithTransform> {
        options.refuse_modulus(NO_MODULAR_SMITH)?;
        let (invariants, multipliers) =
            options.run(|context| ldu_engine::smith_with_transform(self.storage(), context))?;
        let [left, right] = multipliers.map(Matrix::stored);
        Ok(SmithTransform { form: Smith { shape: self.storage().shape(), invariants }, left, right })
    }
}
