//! When jobs get threads, in the units of [`ldu_core::cost`]. Ten products take about a nanosecond.
//! To measure a cutoff again, time a batch of equal matrices on each side of it.

use ldu_core::cost::Costs;

/// Up to this `job_cost`, a batch is faster with one matrix to each thread than with all threads on each
/// matrix.
pub const SMALL_JOB: f64 = 2e8;
/// Below this `job_cost`, a lone matrix gains nothing from the threads of a front end.
pub const POOL_JOB: f64 = 5e5;
/// A thread's work in one round of a batch: several small jobs, so that threads end together.
pub const ROUND: f64 = 4.0 * SMALL_JOB;
/// `SMALL_JOB` as a `ceiling_cost`: order 128 for entries of one word.
pub const SMALL_CEILING: f64 = (1u64 << 28) as f64 * 1.01;
/// Up to this `ceiling_cost`, a call from Python starts no thread. It is order 45 for entries of one
/// word, where `det` takes as long as starting one. Ctrl-C waits for such a call, and the slowest,
/// the direct `pinv` of a 44×45 matrix of 62-bit entries, takes a third of a second.
pub const BRIEF_CEILING: f64 = (1u64 << 22) as f64;

/// The cost of a whole job on a `rows`×`cols` matrix with entries of `bits` bits. Its result has `results`
/// integers of `result_bits` bits. With p the primes for those bits, it is p·(one image + `results`·p products).
pub fn job_cost(
    costs: Costs,
    (rows, cols): (f64, f64),
    bits: f64,
    results: f64,
    result_bits: f64,
    is_direct: bool,
) -> f64 {
    const REDUCED_ENTRY: f64 = 20.0;
    const DIRECT_SLOWDOWN: f64 = 50.0;
    // The direct method runs on GMP, whatever the kernel.
    let (costs, slowdown) = if is_direct { (Costs::REFERENCE, DIRECT_SLOWDOWN) } else { (costs, 1.0) };
    let primes = 1.0 + result_bits / costs.residue_bits();
    let image =
        rows * cols * (costs.products(rows.min(cols) / 3.0 + bits / costs.residue_bits()) + REDUCED_ENTRY);
    primes * (image + costs.products(results * primes)) * slowdown
}

/// A ceiling on the cost of any operation by any algorithm, which may be far too high: `CALL` + n⁴·w², at order n
/// with entries of w words.
pub fn ceiling_cost(order: usize, bits: u64) -> f64 {
    const CALL: f64 = 4096.0;
    CALL + (order as f64).powi(4) * (bits as f64 / 64.0).max(1.0).powi(2)
}

/// The cost of the gcds that bring fractions of this many bytes in all to lowest terms.
pub fn lowest_terms_cost(bytes: u64) -> f64 {
    256.0 * bytes as f64
}
