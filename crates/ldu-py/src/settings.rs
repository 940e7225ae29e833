//! The keywords that every operation takes.

use crate::failure::Failure;
use crate::integer::from_python;
use crate::stats::Stats;
use ldu::{Algorithm, Entry, Options};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyBool;
use std::path::PathBuf;

#[pyclass(frozen, module = "ldu._native")]
#[derive(Default)]
pub struct Settings {
    pub options: Options,
    pub threads: Option<usize>,
    pub max_memory: Option<u64>,
    pub progress: Option<Py<PyAny>>,
    pub has_checkpoint: bool,
    has_long_modulus: bool,
}

/// Beyond this, a modulus can make the work long however small the matrix is.
const LONG_MODULUS_BITS: u64 = 256;

#[pymethods]
impl Settings {
    #[new]
    #[pyo3(signature = (*, threads=None, modulus=None, progress=None, algorithm=None, max_memory=None, checkpoint=None, stats=None))]
    fn new(
        threads: Option<&Bound<'_, PyAny>>,
        modulus: Option<&Bound<'_, PyAny>>,
        progress: Option<Bound<'_, PyAny>>,
        algorithm: Option<&str>,
        max_memory: Option<&Bound<'_, PyAny>>,
        checkpoint: Option<PathBuf>,
        stats: Option<PyRef<'_, Stats>>,
    ) -> PyResult<Self> {
        if progress.as_ref().is_some_and(|progress| !progress.is_callable()) {
            return Err(PyTypeError::new_err("progress must be a function that takes an ldu.Progress"));
        }
        let threads = positive(threads, "threads", "a positive integer, or None for all cores")?;
        let threads = threads.map(|threads| usize::try_from(threads).unwrap_or(usize::MAX));
        let max_memory = positive(max_memory, "max_memory", "a positive number of bytes below 2^64")?;
        let mut options = Options::new().threads(threads.unwrap_or(0));
        let modulus = modulus.map(checked_modulus).transpose()?;
        let has_long_modulus = modulus.as_ref().is_some_and(|modulus| modulus.bits() > LONG_MODULUS_BITS);
        if let Some(modulus) = modulus {
            options = options.modulus(ldu::Integer::from(modulus));
        }
        if let Some(name) = algorithm {
            let unknown = |error| Failure::new("option", format!("{error}"));
            options = options.algorithm(name.parse::<Algorithm>().map_err(unknown)?);
        }
        if let Some(bytes) = max_memory {
            options = options.max_memory(bytes);
        }
        let has_checkpoint = checkpoint.is_some();
        if let Some(folder) = checkpoint {
            options = options.checkpoint(folder);
        }
        if let Some(stats) = stats {
            options = options.stats(stats.0.clone());
        }
        options.validate().map_err(Failure::from)?;
        Ok(Settings {
            options,
            threads,
            max_memory,
            progress: progress.map(Bound::unbind),
            has_checkpoint,
            has_long_modulus,
        })
    }
}

impl Settings {
    /// Whether the cost of the matrices tells how long the work can take.
    pub fn is_predictable(&self) -> bool {
        !self.has_checkpoint && !self.has_long_modulus
    }

    /// For the operations that would ignore a checkpoint, which a long run must not find out too late.
    pub fn refuse_checkpoint(&self) -> Result<(), Failure> {
        match self.has_checkpoint {
            true => Err(Failure::new("option", "checkpoint is for factor, det and rank of one matrix")),
            false => Ok(()),
        }
    }
}

fn checked_modulus(given: &Bound<'_, PyAny>) -> PyResult<Entry<'static>> {
    static INDEX: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    const COMPLAINT: &str = "modulus must be an integer from 2 up";
    match INDEX.import(given.py(), "operator", "index")?.call1((given,)) {
        Ok(integer) if integer.lt(2)? => Err(Failure::new("not_prime", COMPLAINT).into()),
        Ok(integer) => from_python(integer.cast()?),
        Err(_) => Err(PyTypeError::new_err(format!("{COMPLAINT}, not a {}", given.get_type().name()?))),
    }
}

fn positive(value: Option<&Bound<'_, PyAny>>, name: &str, wanted: &str) -> PyResult<Option<u64>> {
    let Some(value) = value else {
        return Ok(None);
    };
    let complaint = || format!("{name} must be {wanted}");
    match value.extract::<u64>() {
        Ok(number) if number > 0 && !value.is_instance_of::<PyBool>() => Ok(Some(number)),
        Err(error) if error.is_instance_of::<PyTypeError>(value.py()) => {
            Err(PyTypeError::new_err(format!("{}, not a {}", complaint(), value.get_type().name()?)))
        }
        _ => Err(Failure::new("option", complaint()).into()),
    }
}
