//! A matrix as the writers see it: entries to print, without a big integer for a small one.

use ldu::{Entry, Fraction, Integer, Matrix, RationalMatrix};
use std::io::{self, Write};

pub(super) enum Number<'a> {
    Integer(Entry<'a>),
    Fraction(Fraction),
}

impl Number<'_> {
    #[inline]
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        match self {
            Number::Integer(entry) => match entry.to_i64() {
                Some(word) => out.write_all(itoa::Buffer::new().format(word).as_bytes()),
                None => write!(out, "{entry}"),
            },
            Number::Fraction(fraction) => write!(out, "{fraction}"),
        }
    }

    /// As `write`, but a fraction that has a finite decimal form is written in it.
    pub fn write_decimal(&self, out: &mut impl Write) -> io::Result<()> {
        let Number::Fraction(fraction) = self else { return self.write(out) };
        let Some(places @ 1..) = decimal_places(fraction) else { return self.write(out) };
        let scaled = Integer::from(Integer::u_pow_u(10, places)).div_exact(fraction.denominator());
        let mut digits = (scaled * fraction.numerator()).abs().to_string();
        digits.insert_str(0, &"0".repeat((places as usize + 1).saturating_sub(digits.len())));
        let (whole, decimals) = digits.split_at(digits.len() - places as usize);
        write!(out, "{}{whole}.{decimals}", if fraction.numerator().is_negative() { "-" } else { "" })
    }
}

/// The number of decimals that the fraction needs, if that is finite.
pub(super) fn decimal_places(fraction: &Fraction) -> Option<u32> {
    let twos = fraction.denominator().find_one(0)?;
    let (rest, fives) = Integer::from(fraction.denominator() >> twos).remove_factor(&Integer::from(5));
    (rest == 1).then_some(twos.max(fives))
}

pub(super) struct View<'a> {
    pub matrix: &'a RationalMatrix,
    pub integers: Option<&'a Matrix>,
    pub rows: usize,
    pub cols: usize,
}

/// What is written around the entries of a dense matrix.
pub(super) struct Punctuation {
    pub row_start: &'static str,
    pub between_entries: &'static str,
    pub row_end: &'static str,
    pub between_rows: &'static str,
}

impl<'a> View<'a> {
    pub fn new(matrix: &'a RationalMatrix) -> Self {
        View { matrix, integers: matrix.as_integer().ok(), rows: matrix.rows(), cols: matrix.cols() }
    }

    pub fn cells(&self) -> u128 {
        self.rows as u128 * self.cols as u128
    }

    #[inline]
    pub fn get(&self, row: usize, col: usize) -> Number<'a> {
        let number = match self.integers {
            Some(integers) => integers.get(row, col).map(Number::Integer),
            None => self.matrix.get(row, col).map(Number::Fraction),
        };
        number.expect("the writers stay within the matrix")
    }

    pub fn count_nonzeros(&self) -> usize {
        self.integers.map_or_else(|| self.matrix.nonzeros().count(), |integers| integers.nonzeros().count())
    }

    pub fn nonzeros(&self) -> Box<dyn Iterator<Item = (usize, usize, Number<'a>)> + 'a> {
        match self.integers {
            Some(integers) => {
                Box::new(integers.nonzeros().map(|(row, col, x)| (row, col, Number::Integer(x))))
            }
            None => Box::new(self.matrix.nonzeros().map(|(row, col, x)| (row, col, Number::Fraction(x)))),
        }
    }

    /// Writes every entry, and a plus sign before the one of the first row in column `plus`.
    pub fn write_rows(
        &self,
        out: &mut impl Write,
        marks: &Punctuation,
        plus: Option<usize>,
    ) -> io::Result<()> {
        for row in 0..self.rows {
            if row > 0 {
                out.write_all(marks.between_rows.as_bytes())?;
            }
            out.write_all(marks.row_start.as_bytes())?;
            for col in 0..self.cols {
                if col > 0 {
                    out.write_all(marks.between_entries.as_bytes())?;
                }
                if row == 0 && plus == Some(col) {
                    out.write_all(b"+")?;
                }
                self.get(row, col).write(out)?;
            }
            out.write_all(marks.row_end.as_bytes())?;
        }
        Ok(())
    }
}
