//! Every cutoff between two methods over the integers. None changes an answer.
//!
//! `cargo bench -p ldu-benches -- cutoffs` times the methods on both sides of each cutoff.

use ldu_field::Blocking;

/// When jobs get threads, in the units of [`crate::cost`]. Ten products take about a nanosecond.
/// To measure a cutoff again, time a batch of equal matrices on each side of it.
pub mod scheduling {
    /// Up to this `job_cost`, a matrix does better on one thread beside others than alone on all threads.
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
    /// Fewer of `verify`'s word products take less time than waking a thread; see its test `timing`.
    pub const VERIFY_PRODUCTS: usize = 100_000;
}

/// Cutoffs, which tests shrink or force.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// Block sizes of the arithmetic modulo a prime.
    pub blocking: Blocking,
    /// Determinants up to this order keep one prime in each vector lane.
    pub lanes_order: usize,
    /// From this order on, bounds are sharpened by a floating-point Cholesky factorization.
    pub gram_order: usize,
    /// ... if at least this many primes are at stake.
    pub gram_primes: f64,
    /// Lifting's estimated cost is multiplied by this: 0 forces it, infinity forbids it.
    pub lifting_handicap: f64,
    /// A guess at a fraction is taken from a Euclidean quotient of this many bits.
    pub guess_bits: u32,
    /// Rounds of lifting that may act on a guess. Later ones run to the bound, which ensures an end.
    pub guessing_rounds: usize,
    /// The most words that reconstruction takes from one table.
    pub leaf_terms: usize,
    /// The most words that it joins in vector lanes, if the kernel can. GMP joins the rest.
    pub lanes_terms: usize,
    /// Residues are reconstructed and freed in pieces of about this many words.
    pub segment_words: usize,
    /// A process receives about this many words in one exchange.
    pub exchange_words: usize,
    /// Right-hand sides that are lifted together.
    pub lifted_vectors: usize,
    /// A matrix counts as sparse if at most one entry in this many is nonzero,
    pub sparse_ratio: usize,
    /// ... and it has more than this many rows or columns.
    pub sparse_order: usize,
    /// The cost of a term, by which Markowitz's elimination decides where its dense core starts.
    pub sparse_term_cost: f64,
    /// A thread of a sparse elimination gets about this many terms at a time.
    pub sparse_batch_terms: u64,
    /// 0 leaves a sparse echelon form to Markowitz's elimination, and infinity to Gauss–Jordan.
    pub markowitz_handicap: f64,
    /// The cost of eliminating a sparse matrix densely is multiplied by this: infinity forbids it.
    pub dense_handicap: f64,
    /// From this rank on, factors that are short in lowest terms are looked for where a test suggests them,
    pub search_rank: usize,
    /// ... and from this one on by every factorization, which loses no prime by it,
    pub always_search_rank: usize,
    /// ... with up to this share of the primes that the bound needs.
    pub search_share: f64,
    /// Below this rank, finished factors solve by substitution.
    pub substitution_order: usize,
    /// Less work than this starts no threads.
    pub pool_products: f64,
}

impl Tuning {
    /// The measured best.
    pub const TUNED: Tuning = Tuning {
        blocking: Blocking::TUNED,
        lanes_order: 72,
        gram_order: 128,
        gram_primes: 6.0,
        lifting_handicap: 1.0,
        guess_bits: 40,
        guessing_rounds: 16,
        leaf_terms: 64,
        lanes_terms: 2000,
        segment_words: 1 << 18,
        exchange_words: 1 << 18,
        lifted_vectors: 32,
        sparse_ratio: 12,
        sparse_order: 36,
        sparse_term_cost: crate::cost::SPARSE_TERM,
        sparse_batch_terms: 1 << 18,
        markowitz_handicap: 1.0,
        dense_handicap: 1.0,
        search_rank: 16,
        always_search_rank: 400,
        search_share: 0.3,
        substitution_order: 32,
        pool_products: 2e7,
    };

    /// Cutoffs so small that matrices of order 10 reach every branch.
    pub const SHRUNK: Tuning = Tuning {
        blocking: Blocking { depth: 19, rows: 18, parallel_products: 16 },
        lanes_order: 0,
        gram_order: 1,
        gram_primes: 0.0,
        lifting_handicap: 1.0,
        guess_bits: 3,
        guessing_rounds: 2,
        leaf_terms: 2,
        lanes_terms: 7,
        segment_words: 16,
        exchange_words: 16,
        lifted_vectors: 2,
        sparse_ratio: 2,
        sparse_order: 0,
        sparse_term_cost: 500.0,
        sparse_batch_terms: 8,
        markowitz_handicap: 1.0,
        dense_handicap: 1.0,
        search_rank: 1,
        always_search_rank: 1,
        search_share: 2.0,
        substitution_order: 4,
        pool_products: 0.0,
    };
}
