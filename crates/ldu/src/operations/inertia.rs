//! The inertia of a symmetric matrix.

use crate::modulus::NO_MODULAR_INERTIA;
use crate::{Error, Matrix, Options, Result};

/// How many eigenvalues of a symmetric matrix have each sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inertia {
    /// Those above 0.
    pub positive: usize,
    /// Those below 0. With none, the matrix is positive semidefinite.
    pub negative: usize,
    /// The dimension of the kernel.
    pub zero: usize,
}

impl Inertia {
    /// The positive ones less the negative ones.
    pub fn signature(&self) -> i128 {
        self.positive as i128 - self.negative as i128
    }
}

impl Matrix {
    /// The signs of the eigenvalues. It costs n³ if the matrix is well conditioned, as much as [`rank`](Self::rank) if it is
    /// singular, and at worst as much as [`factor`](Self::factor).
    ///
    /// # Errors
    /// [`Error::NotSquare`], [`Error::NotSymmetric`], and [`Error::Unsupported`] with a modulus.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let found = Matrix::from_rows([[0, 1], [1, 0]])?.inertia(&Options::new())?;
    /// assert_eq!((found.positive, found.negative, found.zero), (1, 1, 0));
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn inertia(&self, options: &Options) -> Result<Inertia> {
        self.inertia_naming(|row, col| self.storage().get(row, col).to_string(), options)
    }

    /// `entry` gives the text of an entry for an error.
    pub(crate) fn inertia_naming(
        &self,
        entry: impl Fn(usize, usize) -> String,
        options: &Options,
    ) -> Result<Inertia> {
        let order = self.order()?;
        options.refuse_modulus(NO_MODULAR_INERTIA)?;
        if let Some((row, col, _)) =
            self.nonzeros().find(|(row, col, value)| self.storage().get(*col, *row) != *value)
        {
            return Err(Error::NotSymmetric { row, col, values: [entry(row, col), entry(col, row)] });
        }
        let [positive, negative] = options.run(|context| ldu_engine::inertia(self.storage(), context))?;
        Ok(Inertia { positive, negative, zero: order - positive - negative })
    }
}
