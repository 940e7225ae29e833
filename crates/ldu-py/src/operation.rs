//! Runs an operation of the shared table, and gives its answers as Python objects.

use crate::batch::Batch;
use crate::factored_matrix::FactoredMatrix;
use crate::failure::{Failure, Outcome};
use crate::fraction::Fractions;
use crate::integer::{footprint, to_python};
use crate::meter::{Meter, require};
use crate::output::grid_to_python;
use crate::settings::Settings;
use crate::stack::{CostedMatrix, Stack};
use crate::supervise::supervise;
use ldu::Options;
use ldu_front::{Answer, Grid, Request, SecondOperand};
use ldu_io::View;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::types::PyList;

/// What an answer takes whatever its values, in Rust or as Python objects.
const ANSWER_BYTES: u64 = 256;

/// The library checks the memory of one answer, but not that of many small ones.
fn within_memory(answer: Answer) -> Outcome<Answer> {
    let bytes = match &answer {
        Answer::Matrix(_) | Answer::Smith(..) | Answer::Hermite(_) | Answer::Homology(_) => {
            answer.matrices().into_iter().flat_map(View::nonzeros).map(|entry| 24 + footprint(&entry.2)).sum()
        }
        Answer::Polynomial(coefficients) => {
            let parts = coefficients.iter().flat_map(|value| [value.numerator(), value.denominator()]);
            parts.map(|part| 24 + footprint(&part.into())).sum()
        }
        // Each pivot has a row and a column of minors like its own.
        Answer::Factors(ldu, _) => {
            let entry = |pivot: &ldu::Pivot| 8 + footprint(&(&pivot.minor).into());
            (ldu.nrows() + ldu.ncols()) as u64 * (16 + ldu.pivots().iter().map(entry).sum::<u64>())
        }
        _ => return Ok(answer),
    };
    require(ANSWER_BYTES + bytes).map(|()| answer)
}

/// How the matrices of an answer reach Python.
#[derive(Clone, Copy)]
pub enum Form {
    Lists,
    /// As a `Stack`, for a `Matrix`.
    Kept,
}

impl Form {
    fn convert<'py>(
        self,
        grid: Grid,
        settings: &Settings,
        meter: &mut Meter<'py>,
    ) -> PyResult<Bound<'py, PyAny>> {
        match self {
            Form::Lists => grid_to_python(&grid, settings, meter).map(Bound::into_any),
            Form::Kept => Stack::of_grid(meter.py, grid, settings)?.into_bound_py_any(meter.py),
        }
    }
}

pub fn into_python<'py>(
    answer: Answer,
    a: &CostedMatrix,
    form: Form,
    settings: &Settings,
    meter: &mut Meter<'py>,
) -> PyResult<Bound<'py, PyAny>> {
    let py = meter.py;
    match answer {
        Answer::Number(value) => Fractions::default().convert(&value, meter),
        Answer::Count(count) => count.into_bound_py_any(py),
        Answer::ProbableRank(found) => {
            meter.take(ANSWER_BYTES).and_then(|()| (found.rank, found.error_bits).into_bound_py_any(py))
        }
        Answer::Profile(profile) => {
            meter.take(ANSWER_BYTES * (1 + profile.rank() as u64))?;
            (profile.rank(), profile.row_profile(), profile.col_profile(), profile.pivots())
                .into_bound_py_any(py)
        }
        Answer::Matrix(grid) => form.convert(grid, settings, meter),
        Answer::Factors(ldu, _) => {
            meter.take(ANSWER_BYTES).and_then(|()| FactoredMatrix::new(ldu, a).into_bound_py_any(py))
        }
        Answer::Smith(smith, multipliers) => {
            meter.take(ANSWER_BYTES * (1 + smith.invariants().len() as u64))?;
            let run = |(value, count): &(ldu::Integer, usize)| Ok((to_python(&value.into(), meter)?, *count));
            let invariants = smith.invariants().iter().map(run).collect::<PyResult<Vec<_>>>()?;
            let multipliers =
                multipliers.into_iter().flatten().map(|side| form.convert(side.into(), settings, meter));
            let shape = (a.matrix.nrows(), a.matrix.ncols());
            (shape, invariants, multipliers.collect::<PyResult<Vec<_>>>()?).into_bound_py_any(py)
        }
        Answer::Hermite(found) => {
            let hermite = form.convert(found.form.into(), settings, meter)?;
            (hermite, form.convert(found.transform.into(), settings, meter)?).into_bound_py_any(py)
        }
        Answer::Polynomial(coefficients) => {
            let mut fractions = Fractions::default();
            let values = coefficients.iter().map(|value| fractions.convert(value, meter));
            values.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
        }
        Answer::Inertia(found) => meter
            .take(ANSWER_BYTES)
            .and_then(|()| (found.positive, found.negative, found.zero).into_bound_py_any(py)),
        Answer::Homology(group) => {
            meter.take(ANSWER_BYTES + 8 * group.torsion.len() as u64)?;
            let torsion = group
                .torsion
                .iter()
                .map(|order| to_python(&order.into(), meter))
                .collect::<PyResult<Vec<_>>>()?;
            (group.free_rank, torsion, form.convert(group.generators.into(), settings, meter)?)
                .into_bound_py_any(py)
        }
        Answer::Verdict { verdict, .. } => verdict.error_bits().into_bound_py_any(py),
    }
}

/// The list of answers for the matrices of `a` and `b`. A stack of one goes with each of the other's.
#[pyfunction]
pub fn apply<'py>(
    py: Python<'py>,
    name: &str,
    switches: Vec<String>,
    a: &Stack,
    b: Option<&Stack>,
    keep: bool,
    settings: &Settings,
) -> PyResult<Bound<'py, PyList>> {
    let request = Request::named(name, |switch| switches.iter().any(|given| given == switch));
    let request = request.ok_or_else(|| PyKeyError::new_err(name.to_owned()))?;
    let (has_second, b) = (b.is_some(), b.unwrap_or(a));
    let count = match (a.0.len(), b.0.len()) {
        (count, 1) | (1, count) => count,
        (count, other) if count == other => count,
        _ => return Err(Failure::new("shape", "the batches differ in length").into()),
    };
    if count != 1 || !request.operation.splits_by_prime || request.has("probable") {
        settings.refuse_checkpoint()?;
    }
    let cost = |index: usize| a.cycled(index).cost.max(b.cycled(index).cost);
    let batch = Batch {
        costs: (0..count).map(cost).collect(),
        threads: settings.threads,
        max_memory: settings.max_memory,
    };
    let stacks = (a.clone(), b.clone());
    let answers = supervise(py, settings, batch.costs.iter().sum(), move |watch| {
        let answer = |index: usize, options: &Options| {
            let (a, b) = (stacks.0.cycled(index), stacks.1.cycled(index));
            request.run(
                &a.matrix,
                if has_second { SecondOperand::Matrix(&b.matrix) } else { SecondOperand::None },
                options,
            )
        };
        match count {
            1 => Ok(vec![answer(0, &watch.options).map_err(|error| Failure::from(error).at(0))?]),
            _ => batch.run(watch, |index, options| within_memory(answer(index, options)?)),
        }
    })?;
    let (list, mut meter) = (PyList::empty(py), Meter::new(py, settings.max_memory));
    let form = if keep { Form::Kept } else { Form::Lists };
    for (index, answer) in answers.into_iter().enumerate() {
        meter.take(8)?;
        list.append(into_python(answer, a.cycled(index), form, settings, &mut meter)?)?;
    }
    Ok(list)
}
