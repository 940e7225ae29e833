//! The identity, and matrices whose entries are moved from another.

use crate::settings::Settings;
use crate::stack::{CostedMatrix, Stack};
use crate::supervise::supervise;
use ldu::{Indices, Matrix, RationalMatrix};
use pyo3::prelude::*;

#[pyfunction]
pub fn identity(py: Python<'_>, order: usize) -> PyResult<Stack> {
    supervise(py, &Settings::default(), order as f64, move |_| {
        Ok(Stack::of(CostedMatrix::new(Matrix::identity(order)?.into())))
    })
}

#[pyfunction]
pub fn transpose(py: Python<'_>, a: &Stack) -> PyResult<Stack> {
    a.derive(py, &Settings::default(), 0.0, RationalMatrix::transpose_within)
}

#[pyfunction]
pub fn block(py: Python<'_>, rows: Vec<Vec<PyRef<'_, Stack>>>) -> PyResult<Stack> {
    let row = |blocks: &Vec<PyRef<'_, Stack>>| blocks.iter().map(|block| Ok(block.only()?.clone())).collect();
    let rows: Vec<Vec<CostedMatrix>> = rows.iter().map(row).collect::<PyResult<_>>()?;
    supervise(py, &Settings::default(), rows.iter().flatten().map(CostedMatrix::copy_cost).sum(), move |_| {
        let blocks = rows.iter().map(|blocks| blocks.iter().map(|block| &block.matrix));
        Ok(Stack::of(CostedMatrix::new(RationalMatrix::block(blocks)?)))
    })
}

/// As a 1×1 matrix.
#[pyfunction]
pub fn trace(py: Python<'_>, a: &Stack) -> PyResult<Stack> {
    a.derive(py, &Settings::default(), 0.0, |a, _| RationalMatrix::from_rows([[a.trace()?]]))
}

/// A tuple of start and stop, or a list.
#[derive(FromPyObject)]
pub enum Axis {
    Range(usize, usize),
    List(Vec<usize>),
}

impl Axis {
    fn listed(&self) -> usize {
        if let Axis::List(list) = self { list.len() } else { 0 }
    }
}

impl From<Axis> for Indices {
    fn from(axis: Axis) -> Self {
        match axis {
            Axis::Range(start, stop) => (start..stop).into(),
            Axis::List(list) => list.into(),
        }
    }
}

#[pyfunction]
pub fn submatrix(py: Python<'_>, a: &Stack, rows: Axis, cols: Axis) -> PyResult<Stack> {
    // Each index may repeat much of the matrix.
    let repeats = (1.0 + rows.listed() as f64) * (1.0 + cols.listed() as f64) * a.only()?.copy_cost();
    a.derive(py, &Settings::default(), repeats, |a, _| a.submatrix(rows, cols))
}
