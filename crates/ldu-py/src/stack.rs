//! Matrices that have been converted.

use crate::failure::Failure;
use crate::fraction::Fractions;
use crate::meter::{Meter, require};
use crate::output::rows_to_python;
use crate::settings::Settings;
use crate::supervise::supervise;
use ldu::internal::{denominators, numerator, storage};
use ldu::{Options, RationalMatrix};
use ldu_core::matrix::bit_length;
use ldu_front::Grid;
use ldu_front::scheduling::{ceiling_cost, lowest_terms_cost};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyList};
use std::sync::Arc;

/// What a matrix of a batch takes beyond its entries, from here to its answer.
pub const MATRIX_BYTES: u64 = 512;

/// A matrix, with a bound on the time that any operation takes on it.
#[derive(Clone)]
pub struct CostedMatrix {
    pub matrix: RationalMatrix,
    /// Its `ceiling_cost`.
    pub cost: f64,
}

impl CostedMatrix {
    /// The work on larger matrices is long whatever their entries.
    const MEASURED_ORDER: usize = 256;

    pub fn new(matrix: RationalMatrix) -> Self {
        let order = matrix.nrows().max(matrix.ncols());
        if order > Self::MEASURED_ORDER {
            return CostedMatrix { matrix, cost: f64::INFINITY };
        }
        // `pinv` puts all entries over one denominator, which is at most the product of the rows'.
        let bits =
            storage(numerator(&matrix)).max_bits() + denominators(&matrix).map(bit_length).sum::<u64>();
        CostedMatrix { matrix, cost: ceiling_cost(order, bits) }
    }

    /// The cost of going through the entries once, on the scale of `cost`.
    pub fn copy_cost(&self) -> f64 {
        let bytes = storage(numerator(&self.matrix)).bytes() as u64;
        match denominators(&self.matrix).map(bit_length).sum::<u64>() {
            0 => bytes as f64,
            bits => lowest_terms_cost(bytes + bits / 8),
        }
    }
}

/// One matrix, or those of a batch in a row. Python keeps the shape of the batch.
#[pyclass(frozen, module = "ldu._native")]
#[derive(Clone)]
pub struct Stack(pub Arc<[CostedMatrix]>);

impl Stack {
    pub fn of(costed: CostedMatrix) -> Self {
        Stack(Arc::new([costed]))
    }

    /// A result as an input. Fractions over one denominator and the factors L and U are copied.
    pub fn of_grid(py: Python<'_>, grid: Grid, settings: &Settings) -> PyResult<Self> {
        let cost = match &grid {
            Grid::Integers(_) | Grid::Rational(_) => 0.0,
            Grid::Scaled(scaled) => lowest_terms_cost(storage(scaled.numerator()).bytes() as u64),
            Grid::Lower(_) | Grid::Upper(_) => f64::INFINITY,
        };
        supervise(py, settings, cost, move |watch| {
            Ok(Stack::of(CostedMatrix::new(grid.to_rational(&watch.options)?.into_owned())))
        })
    }

    /// Runs `work` on the only matrix. Other input adds `more_cost`.
    pub fn derive(
        &self,
        py: Python<'_>,
        settings: &Settings,
        more_cost: f64,
        work: impl FnOnce(&RationalMatrix, &Options) -> ldu::Result<RationalMatrix> + Send + 'static,
    ) -> PyResult<Stack> {
        let a = self.only()?.clone();
        supervise(py, settings, a.copy_cost() + more_cost, move |watch| {
            Ok(Stack::of(CostedMatrix::new(work(&a.matrix, &watch.options)?)))
        })
    }

    pub fn only(&self) -> PyResult<&CostedMatrix> {
        match &*self.0 {
            [costed] => Ok(costed),
            _ => Err(PyIndexError::new_err("expected one matrix")),
        }
    }

    /// The matrix that goes with number `index` of a batch; a stack of one goes with each.
    pub fn cycled(&self, index: usize) -> &CostedMatrix {
        &self.0[index % self.0.len()]
    }

    pub fn cost(&self) -> f64 {
        self.0.iter().map(|costed| costed.cost).sum()
    }
}

#[pymethods]
impl Stack {
    #[staticmethod]
    fn join(stacks: Vec<Bound<'_, Stack>>) -> PyResult<Stack> {
        require(stacks.iter().map(|stack| MATRIX_BYTES * stack.get().0.len() as u64).sum())?;
        Ok(Stack(stacks.iter().flat_map(|stack| stack.get().0.iter().cloned()).collect()))
    }

    fn shape(&self) -> PyResult<(usize, usize)> {
        self.only().map(|costed| (costed.matrix.nrows(), costed.matrix.ncols()))
    }

    fn equals(&self, other: &Stack) -> PyResult<bool> {
        Ok(self.only()?.matrix == other.only()?.matrix)
    }

    fn entry<'py>(&self, py: Python<'py>, row: usize, col: usize) -> PyResult<Bound<'py, PyAny>> {
        let value = self.only()?.matrix.get(row, col).ok_or_else(|| PyIndexError::new_err((row, col)))?;
        Fractions::default().convert(&value, &mut Meter::new(py, None))
    }

    fn rows<'py>(&self, py: Python<'py>, start: usize, stop: usize) -> PyResult<Bound<'py, PyList>> {
        let matrix = &self.only()?.matrix;
        let (start, stop) = (start.min(stop).min(matrix.nrows()), stop.min(matrix.nrows()));
        // A clone shares the entries, but copies the denominator of every row.
        let (part, rows) = match denominators(matrix).next().is_some() && stop - start < matrix.nrows() {
            true => {
                (matrix.submatrix(start..stop, 0..matrix.ncols()).map_err(Failure::from)?, 0..stop - start)
            }
            false => (matrix.clone(), start..stop),
        };
        rows_to_python(&part.into(), rows, &Settings::default(), &mut Meter::new(py, None))
    }

    fn count_nonzeros(&self) -> PyResult<usize> {
        Ok(storage(numerator(&self.only()?.matrix)).count_nonzeros())
    }

    /// The row, column and value of each nonzero entry as native 64-bit integers, if all are such.
    fn word_triplets<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyByteArray>>> {
        let matrix = &self.only()?.matrix;
        let entries = || numerator(matrix).nonzeros().map(|(row, col, value)| (row, col, value.to_i64()));
        if denominators(matrix).next().is_some() || entries().any(|entry| entry.2.is_none()) {
            return Ok(None);
        }
        let len = 24 * self.count_nonzeros()?;
        require(len as u64)?;
        let fill = |bytes: &mut [u8]| {
            let words = entries().flat_map(|(row, col, value)| [row as i64, col as i64, value.unwrap_or(0)]);
            bytes
                .as_chunks_mut()
                .0
                .iter_mut()
                .zip(words)
                .for_each(|(place, word)| *place = word.to_ne_bytes());
            Ok(())
        };
        PyByteArray::new_with(py, len, fill).map(Some)
    }

    fn nonzeros<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        /// A tuple with two indices, and its place in the list.
        const TRIPLET_BYTES: u64 = 144;
        let (list, mut meter, mut fractions) =
            (PyList::empty(py), Meter::new(py, None), Fractions::default());
        for (row, col, value) in self.only()?.matrix.nonzeros() {
            meter.take(TRIPLET_BYTES)?;
            list.append((row, col, fractions.convert(&value, &mut meter)?))?;
        }
        Ok(list)
    }
}
