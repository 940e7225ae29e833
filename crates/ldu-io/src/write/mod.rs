//! Writes a matrix, an entry at a time.

mod format;
mod view;

use crate::ReadOptions;
use crate::table::ambiguity::{self, Spacing};
use crate::table::is_grouped_number;
use ldu::RationalMatrix;
use std::io::{self, BufWriter, Write};
use view::{Number, Punctuation, View, decimal_places};

pub use format::OutputFormat;

/// A dense format is refused beyond this many zeros, which would take 20 GB.
const MAX_WRITTEN_ZEROS: u128 = 10_000_000_000;
/// Matrix Market lists coordinates when fewer than one in this many entries is nonzero.
const COORDINATE_RATIO: u128 = 3;
/// The same for Sage and Mathematica, whose dense forms are easier to read, so small matrices keep them.
const DICTIONARY_RATIO: u128 = 10;
const SMALL_CELLS: u128 = 400;

/// Why a matrix was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The destination failed; part of the matrix may have been written.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The format cannot hold this matrix; nothing was written.
    #[error("the format {format} cannot hold {what}; choose {alternatives}")]
    #[non_exhaustive]
    Unsupported {
        /// The format that was asked for.
        format: OutputFormat,
        /// What stands in the way.
        what: String,
        /// Formats that can hold it.
        alternatives: &'static str,
    },
}

impl WriteError {
    /// A stable name for the cause: `io` or `unsupported`.
    pub fn kind(&self) -> &'static str {
        match self {
            WriteError::Io(_) => "io",
            WriteError::Unsupported { .. } => "unsupported",
        }
    }
}

/// Writes a matrix and a final line end, in a form that [`Reader`](crate::Reader) reads back unaided.
///
/// The output is streamed through a buffer of its own, in time linear in its length. Matrix Market, SMS,
/// Sage and Mathematica list only the nonzero entries of a sparse matrix.
///
/// # Errors
/// [`WriteError::Unsupported`] before anything is written, if the format cannot hold the matrix, and
/// [`WriteError::Io`] if `out` fails.
///
/// ```
/// use ldu_io::{OutputFormat, write_matrix};
///
/// let matrix = ldu::Matrix::from_rows([[1, 2], [3, 4]])?;
/// let mut text = Vec::new();
/// write_matrix(&mut text, &matrix.into(), OutputFormat::Pari)?;
/// assert_eq!(text, b"[1, 2; 3, 4]\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_matrix(
    out: &mut impl Write,
    matrix: &RationalMatrix,
    format: OutputFormat,
) -> Result<(), WriteError> {
    let view = View::new(matrix);
    let nonzeros = view.count_nonzeros();
    let is_sparse = match format {
        OutputFormat::Sms => true,
        OutputFormat::MatrixMarket => nonzeros as u128 <= view.cells() / COORDINATE_RATIO,
        OutputFormat::Sage | OutputFormat::Mathematica => {
            view.cells() > SMALL_CELLS && nonzeros as u128 <= view.cells() / DICTIONARY_RATIO
        }
        _ => false,
    };
    check(&view, format, if is_sparse { 0 } else { view.cells() - nonzeros as u128 })?;
    let mut out = BufWriter::new(out as &mut dyn Write);
    match format {
        OutputFormat::Json => json(&mut out, &view),
        OutputFormat::MatrixMarket => market(&mut out, &view, is_sparse.then_some(nonzeros)),
        OutputFormat::Sms => sms(&mut out, &view),
        OutputFormat::Csv => table(&mut out, &view, ","),
        OutputFormat::Tsv => table(&mut out, &view, "\t"),
        OutputFormat::Plain => table(&mut out, &view, " "),
        OutputFormat::Sage => sage(&mut out, &view, is_sparse),
        OutputFormat::Pari => pari(&mut out, &view),
        OutputFormat::Mathematica => mathematica(&mut out, &view, is_sparse),
    }?;
    out.into_inner().map_err(io::IntoInnerError::into_error)?;
    Ok(())
}

fn check(view: &View, format: OutputFormat, written_zeros: u128) -> Result<(), WriteError> {
    let View { rows, cols, .. } = *view;
    let refuse = |what, alternatives| Err(WriteError::Unsupported { format, what, alternatives });
    let loses_shape = match format {
        OutputFormat::Csv | OutputFormat::Tsv | OutputFormat::Plain => view.cells() == 0,
        OutputFormat::Mathematica => rows == 0 && cols > 0,
        _ => false,
    };
    if loses_shape {
        return refuse(format!("a {rows}×{cols} matrix"), "json or mtx");
    }
    let lists_empty_rows = cols == 0 && matches!(format, OutputFormat::Json | OutputFormat::Mathematica);
    if written_zeros > MAX_WRITTEN_ZEROS || lists_empty_rows && rows as u128 > MAX_WRITTEN_ZEROS {
        return refuse(format!("a sparse {rows}×{cols} matrix in a sensible size"), "mtx or sms");
    }
    if format == OutputFormat::MatrixMarket
        && view.integers.is_none()
        && let Some((row, col, value)) =
            view.matrix.nonzeros().find(|entry| decimal_places(&entry.2).is_none())
    {
        let value = crate::error::quote(value.to_string().as_bytes());
        return refuse(
            format!("the fraction {value} in row {}, column {}", row + 1, col + 1),
            "json, csv or sms",
        );
    }
    Ok(())
}

