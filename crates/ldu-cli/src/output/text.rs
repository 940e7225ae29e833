//! Answers for a person to read.

use super::cells::Cells;
use crate::operation::Answer;
use ldu::{InverseFactors, Ldu, Profile};
use ldu_io::factors::grid::write_cells;
use std::io::{self, Write};

/// Columns are aligned, which takes a second conversion, while no one would mind the padding.
const ALIGNED_ENTRIES: usize = 10_000;
const ALIGNED_BITS: u64 = 256;

pub fn answer(out: &mut (impl Write + Send), answer: &Answer) -> io::Result<()> {
    match answer {
        Answer::Factors(both) => factors(out, &both.0, both.1.as_ref()),
        Answer::Profile(found) => profile(out, found),
        Answer::Verdict { verdict, modulus } => {
            let field = modulus.map_or(String::new(), |modulus| format!(" modulo {modulus}"));
            match verdict.error_bits() {
                None => writeln!(out, "the factors are right{field}: proved"),
                Some(bits) => {
                    writeln!(
                        out,
                        "the factors are right{field}: wrong ones pass with probability below 2^-{bits}"
                    )
                }
            }
        }
        _ => Cells::of(answer).map_or(Ok(()), |cells| matrix(out, cells)),
    }
}

fn factors(out: &mut (impl Write + Send), factors: &Ldu, inverse: Option<&InverseFactors>) -> io::Result<()> {
    write!(out, "rank {}", factors.rank())?;
    factors.modulus().map_or(Ok(()), |modulus| write!(out, " modulo {modulus}"))?;
    writeln!(out)?;
    let d = factors.d();
    let mut parts = vec![("L", Cells::L(factors)), ("D", Cells::Fractions(&d)), ("U", Cells::U(factors))];
    if let Some(inverse) = inverse {
        parts.extend([("M", Cells::Integers(inverse.m())), ("W", Cells::Integers(inverse.w()))]);
    }
    parts.into_iter().try_for_each(|(name, cells)| {
        writeln!(out, "\n{name} =")?;
        matrix(out, cells)
    })
}

fn profile(out: &mut impl Write, profile: &Profile) -> io::Result<()> {
    writeln!(out, "rank {}", profile.rank())?;
    for (label, indices) in [("rows", profile.row_profile()), ("columns", profile.col_profile())] {
        write!(out, "{label} (from 0):")?;
        indices.iter().try_for_each(|index| write!(out, " {index}"))?;
        writeln!(out)?;
    }
    write!(out, "pivots (row, column):")?;
    profile.pivots().iter().try_for_each(|(row, col)| write!(out, " ({row}, {col})"))?;
    writeln!(out)
}

fn matrix(out: &mut (impl Write + Send), cells: Cells<'_>) -> io::Result<()> {
    let (rows, cols) = cells.shape();
    if rows == 0 || cols == 0 {
        return writeln!(out, "# empty {rows}×{cols} matrix");
    }
    let widths = column_widths(cells);
    let cell = |text: &mut Vec<u8>, row, col: usize| {
        let start = text.len();
        cells.push(text, row, col);
        let padding = widths.get(col).map_or(0, |width| width - (text.len() - start));
        text.splice(start..start, std::iter::repeat_n(b' ', padding));
        text.push(if col + 1 == cols { b'\n' } else { b' ' });
    };
    write_cells(out, (rows, cols), |row, col| cells.bits(row, col), cell)
}

/// Empty for a matrix that is too large to align.
fn column_widths(cells: Cells<'_>) -> Vec<usize> {
    let (rows, cols) = cells.shape();
    let is_short = |row| (0..cols).all(|col| cells.bits(row, col) <= ALIGNED_BITS);
    if rows.saturating_mul(cols) > ALIGNED_ENTRIES || !(0..rows).all(is_short) {
        return Vec::new();
    }
    let mut text = Vec::new();
    let mut width = |row, col| {
        text.clear();
        cells.push(&mut text, row, col);
        text.len()
    };
    (0..cols).map(|col| (0..rows).map(|row| width(row, col)).max().unwrap_or(0)).collect()
}
