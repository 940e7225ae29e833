//! Runs one operation on each matrix of a batch.

use crate::failure::Outcome;
use crate::supervise::{BRIEF, Watch};
use ldu::Options;
use rayon::prelude::*;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

/// Matrices up to this cost, which is order 128 for entries of one word, run side by side, one to a
/// thread. Larger ones have all threads to themselves.
const SMALL: f64 = (1u64 << 28) as f64 * 1.01;
/// The most memory that the work on a small matrix takes.
const SMALL_BYTES: u64 = 256 << 20;
/// Threads beyond this many for each core could only exhaust the system.
const MOST_PER_CORE: usize = 16;

/// Runs `work(true)` in a pool made for it, or `work(false)` if there is to be or can be none.
/// Rayon's global pool would not survive a `fork`.
pub fn in_pool<T: Send>(threads: Option<usize>, work: impl FnOnce(bool) -> T + Send) -> T {
    let count = thread_count(threads);
    match (count > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(count).build()) {
        Some(Ok(pool)) => pool.install(|| work(true)),
        _ => work(false),
    }
}

fn thread_count(threads: Option<usize>) -> usize {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    threads.map_or(cores, |threads| threads.min(MOST_PER_CORE * cores))
}

pub struct Batch {
    pub costs: Vec<f64>,
    pub threads: Option<usize>,
    pub max_memory: Option<u64>,
}

impl Batch {
    /// The answers in order, or the failure of the first matrix that fails.
    pub fn run<T: Send>(
        &self,
        watch: &Watch,
        work: impl Fn(usize, &Options) -> Outcome<T> + Sync,
    ) -> Outcome<Vec<T>> {
        let count = self.costs.len();
        let (done, first_failed) = (AtomicU64::new(0), AtomicUsize::new(usize::MAX));
        let step = |index: usize, options: &Options| {
            if index > first_failed.load(Relaxed) {
                return None;
            }
            let outcome = work(index, options).map_err(|failure| {
                first_failed.fetch_min(index, Relaxed);
                failure.at(index)
            });
            if watch.is_followed() {
                watch.report(("matrices", done.fetch_add(1, Relaxed) + 1, count as u64));
            }
            Some(outcome)
        };
        // The stages of one matrix say nothing about the whole.
        let options = watch.options.clone().progress(drop);
        let in_turn = || (0..count).map_while(|index| step(index, &options)).collect();
        if self.costs.iter().sum::<f64>() <= BRIEF || self.costs.iter().any(|&cost| cost > SMALL) {
            return in_turn();
        }
        let room = self.max_memory.or_else(ldu::available_memory).unwrap_or(u64::MAX) / SMALL_BYTES;
        let threads = thread_count(self.threads).min(count).min(room.try_into().unwrap_or(usize::MAX));
        let alone = options.clone().threads(1);
        let answers = in_pool(Some(threads), |parallel| {
            parallel.then(|| (0..count).into_par_iter().map(|index| step(index, &alone)).collect::<Vec<_>>())
        });
        if answers.is_some() {
            // Threads may report out of order.
            watch.report(("matrices", done.load(Relaxed), count as u64));
        }
        answers.map_or_else(in_turn, |answers| answers.into_iter().flatten().collect())
    }
}
