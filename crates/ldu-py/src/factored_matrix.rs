//! A matrix with its factorization, which Python converts part by part.

use crate::failure::Failure;
use crate::integer::to_python;
use crate::meter::Meter;
use crate::output::grid_to_python;
use crate::settings::Settings;
use crate::stack::{CostedMatrix, Stack};
use crate::supervise::supervise;
use crate::verify::verify_loaded;
use ldu::{Ldu, Options};
use ldu_front::Grid;
use pyo3::prelude::*;
use pyo3::types::PyList;
use std::sync::Arc;

type Lists<'py> = PyResult<Bound<'py, PyList>>;

#[pyclass(frozen, module = "ldu._native")]
pub struct FactoredMatrix {
    ldu: Arc<Ldu>,
    input: CostedMatrix,
}

impl FactoredMatrix {
    pub fn new(ldu: Arc<Ldu>, input: &CostedMatrix) -> Self {
        FactoredMatrix { ldu, input: input.clone() }
    }

    /// Runs `work` on the factors, and converts each of the matrices that it gives.
    fn derive<'py, const N: usize>(
        &self,
        py: Python<'py>,
        settings: &Settings,
        cost: f64,
        work: impl FnOnce(&Ldu, &Options) -> ldu::Result<[Grid; N]> + Send + 'static,
    ) -> PyResult<Vec<Bound<'py, PyList>>> {
        settings.refuse_checkpoint()?;
        let (ldu, cost) = (self.ldu.clone(), cost.max(self.input.cost));
        let grids = supervise(py, settings, cost, move |watch| Ok(work(&ldu, &watch.options)?))?;
        let mut meter = Meter::new(py, settings.max_memory);
        grids.iter().map(|grid| grid_to_python(grid, settings, &mut meter)).collect()
    }

    /// The same for one matrix.
    fn derive_one<'py>(
        &self,
        py: Python<'py>,
        settings: &Settings,
        cost: f64,
        work: impl FnOnce(&Ldu, &Options) -> ldu::Result<Grid> + Send + 'static,
    ) -> Lists<'py> {
        Ok(self.derive(py, settings, cost, |ldu, options| Ok([work(ldu, options)?]))?.remove(0))
    }
}

#[pymethods]
impl FactoredMatrix {
    fn matrix(&self) -> Stack {
        Stack::of(self.input.clone())
    }

    fn rank(&self) -> usize {
        self.ldu.rank()
    }

    fn modulus<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.ldu.modulus().map(|prime| to_python(&prime.into(), &mut Meter::new(py, None))).transpose()
    }

    fn det<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_python(&self.ldu.det().map_err(Failure::from)?.into(), &mut Meter::new(py, None))
    }

    fn pivots<'py>(&self, py: Python<'py>) -> PyResult<Vec<(usize, usize, Bound<'py, PyAny>)>> {
        let mut meter = Meter::new(py, None);
        let pivots = self.ldu.pivots().iter();
        pivots
            .map(|pivot| Ok((pivot.row, pivot.col, to_python(&(&pivot.minor).into(), &mut meter)?)))
            .collect()
    }

    fn lower<'py>(&self, py: Python<'py>, settings: &Settings) -> Lists<'py> {
        grid_to_python(&Grid::Lower(self.ldu.clone()), settings, &mut Meter::new(py, settings.max_memory))
    }

    fn upper<'py>(&self, py: Python<'py>, settings: &Settings) -> Lists<'py> {
        grid_to_python(&Grid::Upper(self.ldu.clone()), settings, &mut Meter::new(py, settings.max_memory))
    }

    fn middle<'py>(&self, py: Python<'py>, settings: &Settings) -> Lists<'py> {
        self.derive_one(py, settings, 0.0, |ldu, _| Ok(ldu.d().into()))
    }

    /// L, D and U, which stay in Rust.
    fn matrices(&self, py: Python<'_>, settings: &Settings) -> PyResult<Vec<Stack>> {
        let ldu = self.ldu.clone();
        let grids = supervise(py, settings, self.input.cost, move |_| Ok(Grid::of_factors(&ldu, None)))?;
        grids.into_iter().map(|(_, grid)| Stack::of_grid(py, grid, settings)).collect()
    }

    fn inverse_factors<'py>(
        &self,
        py: Python<'py>,
        settings: &Settings,
    ) -> PyResult<Vec<Bound<'py, PyList>>> {
        self.derive(py, settings, 0.0, |ldu, options| {
            let both = ldu.inverse_factors(options)?;
            Ok([both.m(), both.w()].map(|matrix| Grid::Integers(matrix.clone())))
        })
    }

    fn generalized_inverse<'py>(&self, py: Python<'py>, settings: &Settings) -> Lists<'py> {
        self.derive_one(py, settings, 0.0, |ldu, options| Ok(ldu.generalized_inverse(options)?.into()))
    }

    fn solve<'py>(&self, py: Python<'py>, b: &Stack, transposed: bool, settings: &Settings) -> Lists<'py> {
        let (a, CostedMatrix { matrix: b, cost }) = (self.input.matrix.clone(), b.only()?.clone());
        let solve = move |ldu: &Ldu, options: &Options| match b.as_integer() {
            Ok(integers) if transposed => Ok(ldu.solve_transposed(integers, options)?.into()),
            Err(_) if transposed => Ok(a.transpose_within(options)?.solve(&b, options)?.into()),
            Ok(integers) => Ok(ldu.solve(integers, options)?.into()),
            Err(_) => Ok(a.solve(&b, options)?.into()),
        };
        self.derive_one(py, settings, cost, solve)
    }

    fn verify(&self, py: Python<'_>, a: &Stack, exact: bool, settings: &Settings) -> PyResult<Option<u32>> {
        let ldu = self.ldu.clone();
        verify_loaded(py, a, exact, settings, self.input.cost, move |_| Ok(ldu))
    }
}
