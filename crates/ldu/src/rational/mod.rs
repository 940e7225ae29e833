//! Rational matrices as input: an integer matrix with a denominator for each row.

mod operations;

use crate::matrix::write_rows;
use crate::{Entry, Error, Fraction, Integer, Matrix, Result, ScaledMatrix};
use std::collections::BTreeMap;
use std::fmt;

/// The denominators other than 1, by row.
pub(crate) type RowDenominators = BTreeMap<usize, Integer>;

/// A matrix of fractions, built from [`Entries`](crate::Entries), a [`Matrix`] or a
/// [`ScaledMatrix`].
///
/// It has the operations of [`Matrix`] except `factor`, and runs them on the integer
/// matrix that results from clearing each row's denominators. With no fraction in it,
/// it costs the same as a [`Matrix`].
///
/// ```
/// # use ldu::{Matrix, Options, RationalMatrix};
/// let options = Options::new();
/// let a = RationalMatrix::from(Matrix::from_rows([[2, 1], [0, 3]])?.inverse(&options)?);
/// assert_eq!(a.det(&options)?.to_string(), "1/6");
/// assert!(a.as_integer().is_err());
/// # Ok::<(), ldu::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RationalMatrix {
    pub(crate) numerator: Matrix,
    /// Each is the least for its row, so equal matrices have equal fields.
    pub(crate) denominators: RowDenominators,
}

impl RationalMatrix {
    pub(crate) fn new(numerator: Matrix, denominators: RowDenominators) -> Self {
        RationalMatrix { numerator, denominators }
    }

    /// Cancels what each row shares with its denominator, which must be positive.
    pub(crate) fn in_lowest_terms(numerator: Matrix, mut denominators: RowDenominators) -> Self {
        if denominators.is_empty() {
            return numerator.into();
        }
        let mut common = denominators.clone();
        for (row, _, value) in numerator.nonzeros() {
            if let Some(common) = common.get_mut(&row).filter(|common| **common != 1) {
                common.gcd_mut(&value.as_integer());
            }
        }
        denominators.retain(|row, denominator| {
            denominator.div_exact_mut(&common[row]);
            *denominator != 1
        });
        let numerator = numerator.map_nonzeros(|row, _, value| match common.get(&row) {
            Some(common) => Integer::from(value).div_exact(common).into(),
            None => value,
        });
        RationalMatrix { numerator, denominators }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.numerator.rows()
    }

    /// The number of columns.
    pub fn cols(&self) -> usize {
        self.numerator.cols()
    }

    /// The entry at a position, at the cost of a gcd, or `None` outside the matrix.
    pub fn get(&self, row: usize, col: usize) -> Option<Fraction> {
        self.numerator.get(row, col).map(|value| self.fraction(row, value))
    }

    /// The nonzero entries as `(row, col, value)`, row by row.
    pub fn nonzeros(&self) -> impl Iterator<Item = (usize, usize, Fraction)> {
        self.numerator.nonzeros().map(|(row, col, value)| (row, col, self.fraction(row, value)))
    }

    /// The transpose, as a copy.
    pub fn transpose(&self) -> RationalMatrix {
        if self.denominators.is_empty() {
            return self.numerator.transpose().into();
        }
        let mut multiples = RowDenominators::new();
        for (_, col, value) in self.nonzeros().filter(|entry| *entry.2.denominator() != 1) {
            multiples.entry(col).or_insert_with(|| 1.into()).lcm_mut(value.denominator());
        }
        let scaled = self.numerator.map_nonzeros(|row, col, value| {
            let multiple = multiples.get(&col).unwrap_or(Integer::ONE);
            (Integer::from(value) * multiple).div_exact(self.denominator(row)).into()
        });
        RationalMatrix::new(scaled.transpose(), multiples)
    }

    /// The same matrix as a [`Matrix`], without a copy.
    ///
    /// # Errors
    /// [`Error::NotInteger`], which names the first entry that is a fraction.
    pub fn as_integer(&self) -> Result<&Matrix> {
        match self.first_fraction(|denominator| *denominator != 1) {
            Some((row, col, value)) => Err(Error::NotInteger { row, col, value }),
            None => Ok(&self.numerator),
        }
    }

    /// The first entry whose denominator is `wanted`, a property that multiples inherit.
    fn first_fraction(&self, wanted: impl Fn(&Integer) -> bool) -> Option<(usize, usize, String)> {
        let (&first, _) = self.denominators.iter().find(|(_, denominator)| wanted(denominator))?;
        let entries = self.numerator.nonzeros().filter(|entry| entry.0 == first);
        let mut fractions = entries.map(|(row, col, value)| (col, self.fraction(row, value)));
        let (col, value) = fractions.find(|(_, value)| wanted(value.denominator()))?;
        Some((first, col, value.to_string()))
    }

    pub(crate) fn denominator(&self, row: usize) -> &Integer {
        self.denominators.get(&row).unwrap_or(Integer::ONE)
    }

    fn fraction(&self, row: usize, numerator: Entry<'_>) -> Fraction {
        Fraction::new(numerator.into(), self.denominator(row))
    }
}

impl From<Matrix> for RationalMatrix {
    fn from(numerator: Matrix) -> Self {
        RationalMatrix::new(numerator, RowDenominators::new())
    }
}

impl From<ScaledMatrix> for RationalMatrix {
    fn from(scaled: ScaledMatrix) -> Self {
        let mut denominators = RowDenominators::new();
        if *scaled.denominator() != 1 {
            for (row, _, _) in scaled.numerator().nonzeros() {
                denominators.entry(row).or_insert_with(|| scaled.denominator().clone());
            }
        }
        RationalMatrix::in_lowest_terms(scaled.numerator().clone(), denominators)
    }
}

/// Writes nested lists, such as `[[1/2, 2], [3, 1]]`.
impl fmt::Display for RationalMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_rows(f, self.rows(), self.cols(), |row, col| self.get(row, col))
    }
}
