//! The operations on matrices, and their answers as Python objects.

use crate::batch::Batch;
use crate::factors::Factors;
use crate::failure::{Failure, Outcome};
use crate::integer::footprint;
use crate::meter::{Meter, require};
use crate::output::{Fractions, Grid};
use crate::settings::Settings;
use crate::stack::{Operand, Stack};
use crate::supervise::supervise;
use ldu::{Fraction, Matrix, Options, Profile};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::types::PyList;

/// What an answer takes whatever its values, in Rust or as Python objects.
const ANSWER_BYTES: u64 = 256;

pub enum Answer {
    Number(Fraction),
    Count(usize),
    Profile(Profile),
    Grid(Grid),
    Factors(Factors),
}

/// The second matrix is the right-hand side, and for the other operations the first again.
type Operation = fn(&Operand, &Operand, &Options) -> ldu::Result<Answer>;

fn operation(name: &str) -> PyResult<Operation> {
    Ok(match name {
        "det" => |a, _, options| a.matrix.det(options).map(Answer::Number),
        "rank" => |a, _, options| a.matrix.rank(options).map(Answer::Count),
        "profile" => |a, _, options| a.matrix.profile(options).map(Answer::Profile),
        "factor" => |a, _, options| Factors::new(a, options).map(Answer::Factors),
        "inverse" => |a, _, options| a.matrix.inverse(options).map(grid),
        "adjugate" => |a, _, options| a.matrix.adjugate(options).map(grid),
        "rref" => |a, _, options| a.matrix.rref(options).map(grid),
        "pinv" => |a, _, options| a.matrix.pinv(options).map(grid),
        "solve" => |a, b, options| a.matrix.solve(&b.matrix, options).map(grid),
        "nullspace" => |a, _, options| a.matrix.nullspace(options).map(basis),
        "left_nullspace" => |a, _, options| a.matrix.left_nullspace(options).map(basis),
        "generalized_inverse" => {
            |a, _, options| a.matrix.as_integer()?.factor(options)?.generalized_inverse(options).map(grid)
        }
        _ => return Err(PyKeyError::new_err(name.to_owned())),
    })
}

fn grid(matrix: ldu::ScaledMatrix) -> Answer {
    Answer::Grid(matrix.into())
}

fn basis(matrix: Matrix) -> Answer {
    Answer::Grid(Grid::Integers(matrix))
}

impl Answer {
    /// The library checks the memory of one answer, but not that of many small ones.
    fn accounted(self) -> Outcome<Self> {
        let held = |matrix: &Matrix| matrix.nonzeros().map(|entry| 24 + footprint(&entry.2)).sum();
        let bytes = match &self {
            Answer::Number(_) | Answer::Count(_) | Answer::Profile(_) => return Ok(self),
            Answer::Grid(Grid::Integers(matrix)) => held(matrix),
            Answer::Grid(Grid::Scaled(matrix)) => held(matrix.numerator()),
            Answer::Grid(_) => 0,
            Answer::Factors(factors) => factors.bytes(),
        };
        require(ANSWER_BYTES + bytes).map(|()| self)
    }

    fn into_python<'py>(self, settings: &Settings, meter: &mut Meter<'py>) -> PyResult<Bound<'py, PyAny>> {
        let py = meter.py;
        match self {
            Answer::Number(value) => Fractions::default().convert(&value, meter),
            Answer::Count(count) => count.into_bound_py_any(py),
            Answer::Profile(profile) => {
                meter.take(ANSWER_BYTES * (1 + profile.rank() as u64))?;
                (profile.rank(), profile.row_profile(), profile.col_profile(), profile.pivots())
                    .into_bound_py_any(py)
            }
            Answer::Grid(grid) => grid.to_python(settings, meter).map(Bound::into_any),
            Answer::Factors(factors) => meter.take(ANSWER_BYTES).and_then(|()| factors.into_bound_py_any(py)),
        }
    }
}

/// The list of answers for the matrices of `a` and `b`. A stack of one goes with each of the other's.
#[pyfunction]
pub fn apply<'py>(
    py: Python<'py>,
    name: &str,
    a: &Stack,
    b: &Stack,
    settings: &Settings,
) -> PyResult<Bound<'py, PyList>> {
    let (operation, a, b) = (operation(name)?, a.clone(), b.clone());
    let count = match (a.0.len(), b.0.len()) {
        (count, 1) | (1, count) => count,
        (count, other) if count == other => count,
        _ => return Err(Failure::new("shape", "the batches differ in length").into()),
    };
    if count != 1 || !matches!(name, "factor" | "det" | "rank") {
        settings.refuse_checkpoint()?;
    }
    let cost = |index: usize| a.0[index % a.0.len()].cost.max(b.0[index % b.0.len()].cost);
    let batch = Batch {
        costs: (0..count).map(cost).collect(),
        threads: settings.threads,
        max_memory: settings.max_memory,
    };
    let answers = supervise(py, settings, batch.costs.iter().sum(), move |watch| {
        let answer = |index: usize, options: &Options| {
            operation(&a.0[index % a.0.len()], &b.0[index % b.0.len()], options)
        };
        match count {
            1 => Ok(vec![answer(0, &watch.options).map_err(|error| Failure::from(error).at(0))?]),
            _ => batch.run(watch, |index, options| answer(index, options)?.accounted()),
        }
    })?;
    let (list, mut meter) = (PyList::empty(py), Meter::new(py, settings.max_memory));
    for answer in answers {
        meter.take(8)?;
        list.append(answer.into_python(settings, &mut meter)?)?;
    }
    Ok(list)
}
