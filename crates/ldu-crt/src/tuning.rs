//! Every cutoff between two methods over the integers. None changes an answer.
//!
//! Costs are counted in products of the block multiply. `cargo bench -p ldu-benches --
//! cutoffs` times the methods on both sides of each cutoff.

use crate::matrix::Storage;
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

/// The cost of one word streamed from memory, as in a product with a single vector.
const STREAMED_WORD: f64 = 3.5;
/// The cost of the scalar work on one row, in an elimination or a step of lifting.
const ELIMINATED_ROW: f64 = 3500.0;
const LIFTED_ROW: f64 = 200.0;
/// On the way to a fraction of t digits, each step costs `FRACTION_STEP + FRACTION_PAIR·t` more.
const FRACTION_STEP: f64 = 50_000.0;
const FRACTION_PAIR: f64 = 300.0;
/// The cost of setting up reconstruction for t primes is `t·(BASIS_PRIME + BASIS_PAIR·t)`.
const BASIS_PRIME: f64 = 8000.0;
const BASIS_PAIR: f64 = 30.0;

/// The products in an elimination.
pub(crate) fn elimination_products((rows, cols): (usize, usize), rank: usize) -> f64 {
    let (m, n, r) = (rows as f64, cols as f64, rank as f64);
    m * n * r - (m + n) * r * r / 2.0 + r * r * r / 3.0
}

/// The cost of reducing and eliminating a matrix whose entries have `digits` words.
pub(crate) fn image_cost(shape: (usize, usize), rank: usize, digits: f64) -> f64 {
    let entries = shape.0 as f64 * shape.1 as f64;
    elimination_products(shape, rank)
        + ELIMINATED_ROW * rank as f64
        + STREAMED_WORD * entries * (digits + 2.0)
}

/// The cost of one step of lifting.
pub(crate) fn lifting_step_cost(rows: usize, rank: usize, digits: f64, vectors: usize) -> f64 {
    let (m, r, k) = (rows as f64, rank as f64, vectors as f64);
    (r * r + m * r * digits) * STREAMED_WORD.max(1.4 * k) + LIFTED_ROW * m * k * (digits + 1.0)
}

/// What rational reconstruction adds to each step, for a numerator of `steps` digits.
pub(crate) fn fraction_step_cost(steps: f64) -> f64 {
    FRACTION_STEP + FRACTION_PAIR * steps
}

/// The cost of setting up reconstruction.
pub(crate) fn basis_cost(primes: f64) -> f64 {
    primes * (BASIS_PRIME + BASIS_PAIR * primes)
}

/// A rough cost of an operation, to decide if threads are worth starting. One that needs
/// `all_primes` is run to Hadamard's bound.
pub fn rough_cost(matrix: &Storage, all_primes: bool) -> f64 {
    let (shape, bits) = (matrix.shape(), matrix.values().max_bits() as f64);
    let (rank, digits) = (shape.0.min(shape.1), bits / 52.0);
    let primes = if all_primes { 1.0 + rank as f64 * (bits + 2.0) / 51.0 } else { 1.0 };
    primes * image_cost(shape, rank, digits)
}

/// Whether Bareiss's elimination on big integers beats the multimodular method. It does
/// where there are too few operations on each entry to pay for reduction and reconstruction.
pub fn prefers_bareiss(matrix: &Storage, det_only: bool) -> bool {
    let ((rows, cols), values) = (matrix.shape(), matrix.values());
    // The mean, so that one long entry does not speak for all.
    let bits = values.max_bits().min(8 * values.bytes() / values.len().max(1) as u64);
    let largest_order = match (bits, det_only) {
        // Long rows of words are better off in vector lanes.
        (0..=62, _) if rows.max(cols) > 32 => 0,
        (0..=62, true) => 2,
        (0..=62, false) => 8,
        (63..=500, _) => 11,
        // Reduction is quadratic in the length of an entry, and GMP's products are not.
        (_, true) => (bits / 650).isqrt().max(7) as usize,
        (_, false) => (bits / 480).isqrt().max(9) as usize,
    };
    // A sparse matrix is peeled instead.
    (1..=largest_order).contains(&rows.min(cols))
        && matrix.values().len() as f64 * 16.0 >= rows as f64 * cols as f64
}
