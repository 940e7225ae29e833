//! Matrices as nested lists of `int` and `Fraction`.

use crate::batch::in_pool;
use crate::integer::{footprint, to_python};
use crate::meter::Meter;
use crate::settings::Settings;
use crate::supervise::supervise;
use ldu::{Entry, Fraction, Integer, Ldu, Matrix, RationalMatrix, ScaledMatrix};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyList;
use rayon::prelude::*;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

/// An empty list, and a place in one with its share of the spare room.
const LIST_BYTES: u64 = 96;
const SLOT_BYTES: u64 = 9;
const FRACTION_BYTES: u64 = 64;
/// Fractions are brought to lowest terms in blocks of about this size, which bounds the copies.
const BLOCK_BYTES: u64 = 4 << 20;
/// The cost of a gcd for each byte of its arguments, in the units of `supervise`.
const GCD_COST: f64 = 256.0;

/// A matrix of any kind that the library returns.
#[derive(Clone)]
pub enum Grid {
    Integers(Matrix),
    Scaled(Arc<ScaledMatrix>),
    Rational(RationalMatrix),
    Lower(Arc<Ldu>),
    Upper(Arc<Ldu>),
}

impl From<ScaledMatrix> for Grid {
    fn from(scaled: ScaledMatrix) -> Self {
        if *scaled.denominator() == 1 {
            Grid::Integers(scaled.numerator().clone())
        } else {
            Grid::Scaled(Arc::new(scaled))
        }
    }
}

impl Grid {
    pub fn shape(&self) -> (usize, usize) {
        match self {
            Grid::Integers(matrix) => (matrix.rows(), matrix.cols()),
            Grid::Scaled(matrix) => (matrix.rows(), matrix.cols()),
            Grid::Rational(matrix) => (matrix.rows(), matrix.cols()),
            Grid::Lower(factors) => (factors.rows(), factors.rows()),
            Grid::Upper(factors) => (factors.cols(), factors.cols()),
        }
    }

    pub fn to_python<'py>(
        &self,
        settings: &Settings,
        meter: &mut Meter<'py>,
    ) -> PyResult<Bound<'py, PyList>> {
        self.rows_to_python(0..self.shape().0, settings, meter)
    }

    pub fn rows_to_python<'py>(
        &self,
        rows: Range<usize>,
        settings: &Settings,
        meter: &mut Meter<'py>,
    ) -> PyResult<Bound<'py, PyList>> {
        let cols = self.shape().1;
        let row_bytes = (cols as u64).saturating_mul(SLOT_BYTES).saturating_add(LIST_BYTES);
        meter.foresee(row_bytes.saturating_mul(rows.len() as u64))?;
        match self {
            Grid::Integers(matrix) => {
                lists(rows, cols, meter, |meter, i, j| integer(&inside(matrix.get(i, j)), meter))
            }
            Grid::Lower(f) => {
                lists(rows, cols, meter, |meter, i, j| integer(&inside(f.l_entry(i, j)), meter))
            }
            Grid::Upper(f) => {
                lists(rows, cols, meter, |meter, i, j| integer(&inside(f.u_entry(i, j)), meter))
            }
            Grid::Scaled(matrix) => scaled_to_python(matrix, rows, settings, meter),
            Grid::Rational(matrix) => {
                let mut fractions = Fractions::default();
                lists(rows, cols, meter, |meter, i, j| fractions.convert(&inside(matrix.get(i, j)), meter))
            }
        }
    }
}

fn inside<T>(entry: Option<T>) -> T {
    entry.expect("the position lies inside the matrix")
}

fn lists<'py>(
    rows: Range<usize>,
    cols: usize,
    meter: &mut Meter<'py>,
    mut entry: impl FnMut(&mut Meter<'py>, usize, usize) -> PyResult<Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyList>> {
    let all = PyList::empty(meter.py);
    for row in rows {
        meter.take(LIST_BYTES)?;
        let list = PyList::empty(meter.py);
        for col in 0..cols {
            meter.take(SLOT_BYTES)?;
            list.append(entry(meter, row, col)?)?;
        }
        all.append(list)?;
    }
    Ok(all)
}

