//! Matrices that have been converted.

use crate::meter::{Meter, require};
use crate::output::{Fractions, rows_to_python};
use crate::settings::Settings;
use ldu::RationalMatrix;
use ldu_core::cost::ceiling_cost;
use ldu_front::Grid;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::PyList;
use std::sync::Arc;

/// What a matrix of a batch takes beyond its entries, from here to its answer.
pub const MATRIX_BYTES: u64 = 512;

#[derive(Clone)]
pub struct Operand {
    pub matrix: RationalMatrix,
    /// Its `ceiling_cost`.
    pub cost: f64,
}

impl Operand {
    /// The entries of larger matrices are not looked at, as their work is long anyway.
    const MEASURED_ORDER: usize = 256;

    pub fn new(matrix: RationalMatrix) -> Self {
        let order = matrix.rows().max(matrix.cols());
        if order > Self::MEASURED_ORDER {
            return Operand { matrix, cost: f64::INFINITY };
        }
        let bits = match matrix.as_integer() {
            Ok(integers) => integers.nonzeros().map(|entry| entry.2.bits()).max().unwrap_or(0),
            // `pinv` puts all entries over one denominator, which is at most their product.
            Err(_) => matrix.nonzeros().fold(0, |bits, (_, _, value)| {
                let length = |part: &ldu::Integer| ldu::Entry::from(part).bits();
                bits.max(length(value.numerator())) + length(value.denominator()) - 1
            }),
        };
        Operand { matrix, cost: ceiling_cost(order, bits) }
    }
}

/// One matrix, or those of a batch in a row. Python keeps the shape of the batch.
#[pyclass(frozen, module = "ldu._native")]
#[derive(Clone)]
pub struct Stack(pub Arc<[Operand]>);

impl Stack {
    pub fn of(operand: Operand) -> Self {
        Stack(Arc::new([operand]))
    }

    pub fn only(&self) -> PyResult<&Operand> {
        match &*self.0 {
            [operand] => Ok(operand),
            _ => Err(PyIndexError::new_err("expected one matrix")),
        }
    }

    /// The matrix that goes with number `index` of a batch; a stack of one goes with each.
    pub fn cycled(&self, index: usize) -> &Operand {
        &self.0[index % self.0.len()]
    }

    pub fn cost(&self) -> f64 {
        self.0.iter().map(|operand| operand.cost).sum()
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
        self.only().map(|operand| (operand.matrix.rows(), operand.matrix.cols()))
    }

    fn equals(&self, other: &Stack) -> PyResult<bool> {
        Ok(self.only()?.matrix == other.only()?.matrix)
    }

    fn entry<'py>(&self, py: Python<'py>, row: usize, col: usize) -> PyResult<Bound<'py, PyAny>> {
        let value = self.only()?.matrix.get(row, col).ok_or_else(|| PyIndexError::new_err((row, col)))?;
        Fractions::default().convert(&value, &mut Meter::new(py, None))
    }

    fn rows<'py>(&self, py: Python<'py>, start: usize, stop: usize) -> PyResult<Bound<'py, PyList>> {
        let grid = Grid::from(self.only()?.matrix.clone());
        let stop = stop.min(grid.view().shape().0);
        rows_to_python(&grid, start.min(stop)..stop, &Settings::default(), &mut Meter::new(py, None))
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
