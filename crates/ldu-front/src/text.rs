//! Answers for a person to read.

use crate::{Answer, polynomial};
use ldu::{Homology, Inertia, Integer, Profile, Smith};
use ldu_io::View;
use std::io::{self, Write};

/// Columns are aligned, which takes a second conversion, while no one would mind the padding.
const ALIGNED_ENTRIES: usize = 10_000;
const ALIGNED_BITS: u64 = 256;

/// Writes an answer in whole lines.
pub fn answer(out: &mut impl Write, answer: &Answer) -> io::Result<()> {
    match answer {
        Answer::Number(value) => writeln!(out, "{value}"),
        Answer::Count(count) => writeln!(out, "{count}"),
        Answer::ProbableRank(found) => writeln!(out, "{}", found.rank),
        Answer::Matrix(grid) => matrix(out, grid.view()),
        Answer::Factors(factors, _) => {
            out.write_all(rank_line(factors.rank(), factors.modulus().as_ref()).as_bytes())?;
            named_matrices(out, answer, "\n")
        }
        Answer::Smith(form, _) => invariants(out, form).and_then(|()| named_matrices(out, answer, "\n")),
        Answer::Hermite(_) => named_matrices(out, answer, ""),
        Answer::Polynomial(coefficients) => polynomial::write(out, coefficients).and_then(|()| writeln!(out)),
        Answer::Inertia(found) => inertia(out, found),
        Answer::Homology(group) => homology(out, group),
        Answer::Profile(found) => profile(out, found),
        Answer::Verdict { verdict, modulus } => {
            let field = modulo(modulus.as_ref());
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
    }
}

/// The line that heads factors.
pub(crate) fn rank_line(rank: usize, modulus: Option<&Integer>) -> String {
    format!("rank {rank}{}\n", modulo(modulus))
}

fn modulo(modulus: Option<&Integer>) -> String {
    modulus.map_or(String::new(), |modulus| format!(" modulo {modulus}"))
}

/// Each matrix under its name. Empty lines part them, and `before` precedes the first.
fn named_matrices(out: &mut impl Write, answer: &Answer, mut before: &str) -> io::Result<()> {
    answer.named_matrices().into_iter().try_for_each(|(name, grid)| {
        writeln!(out, "{}{name} =", std::mem::replace(&mut before, "\n"))?;
        matrix(out, grid.view())
    })
}

fn invariants(out: &mut impl Write, form: &Smith) -> io::Result<()> {
    out.write_all(rank_line(form.rank(), None).as_bytes())?;
    form.invariants().iter().try_for_each(|(value, count)| match count {
        1 => writeln!(out, "{value}"),
        _ => writeln!(out, "{value} ({count} times)"),
    })
}

fn inertia(out: &mut impl Write, found: &Inertia) -> io::Result<()> {
    let kind = match (found.positive, found.negative, found.zero) {
        (0, 0, 1..) => "the zero form",
        (_, 0, 0) => "positive definite",
        (_, 0, _) => "positive semidefinite",
        (0, _, 0) => "negative definite",
        (0, _, _) => "negative semidefinite",
        _ => "indefinite",
    };
    writeln!(out, "{} positive, {} negative, {} zero", found.positive, found.negative, found.zero)?;
    writeln!(out, "signature {}: {kind}", found.signature())
}

/// The factors stand in the order of their generators.
fn homology(out: &mut impl Write, group: &Homology) -> io::Result<()> {
    let finite = group.torsion.chunk_by(|a, b| a == b).map(|run| match run.len() {
        1 => format!("Z/{}", run[0]),
        count => format!("(Z/{})^{count}", run[0]),
    });
    let free = match group.free_rank {
        0 => None,
        1 => Some("Z".into()),
        rank => Some(format!("Z^{rank}")),
    };
    match Vec::from_iter(finite.chain(free)).join(" + ") {
        factors if factors.is_empty() => writeln!(out, "0"),
        factors => writeln!(out, "{factors}\n\ngenerators =")
            .and_then(|()| matrix(out, View::integers(&group.generators))),
    }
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

fn matrix(out: &mut impl Write, cells: View<'_>) -> io::Result<()> {
    let (rows, cols) = cells.shape();
    if rows == 0 || cols == 0 {
        return writeln!(out, "# empty {rows}×{cols} matrix");
    }
    let widths = column_widths(cells);
    cells.write_cells(out, |text, _, col, value| {
        let start = text.len();
        value.push(text);
        if let Some(width) = widths.get(col) {
            text.splice(start..start, std::iter::repeat_n(b' ', width - (text.len() - start)));
        }
        text.push(if col + 1 == cols { b'\n' } else { b' ' });
    })
}

/// Empty for a matrix that is too large to align.
fn column_widths(cells: View<'_>) -> Vec<usize> {
    let (rows, cols) = cells.shape();
    // Rows with their own denominators are always aligned.
    let is_short = |row| {
        cells.has_row_denominators()
            || (0..cols).all(|col| cells.bits(row, &cells.numerator(row, col)) <= ALIGNED_BITS)
    };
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
