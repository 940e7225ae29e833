//! Collecting values before their shape is known.

use crate::error::check_count;
use crate::matrix::check_positions;
use crate::rational::{Quotient, RowDenominators, clear_denominators};
use crate::{CancelToken, Entry, Fraction, Integer, Matrix, Options, RationalMatrix, Result};
use ldu_core::matrix::{DenseMatrix, SparseMatrix, Values};

/// A growing list of integers and fractions that ends as a [`RationalMatrix`].
///
/// An integer below 2⁶² in magnitude takes 8 bytes.
///
/// ```
/// # use ldu::{Entries, Options};
/// let mut entries = Entries::new();
/// entries.push_fraction(1.into(), 2.into())?;
/// [3, 1, 5].into_iter().for_each(|value| entries.push(value));
/// let a = entries.into_rows(2, 2)?;
/// assert_eq!(a.det(&Options::new())?.to_string(), "-1/2");
/// # Ok::<(), ldu::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Entries {
    numerators: Values,
    /// The denominators other than 1, and the indices that they belong to.
    denominators: Values,
    fractions: Vec<usize>,
    max_memory: Option<u64>,
    cancel: Option<CancelToken>,
}

impl Entries {
    /// An empty list.
    pub fn new() -> Self {
        Entries::default()
    }

    /// Applies the memory limit and the cancel token of `options` to clearing denominators,
    /// which can make each entry as long as all the denominators of its row together.
    #[must_use]
    pub fn within(self, options: &Options) -> Self {
        Entries { max_memory: options.max_memory, cancel: options.cancel.clone(), ..self }
    }

    /// How many values there are.
    pub fn len(&self) -> usize {
        self.numerators.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.numerators.is_empty()
    }

    /// Makes room for exactly `more` small integers, if the system has it.
    #[doc(hidden)]
    pub fn try_reserve(&mut self, more: usize) -> bool {
        self.numerators.try_reserve_words(more)
    }

    /// Appends an integer.
    #[inline]
    pub fn push<'a>(&mut self, value: impl Into<Entry<'a>>) {
        self.numerators.push(value.into());
    }

    /// Appends a fraction, at the cost of a gcd.
    ///
    /// # Errors
    /// [`Error::ZeroDenominator`](crate::Error::ZeroDenominator).
    pub fn push_fraction(&mut self, numerator: Integer, denominator: Integer) -> Result<()> {
        Fraction::new(numerator, denominator).map(|value| self.push_reduced(value))
    }

    pub(crate) fn push_reduced(&mut self, value: Fraction) {
        if *value.denominator() != 1 {
            self.fractions.push(self.len());
            self.denominators.push(value.denominator().into());
        }
        self.push(value.numerator());
    }

    /// A copy of the value at `index`, if there is one.
    pub fn get(&self, index: usize) -> Option<Fraction> {
        let numerator = (index < self.len()).then(|| self.numerators.get(index).to_integer())?;
        Some(match self.fractions.binary_search(&index) {
            Ok(place) => Fraction::reduced(numerator, &self.denominators.get(place).as_integer()),
            Err(_) => numerator.into(),
        })
    }

    /// Reads the list row by row. Integers are not copied.
    ///
    /// # Errors
    /// [`Error::Shape`](crate::Error::Shape) unless there are `rows · cols` values;
    /// [`Error::Memory`](crate::Error::Memory) if clearing each row's denominators needs more than the limit;
    /// [`Error::Cancelled`](crate::Error::Cancelled).
    pub fn into_rows(self, rows: usize, cols: usize) -> Result<RationalMatrix> {
        self.check_len(rows as u128 * cols as u128)?;
        let (values, denominators) = self.clear_denominators(|index| index / cols)?;
        Ok(RationalMatrix::new(Matrix::dense(DenseMatrix::new(rows, cols, values)), denominators))
    }

    /// Reads the list column by column, at the cost of a transposition.
    ///
    /// # Errors
    /// As [`into_rows`](Self::into_rows).
    pub fn into_columns(self, rows: usize, cols: usize) -> Result<RationalMatrix> {
        self.check_len(rows as u128 * cols as u128)?;
        let (values, denominators) = self.clear_denominators(|index| index % rows)?;
        Ok(RationalMatrix::new(
            Matrix::dense(DenseMatrix::new(cols, rows, values).transposed()),
            denominators,
        ))
    }

    /// Puts each value at its `(row, col)` in a sparse matrix, at the cost of a sort.
    /// Values at one position are summed.
    ///
    /// # Errors
    /// As [`into_rows`](Self::into_rows), and [`Error::OutOfRange`](crate::Error::OutOfRange).
    pub fn into_positions(
        self,
        rows: usize,
        cols: usize,
        positions: Vec<(usize, usize)>,
    ) -> Result<RationalMatrix> {
        self.check_len(positions.len() as u128)?;
        check_positions(rows, cols, &positions)?;
        let options = self.options();
        let (values, denominators) = self.clear_denominators(|index| positions[index].0)?;
        let len = values.len();
        let numerator = Matrix::sparse(SparseMatrix::new(rows, cols, positions, values));
        // Only a sum can share a factor with its row's denominator.
        if denominators.is_empty() || numerator.storage().values().len() == len {
            return Ok(RationalMatrix::new(numerator, denominators));
        }
        RationalMatrix::new(numerator, denominators).in_lowest_terms_within(&options)
    }

    fn check_len(&self, expected: u128) -> Result<()> {
        check_count("entries", expected, self.len())
    }

    fn options(&self) -> Options {
        Options { max_memory: self.max_memory, cancel: self.cancel.clone(), ..Options::new() }
    }

    /// Multiplies each row by the least common multiple of its denominators.
    fn clear_denominators(self, row_of: impl Fn(usize) -> usize) -> Result<(Values, RowDenominators)> {
        if self.fractions.is_empty() {
            return Ok((self.numerators, RowDenominators::new()));
        }
        let fractions = || self.fractions.iter().copied().zip(self.denominators.iter());
        let quotients = || {
            let (mut fractions, row_of) = (fractions().peekable(), &row_of);
            self.numerators.iter().enumerate().map(move |(index, numerator)| {
                let fraction = fractions.next_if(|fraction| fraction.0 == index);
                Quotient {
                    row: row_of(index),
                    numerator,
                    denominator: fraction.map_or(1.into(), |found| found.1),
                }
            })
        };
        let denominators = fractions().map(|(index, denominator)| (row_of(index), denominator));
        clear_denominators(denominators, quotients, self.options().memory_check())
    }
}
