//! Printing answers and failures in each format.

mod cells;
mod foreign;
mod json;
mod sink;
mod text;
mod writer;

pub use sink::Sink;
pub use writer::Writer;

use crate::failure::Failure;
use crate::names;
use crate::operation::{Answer, Operation};
use cells::Cells;
use ldu_io::{OutputFormat, WriteError};
use std::fmt::Display;
use std::io::{self, Write};

/// The most entries that are printed for one matrix, zeros included: 20 GB of text at the least.
const MAX_PRINTED_ENTRIES: u128 = 10_000_000_000;

pub struct Printer {
    pub format: OutputFormat,
    pub operation: Operation,
    pub modulus: Option<u64>,
    pub is_batch: bool,
}

impl Printer {
    /// What goes before the first result.
    pub fn heading(&self) -> String {
        match (self.format, self.operation) {
            (OutputFormat::Csv, Operation::Det) => "name,det\n".into(),
            (OutputFormat::Csv, Operation::Rank) => "name,rank\n".into(),
            _ => String::new(),
        }
    }

    /// Whether a large result is copied on its way out.
    pub fn copies_result(&self) -> bool {
        let is_copied =
            self.operation.gives_fractions() || matches!(self.operation, Operation::Factor { .. });
        is_copied && !matches!(self.format, OutputFormat::Json | OutputFormat::Plain)
    }

    /// What stands in the place of a result that failed.
    pub fn failure(&self, name: &str, failure: &Failure) -> Vec<u8> {
        if self.format == OutputFormat::Json { json::failure(name, failure) } else { Vec::new() }
    }

    /// Prints the answer for a matrix of this shape, or prints nothing and says why it cannot.
    pub fn answer(
        &self,
        out: &mut (impl Write + Send),
        name: &str,
        shape: (usize, usize),
        answer: Answer,
    ) -> io::Result<Option<Failure>> {
        let is_text = self.format == OutputFormat::Plain && self.operation != Operation::Convert;
        if (is_text || self.format == OutputFormat::Json)
            && let Some(failure) = too_large(&answer)
        {
            return Ok(Some(failure));
        }
        match answer {
            _ if self.format == OutputFormat::Json => json::answer(out, name, shape, self.modulus, &answer)?,
            Answer::Det(det) => self.number(out, name, det)?,
            Answer::Rank(rank) => self.number(out, name, rank)?,
            _ if is_text && self.is_batch => {
                writeln!(out, "# {}", names::printable(name))?;
                text::answer(out, &answer)?;
                writeln!(out)?;
            }
            _ if is_text => text::answer(out, &answer)?,
            _ => match foreign::answer(out, self.format, shape, answer) {
                Err(WriteError::Io(error)) => return Err(error),
                written => return Ok(written.err().map(Failure::from)),
            },
        }
        Ok(None)
    }

    fn number(&self, out: &mut impl Write, name: &str, value: impl Display) -> io::Result<()> {
        match self.format {
            OutputFormat::Csv => writeln!(out, "{},{value}", names::csv_field(name)),
            format if self.is_batch || format == OutputFormat::Tsv => {
                writeln!(out, "{}\t{value}", names::tsv_field(name))
            }
            _ => writeln!(out, "{value}"),
        }
    }
}

/// About how long the text of an answer is, for a progress bar.
pub fn expected_bytes(answer: &Answer, format: OutputFormat) -> u64 {
    let parts = match answer {
        Answer::Factors(both) => {
            let inverse = both.1.iter().flat_map(|inverse| [inverse.m(), inverse.w()]).map(Cells::Integers);
            [Cells::L(&both.0), Cells::U(&both.0)].into_iter().chain(inverse).collect()
        }
        Answer::Scaled(matrix) if format == OutputFormat::Json => vec![Cells::Integers(matrix.numerator())],
        _ => Vec::from_iter(Cells::of(answer)),
    };
    parts.into_iter().map(Cells::expected_bytes).sum::<f64>() as u64
}

/// A sparse result may be held at no cost and yet take years to print with its zeros.
fn too_large(answer: &Answer) -> Option<Failure> {
    let (rows, cols) = match answer {
        Answer::Factors(factors) => {
            let order = factors.0.rows().max(factors.0.cols());
            (order, order)
        }
        _ => Cells::of(answer)?.shape(),
    };
    (rows as u128 * cols.max(1) as u128 > MAX_PRINTED_ENTRIES).then(|| {
        let sparse = if matches!(answer, Answer::Factors(_)) { "sage" } else { "sms" };
        let cause =
            format!("written with its zeros, the {rows}×{cols} result would take too much memory or disk");
        Failure::new("limit", format!("{cause}; choose a sparse format, such as --to {sparse}"))
    })
}