/// Each entry takes a gcd, which can outweigh the whole operation, so these run on all threads.
fn scaled_to_python<'py>(
    matrix: &Arc<ScaledMatrix>,
    rows: Range<usize>,
    settings: &Settings,
    meter: &mut Meter<'py>,
) -> PyResult<Bound<'py, PyList>> {
    let (cols, end) = (matrix.cols(), rows.end * matrix.cols());
    let denominator_bytes = FRACTION_BYTES + footprint(&matrix.denominator().into());
    let (mut block, mut fractions) = (Vec::new().into_iter(), Fractions::default());
    lists(rows, cols, meter, |meter, row, col| {
        if block.len() == 0 {
            let (start, mut bytes) = (row * cols + col, 0);
            let fits = |index: &usize| {
                let room = bytes < BLOCK_BYTES;
                let numerator = inside(matrix.numerator().get(index / cols, index % cols));
                bytes += if numerator.is_zero() {
                    FRACTION_BYTES
                } else {
                    denominator_bytes + footprint(&numerator)
                };
                room
            };
            let indices = start..start + (start..end).take_while(fits).count();
            let cost = GCD_COST * bytes as f64;
            block = reduce(meter.py, matrix.clone(), indices, cost, settings.threads)?.into_iter();
        }
        fractions.convert(&inside(block.next()), meter)
    })
}

fn reduce(
    py: Python<'_>,
    matrix: Arc<ScaledMatrix>,
    indices: Range<usize>,
    cost: f64,
    threads: Option<usize>,
) -> PyResult<Vec<Fraction>> {
    let entry = move |index| inside(matrix.get(index / matrix.cols(), index % matrix.cols()));
    if cost <= crate::supervise::BRIEF {
        return Ok(indices.map(entry).collect());
    }
    supervise(py, &Settings::default(), cost, move |watch| {
        let unless_cancelled = |index| (!watch.cancel.is_cancelled()).then(|| entry(index));
        let reduced = in_pool(threads, |parallel| match parallel {
            true => indices.into_par_iter().map(unless_cancelled).collect(),
            false => indices.map(unless_cancelled).collect::<Option<Vec<_>>>(),
        });
        Ok(reduced.ok_or(ldu::Error::Cancelled)?)
    })
}

pub fn integer<'py>(value: &Entry<'_>, meter: &mut Meter<'py>) -> PyResult<Bound<'py, PyAny>> {
    meter.take(footprint(value))?;
    to_python(meter.py, value)
}

/// Makes numbers, and shares their denominators: a result has few different ones.
#[derive(Default)]
pub struct Fractions<'py> {
    denominators: HashMap<Integer, Bound<'py, PyAny>>,
}

impl<'py> Fractions<'py> {
    const MOST_SHARED: usize = 256;

    /// An `int` if the value is whole, and otherwise a `Fraction`.
    pub fn convert(&mut self, value: &Fraction, meter: &mut Meter<'py>) -> PyResult<Bound<'py, PyAny>> {
        static FRACTION: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let numerator = integer(&value.numerator().into(), meter)?;
        if *value.denominator() == 1 {
            return Ok(numerator);
        }
        let denominator = match self.denominators.get(value.denominator()) {
            Some(shared) => shared.clone(),
            None => {
                let denominator = integer(&value.denominator().into(), meter)?;
                if self.denominators.len() < Self::MOST_SHARED {
                    self.denominators.insert(value.denominator().clone(), denominator.clone());
                }
                denominator
            }
        };
        meter.take(FRACTION_BYTES)?;
        FRACTION.import(meter.py, "ldu._numbers", "reduced_fraction")?.call1((numerator, denominator))
    }
}
