//! One line of JSON for each matrix.

use crate::{Answer, Failure, Front, Grid, Operation, Output};
use ldu::{Integer, Matrix, Stats};
use ldu_io::View;
use ldu_io::factors::{write_factors, write_sparse_factors};
use serde::ser::{Error, SerializeMap};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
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

#[derive(Serialize)]
struct FailureLine<'a> {
    name: &'a str,
    error: Cause<'a>,
}

#[derive(Serialize)]
struct Cause<'a> {
    kind: &'a str,
    message: String,
}

/// The line that stands in the place of an answer.
pub fn failure(name: &str, failure: &Failure, front: Front) -> String {
    let line = FailureLine { name, error: Cause { kind: failure.kind(), message: failure.message(front) } };
    serde_json::to_string(&line).expect("strings can be written") + "\n"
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
    methods: Vec<&'static str>,
}

impl StatsLine {
    /// Has the kernel and the methods of `stats`. The caller counts over its matrices or processes.
    pub fn new(stats: &Stats, seconds: Duration, primes: u64, threads: usize) -> Self {
        let (kernel, methods) = (stats.kernel().map(|kernel| kernel.to_string()), stats.methods());
        StatsLine { seconds, primes, kernel, threads: threads.max(1), processes: None, methods }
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

/// A number of any length, as a string.
struct Decimal<T>(T);

impl<T: fmt::Display> Serialize for Decimal<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

#[derive(Serialize)]
struct Position {
    row: usize,
    col: usize,
}

#[derive(Serialize)]
struct Invariant<'a> {
    value: Decimal<&'a Integer>,
    count: usize,
}

/// Writes the line of an answer.
pub fn answer(out: &mut (impl Write + Send), record: Record<'_>, answer: &Answer) -> io::Result<()> {
    let Record { operation, name, is_sparse, .. } = record;
    if let Answer::Factors(factors, inverse) = answer {
        let write = if is_sparse { write_sparse_factors } else { write_factors };
        return write(out, Some(name), factors, inverse.as_ref());
    }
    // The object stays open for its matrices, which come last and are converted on all threads.
    all_but_matrices(&mut serde_json::Serializer::new(&mut *out).serialize_map(None)?, record, answer)?;
    match answer {
        Answer::Matrix(grid) => matrix(out, operation.output, grid, is_sparse)?,
        Answer::Smith(_, Some([left, right])) => fields(out, [("left", left), ("right", right)], is_sparse)?,
        Answer::Hermite(found) => {
            fields(out, [("matrix", &found.form), ("transform", &found.transform)], is_sparse)?
        }
        Answer::Homology(group) => fields(out, [("generators", &group.generators)], is_sparse)?,
        _ => {}
    }
    out.write_all(b"}\n")
}

fn all_but_matrices<M: SerializeMap>(
    line: &mut M,
    record: Record<'_>,
    answer: &Answer,
) -> Result<(), M::Error> {
    let Record { operation, name, shape: (rows, cols), modulus, .. } = record;
    line.serialize_entry("name", name)?;
    line.serialize_entry("rows", &rows)?;
    line.serialize_entry("cols", &cols)?;
    let modulus = if let Answer::Verdict { modulus, .. } = answer { modulus.as_ref() } else { modulus };
    if let Some(modulus) = modulus {
        line.serialize_entry("modulus", &Decimal(modulus))?;
    }
    match answer {
        Answer::Number(value) => line.serialize_entry(operation.name, &Decimal(value)),
        Answer::Count(count) => line.serialize_entry(operation.name, count),
        Answer::ProbableRank(found) => {
            line.serialize_entry("rank", &found.rank)?;
            line.serialize_entry("error_bits", &found.error_bits)
        }
        Answer::Profile(profile) => {
            line.serialize_entry("rank", &profile.rank())?;
            line.serialize_entry("row_profile", &profile.row_profile())?;
            line.serialize_entry("col_profile", &profile.col_profile())?;
            let pivots = profile.pivots().iter().map(|&(row, col)| Position { row, col });
            line.serialize_entry("pivots", &Vec::from_iter(pivots))
        }
        Answer::Smith(form, _) => {
            line.serialize_entry("rank", &form.rank())?;
            let runs = form.invariants().iter();
            let runs = runs.map(|(value, count)| Invariant { value: Decimal(value), count: *count });
            line.serialize_entry("invariants", &Vec::from_iter(runs))
        }
        Answer::Polynomial(coefficients) => {
            line.serialize_entry("coefficients", &Vec::from_iter(coefficients.iter().map(Decimal)))
        }
        Answer::Inertia(found) => {
            line.serialize_entry("positive", &found.positive)?;
            line.serialize_entry("negative", &found.negative)?;
            line.serialize_entry("zero", &found.zero)
        }
        Answer::Homology(group) => {
            line.serialize_entry("free_rank", &group.free_rank)?;
            line.serialize_entry("torsion", &Vec::from_iter(group.torsion.iter().map(Decimal)))
        }
        Answer::Verdict { verdict, .. } => {
            line.serialize_entry("valid", &true)?;
            line.serialize_entry("proved", &verdict.error_bits().is_none())?;
            line.serialize_entry("error_bits", &verdict.error_bits())
        }
        Answer::Matrix(_) | Answer::Hermite(_) | Answer::Factors(..) => Ok(()),
    }
}

fn fields<const N: usize>(
    out: &mut impl Write,
    named: [(&'static str, &Matrix); N],
    is_sparse: bool,
) -> io::Result<()> {
    named
        .into_iter()
        .try_for_each(|(field, value)| matrix(out, Output::Matrix(field), &value.clone().into(), is_sparse))
}

fn matrix(out: &mut impl Write, output: Output, grid: &Grid, is_sparse: bool) -> io::Result<()> {
    let (field, view, denominator) = match (output, grid) {
        (Output::Quotient, Grid::Scaled(scaled)) => {
            ("numerator", View::integers(scaled.numerator()), Some(scaled.denominator()))
        }
        (Output::Quotient, _) => ("numerator", grid.view(), Some(Integer::ONE)),
        (Output::Matrix(field), _) => (field, grid.view(), None),
        _ => ("matrix", grid.view(), None),
    };
    write!(out, ",\"{field}\":")?;
    view.write_json(out, is_sparse)?;
    denominator.map_or(Ok(()), |denominator| write!(out, ",\"denominator\":\"{denominator}\""))
}
