//! The formats that can be written.

use ldu::UnknownName;
use ldu_core::unknown_name;
use std::fmt;
use std::path::Path;
use std::str::FromStr;

/// A format that [`write_matrix`](crate::write_matrix) writes, and that reads back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OutputFormat {
    /// One line: an object with `rows`, `cols` and `matrix`, whose entries are strings.
    Json,
    /// Matrix Market. It holds no fractions other than finite decimals.
    MatrixMarket,
    /// The sparse format of LinBox and SpaSM.
    Sms,
    /// Rows with commas. Like the next two, it cannot hold a matrix without entries.
    Csv,
    /// Rows with tabs.
    Tsv,
    /// Rows with spaces.
    Plain,
    /// A call of Sage's `matrix`.
    Sage,
    /// An expression for PARI/GP. It cannot hold rows without columns.
    Pari,
    /// A list or a `SparseArray` for Mathematica. It cannot hold columns without rows.
    Mathematica,
    /// A matrix environment of LaTeX. It cannot hold a matrix without entries.
    Latex,
}

impl OutputFormat {
    /// Every format.
    pub const ALL: &[OutputFormat] = &[
        OutputFormat::Json,
        OutputFormat::MatrixMarket,
        OutputFormat::Sms,
        OutputFormat::Csv,
        OutputFormat::Tsv,
        OutputFormat::Plain,
        OutputFormat::Sage,
        OutputFormat::Pari,
        OutputFormat::Mathematica,
        OutputFormat::Latex,
    ];

    /// The format that a file's extension suggests.
    ///
    /// ```
    /// use ldu_io::OutputFormat;
    ///
    /// assert_eq!(OutputFormat::from_path("a.gp"), Some(OutputFormat::Pari));
    /// assert_eq!(OutputFormat::from_path("a.xlsx"), None);
    /// ```
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let extension = path.as_ref().extension()?;
        let has_it =
            |format: &Self| format.names().1.iter().any(|known| extension.eq_ignore_ascii_case(known));
        Self::ALL.iter().copied().find(has_it)
    }

    /// The usual extension of a file, without the dot.
    pub fn extension(self) -> &'static str {
        self.names().1[0]
    }

    /// The name, and the extensions with the usual one first.
    fn names(self) -> (&'static str, &'static [&'static str]) {
        match self {
            OutputFormat::Json => ("json", &["json", "jsonl", "ndjson"]),
            OutputFormat::MatrixMarket => ("mtx", &["mtx", "mm"]),
            OutputFormat::Sms => ("sms", &["sms"]),
            OutputFormat::Csv => ("csv", &["csv"]),
            OutputFormat::Tsv => ("tsv", &["tsv", "tab"]),
            OutputFormat::Plain => ("plain", &["txt"]),
            OutputFormat::Sage => ("sage", &["sage"]),
            OutputFormat::Pari => ("pari", &["gp"]),
            OutputFormat::Mathematica => ("mathematica", &["wl", "m"]),
            OutputFormat::Latex => ("latex", &["tex"]),
        }
    }
}

impl fmt::Display for OutputFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.names().0)
    }
}

impl FromStr for OutputFormat {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let mut formats = OutputFormat::ALL.iter().copied();
        let found = formats.find(|format| format.names().0.eq_ignore_ascii_case(name));
        found.ok_or_else(|| unknown_name("output format", name, OutputFormat::ALL))
    }
}
