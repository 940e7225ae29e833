//! Rational matrices as input: an integer matrix with a denominator for each row.

mod denominators;
mod operations;

use crate::matrix::{visit_rows, write_rows};
use crate::{Entries, Entry, Error, Fraction, Integer, Matrix, Options, Result, ScaledMatrix};
use denominators::ROW_BYTES;
use ldu_core::matrix::bit_length;
use ldu_core::{DIVISORS_BATCH, common_divisors, integer_bytes};
use std::convert::Infallible;
use std::fmt;

pub(crate) use denominators::{Quotient, RowDenominators, clear_denominators};

/// A matrix of fractions, built from rows, triplets, [`Entries`], a [`Matrix`] or a [`ScaledMatrix`].
///
/// It has the operations of [`Matrix`] except `factor`, `verify`, `hermite`, `smith` and `homology`, and runs
/// them on the integer matrix that results from clearing each row's denominators. With no fraction
/// in it, it costs the same as a [`Matrix`].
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
    /// Builds a matrix from its rows, at the cost of a gcd for each fraction.
    ///
    /// # Errors
    /// [`Error::Ragged`] if the rows differ in length, and [`Error::Memory`] if clearing their
    /// denominators needs more than is available.
    ///
    /// ```
    /// # use ldu::{Fraction, RationalMatrix};
    /// let a = RationalMatrix::from_rows([[Fraction::new(1, 2)?, 3.into()]])?;
    /// assert_eq!(a.to_string(), "[[1/2, 3]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn from_rows<T: Into<Fraction>>(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = T>>,
    ) -> Result<Self> {
        let mut entries = Entries::new();
        let (rows, cols) = visit_rows(rows, |value| entries.push_reduced(value.into()))?;
        entries.into_rows(rows, cols)
    }

    /// Builds a sparse matrix from `(row, col, value)`, as [`Matrix::from_triplets`] does.
    ///
    /// # Errors
    /// [`Error::OutOfRange`], and [`Error::Memory`] as in [`from_rows`](Self::from_rows).
    ///
    /// ```
    /// # use ldu::{Fraction, RationalMatrix};
    /// let a = RationalMatrix::from_triplets(1, 2, [(0, 1, Fraction::new(1, 2)?)])?;
    /// assert_eq!(a.to_string(), "[[0, 1/2]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn from_triplets<T: Into<Fraction>>(
        rows: usize,
        cols: usize,
        triplets: impl IntoIterator<Item = (usize, usize, T)>,
    ) -> Result<Self> {
        let (mut positions, mut entries) = (Vec::new(), Entries::new());
        for (row, col, value) in triplets {
            positions.push((row, col));
            entries.push_reduced(value.into());
        }
        entries.into_positions(rows, cols, positions)
    }

    pub(crate) fn new(numerator: Matrix, denominators: RowDenominators) -> Self {
        RationalMatrix { numerator, denominators }
    }

    /// Cancels what each row shares with its denominator, which must be positive.
    pub(crate) fn in_lowest_terms(self) -> Self {
        self.without_shared(|denominator| (denominator.clone(), 0))
    }

    /// The same, where `start` gives each row in turn the gcd of its denominator and so many of its first nonzeros.
    fn without_shared(self, mut start: impl FnMut(&Integer) -> (Integer, usize)) -> Self {
        let RationalMatrix { numerator, mut denominators } = self;
        let mut shared = RowDenominators::new();
        let mut entries = numerator.nonzeros().peekable();
        denominators.retain(|&row, denominator| {
            let (mut common, mut known) = start(denominator);
            while let Some((own_row, _, value)) = entries.next_if(|entry| entry.0 <= row) {
                if own_row == row && known > 0 {
                    known -= 1;
                } else if own_row == row && common != 1 {
                    common.gcd_mut(&value.as_integer());
                }
            }
            if common != 1 {
                *denominator = denominator.div_exact_ref(&common).into();
                common.shrink_to_fit();
                shared.insert(row, common);
            }
            *denominator != 1
        });
        drop(entries);
        if shared.is_empty() {
            return RationalMatrix { numerator, denominators };
        }
        let numerator = numerator.map_nonzeros(|row, _, value| match shared.get(&row) {
            Some(common) => Integer::from(value.as_integer().div_exact_ref(common)).into(),
            None => value,
        });
        RationalMatrix { numerator, denominators }
    }

    /// `in_lowest_terms`, if there is room for it.
    pub(crate) fn in_lowest_terms_within(self, options: &Options) -> Result<Self> {
        if !self.denominators.is_empty() {
            options.holding(self.bytes()).require(self.copy_bytes())?;
        }
        Ok(self.in_lowest_terms())
    }

    /// The same matrix over its least common denominator.
    pub(crate) fn to_scaled_within(&self, options: &Options) -> Result<ScaledMatrix> {
        let (numerator, denominator) = self.over_one_denominator(options)?;
        Ok(ScaledMatrix::new(numerator, denominator))
    }

    /// Roughly the bytes held.
    pub(crate) fn bytes(&self) -> f64 {
        self.numerator.storage().bytes() + self.denominator_bytes()
    }

    /// The most that a copy takes, and so `in_lowest_terms`.
    pub(crate) fn copy_bytes(&self) -> f64 {
        self.numerator.copy_bytes(|_, _, bits| bits) + self.denominator_bytes()
    }

    pub(crate) fn denominator_bytes(&self) -> f64 {
        self.denominators.values().map(|value| row_bytes(bit_length(value))).sum()
    }

    /// The number of rows.
    pub fn nrows(&self) -> usize {
        self.numerator.nrows()
    }

    /// The number of columns.
    pub fn ncols(&self) -> usize {
        self.numerator.ncols()
    }

    /// The entry at a position, at the cost of a gcd, or `None` outside the matrix.
    pub fn get(&self, row: usize, col: usize) -> Option<Fraction> {
        self.numerator.get(row, col).map(|value| self.fraction(row, value))
    }

    /// The nonzero entries as `(row, col, value)`, row by row.
    pub fn nonzeros(&self) -> impl Iterator<Item = (usize, usize, Fraction)> {
        self.numerator.nonzeros().map(|(row, col, value)| (row, col, self.fraction(row, value)))
    }

    /// The transpose, as a copy. It can be far larger, since the denominators of each column are
    /// cleared; [`transpose_within`](Self::transpose_within) counts that memory.
    pub fn transpose(&self) -> RationalMatrix {
        if self.denominators.is_empty() {
            return self.numerator.transpose().into();
        }
        let Ok(transpose) = self.clear_columns(|_| Ok::<(), Infallible>(()));
        transpose
    }

    /// The transpose, under the memory limit and the cancel token of `options`.
    ///
    /// # Errors
    /// [`Error::Memory`] and [`Error::Cancelled`].
    pub fn transpose_within(&self, options: &Options) -> Result<RationalMatrix> {
        if self.denominators.is_empty() {
            return self.numerator.transpose_within(options).map(Into::into);
        }
        self.clear_columns(options.memory_check())
    }

    fn clear_columns<E>(&self, require: impl Fn(f64) -> Result<(), E>) -> Result<RationalMatrix, E> {
        let fractions = self.nonzeros().filter(|entry| *entry.2.denominator() != 1);
        let denominators = fractions.map(|(_, col, value)| (col, value.denominator().clone().into()));
        let (rows, cols, count) = (self.ncols(), self.nrows(), self.numerator.storage().stored_len());
        let placing = ldu_core::matrix::Storage::placed_bytes((rows, cols), count);
        let (values, multiples) = clear_denominators(
            denominators,
            || self.quotients(|_, col| col),
            |total| require(placing + total),
        )?;
        let entries = self.numerator.nonzeros().zip(values.into_entries());
        let entries = entries.map(|((row, col, _), value)| (col, row, value));
        Ok(RationalMatrix::new(Matrix::from_placed(rows, cols, count, entries), multiples))
    }

    /// The nonzero entries in order, each as a member of the row `group(row, col)`.
    fn quotients(&self, group: fn(usize, usize) -> usize) -> impl Iterator<Item = Quotient<'_>> {
        self.numerator.nonzeros().map(move |(row, col, numerator)| Quotient {
            row: group(row, col),
            numerator,
            denominator: self.denominator(row).into(),
        })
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
        match self.ncols() {
            // A row is in lowest terms, and so is its only entry.
            1 => Fraction::coprime(numerator.into(), self.denominator(row).clone()),
            _ => Fraction::reduced(numerator.into(), self.denominator(row)),
        }
    }
}

