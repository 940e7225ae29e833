//! Writes a matrix: chooses its dense or sparse form, and refuses what a format cannot hold.

mod blocks;
mod decimal;
mod format;
mod number;
mod syntax;
mod view;

use crate::error::quote;
use ldu::{Integer, RationalMatrix};
use std::io::{self, BufWriter, Write};

pub(crate) use blocks::write_list;
pub(crate) use number::push_integer;
pub(crate) use syntax::push_position;

pub use format::OutputFormat;
pub use view::View;

/// A dense format is refused beyond this many zeros, which would take 20 GB.
const MAX_WRITTEN_ZEROS: u128 = 10_000_000_000;
/// Matrix Market lists coordinates when at most one in this many entries is nonzero.
const COORDINATE_RATIO: u128 = 3;
/// The same for Sage and Mathematica, whose dense forms are easier to read, so small matrices keep them.
const DICTIONARY_RATIO: u128 = 10;
const SMALL_CELLS: u128 = 400;

/// Why a matrix was not written.
#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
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
        self.into()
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

/// [`write_matrix`] for a matrix of residues. Its entries are written as they are, not reduced.
///
/// JSON, Sage and PARI hold the modulus, which reads back as [`Item::modulus`](crate::Item::modulus). The
/// other formats have no place for it, and get the entries alone.
///
/// # Errors
/// As for [`write_matrix`]; a modulus below 2 is [`WriteError::Unsupported`].
///
/// ```
/// use ldu_io::{OutputFormat, write_matrix_modulo};
///
/// let matrix = ldu::Matrix::from_rows([[1, 2], [3, 4]])?;
/// let mut text = Vec::new();
/// write_matrix_modulo(&mut text, &matrix.into(), &7.into(), OutputFormat::Pari)?;
/// assert_eq!(text, b"Mod([1, 2; 3, 4], 7)\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_matrix_modulo(
    out: &mut impl Write,
    matrix: &RationalMatrix,
    modulus: &Integer,
    format: OutputFormat,
) -> Result<(), WriteError> {
    write_view(out, View::from(matrix).modulo(Some(modulus)), format)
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
        OutputFormat::Json => syntax::json(&mut out, view),
        OutputFormat::MatrixMarket => syntax::market(&mut out, view, is_sparse.then_some(nonzeros)),
        OutputFormat::Sms => syntax::sms(&mut out, view),
        OutputFormat::Csv => syntax::table(&mut out, view, ","),
        OutputFormat::Tsv => syntax::table(&mut out, view, "\t"),
        OutputFormat::Plain => syntax::table(&mut out, view, " "),
        OutputFormat::Sage => syntax::sage(&mut out, view, is_sparse),
        OutputFormat::Pari => syntax::pari(&mut out, view),
        OutputFormat::Mathematica => syntax::mathematica(&mut out, view, is_sparse),
        OutputFormat::Latex => syntax::latex(&mut out, view),
    }?;
    out.into_inner().map_err(io::IntoInnerError::into_error)?;
    Ok(())
}

fn check(view: View<'_>, format: OutputFormat, written_zeros: u128) -> Result<(), WriteError> {
    let (rows, cols) = view.shape();
    let refuse = |what, alternatives| Err(WriteError::Unsupported { format, what, alternatives });
    if view.modulus.is_some_and(|modulus| *modulus < 2) {
        return refuse("a modulus below 2".to_owned(), "a larger one");
    }
    let loses_shape = match format {
        OutputFormat::Csv | OutputFormat::Tsv | OutputFormat::Plain | OutputFormat::Latex => {
            view.cells() == 0
        }
        // GP makes a 0×0 matrix of it.
        OutputFormat::Pari => rows > 0 && cols == 0,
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
        let value = quote(&text);
        return refuse(
            format!("the fraction {value} in row {}, column {}", row + 1, col + 1),
            "json, csv or sms",
        );
    }
    Ok(())
}
