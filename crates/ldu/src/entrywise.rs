//! Sums, differences, multiples and residues.

use crate::any_matrix::Narrowed;
use crate::error::check_count;
use crate::rational::{RowDenominators, row_bytes};
use crate::{Entry, Fraction, Integer, Matrix, Options, RationalMatrix, Result};
use ldu_core::matrix::least_residue;
use ldu_core::matrix::{Arithmetic, DenseMatrix, Storage, bit_length};
use std::cmp::Ordering;

/// Each of these is linear in the stored entries, and keeps a sparse matrix sparse. With a modulus
/// it gives the residues of its result. Each can fail with [`Error::Memory`](crate::Error::Memory),
/// [`Error::Cancelled`](crate::Error::Cancelled) and the errors of [`Options::validate`].
impl Matrix {
    /// The sum, which `+` gives too, with a panic for an error.
    ///
    /// # Errors
    /// [`Error::Shape`](crate::Error::Shape) unless the shapes agree.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let a = Matrix::from_rows([[1, 5]])?;
    /// assert_eq!(a.checked_add(&a, &Options::new().modulus(7))?.to_string(), "[[2, 3]]");
    /// assert!(a.checked_sub(&a.transpose(), &Options::new()).is_err());
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn checked_add(&self, other: &Matrix, options: &Options) -> Result<Matrix> {
        RationalMatrix::from(self.clone()).checked_add(&other.clone().into(), options).map(Matrix::narrowed)
    }

    /// The difference, with the errors of [`checked_add`](Self::checked_add), which has an example.
    pub fn checked_sub(&self, other: &Matrix, options: &Options) -> Result<Matrix> {
        RationalMatrix::from(self.clone()).checked_sub(&other.clone().into(), options).map(Matrix::narrowed)
    }

    /// Each entry times `factor`.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// assert_eq!(Matrix::from_rows([[1, 5]])?.scale(-2, &Options::new())?.to_string(), "[[-2, -10]]");
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn scale<'a>(&self, factor: impl Into<Entry<'a>>, options: &Options) -> Result<Matrix> {
        RationalMatrix::from(self.clone()).scale(factor.into(), options).map(Matrix::narrowed)
    }
}

/// These also cost a few gcds for each row with a fraction, and fail with
/// [`Error::NotInvertibleModulo`](crate::Error::NotInvertibleModulo) if an entry of the result has
/// no residue.
impl RationalMatrix {
    /// See [`Matrix::checked_add`].
    pub fn checked_add(&self, other: &RationalMatrix, options: &Options) -> Result<RationalMatrix> {
        self.plus(other, 1, options)?.residues(options)
    }

    /// See [`Matrix::checked_sub`].
    pub fn checked_sub(&self, other: &RationalMatrix, options: &Options) -> Result<RationalMatrix> {
        self.plus(other, -1, options)?.residues(options)
    }

    /// See [`Matrix::scale`]. Here `factor` may be a fraction.
    pub fn scale(&self, factor: impl Into<Fraction>, options: &Options) -> Result<RationalMatrix> {
        let (factor, check) = (factor.into(), options.memory_check());
        let (top, bottom) = (Entry::from(factor.numerator()), factor.denominator());
        let mut total = self.numerator.copy_bytes(|_, _, bits| bits + top.bits());
        check(total)?;
        let mut denominators = RowDenominators::new();
        if *bottom != 1 || !self.denominators.is_empty() {
            for (row, _, _) in self.numerator.nonzeros() {
                if denominators.last_key_value().is_none_or(|(&last, _)| last < row) {
                    total += row_bytes(bit_length(self.denominator(row)) + bit_length(bottom));
                    check(total)?;
                    denominators.insert(row, Integer::from(self.denominator(row) * bottom));
                }
            }
        }
        let numerator = self.numerator.map_nonzeros(|_, _, value| value.times(&top));
        RationalMatrix::new(numerator, denominators).in_lowest_terms_within(options)?.residues(options)
    }

