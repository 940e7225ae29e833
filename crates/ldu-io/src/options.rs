//! What the caller can tell the reader.

use crate::error::{Place, Warning};
use derive_setters::Setters;
use ldu::{CancelToken, UnknownName};
use ldu_core::unknown_name;
use strum::{Display, EnumString, IntoStaticStr, VariantArray};

/// A format that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, EnumString, VariantArray)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[strum(parse_err_ty = UnknownName, parse_err_fn = unknown_format)]
#[non_exhaustive]
pub enum Format {
    /// Matrix Market, as an array or as coordinates.
    #[strum(to_string = "mtx")]
    MatrixMarket,
    /// A line `rows cols M`, 1-based entries `row col value`, and a last line `0 0 0`.
    Sms,
    /// A line `rows cols count`, or a header, then entries `row col value`: from 1, unless an index is 0.
    /// Chosen by content only for a printed sparse matrix or one that Octave has saved.
    Triplets,
    /// `rows cols`, then the entries row by row in any layout. Never chosen by content.
    Flint,
    /// A row to a line, with blanks between the entries.
    Plain,
    /// A row to a line, with commas or semicolons between the entries.
    Csv,
    /// A row to a line, with tabs between the entries.
    Tsv,
    /// The input or output of a computer algebra system.
    #[strum(to_string = "brackets", serialize = "sage", serialize = "pari", serialize = "mathematica")]
    Brackets,
    /// A JSON list of rows, or an object that holds one.
    Json,
    /// A batch with one JSON matrix to a line.
    #[strum(to_string = "jsonl")]
    JsonLines,
    /// A NumPy array or archive, or SciPy's sparse matrix. Three dimensions or several arrays make a batch.
    #[strum(to_string = "npy", serialize = "npz")]
    Npy,
    /// Harwell–Boeing or Rutherford–Boeing.
    #[strum(to_string = "hb", serialize = "rb")]
    HarwellBoeing,
    /// A matrix environment of LaTeX.
    Latex,
    /// MacKay's alist of a parity-check matrix: weights, and the places of the ones in each column and row.
    Alist,
}

impl Format {
    /// Every format.
    pub const ALL: &[Format] = Format::VARIANTS;
}

fn unknown_format(name: &str) -> UnknownName {
    unknown_name("format", name, Format::ALL)
}

/// The sign before a number's decimals. The other one may group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, EnumString, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[strum(parse_err_ty = UnknownName, parse_err_fn = unknown_mark)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    #[strum(to_string = "point", serialize = ".")]
    Point,
    /// `1.234,5`
    #[strum(to_string = "comma", serialize = ",")]
    Comma,
}

impl DecimalMark {
    /// Every mark.
    pub const ALL: &[DecimalMark] = DecimalMark::VARIANTS;
}

fn unknown_mark(name: &str) -> UnknownName {
    unknown_name("decimal mark", name, DecimalMark::ALL)
}

/// Settings for a [`Reader`](crate::Reader). Whatever is left unset is found from the content.
///
/// `header`, `index`, `size_line`, `delimiter` and `decimal` concern plain rows, CSV and TSV, and the last
/// two also triplets under a header. With another format they are ignored, with a warning.
///
/// ```
/// use ldu_io::{DecimalMark, ReadOptions, Reader};
///
/// let options = ReadOptions::new().decimal(DecimalMark::Comma);
/// let item = Reader::new(&b"1,250;3\n"[..], &options)?.next().unwrap()?;
/// assert_eq!(item.matrix.to_string(), "[[5/4, 3]]");
/// # Ok::<(), ldu_io::ReadError>(())
/// ```
#[derive(Clone, Debug, Default, Setters)]
#[setters(strip_option)]
#[must_use]
pub struct ReadOptions {
    /// Reads this format, whatever the content looks like.
    pub(crate) format: Option<Format>,
    /// The most bytes that reading one matrix may take; by default [`ldu::available_memory`].
    pub(crate) max_memory: Option<u64>,
    /// Stops reading soon after this token is cancelled.
    pub(crate) cancel: Option<CancelToken>,
    #[setters(skip)]
    pub(crate) threads: usize,
    /// Drops this many lines from the start of a text, whatever they hold.
    pub(crate) skip_lines: u64,
    /// Whether a line of column names comes before the rows.
    pub(crate) header: Option<bool>,
    /// Whether each row starts with a label.
    pub(crate) index: Option<bool>,
    /// Whether a line `rows cols` comes before the rows.
    pub(crate) size_line: Option<bool>,
    /// The ASCII character between entries. A space stands for any run of spaces and tabs.
    pub(crate) delimiter: Option<char>,
    /// The decimal mark.
    pub(crate) decimal: Option<DecimalMark>,
}

impl ReadOptions {
    /// The defaults.
    pub fn new() -> Self {
        ReadOptions::default()
    }

    /// Parses a long text on up to this many threads; by default on the calling one alone.
    /// Nothing that is read depends on it.
    pub fn threads(self, threads: usize) -> Self {
        ReadOptions { threads: ldu_core::thread_count(Some(threads)), ..self }
    }

    /// The warning for an input that is no table, if anything is set that concerns tables.
    pub(crate) fn unused_by_other_formats(&self) -> Option<Warning> {
        let settings = [
            self.header.and(Some("--header")),
            self.index.and(Some("--index")),
            self.size_line.and(Some("--size-line")),
            self.delimiter.and(Some("--delimiter")),
            self.decimal.and(Some("--decimal")),
        ];
        let set = Vec::from_iter(settings.into_iter().flatten()).join(" and ");
        let message = format!("ignored {set}: the input is not plain rows, CSV or TSV");
        (!set.is_empty()).then(|| Warning::new(Place::Nowhere, message))
    }
}
