//! What a caller can see of a running computation.

use ldu_field::Kernel;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How far one stage of a computation has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, in words for a person. The wording may change.
    pub stage: &'static str,
    /// The units of work finished.
    pub done: u64,
    /// The most units that the stage is expected to take. It may end earlier.
    pub total: u64,
}

/// Counters that computations add to. Clones share them.
#[derive(Clone, Debug, Default)]
pub struct Stats(Arc<Mutex<Counters>>);

#[derive(Debug, Default)]
pub(crate) struct Counters {
    pub primes: u64,
    pub kernel: Option<Kernel>,
    pub threads: usize,
    pub methods: Vec<&'static str>,
    pub stages: Vec<(&'static str, Duration)>,
}

impl Stats {
    /// Counters at zero.
    pub fn new() -> Self {
        Stats::default()
    }

    /// How many eliminations modulo a prime were run.
    pub fn primes(&self) -> u64 {
        self.counters().primes
    }

    /// The kernel of the latest computation.
    pub fn kernel(&self) -> Option<Kernel> {
        self.counters().kernel
    }

    /// The most threads that one computation used.
    pub fn threads(&self) -> usize {
        self.counters().threads
    }

    /// The methods whose results went into the answers, each once, in the order in which they first ended.
    /// `docs/architecture.md` in the repository lists them. A later release may have others.
    pub fn methods(&self) -> Vec<&'static str> {
        self.counters().methods.clone()
    }

    /// The time of each stage, summed over threads. The names are for people and may change.
    pub fn stages(&self) -> Vec<(&'static str, Duration)> {
        self.counters().stages.clone()
    }

    pub(crate) fn counters(&self) -> MutexGuard<'_, Counters> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn add_time(&self, stage: &'static str, time: Duration) {
        let stages = &mut self.counters().stages;
        match stages.iter_mut().find(|known| known.0 == stage) {
            Some(known) => known.1 += time,
            None => stages.push((stage, time)),
        }
    }
}