fn json(out: &mut impl Write, view: &View) -> io::Result<()> {
    let (row_start, row_end) = if view.cols == 0 { ("[", "]") } else { ("[\"", "\"]") };
    write!(out, "{{\"rows\":{},\"cols\":{},\"matrix\":[", view.rows, view.cols)?;
    view.write_rows(
        out,
        &Punctuation { row_start, between_entries: "\",\"", row_end, between_rows: "," },
        None,
    )?;
    out.write_all(b"]}\n")
}

fn position(out: &mut impl Write, row: usize, col: usize) -> io::Result<()> {
    Number::Integer((row + 1).into()).write(out)?;
    out.write_all(b" ")?;
    Number::Integer((col + 1).into()).write(out)?;
    out.write_all(b" ")
}

fn market(out: &mut impl Write, view: &View, coordinates: Option<usize>) -> io::Result<()> {
    let (field, rows, cols) =
        (if view.integers.is_some() { "integer" } else { "real" }, view.rows, view.cols);
    let Some(count) = coordinates else {
        writeln!(out, "%%MatrixMarket matrix array {field} general\n{rows} {cols}")?;
        return (0..cols).flat_map(|col| (0..rows).map(move |row| (row, col))).try_for_each(|(row, col)| {
            view.get(row, col).write_decimal(out)?;
            out.write_all(b"\n")
        });
    };
    writeln!(out, "%%MatrixMarket matrix coordinate {field} general\n{rows} {cols} {count}")?;
    view.nonzeros().try_for_each(|(row, col, value)| {
        position(out, row, col)?;
        value.write_decimal(out)?;
        out.write_all(b"\n")
    })
}

fn sms(out: &mut impl Write, view: &View) -> io::Result<()> {
    writeln!(out, "{} {} M", view.rows, view.cols)?;
    for (row, col, value) in view.nonzeros() {
        position(out, row, col)?;
        value.write(out)?;
        out.write_all(b"\n")?;
    }
    out.write_all(b"0 0 0\n")
}

/// Where the first row could be taken for a size, a header or one number, its second entry gets a plus sign.
fn table(out: &mut impl Write, view: &View, delimiter: &'static str) -> io::Result<()> {
    /// A longer row is not taken for one number.
    const GROUPS: usize = 32;
    let marks = Punctuation { row_start: "", between_entries: delimiter, row_end: "\n", between_rows: "" };
    let spacing = if delimiter == " " { Spacing::Blanks } else { Spacing::Delimited };
    let mut is_ambiguous =
        ambiguity::find(view.matrix, spacing, &ReadOptions::new()).is_some_and(|ambiguity| ambiguity.refuses);
    if view.rows == 1 && view.cols <= GROUPS {
        let mut line = Vec::new();
        view.write_rows(&mut line, &marks, None)?;
        is_ambiguous |= is_grouped_number(&line);
    }
    view.write_rows(out, &marks, is_ambiguous.then_some(1))
}

fn rules(out: &mut impl Write, view: &View, key: impl Fn(usize, usize) -> String) -> io::Result<()> {
    view.nonzeros().enumerate().try_for_each(|(index, (row, col, value))| {
        write!(out, "{}{}", if index == 0 { "" } else { ", " }, key(row, col))?;
        value.write(out)
    })
}

fn sage(out: &mut impl Write, view: &View, is_sparse: bool) -> io::Result<()> {
    write!(
        out,
        "matrix({}, {}, {}, ",
        if view.integers.is_some() { "ZZ" } else { "QQ" },
        view.rows,
        view.cols
    )?;
    if is_sparse {
        out.write_all(b"{")?;
        rules(out, view, |row, col| format!("({row}, {col}): "))?;
        return out.write_all(b"})\n");
    }
    out.write_all(b"[")?;
    if view.cells() > 0 {
        let marks = Punctuation { row_start: "[", between_entries: ", ", row_end: "]", between_rows: ", " };
        view.write_rows(out, &marks, None)?;
    }
    out.write_all(b"])\n")
}

/// On one line, since GP ends an expression at a line end.
fn pari(out: &mut impl Write, view: &View) -> io::Result<()> {
    let (start, end) = match (view.rows, view.cols) {
        (0, 0) => return out.write_all(b"[;]\n"),
        (0, _) | (_, 0) => return writeln!(out, "matrix({}, {})", view.rows, view.cols),
        // Without a semicolon, brackets make a vector.
        (1, _) => ("Mat([", "])"),
        _ => ("[", "]"),
    };
    out.write_all(start.as_bytes())?;
    view.write_rows(
        out,
        &Punctuation { row_start: "", between_entries: ", ", row_end: "", between_rows: "; " },
        None,
    )?;
    writeln!(out, "{end}")
}

fn mathematica(out: &mut impl Write, view: &View, is_sparse: bool) -> io::Result<()> {
    if is_sparse {
        out.write_all(b"SparseArray[{")?;
        rules(out, view, |row, col| format!("{{{}, {}}} -> ", row + 1, col + 1))?;
        return writeln!(out, "}}, {{{}, {}}}]", view.rows, view.cols);
    }
    out.write_all(b"{")?;
    let marks = Punctuation { row_start: "{", between_entries: ", ", row_end: "}", between_rows: ", " };
    view.write_rows(out, &marks, None)?;
    out.write_all(b"}\n")
}
