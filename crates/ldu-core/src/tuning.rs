//! Every cutoff between two methods over the integers. None changes an answer.
//!
//! `cargo bench -p ldu-benches -- cutoffs` times the methods on both sides of each cutoff.

use ldu_field::Blocking;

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
    /// A dense matrix is peeled, and lifted as a list, if at most one entry in this many is nonzero.
    pub sparse_ratio: usize,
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
        substitution_order: 4,
        pool_products: 0.0,
    };
}
