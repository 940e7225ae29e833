//! The choices between methods that a matrix's size alone decides.

use super::{Costs, ELIMINATED_ROW, SPARSE_TERM, fraction_step_cost, mean_words, terms_cost};
use crate::matrix::{DenseMatrix, Storage};
use crate::tuning::sparse::{FILLING_DEGREE, TRIAL_TERMS};
use crate::{Context, Tuning};
use ldu_field::Kernel;
use std::ops::Range;

/// The most nonzero entries with which a matrix of this shape is sparse, unless it is too small.
pub fn most_sparse_entries((rows, cols): (usize, usize), tuning: &Tuning) -> Option<usize> {
    (rows.max(cols) > tuning.sparse_order).then(|| rows.saturating_mul(cols) / tuning.sparse_ratio)
}

/// Whether a dense elimination ends before a sparse one would have shown that the matrix fills in.
pub fn is_dense_sooner((rows, cols): (usize, usize), entries: usize, context: &Context<'_>) -> bool {
    let dense = context.costs().image((rows, cols), rows.min(cols), 1.0) * context.tuning.dense_handicap;
    entries > FILLING_DEGREE * rows.max(cols) && dense < TRIAL_TERMS * SPARSE_TERM * entries as f64
}

/// Whether a step that may fill `fill` places costs less on a dense copy of the remaining `entries`.
pub fn is_filled_in(
    (rows, cols): (usize, usize),
    entries: usize,
    fill: u64,
    term_cost: f64,
    costs: Costs,
) -> bool {
    /// With fewer than one entry in this many, the copy would take far more memory.
    const LEAST_DENSITY: f64 = 32.0;
    let area = rows as f64 * cols as f64;
    // The step also passes over the rows that it changes.
    LEAST_DENSITY * entries as f64 >= area
        && 2.0 * fill as f64 * term_cost > costs.products(area) + ELIMINATED_ROW
}

/// Whether the inverse of a matrix times the right-hand sides costs less than solving for them. It does where
/// they are far longer than its minors, as lifting takes a step for each of their digits.
pub fn prefers_inverse(matrix: &Storage, sides: &Storage, costs: Costs) -> bool {
    /// The bits of a right-hand side that a step is taken to cover, on the reference kernel.
    const STEP_BITS: f64 = 40.0;
    /// Right-hand sides of fewer words leave a tiny system to its own method.
    const LEAST_WORDS: f64 = 6.0;
    let ((order, cols), count) = (matrix.shape(), sides.shape().1);
    let minor_bits = order as f64 * (matrix.values().max_bits() as f64 + (order as f64).log2() / 2.0);
    let side_words = mean_words(sides.values());
    if order != cols || side_words < LEAST_WORDS || 64.0 * side_words < 4.0 * minor_bits {
        return false;
    }
    let step_bits = STEP_BITS * costs.prime_bits / Costs::REFERENCE.prime_bits;
    let (steps, terms) = (64.0 * side_words / step_bits, (order as f64).powi(2) * count as f64);
    let sizes = (order as f64, order as f64, count as f64);
    let in_pieces = costs.pieces_product(sizes, (minor_bits, sides.values().max_bits() as f64));
    let by_terms = terms_cost(terms, (minor_bits / 64.0, side_words));
    let by_inverse =
        4.0 * costs.rough(matrix, true) + in_pieces.map_or(by_terms, |(_, cost)| cost.min(by_terms));
    by_inverse < steps * (2.0 * costs.lifting_step(order, order, 1.0, count) + fraction_step_cost(steps))
}

/// What is wanted of an elimination.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    /// The last minor.
    Det,
    /// All the minors.
    Factors,
    /// What substitution makes of them.
    Solutions,
}

/// Whether Bareiss's elimination on big integers beats the multimodular method. It does
/// where there are too few operations on each entry to pay for reduction and reconstruction.
pub fn prefers_bareiss(matrix: &Storage, (wanted, sides): (Wanted, usize), kernel: Kernel) -> bool {
    let ((rows, cols), values, speed) = (matrix.shape(), matrix.values(), ldu_field::speed(kernel));
    // The mean, so that one long entry does not speak for all.
    let bits = values.max_bits().min(8 * values.bytes() / values.len().max(1) as u64);
    // Where primes are slow, it lasts some orders longer.
    let (least_order, longer) = match wanted {
        Wanted::Det => (7, 0),
        Wanted::Solutions => (8, 1),
        Wanted::Factors => (9, 3),
    };
    let longer = if speed.product_cost > 2.0 { longer } else { 0 };
    let least_order = least_order + longer;
    let largest_order = match (bits, wanted == Wanted::Det) {
        // Long rows of words are better off in vector lanes.
        (0..=62, _) if rows.max(cols) > 32 => 3 * usize::from(wanted == Wanted::Factors && bits > 16),
        (0..=62, true) => 2,
        (0..=62, false) => 8,
        (63..=150, _) => 11 + longer,
        (151..=500, _) => least_order + 2,
        // Reduction is quadratic in the length of an entry, and long products are not.
        _ => {
            let bits_for_a_square = match (speed.transform_length, wanted) {
                (None, Wanted::Det) => 650.0,
                (None, _) => 480.0,
                (_, Wanted::Factors) => 27.0 / speed.product_cost,
                _ => 77.0 / speed.product_cost,
            };
            ((bits as f64 / bits_for_a_square).sqrt() as usize).max(least_order)
        }
    };
    /// A right-hand side costs as much as this many more columns.
    const SIDE: f64 = 1.1;
    // Spare lines share the set-up of each prime. So from order 4 on, the work is held to that of a square.
    let order = rows.min(cols);
    let spare = (rows.max(cols) - order) as f64 + SIDE * sides as f64;
    let work = (order as f64).powi(2) * (order as f64 + 1.5 * spare);
    (1..=largest_order).contains(&order)
        && (bits <= 62 || order < 4 || work < (largest_order as f64 + 0.6).powi(3))
        // A sparse matrix has its own methods.
        && matrix.values().len() as f64 * 16.0 >= rows as f64 * cols as f64
}

/// Whether a matrix is a triangle with so few more entries that Bareiss's elimination may update each row
/// only once. Its time is then that of writing the factors, which no primes can match.
pub fn is_nearly_triangular(matrix: &DenseMatrix, context: &Context<'_>) -> bool {
    let (rows, cols) = (0..matrix.rows(), matrix.cols());
    let has_more = |part: &dyn Fn(usize) -> Range<usize>, most: usize| {
        let words = rows.clone().flat_map(|row| &matrix.row_pattern(row)[part(row)]);
        words.filter(|&&word| word != 0).nth(most).is_some()
    };
    rows.len().min(cols) >= context.tuning.triangle_order
        && context.modulus.is_none()
        && context.checkpoint.is_none()
        && context.cluster.is_none()
        && !(has_more(&|row| 0..row.min(cols), rows.len()) && has_more(&|row| cols.min(row + 1)..cols, 0))
}
