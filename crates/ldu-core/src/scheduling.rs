//! When jobs get threads, in the units of [`crate::cost`]. Ten products take about a nanosecond.
//! To measure a cutoff again, time a batch of equal matrices on each side of it.

/// Up to this `Costs::job`, a batch is faster with one matrix to each thread than with all threads on each
/// matrix.
pub const SMALL_JOB: f64 = 2e8;
/// Below this `Costs::job`, a lone matrix gains nothing from the threads of a front end.
pub const POOL_JOB: f64 = 5e5;
/// A thread's work in one round of a batch: several small jobs, so that threads end together.
pub const ROUND: f64 = 4.0 * SMALL_JOB;
/// `SMALL_JOB` as a `ceiling_cost`: order 128 for entries of one word.
pub const SMALL_CEILING: f64 = (1u64 << 28) as f64 * 1.01;
/// Up to this `ceiling_cost`, a call from Python starts no thread. It is order 45 for entries of one
/// word, where `det` takes as long as starting one. Ctrl-C waits for such a call, and the slowest,
/// the direct `pinv` of a 44×45 matrix of 62-bit entries, takes a third of a second.
pub const BRIEF_CEILING: f64 = (1u64 << 22) as f64;
