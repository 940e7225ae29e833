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
        Quotients { numerators, denominator }: Quotients,
        context: &Context<'_>,
    ) -> Result<Self> {
        Scaled::in_lowest_terms(
            Storage::Dense(DenseMatrix::new(rows, cols, numerators)),
            denominator,
            context,
        )
    }

    /// Cancels the common factor of a matrix and its denominator.
    pub fn in_lowest_terms(
        numerator: Storage,
        mut denominator: Integer,
        context: &Context<'_>,
    ) -> Result<Self> {
        let numerator = numerator.with_values(|numerators| {
            let mut quotients = Quotients { numerators, denominator: std::mem::take(&mut denominator) };
            quotients.cancel_common_factor(context)?;
            denominator = quotients.denominator;
            Ok(quotients.numerators)
        })?;
        Ok(Scaled { numerator, denominator })
    }
}

impl From<Storage> for Scaled {
    fn from(whole: Storage) -> Self {
        Scaled { numerator: whole, denominator: 1.into() }
    }
}
