//! Writes a matrix, an entry at a time.

mod blocks;
mod decimal;
mod format;
mod number;
mod view;

use crate::ReadOptions;
use crate::table::ambiguity::{self, Spacing};
use crate::table::is_grouped_number;
use ldu::RationalMatrix;
use std::io::{self, BufWriter, Write};
use view::Punctuation;

pub(crate) use blocks::write_list;
pub(crate) use number::{push_integer, push_natural};

pub use format::OutputFormat;
pub use view::View;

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
/// Sage and Mathematica list only the nonzero entries of a sparse matrix. Inside a rayon pool, the
/// entries are converted on its threads.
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
    write_view(out, matrix.into(), format)
}

/// [`write_matrix`] for any matrix that the library holds.
pub fn write_view(out: &mut impl Write, view: View<'_>, format: OutputFormat) -> Result<(), WriteError> {
    let nonzeros = if format == OutputFormat::Sms { 0 } else { view.count_nonzeros() };
    let is_sparse = match format {
        OutputFormat::Sms => true,
        OutputFormat::MatrixMarket => nonzeros as u128 <= view.cells() / COORDINATE_RATIO,
        OutputFormat::Sage | OutputFormat::Mathematica => {
            view.cells() > SMALL_CELLS && nonzeros as u128 <= view.cells() / DICTIONARY_RATIO
        }
        _ => false,
    };
    check(view, format, if is_sparse { 0 } else { view.cells() - nonzeros as u128 })?;
    let mut out = BufWriter::new(out as &mut dyn Write);
    match format {
        OutputFormat::Json => json(&mut out, view),
        OutputFormat::MatrixMarket => market(&mut out, view, is_sparse.then_some(nonzeros)),
        OutputFormat::Sms => sms(&mut out, view),
        OutputFormat::Csv => table(&mut out, view, ","),
        OutputFormat::Tsv => table(&mut out, view, "\t"),
        OutputFormat::Plain => table(&mut out, view, " "),
        OutputFormat::Sage => sage(&mut out, view, is_sparse),
        OutputFormat::Pari => pari(&mut out, view),
        OutputFormat::Mathematica => mathematica(&mut out, view, is_sparse),
        OutputFormat::Latex => latex(&mut out, view),
    }?;
    out.into_inner().map_err(io::IntoInnerError::into_error)?;
    Ok(())
}

