//! Answers in the formats of other programs.

use ldu::{Fraction, Integer, Matrix, RationalMatrix};
use ldu_front::{Answer, Grid, polynomial};
use ldu_io::{OutputFormat, View, WriteError, write_view};
use std::io::{self, Write};

pub fn answer(
    out: &mut impl Write,
    format: OutputFormat,
    (rows, cols): (usize, usize),
    modulus: Option<&Integer>,
    answer: &Answer,
) -> Result<(), WriteError> {
    match answer {
        Answer::Matrix(grid) => write_view(out, grid.view().modulo(modulus), format),
        Answer::Smith(form, None) => write_view(out, View::integers(&form.to_matrix()), format),
        Answer::Factors(..) | Answer::Smith(..) | Answer::Hermite(_) | Answer::Homology(_) => {
            assignments(out, format, modulus, &answer.named_matrices())
        }
        Answer::Polynomial(coefficients) => {
            let row = RationalMatrix::from_rows([coefficients]).expect("charpoly found room for as much");
            write_view(out, View::from(&row), format)
        }
        Answer::Inertia(found) => {
            let row =
                Matrix::from_rows([[found.positive, found.negative, found.zero]]).expect("it is one row");
            write_view(out, View::integers(&row), format)
        }
        Answer::Profile(profile) => {
            let ones = profile.pivots().iter().map(|&(row, col)| (row, col, 1));
            let matrix = Matrix::from_triplets(rows, cols, ones).expect("pivots lie inside their matrix");
            write_view(out, View::integers(&matrix).modulo(modulus), format)
        }
        Answer::Number(_) | Answer::Count(_) | Answer::ProbableRank(_) | Answer::Verdict { .. } => {
            unreachable!("these are not matrices")
        }
    }
}

/// A polynomial over the integers modulo `modulus`, for Sage or PARI.
pub fn modular_polynomial(
    out: &mut impl Write,
    format: OutputFormat,
    coefficients: &[Fraction],
    modulus: &Integer,
) -> io::Result<()> {
    if format == OutputFormat::Sage {
        write!(out, "PolynomialRing(Zmod({modulus}), 'x')('")?;
        polynomial::write(out, coefficients)?;
        writeln!(out, "')")
    } else {
        write!(out, "Mod(1, {modulus})*(")?;
        polynomial::write(out, coefficients)?;
        writeln!(out, ")")
    }
}

/// One assignment for each named matrix.
fn assignments(
    out: &mut impl Write,
    format: OutputFormat,
    modulus: Option<&Integer>,
    parts: &[(&str, Grid)],
) -> Result<(), WriteError> {
    // A refusal comes before a matrix's first byte, and must come before the first matrix's.
    for (_, matrix) in parts {
        match write_view(&mut Refuses, matrix.view(), format) {
            Ok(()) | Err(WriteError::Io(_)) => {}
            refusal => return refusal,
        }
    }
    parts.iter().try_for_each(|(name, matrix)| {
        // Mathematica keeps D for its derivative.
        write!(
            out,
            "{} = ",
            if format == OutputFormat::Mathematica { name.to_lowercase() } else { name.to_string() }
        )?;
        write_view(out, matrix.view().modulo(modulus), format)
    })
}

/// A destination that stops a writer as soon as it starts.
struct Refuses;

impl Write for Refuses {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(io::ErrorKind::Unsupported.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
