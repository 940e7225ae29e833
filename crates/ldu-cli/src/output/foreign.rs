//! Answers in the formats of other programs.

use crate::operation::Answer;
use ldu::{InverseFactors, Ldu, Matrix, RationalMatrix};
use ldu_io::{OutputFormat, WriteError, write_matrix};
use std::io::{self, Write};

pub fn answer(
    out: &mut impl Write,
    format: OutputFormat,
    (rows, cols): (usize, usize),
    answer: Answer,
) -> Result<(), WriteError> {
    let matrix: RationalMatrix = match answer {
        Answer::Factors(both) => return factors(out, format, &both.0, both.1.as_ref()),
        Answer::Profile(profile) => {
            let ones = profile.pivots().iter().map(|&(row, col)| (row, col, 1));
            Matrix::from_triplets(rows, cols, ones).expect("pivots lie inside their matrix").into()
        }
        Answer::Scaled(matrix) | Answer::Adjugate(matrix) => matrix.into(),
        Answer::Basis(matrix) => matrix.into(),
        Answer::Input(matrix) => matrix,
        Answer::Det(_) | Answer::Rank(_) | Answer::Verdict { .. } => unreachable!("these are not matrices"),
    };
    write_matrix(out, &matrix, format)
}

/// One assignment for each factor.
fn factors(
    out: &mut impl Write,
    format: OutputFormat,
    factors: &Ldu,
    inverse: Option<&InverseFactors>,
) -> Result<(), WriteError> {
    let mut parts = vec![("L", factors.l().into()), ("D", factors.d()), ("U", factors.u().into())];
    if let Some(inverse) = inverse {
        parts.extend([("M", inverse.m().clone().into()), ("W", inverse.w().clone().into())]);
    }
    // A refusal comes before a matrix's first byte, and must come before the first matrix's.
    for (_, matrix) in &parts {
        match write_matrix(&mut Refuses, matrix, format) {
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
        write_matrix(out, matrix, format)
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
