//! The matrices in an answer, entry by entry and without a copy.

use crate::operation::Answer;
use ldu::{Entry, Ldu, Matrix, RationalMatrix, ScaledMatrix};
use ldu_io::factors::grid::push_decimal;

const INSIDE: &str = "only positions inside the matrix are printed";

#[derive(Clone, Copy)]
pub enum Cells<'a> {
    Integers(&'a Matrix),
    Scaled(&'a ScaledMatrix),
    Fractions(&'a RationalMatrix),
    L(&'a Ldu),
    U(&'a Ldu),
}

impl<'a> Cells<'a> {
    /// The answer as fractions in lowest terms, if it is one matrix.
    pub fn of(answer: &'a Answer) -> Option<Self> {
        match answer {
            Answer::Scaled(matrix) | Answer::Adjugate(matrix) => Some(match *matrix.denominator() == 1 {
                true => Cells::Integers(matrix.numerator()),
                false => Cells::Scaled(matrix),
            }),
            Answer::Basis(matrix) => Some(Cells::Integers(matrix)),
            Answer::Input(matrix) => {
                Some(matrix.as_integer().map_or(Cells::Fractions(matrix), Cells::Integers))
            }
            _ => None,
        }
    }

    pub fn shape(self) -> (usize, usize) {
        match self {
            Cells::Integers(matrix) => (matrix.rows(), matrix.cols()),
            Cells::Scaled(matrix) => (matrix.rows(), matrix.cols()),
            Cells::Fractions(matrix) => (matrix.rows(), matrix.cols()),
            Cells::L(factors) => (factors.rows(), factors.rows()),
            Cells::U(factors) => (factors.cols(), factors.cols()),
        }
    }

    /// About how many bits the text of an entry stands for.
    pub fn bits(self, row: usize, col: usize) -> u64 {
        /// Measuring a fraction would cost as much as printing it. This keeps their blocks short.
        const FRACTION_BITS: u64 = 256;
        match (self.integer(row, col), self) {
            (Some(value), _) => value.bits(),
            (None, Cells::Scaled(matrix)) => {
                let numerator = matrix.numerator().get(row, col).expect(INSIDE);
                numerator.bits() + Entry::from(matrix.denominator()).bits()
            }
            (None, _) => FRACTION_BITS,
        }
    }

    /// About how long the text of all entries is, judged from a sample of them.
    pub fn expected_bytes(self) -> f64 {
        const SAMPLES: usize = 64;
        const SEPARATOR_BYTES: f64 = 4.0;
        let (rows, cols) = self.shape();
        let spread = |len: usize| (0..len).step_by(len.div_ceil(SAMPLES).max(1));
        let sample = spread(rows).flat_map(|row| spread(cols).map(move |col| self.bits(row, col) as f64));
        let mean_bits = sample.sum::<f64>() / (spread(rows).len() * spread(cols).len()).max(1) as f64;
        rows as f64 * cols as f64 * (mean_bits * std::f64::consts::LOG10_2 + SEPARATOR_BYTES)
    }

    pub fn push(self, text: &mut Vec<u8>, row: usize, col: usize) {
        let fraction = match (self.integer(row, col), self) {
            (Some(value), _) => return push_decimal(text, &value),
            (None, Cells::Scaled(matrix)) => matrix.get(row, col),
            (None, Cells::Fractions(matrix)) => matrix.get(row, col),
            (None, _) => None,
        };
        let fraction = fraction.expect(INSIDE);
        push_decimal(text, &fraction.numerator().into());
        if *fraction.denominator() != 1 {
            text.push(b'/');
            push_decimal(text, &fraction.denominator().into());
        }
    }

    /// The entry, where it takes no gcd to find.
    fn integer(self, row: usize, col: usize) -> Option<Entry<'a>> {
        match self {
            Cells::Integers(matrix) => matrix.get(row, col),
            Cells::Scaled(matrix) => matrix.numerator().get(row, col).filter(Entry::is_zero),
            Cells::Fractions(_) => None,
            Cells::L(factors) => factors.l_entry(row, col),
            Cells::U(factors) => factors.u_entry(row, col),
        }
    }
}
