//! One line of JSON for each matrix.

use crate::{Answer, Failure, Front, Grid, Operation, Output};
use ldu::{Integer, Matrix, Stats};
use ldu_io::View;
use ldu_io::factors::{write_factors, write_sparse_factors};
use serde::ser::Error;
use serde::{Serialize, Serializer};
use serde_json::Value;
use serde_json::value::RawValue;
use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Write};
use std::time::Duration;

/// What the line of an answer says besides the answer.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    /// What was asked for.
    pub operation: &'a Operation,
    /// The name of the input.
    pub name: &'a str,
    /// Its rows and columns.
    pub shape: (usize, usize),
    /// The number that the work was modulo, if any.
    pub modulus: Option<&'a Integer>,
    /// Whether matrices are given by their nonzero entries.
    pub is_sparse: bool,
}

/// The line that stands in the place of an answer.
pub fn failure(name: &str, failure: &Failure, front: Front) -> String {
    let [name, kind, message] = [name, failure.kind(), &failure.message(front)].map(Value::from);
    format!("{{\"name\":{name},\"error\":{{\"kind\":{kind},\"message\":{message}}}}}\n")
}

/// The object of `--stats`. It displays as JSON.
#[derive(Serialize)]
pub struct StatsLine {
    #[serde(serialize_with = "fixed_point")]
    seconds: Duration,
    primes: u64,
    kernel: Option<String>,
    threads: usize,
    /// How many processes `ldu-mpi` ran.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub processes: Option<usize>,
    /// The seconds of each stage.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stages: Option<BTreeMap<&'static str, f64>>,
    methods: Vec<&'static str>,
}

impl StatsLine {
    /// Has the kernel and the methods of `stats`. The caller counts over its matrices or processes.
    pub fn new(stats: &Stats, seconds: Duration, primes: u64, threads: usize) -> Self {
        let (kernel, methods) = (stats.kernel().map(|kernel| kernel.to_string()), stats.methods());
        StatsLine { seconds, primes, kernel, threads: threads.max(1), processes: None, stages: None, methods }
    }
}

impl fmt::Display for StatsLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&serde_json::to_string(self).map_err(|_| fmt::Error)?)
    }
}

/// Seconds without an exponent, which a shell's tools would not read.
fn fixed_point<S: Serializer>(time: &Duration, serializer: S) -> Result<S::Ok, S::Error> {
    RawValue::from_string(format!("{:.9}", time.as_secs_f64()))
        .map_err(S::Error::custom)?
        .serialize(serializer)
}

/// Writes the line of an answer.
pub fn answer(out: &mut (impl Write + Send), record: Record<'_>, answer: &Answer) -> io::Result<()> {
    let Record { operation, name, shape: (rows, cols), modulus, is_sparse } = record;
    match answer {
        Answer::Factors(factors, inverse) if is_sparse => {
            return write_sparse_factors(out, Some(name), factors, inverse.as_ref());
        }
        Answer::Factors(factors, inverse) => {
            return write_factors(out, Some(name), factors, inverse.as_ref());
        }
        _ => {}
    }
    out.write_all(b"{\"name\":")?;
    serde_json::to_writer(&mut *out, name)?;
    write!(out, ",\"rows\":{rows},\"cols\":{cols}")?;
    if let Some(modulus) =
        if let Answer::Verdict { modulus, .. } = answer { modulus.as_ref() } else { modulus }
    {
        write!(out, ",\"modulus\":\"{modulus}\"")?;
    }
    match answer {
        Answer::Number(value) => write!(out, ",\"{}\":\"{value}\"", operation.name)?,
        Answer::Count(count) => write!(out, ",\"{}\":{count}", operation.name)?,
        Answer::ProbableRank(found) => {
            write!(out, ",\"rank\":{},\"error_bits\":{}", found.rank, Value::from(found.error_bits))?;
        }
        Answer::Profile(profile) => {
            let (rows, cols) = (Value::from(profile.row_profile()), Value::from(profile.col_profile()));
            write!(
                out,
                ",\"rank\":{},\"row_profile\":{rows},\"col_profile\":{cols},\"pivots\":[",
                profile.rank()
            )?;
            for (step, (row, col)) in profile.pivots().iter().enumerate() {
                write!(out, "{}{{\"row\":{row},\"col\":{col}}}", if step == 0 { "" } else { "," })?;
            }
            out.write_all(b"]")?;
        }
        Answer::Matrix(grid) => matrix(out, operation.output, grid, is_sparse)?,
        Answer::Smith(form, multipliers) => {
            write!(out, ",\"rank\":{},\"invariants\":[", form.rank())?;
            for (index, (value, count)) in form.invariants().iter().enumerate() {
                write!(
                    out,
                    "{}{{\"value\":\"{value}\",\"count\":{count}}}",
                    if index == 0 { "" } else { "," }
                )?;
            }
            out.write_all(b"]")?;
            fields(out, ["left", "right"].into_iter().zip(multipliers.iter().flatten()), is_sparse)?;
        }
        Answer::Hermite(found) => {
            fields(out, [("matrix", &found.form), ("transform", &found.transform)].into_iter(), is_sparse)?
        }
        Answer::Polynomial(coefficients) => {
            out.write_all(b",\"coefficients\":[")?;
            for (index, value) in coefficients.iter().enumerate() {
                write!(out, "{}\"{value}\"", if index == 0 { "" } else { "," })?;
            }
            out.write_all(b"]")?;
        }
        Answer::Verdict { verdict, .. } => {
            let bits = verdict.error_bits();
            write!(
                out,
                ",\"valid\":true,\"proved\":{},\"error_bits\":{}",
                bits.is_none(),
                Value::from(bits)
            )?;
        }
        Answer::Factors(..) => unreachable!("factors have a line of their own"),
    }
    out.write_all(b"}\n")
}

fn fields<'a>(
    out: &mut impl Write,
    mut named: impl Iterator<Item = (&'static str, &'a Matrix)>,
    is_sparse: bool,
) -> io::Result<()> {
    named.try_for_each(|(field, value)| matrix(out, Output::Matrix(field), &value.clone().into(), is_sparse))
}

fn matrix(out: &mut impl Write, output: Output, grid: &Grid, is_sparse: bool) -> io::Result<()> {
    let (field, view, denominator) = match (output, grid) {
        (Output::Quotient, Grid::Scaled(scaled)) => {
            ("numerator", View::Integers(scaled.numerator()), Some(scaled.denominator()))
        }
        (Output::Quotient, _) => ("numerator", grid.view(), Some(Integer::ONE)),
        (Output::Matrix(field), _) => (field, grid.view(), None),
        _ => ("matrix", grid.view(), None),
    };
    write!(out, ",\"{field}\":")?;
    view.write_json(out, is_sparse)?;
    denominator.map_or(Ok(()), |denominator| write!(out, ",\"denominator\":\"{denominator}\""))
}