fn check(view: View<'_>, format: OutputFormat, written_zeros: u128) -> Result<(), WriteError> {
    let (rows, cols) = view.shape();
    let refuse = |what, alternatives| Err(WriteError::Unsupported { format, what, alternatives });
    let loses_shape = match format {
        OutputFormat::Csv | OutputFormat::Tsv | OutputFormat::Plain | OutputFormat::Latex => {
            view.cells() == 0
        }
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
        && !view.is_integer()
        && let Some((row, col)) = view.nonzeros().find_map(|(row, col, value)| {
            view.number(row, value).decimal_places().is_none().then_some((row, col))
        })
    {
        let mut text = Vec::new();
        view.push(&mut text, row, col);
        let value = crate::error::quote(&text);
        return refuse(
            format!("the fraction {value} in row {}, column {}", row + 1, col + 1),
            "json, csv or sms",
        );
    }
    Ok(())
}

fn json(out: &mut impl Write, view: View<'_>) -> io::Result<()> {
    let (rows, cols) = view.shape();
    write!(out, "{{\"rows\":{rows},\"cols\":{cols},\"matrix\":")?;
    view.write_json(out, false)?;
    out.write_all(b"}\n")
}

#[inline]
fn push_position(text: &mut Vec<u8>, row: u64, col: u64) {
    for index in [row, col] {
        push_natural(text, index + 1);
        text.push(b' ');
    }
}

fn market(out: &mut impl Write, view: View<'_>, coordinates: Option<usize>) -> io::Result<()> {
    let (field, (rows, cols)) = (if view.is_integer() { "integer" } else { "real" }, view.shape());
    let Some(count) = coordinates else {
        writeln!(out, "%%MatrixMarket matrix array {field} general\n{rows} {cols}")?;
        return view.write_grid::<true>(out, |text, _, _, value| {
            value.push_decimal(text);
            text.push(b'\n');
        });
    };
    writeln!(out, "%%MatrixMarket matrix coordinate {field} general\n{rows} {cols} {count}")?;
    view.write_nonzeros(out, b"", |text, row, col, value| {
        push_position(text, row, col);
        value.push_decimal(text);
        text.push(b'\n');
    })
}

fn sms(out: &mut impl Write, view: View<'_>) -> io::Result<()> {
    let (rows, cols) = view.shape();
    writeln!(out, "{rows} {cols} M")?;
    view.write_nonzeros(out, b"", |text, row, col, value| {
        push_position(text, row, col);
        value.push(text);
        text.push(b'\n');
    })?;
    out.write_all(b"0 0 0\n")
}

/// Where the first row could be taken for a size, a header or one number, its second entry gets a plus sign.
fn table(out: &mut impl Write, view: View<'_>, delimiter: &'static str) -> io::Result<()> {
    /// A longer row is not taken for one number.
    const GROUPS: usize = 32;
    let marks = Punctuation { row_start: "", between_entries: delimiter, row_end: "\n", between_rows: "" };
    let spacing = if delimiter == " " { Spacing::Blanks } else { Spacing::Delimited };
    let natural = |row, col| view.natural(row, col);
    let mut is_ambiguous = ambiguity::find_among(view.shape(), natural, spacing, &ReadOptions::new())
        .is_some_and(|ambiguity| ambiguity.refuses);
    if matches!(view.shape(), (1, ..=GROUPS)) {
        let mut line = Vec::new();
        view.write_rows(&mut line, &marks, None)?;
        is_ambiguous |= is_grouped_number(&line);
    }
    view.write_rows(out, &marks, is_ambiguous.then_some(1))
}

/// Each nonzero entry after its row and column, which count from `base` and stand between the two `marks`.
fn rules(out: &mut impl Write, view: View<'_>, base: u64, marks: [&str; 2]) -> io::Result<()> {
    view.write_nonzeros(out, b", ", |text, row, col, value| {
        for (mark, index) in [(marks[0], row), (", ", col)] {
            text.extend_from_slice(mark.as_bytes());
            push_natural(text, base + index);
        }
        text.extend_from_slice(marks[1].as_bytes());
        value.push(text);
    })
}

fn sage(out: &mut impl Write, view: View<'_>, is_sparse: bool) -> io::Result<()> {
    let (ring, (rows, cols)) = (if view.is_integer() { "ZZ" } else { "QQ" }, view.shape());
    write!(out, "matrix({ring}, {rows}, {cols}, ")?;
    if is_sparse {
        out.write_all(b"{")?;
        rules(out, view, 0, ["(", "): "])?;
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
fn pari(out: &mut impl Write, view: View<'_>) -> io::Result<()> {
    let (start, end) = match view.shape() {
        (0, 0) => return out.write_all(b"[;]\n"),
        (rows, cols) if view.cells() == 0 => return writeln!(out, "matrix({rows}, {cols})"),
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

fn mathematica(out: &mut impl Write, view: View<'_>, is_sparse: bool) -> io::Result<()> {
    if is_sparse {
        out.write_all(b"SparseArray[{")?;
        rules(out, view, 1, ["{", "} -> "])?;
        let (rows, cols) = view.shape();
        return writeln!(out, "}}, {{{rows}, {cols}}}]");
    }
    out.write_all(b"{")?;
    let marks = Punctuation { row_start: "{", between_entries: ", ", row_end: "}", between_rows: ", " };
    view.write_rows(out, &marks, None)?;
    out.write_all(b"}\n")
}

fn latex(out: &mut impl Write, view: View<'_>) -> io::Result<()> {
    /// amsmath refuses a wider `bmatrix`.
    const MAX_MATRIX_COLS: usize = 10;
    let (rows, cols) = view.shape();
    let end = if cols <= MAX_MATRIX_COLS {
        writeln!(out, r"\begin{{bmatrix}}").map(|()| r"\end{bmatrix}")
    } else {
        writeln!(out, r"\left[\begin{{array}}{{*{{{cols}}}{{r}}}}").map(|()| r"\end{array}\right]")
    }?;
    view.write_cells(out, |text, row, col, value| {
        value.push_latex(text);
        text.extend_from_slice(match (col + 1 < cols, row + 1 < rows) {
            (true, _) => b" & ",
            (false, true) => b" \\\\\n",
            (false, false) => b"\n",
        });
    })?;
    writeln!(out, "{end}")
}