/// What a row's denominator of this length takes.
pub(crate) fn row_bytes(bits: u64) -> f64 {
    ROW_BYTES + integer_bytes(bits.max(64))
}

impl From<Matrix> for RationalMatrix {
    fn from(numerator: Matrix) -> Self {
        RationalMatrix::new(numerator, RowDenominators::new())
    }
}

impl From<ScaledMatrix> for RationalMatrix {
    fn from(scaled: ScaledMatrix) -> Self {
        let (numerator, denominator) = (scaled.numerator(), scaled.denominator());
        if *denominator == 1 {
            return numerator.clone().into();
        }
        let firsts = || {
            let mut previous = None;
            numerator.nonzeros().filter(move |entry| previous.replace(entry.0) != Some(entry.0))
        };
        let denominators = firsts().map(|entry| (entry.0, denominator.clone())).collect();
        let (mut values, mut batch) = (firsts().map(|entry| Integer::from(entry.2)), Vec::new().into_iter());
        RationalMatrix::new(numerator.clone(), denominators).without_shared(|_| {
            if batch.len() == 0 {
                batch = common_divisors(&Vec::from_iter(values.by_ref().take(DIVISORS_BATCH)), denominator)
                    .into_iter();
            }
            (batch.next().expect("each row has a first entry"), 1)
        })
    }
}

impl fmt::Display for RationalMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_rows(f, self.nrows(), self.ncols(), |row, col| self.get(row, col))
    }
}
