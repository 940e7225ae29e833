//! Reading factors back.

use super::parse::{Document, Fields, Rows};
use super::stream::Limits;
use super::write::{SPARSE_VERSION, VERSION};
use flate2::bufread::MultiGzDecoder;
use ldu::{CancelToken, Entry, Factor, Pivot, SavedFactors};
use ldu_core::{ByteSize, MemoryBudget};
use serde::Deserializer as _;
use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Read};

const BUFFER_BYTES: usize = 64 << 10;

/// Reads the JSON of [`write_factors`](super::write_factors) and
/// [`write_sparse_factors`](super::write_sparse_factors), plain or compressed with gzip.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct FactorsReader {
    max_memory: Option<u64>,
    cancel: CancelToken,
}

impl FactorsReader {
    /// A reader that may take the memory that is available.
    pub fn new() -> Self {
        FactorsReader::default()
    }

    /// Limits the bytes that the factors may take.
    pub fn max_memory(self, bytes: u64) -> Self {
        FactorsReader { max_memory: Some(bytes), ..self }
    }

    /// Stops soon after `token` is cancelled.
    pub fn cancel(self, token: CancelToken) -> Self {
        FactorsReader { cancel: token, ..self }
    }

    /// Reads the factors of one matrix. Fields may come in any order, and unknown ones are skipped.
    ///
    /// The text streams through: what is kept is the nonzero entries, at 32 bytes each plus the
    /// limbs of those above 64 bits. Only the form is checked; [`ldu::Matrix::verify`] checks the
    /// values.
    ///
    /// # Errors
    /// See [`FactorsError`].
    pub fn read(&self, source: impl Read) -> Result<JsonFactors, FactorsError> {
        let mut source = BufReader::with_capacity(BUFFER_BYTES, source);
        match source.fill_buf()? {
            [0x1f, ..] => self.read_text(MultiGzDecoder::new(source)),
            start if start.starts_with(b"rank ") => Err(malformed("the factors were saved without --json")),
            _ => self.read_text(source),
        }
    }

    fn read_text(&self, source: impl Read) -> Result<JsonFactors, FactorsError> {
        let budget = MemoryBudget::new(self.max_memory);
        let limits = Limits { budget, taken: Cell::new(0), unparsed: Cell::new(0), cancel: &self.cancel };
        let text = BufReader::with_capacity(BUFFER_BYTES, Metered { source, limits: &limits });
        let mut json = serde_json::Deserializer::from_reader(text);
        let mut fields = Fields::default();
        let parsed = json.deserialize_map(Document(&mut fields, &limits));
        // Another version may spell its fields in another way, so its faults mean nothing.
        if let Some(found) = fields.version.filter(|version| !(VERSION..=SPARSE_VERSION).contains(version)) {
            return Err(FactorsError::Version { found });
        }
        match parsed {
            Err(_) if self.cancel.is_cancelled() => Err(FactorsError::Cancelled),
            Err(_) if limits.exceeded() => Err(FactorsError::Memory { limit: limits.limit() }),
            Err(error) if error.is_io() => Err(FactorsError::Io(error.into())),
            Err(error) => Err(malformed(error)),
            Ok(()) => {
                json.end().map_err(|error| match error.is_io() {
                    true => FactorsError::Io(error.into()),
                    false => {
                        malformed(format!("line {} goes on after the factors of one matrix", error.line()))
                    }
                })?;
                JsonFactors::from_fields(fields, limits.taken.get())
            }
        }
    }
}

/// Counts text against the limit until it has become a value, since the parser holds a
/// whole string, however long.
struct Metered<'a, R> {
    source: R,
    limits: &'a Limits<'a>,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.limits.exceeded() || self.limits.cancel.is_cancelled() {
            return Err(io::Error::other("stopped"));
        }
        let count = self.source.read(buffer)?;
        self.limits.unparsed.set(self.limits.unparsed.get() + count as u64);
        Ok(count)
    }
}

/// The pivots and the nonzero entries of factors that were saved as JSON, for [`ldu::Matrix::verify`].
#[derive(Clone, Debug)]
pub struct JsonFactors {
    rows: usize,
    cols: usize,
    modulus: Option<ldu::Integer>,
    pivots: Vec<Pivot>,
    matrices: Vec<(Factor, Rows)>,
    bytes: u64,
}

