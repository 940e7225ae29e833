//! `convert` over its own input, which must lose nothing.

use crate::inputs::Job;
use ldu::{Integer, RationalMatrix};
use ldu_front::{Answer, Failure, Grid};
use ldu_io::OutputFormat;

/// Fails if `answer`, written in `format`, holds less than the job's input did. `flag` is `--modulus`.
pub fn check(
    job: &Job,
    input: &RationalMatrix,
    answer: &Answer,
    format: OutputFormat,
    flag: Option<&Integer>,
) -> Result<(), Failure> {
    let is_unchanged = || matches!(answer, Answer::Matrix(Grid::Integers(a)) if input.as_integer() == Ok(a));
    let loss = match &job.modulus {
        _ if !job.is_whole => "what the file holds besides the matrix, such as labels or comments".into(),
        _ if job.own_name.is_some() && format != OutputFormat::Json => "the matrix's name".into(),
        Some(modulus) if !format.holds_modulus() => format!("the modulus {modulus}"),
        None if flag.is_some() && !is_unchanged() => "the entries that --modulus reduces".into(),
        _ => return Ok(()),
    };
    Err(Failure::new(
        "unsupported",
        format!("converting in place would drop {loss}; choose another --output"),
    ))
}