    /// `self + sign·other`.
    fn plus(&self, other: &RationalMatrix, sign: i8, options: &Options) -> Result<RationalMatrix> {
        check_count("rows in the second matrix", self.nrows() as u128, other.nrows())?;
        check_count("columns in the second matrix", self.ncols() as u128, other.ncols())?;
        if let Some((a, b)) = self.dense_words().zip(other.dense_words()) {
            options.require(8.0 * a.len() as f64)?;
            let sums = a.iter().zip(b).map(|(a, b)| a + i64::from(sign) * b).collect();
            return Ok(Matrix::dense(DenseMatrix::new(self.nrows(), self.ncols(), sums)).into());
        }
        let (check, held) =
            (options.memory_check(), 2.0 * (self.denominator_bytes() + other.denominator_bytes()));
        check(held)?;
        let mut multiples = self.denominators.clone();
        for (&row, denominator) in &other.denominators {
            check(held)?;
            multiples.entry(row).or_insert_with(|| 1.into()).lcm_mut(denominator);
        }

        let (rows, cols) = (self.nrows(), self.ncols());
        let count = [self, other].map(|term| term.numerator.storage().stored_len()).iter().sum();
        let big = self.big_bytes_over(&multiples) + other.big_bytes_over(&multiples);
        check(held + big + Storage::placed_bytes((rows, cols), count))?;
        let sums = merged(self.over(&multiples, 1), other.over(&multiples, sign));
        let numerator = Matrix::from_placed(rows, cols, count, sums);
        RationalMatrix::new(numerator, multiples).in_lowest_terms_within(options)
    }

    /// All entries, if they are dense integers so short that a sum of two is stored in a word too.
    fn dense_words(&self) -> Option<&[i64]> {
        let Storage::Dense(dense) = self.numerator.storage() else { return None };
        dense.values().as_words().filter(|_| self.denominators.is_empty() && dense.values().max_bits() < 62)
    }

    /// The nonzero entries times `sign`, as numerators over `multiples` of their rows' denominators.
    pub(crate) fn over(&self, multiples: &RowDenominators, sign: i8) -> impl Iterator<Item = Placed<'_>> {
        let (mut current, mut factor) = (None, Entry::from(sign));
        self.numerator.nonzeros().map(move |(row, col, value)| {
            if current.replace(row) != Some(row) {
                factor = multiples.get(&row).map_or(sign.into(), |multiple| {
                    (Integer::from(multiple.div_exact_ref(self.denominator(row))) * sign).into()
                });
            }
            (row, col, value.times(&factor))
        })
    }

    /// What the big integers among those numerators take, with two bits for rounding and a carry.
    pub(crate) fn big_bytes_over(&self, multiples: &RowDenominators) -> f64 {
        let growth = |row| multiples.get(&row).map_or(1, bit_length) + 2 - bit_length(self.denominator(row));
        let lengths = self.numerator.nonzeros().map(|(row, _, value)| value.bits() + growth(row));
        lengths.map(|bits| ldu_core::integer_bytes(bits) - 8.0).sum()
    }

    /// The entries in `0..modulus`, if there is a modulus.
    pub(crate) fn residues(self, options: &Options) -> Result<RationalMatrix> {
        let Some(modulus) = options.modulus_value()? else { return Ok(self) };
        // Bits are least residues already, and a copy would take a word for each.
        if self.denominators.is_empty() && matches!(self.numerator.storage(), Storage::Packed(_)) {
            return Ok(self);
        }
        self.with_residues(&options.holding(self.bytes()), |integers, options| {
            options.require(integers.numerator.copy_bytes(|_, _, _| bit_length(&modulus)))?;
            Ok(integers.numerator.map_nonzeros(|_, _, value| least_residue(value, &modulus)).into())
        })
    }
}

type Placed<'a> = (usize, usize, Entry<'a>);

/// Merges two lists that are sorted by position, and adds the entries that meet.
fn merged<'a>(
    first: impl Iterator<Item = Placed<'a>>,
    second: impl Iterator<Item = Placed<'a>>,
) -> impl Iterator<Item = Placed<'a>> {
    let (mut first, mut second) = (first.peekable(), second.peekable());
    std::iter::from_fn(move || {
        let (Some(a), Some(b)) = (first.peek(), second.peek()) else {
            return first.next().or_else(|| second.next());
        };
        match (a.0, a.1).cmp(&(b.0, b.1)) {
            Ordering::Less => first.next(),
            Ordering::Greater => second.next(),
            Ordering::Equal => first.next().zip(second.next()).map(|(a, b)| (a.0, a.1, sum(&a.2, &b.2))),
        }
    })
}

fn sum(a: &Entry<'_>, b: &Entry<'_>) -> Entry<'static> {
    match a.to_i64().zip(b.to_i64()) {
        Some((a, b)) => (i128::from(a) + i128::from(b)).into(),
        None => Integer::from(&*a.as_integer() + &*b.as_integer()).into(),
    }
}