impl JsonFactors {
    /// About how many bytes of memory the factors take.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    fn from_fields(fields: Fields, bytes: u64) -> Result<Self, FactorsError> {
        let missing = |field: &str| malformed(format!("the field `{field}` is missing"));
        let version = fields.version.ok_or_else(|| missing("version"))?;
        let rows = fields.rows.ok_or_else(|| missing("rows"))?;
        let cols = fields.cols.ok_or_else(|| missing("cols"))?;
        let rank = fields.rank.ok_or_else(|| missing("rank"))?;
        let pivots = fields.pivots.ok_or_else(|| missing("pivots"))?;
        if rank != pivots.len() {
            return Err(malformed(format!("`rank` is {rank}, but there are {} pivots", pivots.len())));
        }
        let [l, u, m, w] = fields.matrices;
        let mut wanted = vec![(Factor::L, "L", rows, l), (Factor::U, "U", cols, u)];
        if m.is_some() || w.is_some() {
            let order = rows.max(cols);
            wanted.extend([(Factor::M, "M", order, m), (Factor::W, "W", order, w)]);
        }
        let mut matrices = Vec::new();
        for (factor, field, order, matrix) in wanted {
            let matrix = matrix.ok_or_else(|| missing(field))?;
            let Rows { height, width, is_sparse, .. } = matrix;
            if is_sparse != (version == SPARSE_VERSION) {
                let form = if is_sparse { "a list of rows" } else { "an object with `entries`" };
                return Err(malformed(format!("in version {version}, `{field}` must be {form}")));
            }
            if (height, width) != (order, order) {
                return Err(malformed(format!("`{field}` is {height}×{width}, but must be {order}×{order}")));
            }
            matrices.push((factor, matrix));
        }
        Ok(JsonFactors { rows, cols, modulus: fields.modulus, pivots, matrices, bytes })
    }
}

impl SavedFactors for JsonFactors {
    fn nrows(&self) -> usize {
        self.rows
    }

    fn ncols(&self) -> usize {
        self.cols
    }

    fn pivots(&self) -> &[Pivot] {
        &self.pivots
    }

    fn modulus(&self) -> Option<ldu::Integer> {
        self.modulus.clone()
    }

    fn has_inverse_factors(&self) -> bool {
        self.matrices.iter().any(|(factor, _)| matches!(factor, Factor::M))
    }

    fn for_each_entry(&self, visit: &mut dyn FnMut(Factor, usize, usize, Entry<'_>)) -> ldu::Result<()> {
        for (factor, matrix) in &self.matrices {
            for (row, entries) in &matrix.runs {
                for (col, value) in entries {
                    match value.to_i64() {
                        Some(word) => visit(*factor, *row, *col, word.into()),
                        None => visit(*factor, *row, *col, value.as_integer().as_ref().into()),
                    }
                }
            }
        }
        Ok(())
    }
}

/// Why saved factors could not be read.
#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's comment and message explain its fields")]
pub enum FactorsError {
    /// The source failed, or its gzip data is damaged.
    #[error("cannot read the factors: {0}")]
    Io(#[from] io::Error),
    /// The text is not the JSON of one matrix's factors.
    #[error("{reason}; expected the output of `ldu factor --json` for one matrix")]
    #[non_exhaustive]
    Malformed { reason: String },
    /// The file is in a version of the format other than [`VERSION`] and [`SPARSE_VERSION`].
    #[error(
        "the factors are in version {found} of the format, and only versions {VERSION} to {SPARSE_VERSION} are known; update ldu"
    )]
    #[non_exhaustive]
    Version { found: u64 },
    /// The factors take more bytes than the limit.
    #[error("not enough memory: the factors take more than the limit of {}", ByteSize(*limit))]
    #[non_exhaustive]
    Memory { limit: u64 },
    /// The [`CancelToken`] was cancelled.
    #[error("cancelled")]
    Cancelled,
}

impl FactorsError {
    /// A short, stable name for the cause: the variant's name in snake case.
    pub fn kind(&self) -> &'static str {
        self.into()
    }
}

fn malformed(reason: impl ToString) -> FactorsError {
    FactorsError::Malformed { reason: reason.to_string() }
}
