//! Runs one operation on each matrix of a batch.

use crate::failure::Outcome;
use crate::supervise::Watch;
use ldu::Options;
use ldu_core::{Threads, thread_count};
use ldu_front::scheduling::{BRIEF_CEILING, SMALL_CEILING};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

/// The most memory that the work on a small matrix takes.
const SMALL_BYTES: u64 = 256 << 20;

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
        if self.costs.iter().sum::<f64>() <= BRIEF_CEILING
            || self.costs.iter().any(|&cost| cost > SMALL_CEILING)
        {
            return in_turn();
        }
        let room = self.max_memory.or_else(ldu::available_memory).unwrap_or(u64::MAX) / SMALL_BYTES;
        let threads =
            Threads::new(thread_count(self.threads).min(count).min(room.try_into().unwrap_or(usize::MAX)));
        let alone = options.clone().threads(1);
        let answers = threads.run(true, |running| {
            (running > 1).then(|| threads.map((0..count).collect(), |index| step(index, &alone)))
        });
        if answers.is_some() {
            // Threads may report out of order.
            watch.report(("matrices", done.load(Relaxed), count as u64));
        }
        answers.map_or_else(in_turn, |answers| answers.into_iter().flatten().collect())
    }
}
