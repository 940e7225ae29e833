//! Rational matrices as results: an integer matrix over one denominator.

use crate::matrix::write_rows;
use crate::rational::row_bytes;
use crate::{Error, Fraction, Integer, Matrix, Options, RationalMatrix, Result};
use ldu_core::matrix::bit_length;
use std::fmt;

/// A rational result: an integer matrix divided by the least positive common denominator.
///
/// The crate's functions and operators take it as input, and `into` makes it a [`RationalMatrix`].
///
/// ```
/// # use ldu::{Matrix, Options};
/// let inverse = Matrix::from_rows([[2, 0], [0, 4]])?.inverse(&Options::new())?;
/// assert_eq!(*inverse.numerator(), Matrix::from_rows([[2, 0], [0, 1]])?);
/// assert_eq!(*inverse.denominator(), 4);
/// assert_eq!(inverse.to_string(), "[[1/2, 0], [0, 1/4]]");
/// # Ok::<(), ldu::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScaledMatrix {
    numerator: Matrix,
    denominator: Integer,
}

impl ScaledMatrix {
    /// The two must be in lowest terms, with a positive denominator.
    pub(crate) fn new(numerator: Matrix, denominator: Integer) -> Self {
        ScaledMatrix { numerator, denominator }
    }

    #[inline]
    pub(crate) fn stored(ldu_engine::Scaled { numerator, denominator }: ldu_engine::Scaled) -> Self {
        ScaledMatrix::new(Matrix::stored(numerator), denominator)
    }

    /// The number of rows.
    pub fn nrows(&self) -> usize {
        self.numerator.nrows()
    }

    /// The number of columns.
    pub fn ncols(&self) -> usize {
        self.numerator.ncols()
    }

    /// The result times [`denominator`](Self::denominator).
    pub fn numerator(&self) -> &Matrix {
        &self.numerator
    }

    /// The least positive common denominator. It is 1 where there is a modulus.
    pub fn denominator(&self) -> &Integer {
        &self.denominator
    }

    /// One entry in lowest terms, at the cost of a gcd, or `None` outside the matrix.
    pub fn get(&self, row: usize, col: usize) -> Option<Fraction> {
        self.numerator.get(row, col).map(|value| Fraction::reduced(value.into(), &self.denominator))
    }

    /// The nonzero entries as `(row, col, value)`, row by row, at the cost of a gcd for each.
    ///
    /// ```
    /// # use ldu::{Fraction, Matrix};
    /// let inverse = ldu::inverse(&Matrix::from_rows([[0, 1], [2, 0]])?)?;
    /// assert!(inverse.nonzeros().eq([(0, 1, Fraction::new(1, 2)?), (1, 0, 1.into())]));
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn nonzeros(&self) -> impl Iterator<Item = (usize, usize, Fraction)> {
        let entries = self.numerator.nonzeros();
        entries.map(|(row, col, value)| (row, col, Fraction::reduced(value.into(), &self.denominator)))
    }

    /// The same matrix as a [`Matrix`], without a copy.
    ///
    /// # Errors
    /// [`Error::NotInteger`], which names the first entry that is a fraction.
    ///
    /// ```
    /// # use ldu::Matrix;
    /// let inverse = ldu::inverse(&Matrix::from_rows([[1, 2], [0, 1]])?)?;
    /// assert_eq!(*inverse.as_integer()?, Matrix::from_rows([[1, -2], [0, 1]])?);
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn as_integer(&self) -> Result<&Matrix> {
        let fraction = || self.nonzeros().find(|entry| *entry.2.denominator() != 1);
        match (self.denominator != 1).then(fraction).flatten() {
            Some((row, col, value)) => Err(Error::NotInteger { row, col, value: value.to_string() }),
            None => Ok(&self.numerator),
        }
    }

    /// `RationalMatrix::from`, if there is room for it.
    pub(crate) fn to_rational_within(&self, options: &Options) -> Result<RationalMatrix> {
        if self.denominator != 1 {
            let rows = self.nrows().min(self.numerator.storage().stored_len());
            // Each row has a denominator, and may have a factor to cancel.
            let denominators = 2.0 * rows as f64 * row_bytes(bit_length(&self.denominator));
            options.require(denominators + self.numerator.copy_bytes(|_, _, bits| bits))?;
        }
        Ok(self.clone().into())
    }
}

/// Writes nested lists of fractions in lowest terms.
impl fmt::Display for ScaledMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_rows(f, self.nrows(), self.ncols(), |row, col| self.get(row, col))
    }
}
