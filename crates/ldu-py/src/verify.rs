//! Checks factors: the library's own, a file's, or lists that Python holds.

use crate::failure::{Failure, Outcome};
use crate::integer::from_python;
use crate::settings::Settings;
use crate::stack::Stack;
use crate::supervise::{Watch, supervise};
use ldu::{Entry, Factor, Integer, Matrix, Pivot, SavedFactors};
use ldu_io::factors::{FactorsError, FactorsReader};
use ldu_io::shards::Shards;
use pyo3::prelude::*;
use pyo3::types::PyInt;
use std::fs::File;
use std::path::PathBuf;
use std::sync::Arc;

/// The verdict's error bits, for the factors that `load` gives.
pub fn verify_loaded<S: SavedFactors>(
    py: Python<'_>,
    a: &Stack,
    exact: bool,
    settings: &Settings,
    cost: f64,
    load: impl FnOnce(&Watch) -> Outcome<Arc<S>> + Send + 'static,
) -> PyResult<Option<u32>> {
    settings.refuse_checkpoint()?;
    let a = a.only()?.clone();
    supervise(py, settings, cost.max(a.cost), move |watch| {
        let verify = if exact { Matrix::verify_exact } else { Matrix::verify };
        Ok(verify(a.matrix.as_integer()?, &*load(watch)?, &watch.options)?.error_bits())
    })
}

#[pyfunction]
pub fn verify_file(
    py: Python<'_>,
    a: &Stack,
    path: PathBuf,
    exact: bool,
    settings: &Settings,
) -> PyResult<Option<u32>> {
    if Shards::are_at(&path) {
        return verify_loaded(py, a, exact, settings, f64::INFINITY, move |watch| {
            let shards = Shards::open(path)?;
            Ok(Arc::new(shards.cancel(watch.cancel.clone())))
        });
    }
    let reader = settings.max_memory.into_iter().fold(FactorsReader::new(), FactorsReader::max_memory);
    verify_loaded(py, a, exact, settings, f64::INFINITY, move |watch| {
        let file = File::open(path).map_err(FactorsError::from)?;
        Ok(Arc::new(reader.cancel(watch.cancel.clone()).read(file)?))
    })
}

/// `matrices` are L and U, and then M and W if they are to be checked.
#[pyfunction]
pub fn verify_parts(
    a: &Bound<'_, Stack>,
    matrices: &Stack,
    pivots: Vec<(usize, usize, Bound<'_, PyInt>)>,
    modulus: Option<Bound<'_, PyInt>>,
    exact: bool,
    settings: &Settings,
) -> PyResult<Option<u32>> {
    let pivot = |(row, col, minor)| Ok(Pivot::new(row, col, from_python(&minor)?.into()));
    let pivots = pivots.into_iter().map(pivot).collect::<PyResult<_>>()?;
    let modulus = modulus.map(|prime| from_python(&prime).map(Integer::from)).transpose()?;
    let (cost, matrices) = (matrices.cost(), matrices.clone());
    verify_loaded(a.py(), a.get(), exact, settings, cost, move |_| {
        Parts::new(&matrices, pivots, modulus).map(Arc::new)
    })
}

struct Parts {
    matrices: Vec<(Factor, Matrix)>,
    pivots: Vec<Pivot>,
    modulus: Option<Integer>,
}

impl Parts {
    fn new(stack: &Stack, pivots: Vec<Pivot>, modulus: Option<Integer>) -> Outcome<Self> {
        let mut matrices: Vec<(Factor, Matrix)> = Vec::new();
        for (factor, operand) in [Factor::L, Factor::U, Factor::M, Factor::W].into_iter().zip(&*stack.0) {
            let wrong = |fault| Failure::from(ldu::Error::Invalid { reason: format!("{factor} {fault}") });
            let matrix = operand.matrix.as_integer().map_err(|_| wrong("holds a fraction"))?;
            let order = match &matrices[..] {
                [(_, l), (_, u), ..] => l.nrows().max(u.nrows()),
                _ => matrix.nrows(),
            };
            if (matrix.nrows(), matrix.ncols()) != (order, order) {
                return Err(wrong("has the wrong shape"));
            }
            matrices.push((factor, matrix.clone()));
        }
        Ok(Parts { matrices, pivots, modulus })
    }
}

impl SavedFactors for Parts {
    fn nrows(&self) -> usize {
        self.matrices[0].1.nrows()
    }

    fn ncols(&self) -> usize {
        self.matrices[1].1.nrows()
    }

    fn pivots(&self) -> &[Pivot] {
        &self.pivots
    }

    fn modulus(&self) -> Option<Integer> {
        self.modulus.clone()
    }

    fn has_inverse_factors(&self) -> bool {
        self.matrices.len() > 2
    }

    fn for_each_entry(&self, visit: &mut dyn FnMut(Factor, usize, usize, Entry<'_>)) -> ldu::Result<()> {
        for (factor, matrix) in &self.matrices {
            matrix.nonzeros().for_each(|(row, col, value)| visit(*factor, row, col, value));
        }
        Ok(())
    }
}
