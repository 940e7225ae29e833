//! A matrix as the writers see it: entries to print, without a copy.

use super::number::Number;
use ldu::internal::{factor_nonzeros, numerator, row_denominator};
use ldu::{Entry, Factor, Integer, Ldu, Matrix, RationalMatrix, ScaledMatrix};
use std::io::{self, Write};

type Nonzeros<'a> = Box<dyn Iterator<Item = (usize, usize, Entry<'a>)> + 'a>;

/// Any matrix that the library holds. This serves the commands, and is not a stable interface.
#[derive(Clone, Copy)]
pub struct View<'a> {
    source: Source<'a>,
    pub(super) modulus: Option<&'a Integer>,
}

#[derive(Clone, Copy)]
enum Source<'a> {
    Integers(&'a Matrix),
    Scaled(&'a ScaledMatrix),
    Rational(&'a RationalMatrix),
    Lower(&'a Ldu),
    Upper(&'a Ldu),
}

/// What is written around the entries of a dense matrix.
pub(super) struct Punctuation {
    pub row_start: &'static str,
    pub between_entries: &'static str,
    pub row_end: &'static str,
    pub between_rows: &'static str,
}

impl<'a> From<&'a RationalMatrix> for View<'a> {
    fn from(matrix: &'a RationalMatrix) -> Self {
        matrix.as_integer().map_or(View::Rational(matrix), View::Integers)
    }
}

impl<'a> View<'a> {
    /// Integers.
    #[allow(non_snake_case)]
    pub fn Integers(matrix: &'a Matrix) -> Self {
        View { source: Source::Integers(matrix), modulus: None }
    }

    /// With a denominator above 1.
    #[allow(non_snake_case)]
    pub fn Scaled(matrix: &'a ScaledMatrix) -> Self {
        View { source: Source::Scaled(matrix), modulus: None }
    }

    /// With at least one fraction.
    #[allow(non_snake_case)]
    pub fn Rational(matrix: &'a RationalMatrix) -> Self {
        View { source: Source::Rational(matrix), modulus: None }
    }

    /// The factor L.
    #[allow(non_snake_case)]
    pub fn Lower(factors: &'a Ldu) -> Self {
        View { source: Source::Lower(factors), modulus: None }
    }

    /// The factor U.
    #[allow(non_snake_case)]
    pub fn Upper(factors: &'a Ldu) -> Self {
        View { source: Source::Upper(factors), modulus: None }
    }

    /// The same entries, as residues modulo `modulus` if there is one. They are not reduced.
    #[must_use]
    pub fn modulo(self, modulus: Option<&'a Integer>) -> Self {
        View { modulus, ..self }
    }

    /// Whether each row has a denominator of its own.
    pub fn has_row_denominators(self) -> bool {
        matches!(self.source, Source::Rational(_))
    }

    /// The numbers of rows and of columns.
    pub fn shape(self) -> (usize, usize) {
        match self.source {
            Source::Integers(matrix) => (matrix.nrows(), matrix.ncols()),
            Source::Scaled(matrix) => (matrix.nrows(), matrix.ncols()),
            Source::Rational(matrix) => (matrix.nrows(), matrix.ncols()),
            Source::Lower(factors) => (factors.nrows(), factors.nrows()),
            Source::Upper(factors) => (factors.ncols(), factors.ncols()),
        }
    }

    /// Rows times columns.
    pub fn cells(self) -> u128 {
        self.shape().0 as u128 * self.shape().1 as u128
    }

    /// An entry times its denominator. The position must lie inside the matrix.
    #[inline]
    pub fn numerator(self, row: usize, col: usize) -> Entry<'a> {
        let entry = match self.source {
            Source::Integers(matrix) => matrix.get(row, col),
            Source::Scaled(matrix) => matrix.numerator().get(row, col),
            Source::Rational(matrix) => numerator(matrix).get(row, col),
            Source::Lower(factors) => factors.l_entry(row, col),
            Source::Upper(factors) => factors.u_entry(row, col),
        };
        entry.expect("the position lies inside the matrix")
    }

    /// The numerators that are not zero, row by row.
    pub fn nonzeros(self) -> Nonzeros<'a> {
        match self.source {
            Source::Integers(matrix) => Box::new(matrix.nonzeros()),
            Source::Scaled(matrix) => Box::new(matrix.numerator().nonzeros()),
            Source::Rational(matrix) => Box::new(numerator(matrix).nonzeros()),
            Source::Lower(factors) => Box::new(factor_nonzeros(factors, Factor::L)),
            Source::Upper(factors) => Box::new(factor_nonzeros(factors, Factor::U)),
        }
    }

    /// How many [`nonzeros`](Self::nonzeros) there are.
    pub fn count_nonzeros(self) -> usize {
        self.numerators().map_or_else(|| self.nonzeros().count(), |matrix| matrix.nonzeros().count())
    }

    /// About how many bits the text of this numerator of a row stands for.
    #[inline]
    pub fn bits(self, row: usize, numerator: &Entry<'_>) -> u64 {
        let denominator = self.denominator(row).filter(|_| !numerator.is_zero());
        numerator.bits() + denominator.map_or(0, |value| Entry::from(value).bits())
    }

    /// The same to within a limb. It reads no limb of the numerator, which may be far from the cache.
    #[inline]
    pub(super) fn rough_bits(self, row: usize, numerator: &Entry<'_>) -> u64 {
        match numerator.to_i64() {
            None if self.is_integer() => 8 * size_of_val(numerator.as_integer().as_limbs()) as u64,
            _ => self.bits(row, numerator),
        }
    }

    /// Appends an entry in lowest terms.
    #[inline]
    pub fn push(self, text: &mut Vec<u8>, row: usize, col: usize) {
        self.get(row, col).push(text);
    }

    /// All numerators, unless they are part of a factorization.
    pub(super) fn numerators(self) -> Option<&'a Matrix> {
        match self.source {
            Source::Integers(matrix) => Some(matrix),
            Source::Scaled(matrix) => Some(matrix.numerator()),
            Source::Rational(matrix) => Some(numerator(matrix)),
            Source::Lower(_) | Source::Upper(_) => None,
        }
    }

    pub(super) fn is_integer(self) -> bool {
        !matches!(self.source, Source::Scaled(_) | Source::Rational(_))
    }

    #[inline]
    pub(super) fn get(self, row: usize, col: usize) -> Number<'a> {
        self.number(row, self.numerator(row, col))
    }

    #[inline]
    pub(super) fn number<'b>(self, row: usize, numerator: Entry<'b>) -> Number<'b> {
        match self.denominator(row) {
            None => Number::Integer(numerator),
            Some(denominator) => Number::quotient(numerator, denominator),
        }
    }

    /// Writes every entry, and a plus sign before the one of the first row in column `plus`.
    pub(super) fn write_rows(
        self,
        out: &mut impl Write,
        marks: &Punctuation,
        plus: Option<usize>,
    ) -> io::Result<()> {
        let (rows, cols) = self.shape();
        let before_row = |row| [if row == 0 { "" } else { marks.between_rows }, marks.row_start];
        if cols == 0 {
            let mut empty_rows = (0..rows).flat_map(|row| before_row(row).into_iter().chain([marks.row_end]));
            return empty_rows.try_for_each(|mark| out.write_all(mark.as_bytes()));
        }
        self.write_cells(out, |text, row, col, value| {
            match col {
                0 => text.extend(before_row(row).into_iter().flat_map(str::bytes)),
                // A call to copy one or two bytes would cost more.
                _ => marks.between_entries.bytes().for_each(|byte| text.push(byte)),
            }
            if row == 0 && plus == Some(col) {
                text.push(b'+');
            }
            value.push(text);
            if col + 1 == cols {
                text.extend_from_slice(marks.row_end.as_bytes());
            }
        })
    }

    /// The entry, if it is a natural number that fits. The position must lie inside the matrix.
    pub(super) fn natural(self, row: usize, col: usize) -> Option<usize> {
        let Number::Integer(value) = self.get(row, col) else { return None };
        value.as_integer().to_usize()
    }

    #[inline]
    fn denominator(self, row: usize) -> Option<&'a Integer> {
        match self.source {
            Source::Scaled(matrix) => Some(matrix.denominator()),
            Source::Rational(matrix) => Some(row_denominator(matrix, row)),
            _ => None,
        }
    }
}
