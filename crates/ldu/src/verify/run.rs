//! What the options ask of a check: cancellation, memory and threads.

use crate::{Error, Options, Result};
use ldu_core::{MemoryBudget, thread_count, threads_of_current_pool};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::OnceLock;

/// Fewer word products than this take less time than waking a thread. Measure with the test
/// `timing` in `tests/verify.rs`.
const MIN_PARALLEL_WORK: usize = 100_000;

pub struct Run<'a> {
    options: &'a Options,
    pub modulus: Option<u64>,
    budget: MemoryBudget,
}

impl<'a> Run<'a> {
    pub fn new(options: &'a Options) -> Result<Self> {
        options.validate()?;
        let run = Run { options, modulus: options.prime()?, budget: MemoryBudget::new(options.max_memory) };
        run.check_cancelled().map(|()| run)
    }

    #[inline]
    pub fn check_cancelled(&self) -> Result<()> {
        match &self.options.cancel {
            Some(token) if token.is_cancelled() => Err(Error::Cancelled),
            _ => Ok(()),
        }
    }

    pub fn require(&self, bytes: f64) -> Result<()> {
        Ok(self.budget.require(bytes)?)
    }

    /// From 1 to `wanted` things of `each` bytes. They take at most half of the room beside
    /// `fixed`, as the source of the entries needs some too.
    pub fn how_many_fit(&self, fixed: f64, each: f64, wanted: usize) -> Result<usize> {
        self.require(fixed + each)?;
        let room = self.budget.limit_for(fixed + 2.0 * each * wanted as f64) as f64 - fixed;
        Ok(((room / 2.0 / each.max(1.0)) as usize).clamp(1, wanted))
    }

    pub fn threads(&self) -> usize {
        thread_count(self.options.threads)
    }
}

/// Threads that start with the first work that is worth sharing.
pub struct Threads {
    count: usize,
    pool: OnceLock<Option<ThreadPool>>,
}

impl Threads {
    pub fn new(count: usize) -> Self {
        Threads { count, pool: OnceLock::new() }
    }

    /// How many threads get `work` word products.
    pub fn count_for(&self, work: usize) -> usize {
        if work < MIN_PARALLEL_WORK { 1 } else { self.count }
    }

    /// Runs the tasks. The error is that of the first to fail, however many threads there are.
    pub fn try_each<T: Send>(
        &self,
        work: usize,
        tasks: Vec<T>,
        run: impl Fn(T) -> Result<()> + Sync,
    ) -> Result<()> {
        if self.count_for(work) > 1 {
            let share = |tasks: Vec<T>| tasks.into_par_iter().find_map_first(|task| run(task).err());
            if threads_of_current_pool() == Some(self.count) {
                return share(tasks).map_or(Ok(()), Err);
            }
            // If the system refuses threads, this one does the work.
            if let Some(pool) =
                self.pool.get_or_init(|| ThreadPoolBuilder::new().num_threads(self.count).build().ok())
            {
                return pool.install(|| share(tasks)).map_or(Ok(()), Err);
            }
        }
        tasks.into_iter().try_for_each(run)
    }
}
