//! How many threads a computation gets.

/// The size of the rayon pool that this thread belongs to, if any.
pub fn threads_of_current_pool() -> Option<usize> {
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
