//! A rational matrix as an answer.

use ldu_core::matrix::{DenseMatrix, Storage};
use ldu_core::{Context, Quotients, Result};
use rug::Integer;

/// An integer matrix over the least positive denominator. With a modulus that is 1.
#[derive(Clone, Debug)]
pub struct Scaled {
    /// The matrix times its denominator.
    pub numerator: Storage,
    /// The denominator.
    pub denominator: Integer,
}

impl Scaled {
    /// Cancels the common factor of quotients that are given row by row.
    pub fn new(
        (rows, cols): (usize, usize),
        mut quotients: Quotients,
        context: &Context<'_>,
    ) -> Result<Self> {
        quotients.cancel_common_factor(context)?;
        let numerator = Storage::Dense(DenseMatrix::new(rows, cols, quotients.numerators));
        Ok(Scaled { numerator, denominator: quotients.denominator })
    }
}

impl From<DenseMatrix> for Scaled {
    fn from(whole: DenseMatrix) -> Self {
        Scaled { numerator: Storage::Dense(whole), denominator: 1.into() }
    }
}
