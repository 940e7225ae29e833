//! A matrix as the writers see it: entries to print, without a copy.

use super::number::Number;
use ldu::internal::{factor_nonzeros, numerator, row_denominator};
use ldu::{Entry, Factor, Integer, Ldu, Matrix, RationalMatrix, ScaledMatrix};

type Nonzeros<'a> = Box<dyn Iterator<Item = (usize, usize, Entry<'a>)> + 'a>;

/// Any matrix that the library holds. This serves the commands, and is not a stable interface.
#[derive(Clone, Copy)]
pub struct View<'a> {
    source: Source<'a>,
    denominators: Denominators<'a>,
    pub(super) modulus: Option<&'a Integer>,
}

/// Where the numerators are.
#[derive(Clone, Copy)]
enum Source<'a> {
    Matrix(&'a Matrix),
    Lower(&'a Ldu),
    Upper(&'a Ldu),
}

#[derive(Clone, Copy)]
enum Denominators<'a> {
    One,
    Common(&'a Integer),
    OfRows(&'a RationalMatrix),
}

impl<'a> From<&'a RationalMatrix> for View<'a> {
    fn from(matrix: &'a RationalMatrix) -> Self {
        matrix.as_integer().map_or(View::rational(matrix), View::integers)
    }
}

impl<'a> View<'a> {
    fn new(source: Source<'a>, denominators: Denominators<'a>) -> Self {
        View { source, denominators, modulus: None }
    }

    /// Integers.
    pub fn integers(matrix: &'a Matrix) -> Self {
        View::new(Source::Matrix(matrix), Denominators::One)
    }

    /// With a denominator above 1.
    pub fn scaled(matrix: &'a ScaledMatrix) -> Self {
        View::new(Source::Matrix(matrix.numerator()), Denominators::Common(matrix.denominator()))
    }

    /// With at least one fraction.
    pub fn rational(matrix: &'a RationalMatrix) -> Self {
        View::new(Source::Matrix(numerator(matrix)), Denominators::OfRows(matrix))
    }

    /// The factor L.
    pub fn lower(factors: &'a Ldu) -> Self {
        View::new(Source::Lower(factors), Denominators::One)
    }

    /// The factor U.
    pub fn upper(factors: &'a Ldu) -> Self {
        View::new(Source::Upper(factors), Denominators::One)
    }

    /// The same entries, as residues modulo `modulus` if there is one. They are not reduced.
    #[must_use]
    pub fn modulo(self, modulus: Option<&'a Integer>) -> Self {
        View { modulus, ..self }
    }

    /// Whether each row has a denominator of its own.
    pub fn has_row_denominators(self) -> bool {
        matches!(self.denominators, Denominators::OfRows(_))
    }

    /// The numbers of rows and of columns.
    pub fn shape(self) -> (usize, usize) {
        match self.source {
            Source::Matrix(matrix) => (matrix.nrows(), matrix.ncols()),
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
            Source::Matrix(matrix) => matrix.get(row, col),
            Source::Lower(factors) => factors.l_entry(row, col),
            Source::Upper(factors) => factors.u_entry(row, col),
        };
        entry.expect("the position lies inside the matrix")
    }

    /// The numerators that are not zero, row by row.
    pub fn nonzeros(self) -> Nonzeros<'a> {
        match self.source {
            Source::Matrix(matrix) => Box::new(matrix.nonzeros()),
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
            Source::Matrix(matrix) => Some(matrix),
            Source::Lower(_) | Source::Upper(_) => None,
        }
    }

    pub(super) fn is_integer(self) -> bool {
        matches!(self.denominators, Denominators::One)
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

    /// The entry, if it is a natural number that fits. The position must lie inside the matrix.
    pub(super) fn natural(self, row: usize, col: usize) -> Option<usize> {
        let Number::Integer(value) = self.get(row, col) else { return None };
        value.as_integer().to_usize()
    }

    #[inline]
    fn denominator(self, row: usize) -> Option<&'a Integer> {
        match self.denominators {
            Denominators::One => None,
            Denominators::Common(denominator) => Some(denominator),
            Denominators::OfRows(matrix) => Some(row_denominator(matrix, row)),
        }
    }
}
