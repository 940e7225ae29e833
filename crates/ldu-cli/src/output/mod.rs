//! Printing answers and failures in each format.

mod folder;
mod foreign;
pub mod in_place;
mod length;
mod lines;
mod sink;
mod template;
mod writer;

pub use folder::ShardFolder;
pub use sink::Sink;
pub use template::Template;
pub use writer::{ATOMIC_BYTES, Writer};

use crate::inputs::Job;
use ldu::Integer;
use ldu_front::json::{self, Record};
use ldu_front::{Answer, Failure, Front, Operation, Output, names, text};
use ldu_io::{OutputFormat, WriteError};
use length::MAX_PRINTED_ENTRIES;
use std::fmt::Display;
use std::io::{self, Write};

pub struct Printer {
    pub format: OutputFormat,
    pub operation: &'static Operation,
    /// That of `--modulus` or of B.
    pub modulus: Option<Integer>,
    /// Whether JSON lists only the nonzero entries.
    pub is_sparse: bool,
    pub is_batch: bool,
    /// Whether `convert` replaces its input.
    pub is_in_place: bool,
}

impl Printer {
    /// The modulus of a job's answer.
    pub fn modulus_of<'a>(&'a self, job: &'a Job) -> Option<&'a Integer> {
        job.modulus.as_ref().or(self.modulus.as_ref())
    }

    /// Says that `convert` was asked for a format that has no place for the job's modulus.
    pub fn modulus_note(&self, job: &Job) -> Option<String> {
        let is_copy = self.operation.output == Output::Input && !self.is_in_place;
        let modulus = job.modulus.as_ref().filter(|_| is_copy && !self.format.holds_modulus())?;
        Some(format!(
            "the format {} holds only the residues; read them with --modulus {modulus}",
            self.format
        ))
    }

    /// What goes before the first result.
    pub fn heading(&self) -> String {
        match (self.format, self.operation.output) {
            (OutputFormat::Csv, Output::Number) => format!("name,{}\n", self.operation.name),
            _ => String::new(),
        }
    }

    /// About how long the text of an answer is, for a progress bar.
    pub fn expected_bytes(&self, answer: &Answer) -> u64 {
        let splits_denominator =
            self.format == OutputFormat::Json && self.operation.output == Output::Quotient;
        length::expected_bytes(answer, splits_denominator, !self.prints_zeros())
    }

    /// What the user should know before a long wait for this answer's text.
    pub fn note(&self, answer: &Answer) -> Option<String> {
        let (rows, cols) = self.prints_zeros().then(|| length::shape_if_wasteful(answer))??;
        let options = length::sparse_options(answer);
        Some(format!("the {rows}×{cols} result is nearly all zeros; to leave them out, use {options}"))
    }

    /// What stands in the place of a result that failed.
    pub fn failure(&self, name: &str, failure: &Failure) -> Vec<u8> {
        match self.format {
            OutputFormat::Json => json::failure(name, failure, Front::Command).into(),
            _ => Vec::new(),
        }
    }

    /// Prints the answer for a matrix of this shape, or prints nothing and says why it cannot.
    pub fn answer(
        &self,
        out: &mut (impl Write + Send),
        name: &str,
        shape: (usize, usize),
        modulus: Option<&Integer>,
        answer: &Answer,
    ) -> io::Result<Option<Failure>> {
        use OutputFormat::{Mathematica, Pari, Sage};
        let (operation, is_sparse) = (self.operation, self.is_sparse);
        let is_text = self.format == OutputFormat::Plain && operation.output != Output::Input;
        let is_json = self.format == OutputFormat::Json;
        if (is_text || is_json)
            && let Some(message) = self.too_large(answer)
        {
            return Ok(Some(Failure::new("limit", message)));
        }
        let ring = modulus.filter(|_| matches!(self.format, Sage | Pari));
        match (answer, ring) {
            _ if is_json => json::answer(out, Record { operation, name, shape, modulus, is_sparse }, answer)?,
            (Answer::Number(value), Some(modulus)) => writeln!(out, "Mod({value}, {modulus})")?,
            (Answer::Polynomial(coefficients), Some(modulus)) => {
                foreign::modular_polynomial(out, self.format, coefficients, modulus)?
            }
            (Answer::Number(value), _) => self.number(out, name, value)?,
            (Answer::Count(count), _) => self.number(out, name, count)?,
            (Answer::ProbableRank(found), _) => self.number(out, name, found.rank)?,
            _ if is_text && self.is_batch => {
                writeln!(out, "# {}", names::printable(name))?;
                text::answer(out, answer)?;
                writeln!(out)?;
            }
            _ if is_text => text::answer(out, answer)?,
            (Answer::Polynomial(_), _) if matches!(self.format, Sage | Pari | Mathematica) => {
                text::answer(out, answer)?
            }
            _ => match foreign::answer(out, self.format, shape, modulus, answer) {
                Ok(()) => {}
                Err(WriteError::Io(error)) => return Err(error),
                Err(refusal) => {
                    let message = self.too_large(answer).unwrap_or_else(|| refusal.to_string());
                    return Ok(Some(Failure::new(refusal.kind(), message)));
                }
            },
        }
        Ok(None)
    }

    /// Whether the format has no sparse form.
    fn prints_zeros(&self) -> bool {
        use OutputFormat::{Mathematica, MatrixMarket, Sage, Sms};
        !(self.is_sparse || matches!(self.format, Sms | MatrixMarket | Sage | Mathematica))
    }

    /// A sparse result may be held at no cost and yet take years to print with its zeros.
    fn too_large(&self, answer: &Answer) -> Option<String> {
        let (rows, cols) =
            length::shape_beyond(answer, MAX_PRINTED_ENTRIES).filter(|_| self.prints_zeros())?;
        let cause =
            format!("written with its zeros, the {rows}×{cols} result would take too much memory or disk");
        Some(format!("{cause}; choose a sparse format: {}", length::sparse_options(answer)))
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
