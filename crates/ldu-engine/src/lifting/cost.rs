//! What the stages of lifting take, in the unit of `ldu_core::cost`.
//!
//! The matrix has m rows and rank r, its entries have `digits` digits in base p, and k right-hand sides are
//! lifted together.

use ldu_core::cost::Costs;

/// The scalar work on one row and one digit of one right-hand side.
const LIFTED_ROW: f64 = 200.0;

/// Inverting the diagonal blocks, which is an eighth of an elimination, packing r² words of the factors, and
/// cutting m·r entries into digits.
pub fn lifting_setup(costs: Costs, rows: usize, rank: usize, digits: f64) -> f64 {
    const PACKED_WORD: f64 = 60.0;
    const EXPANDED_DIGIT: f64 = 200.0;
    let (m, r) = (rows as f64, rank as f64);
    costs.image((rank, rank), rank, 0.0) / 8.0 + PACKED_WORD * r * r + EXPANDED_DIGIT * m * r * digits
}

/// One step streams the r² words of the factors and the m·r·`digits` of the matrix past k vectors, and then
/// updates m·k·(`digits` + 1) sums of the residual.
pub fn lifting_step(costs: Costs, rows: usize, rank: usize, digits: f64, vectors: usize) -> f64 {
    let (m, r, k) = (rows as f64, rank as f64, vectors as f64);
    (r * r + m * r * digits) * costs.streamed_word(k) + LIFTED_ROW * m * k * (digits + 1.0)
}

/// One step through sparse factors: a dense step for their core, and for each right-hand side the `terms` of the
/// matrix and the factors, and two passes over the rows.
pub fn sparse_step(costs: Costs, rows: usize, terms: usize, core_rank: usize, vectors: usize) -> f64 {
    const SUBSTITUTED_TERM: f64 = 20.0;
    let dense = if vectors == 0 { 0.0 } else { lifting_step(costs, 0, core_rank, 0.0, vectors) };
    dense + vectors as f64 * (SUBSTITUTED_TERM * terms as f64 + 2.0 * LIFTED_ROW * rows as f64)
}

/// For each step, multiplying the t = `steps` digits of each unknown by a denominator as long: 0.75·t products
/// and a carry.
pub fn scaling_step(costs: Costs, unknowns: usize, steps: f64) -> f64 {
    unknowns as f64 * (costs.products(0.75 * steps) + LIFTED_ROW)
}

/// What rational reconstruction adds to each step, for a numerator of t = `steps` digits: `STEP` + `PAIR`·t.
pub fn fraction_step(steps: f64) -> f64 {
    const STEP: f64 = 50_000.0;
    const PAIR: f64 = 300.0;
    STEP + PAIR * steps
}

/// What lifting competes with: one more prime of a sparse elimination in vector lanes. It takes the
/// elimination's `products`, four more for each of the factors' `terms`, and an inverse for each pivot.
pub fn sparse_prime(costs: Costs, products: f64, terms: usize, pivots: usize) -> f64 {
    /// In the kernel's own products.
    const LANE_TERM: f64 = 5.0;
    const LANE_PIVOT: f64 = 600.0;
    costs.products(LANE_TERM * (products + 4.0 * terms as f64) + LANE_PIVOT * pivots as f64)
}
