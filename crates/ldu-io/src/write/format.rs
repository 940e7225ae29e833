//! The formats that can be written.

use ldu::UnknownName;
use ldu_core::unknown_name;
use std::path::Path;
use strum::{Display, EnumString, VariantArray};

/// A format that [`write_matrix`](crate::write_matrix) writes, and that reads back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, EnumString, VariantArray)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[strum(parse_err_ty = UnknownName, parse_err_fn = unknown)]
#[non_exhaustive]
pub enum OutputFormat {
    /// One line: an object with `rows`, `cols` and `matrix`, whose entries are strings.
    Json,
    /// Matrix Market. It holds no fractions other than finite decimals.
    #[strum(to_string = "mtx")]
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
    pub const ALL: &[OutputFormat] = OutputFormat::VARIANTS;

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
            |format: &Self| format.extensions().iter().any(|known| extension.eq_ignore_ascii_case(known));
        Self::ALL.iter().copied().find(has_it)
    }

    /// The usual extension of a file, without the dot.
    pub fn extension(self) -> &'static str {
        self.extensions()[0]
    }

    /// Whether [`write_matrix_modulo`](crate::write_matrix_modulo) writes the modulus, and not just the residues.
    pub fn holds_modulus(self) -> bool {
        matches!(self, OutputFormat::Json | OutputFormat::Sage | OutputFormat::Pari)
    }

    /// The usual one comes first.
    fn extensions(self) -> &'static [&'static str] {
        match self {
            OutputFormat::Json => &["json", "jsonl", "ndjson"],
            OutputFormat::MatrixMarket => &["mtx", "mm"],
            OutputFormat::Sms => &["sms"],
            OutputFormat::Csv => &["csv"],
            OutputFormat::Tsv => &["tsv", "tab"],
            OutputFormat::Plain => &["txt"],
            OutputFormat::Sage => &["sage"],
            OutputFormat::Pari => &["gp"],
            OutputFormat::Mathematica => &["wl", "m"],
            OutputFormat::Latex => &["tex"],
        }
    }
}

fn unknown(name: &str) -> UnknownName {
    unknown_name("output format", name, OutputFormat::ALL)
}
