//! What the stages of lifting take, in the unit of `ldu_core::cost`.
//!
//! The matrix has m rows and rank r, its entries have `digits` digits in base p, and k right-hand sides are
//! lifted together.

use ldu_core::cost::Costs;

/// The scalar work on one row and one digit of one right-hand side.
const LIFTED_ROW: f64 = 200.0;

/// The cost of the work before the first step: E/8 + `PACKED_WORD`·r² + `EXPANDED_DIGIT`·m·r·`digits`.
///
/// E is the cost of an elimination of order r. The terms invert the diagonal blocks, pack the factors, and cut
/// the entries into digits.
pub fn lifting_setup(costs: Costs, rows: usize, rank: usize, digits: f64) -> f64 {
    const PACKED_WORD: f64 = 60.0;
    const EXPANDED_DIGIT: f64 = 200.0;
    let (m, r) = (rows as f64, rank as f64);
    costs.image((rank, rank), rank, 0.0) / 8.0 + PACKED_WORD * r * r + EXPANDED_DIGIT * m * r * digits
}

/// The cost of one step: r²·W + m·r·`digits`·W + `LIFTED_ROW`·m·k·(`digits` + 1).
///
/// W is the cost of streaming one word past k vectors. The first two terms read the factors and the matrix, and the
/// last updates the residual. A fraction of a digit is stored narrow.
pub fn lifting_step(costs: Costs, rows: usize, rank: usize, digits: f64, vectors: usize) -> f64 {
    let (m, r, k) = (rows as f64, rank as f64, vectors as f64);
    let words = r * r + m * r * digits;
    // Narrow entries have products of their own, but for long primes only in a square matrix.
    let multiplied = r * r
        + m * r
            * match costs.prime_bits > 32.0 {
                false if digits <= 1.0 => digits,
                true if costs.has_short_products && digits * costs.prime_bits < 17.0 && rows == rank => 0.4,
                _ => digits.ceil(),
            };
    streamed(costs, words, words).max(costs.products(LIFTED_PRODUCT * k * multiplied))
        + LIFTED_ROW * m * k * (digits.ceil() + 1.0)
}

/// A product in a step of lifting takes as long as this many in the block multiply.
const LIFTED_PRODUCT: f64 = 1.2;

/// The cost of reading some residues, where a step reads `all` of them.
fn streamed(costs: Costs, words: f64, all: f64) -> f64 {
    /// The bytes that the second and the third cache hold for us, and the cost of a bit from each and from memory.
    const CACHED: [f64; 2] = [1e6, 20e6];
    const BIT: [f64; 3] = [0.04, 0.085, 0.2];
    let bytes = all * costs.prime_bits / 8.0;
    words * costs.prime_bits * BIT[CACHED.partition_point(|&held| held < bytes)]
}

/// The cost of one step through sparse factors: D + k·(`SUBSTITUTED_TERM`·`terms` + 2·`LIFTED_ROW`·m).
///
/// D is the `lifting_step` of the dense core, and `terms` counts the nonzeros of the matrix and of its factors.
pub fn sparse_step(costs: Costs, rows: usize, terms: usize, core_rank: usize, vectors: usize) -> f64 {
    const SUBSTITUTED_TERM: f64 = 20.0;
    let dense = if vectors == 0 { 0.0 } else { lifting_step(costs, 0, core_rank, 0.0, vectors) };
    dense + vectors as f64 * (SUBSTITUTED_TERM * terms as f64 + 2.0 * LIFTED_ROW * rows as f64)
}

/// The cost for each step of multiplying a solution of t = `steps` digits by a denominator of that length:
/// `unknowns`·(0.6·t products + `CARRIED_DIGIT`).
pub fn scaling_step(costs: Costs, unknowns: usize, steps: f64) -> f64 {
    /// Packing a digit, and carrying from it.
    const CARRIED_DIGIT: f64 = 600.0;
    unknowns as f64 * (costs.products(0.6 * steps) + CARRIED_DIGIT)
}

/// The cost of reducing a matrix of order n modulo one prime and packing it.
pub fn packed_residues(costs: Costs, order: usize, digits: f64) -> f64 {
    const PACKED_WORD: f64 = 40.0;
    (order as f64).powi(2) * (PACKED_WORD + costs.products(2.0 * digits))
}

/// The cost of passing k vectors through such a matrix or through its factors, as one of `matrices`:
/// n²·W + `ENTRY`·n·k + `PASS`.
pub fn residue_pass(costs: Costs, order: usize, matrices: f64, vectors: usize) -> f64 {
    const ENTRY: f64 = 380.0;
    const PASS: f64 = 15_000.0;
    let (n, k) = (order as f64, vectors as f64);
    streamed(costs, n * n, matrices * n * n).max(costs.products(LIFTED_PRODUCT * k * n * n))
        + ENTRY * n * k
        + PASS
}

/// The cost, for each pair of primes, of taking this many entries from one set of them to the other and back:
/// `WEIGHTS` + 3 products for each.
pub fn extension(costs: Costs, entries: f64) -> f64 {
    const WEIGHTS: f64 = 1200.0;
    WEIGHTS + costs.products(3.0 * entries)
}

/// The cost of one more prime of a sparse elimination in vector lanes, which is the alternative to lifting. In
/// products of the kernel it is `LANE_TERM`·(`products` + 4·`terms`) + `LANE_PIVOT`·`pivots`.
///
/// `products` are those of the elimination, `terms` are the nonzeros of its factors, and each pivot is inverted.
pub fn sparse_prime(costs: Costs, products: f64, terms: usize, pivots: usize) -> f64 {
    /// The cost of one sparse product, in products of the kernel's block multiply.
    const LANE_TERM: f64 = 5.0;
    const LANE_PIVOT: f64 = 600.0;
    costs.products(LANE_TERM * (products + 4.0 * terms as f64) + LANE_PIVOT * pivots as f64)
}
