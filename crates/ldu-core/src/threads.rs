//! The one place where computing threads are counted and started.
//!
//! Rayon's global pool is never used, since it would not survive a `fork`.

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::OnceLock;

/// The size of the rayon pool that this thread belongs to, if any.
pub(crate) fn threads_of_current_pool() -> Option<usize> {
    rayon::current_thread_index().map(|_| rayon::current_num_threads())
}

/// The threads to use: at most those wanted, and by default the current pool's or all cores.
pub fn thread_count(wanted: Option<usize>) -> usize {
    /// Threads beyond this many for each core could only exhaust the system.
    const MOST_PER_CORE: usize = 16;
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    match (wanted, threads_of_current_pool()) {
        (wanted, Some(pool)) => wanted.map_or(pool, |wanted| wanted.min(pool)),
        (Some(wanted @ ..=MOST_PER_CORE), None) => wanted,
        (Some(wanted), None) => wanted.min(MOST_PER_CORE * cores()),
        (None, None) => cores(),
    }
}

/// Threads that start when they are first needed. Inside a pool of the same size, that pool serves.
/// If the system refuses threads, the calling one does the work.
pub struct Threads {
    count: usize,
    awaits_start: bool,
    pool: OnceLock<Option<ThreadPool>>,
}

impl Threads {
    /// This many threads, and at least one. See [`thread_count`].
    pub fn new(count: usize) -> Self {
        Threads { count: count.max(1), awaits_start: false, pool: OnceLock::new() }
    }

    /// The first work waits until all threads are up, so that it can be timed without their start.
    pub fn awaited(self) -> Self {
        Threads { awaits_start: true, ..self }
    }

    /// How many threads there are to be.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Runs `work` in the pool if the work `is_large`, and tells it how many threads it has.
    /// Work that is told 1 must not call rayon.
    pub fn run<T: Send>(&self, is_large: bool, work: impl FnOnce(usize) -> T + Send) -> T {
        if !is_large || self.count == 1 {
            return work(1);
        }
        if threads_of_current_pool() == Some(self.count) {
            return work(self.count);
        }
        match self.pool.get_or_init(|| self.start()) {
            Some(pool) => pool.install(|| work(self.count)),
            None => work(1),
        }
    }

    /// Applies `work` to each item in parallel, and keeps the order.
    pub fn map<T: Send, R: Send>(&self, items: Vec<T>, work: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
        self.run(items.len() > 1, |threads| match threads {
            1 => items.into_iter().map(work).collect(),
            _ => items.into_par_iter().map(work).collect(),
        })
    }

    /// Runs tasks until one fails. The error is that of the earliest, however many threads there are.
    pub fn try_each<T: Send, E: Send>(
        &self,
        is_large: bool,
        tasks: Vec<T>,
        work: impl Fn(T) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        self.run(is_large, |threads| match threads {
            1 => tasks.into_iter().try_for_each(&work),
            _ => tasks.into_par_iter().find_map_first(|task| work(task).err()).map_or(Ok(()), Err),
        })
    }

    fn start(&self) -> Option<ThreadPool> {
        crate::share_heap_if_capped();
        let pool = ThreadPoolBuilder::new().num_threads(self.count).build().ok()?;
        if self.awaits_start {
            pool.broadcast(|_| ());
        }
        Some(pool)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_large_work_leaves_the_calling_thread() {
        let (threads, seen) = (Threads::new(3), |count| (count, threads_of_current_pool()));
        assert_eq!(threads.run(false, seen), (1, None));
        assert_eq!(threads.run(true, seen), (3, Some(3)));
        assert_eq!(Threads::new(0).run(true, seen), (1, None));
    }

    #[test]
    fn a_pool_of_the_same_size_is_reused() {
        let id = |_| std::thread::current().id();
        Threads::new(2).awaited().run(true, |_| assert_eq!(Threads::new(2).run(true, id), id(2)));
    }

    #[test]
    fn results_and_errors_keep_their_order() {
        for threads in [1, 3].map(Threads::new) {
            assert!(threads.map((0..500).collect(), |k| 2 * k).into_iter().eq((0..1000).step_by(2)));
            let fail_from_40 = |k| if k < 40 { Ok(()) } else { Err(k) };
            assert_eq!(threads.try_each(true, (0..500).collect(), fail_from_40), Err(40));
        }
    }
}
