//! The counters of the keyword `stats`.

use pyo3::prelude::*;

/// Counters that each call adds to, if it gets them as `stats`.
#[pyclass(frozen, module = "ldu")]
pub struct Stats(pub ldu::Stats);

#[pymethods]
impl Stats {
    #[new]
    fn new() -> Self {
        Stats(ldu::Stats::new())
    }

    /// How many eliminations modulo a prime were run.
    #[getter]
    fn primes(&self) -> u64 {
        self.0.primes()
    }

    /// The kernel of the latest computation, or None.
    #[getter]
    fn kernel(&self) -> Option<String> {
        self.0.kernel().map(|kernel| kernel.to_string())
    }

    /// The most threads that the work on one matrix used.
    #[getter]
    fn threads(&self) -> usize {
        self.0.threads()
    }

    /// The methods whose results went into the answers, each once. A later release may have others.
    #[getter]
    fn methods(&self) -> Vec<&'static str> {
        self.0.methods()
    }

    fn __repr__(&self) -> String {
        format!("<ldu.Stats: primes {}, methods [{}]>", self.primes(), self.methods().join(", "))
    }
}
