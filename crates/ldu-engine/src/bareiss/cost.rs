//! Where Bareiss's elimination on big integers beats the primes.

use ldu_core::matrix::{DenseMatrix, Storage};
use ldu_core::{Context, Cutoff, Ring};
use ldu_field::Kernel;
use std::ops::Range;

/// From this order on, a matrix that is nearly a triangle is eliminated over the integers.
pub const TRIANGLE_ORDER: Cutoff = Cutoff::new("triangle_order", 12.0, 9.0);

/// What is wanted of an elimination.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    /// The number of pivots.
    Rank,
    /// The last minor.
    Det,
    /// All the minors.
    Factors,
    /// The factors, and then substitution in them for this many right-hand sides.
    Solutions(usize),
}

impl Wanted {
    pub fn right_hand_sides(self) -> usize {
        if let Wanted::Solutions(count) = self { count } else { 0 }
    }
}

/// Whether Bareiss's elimination on big integers is faster than the multimodular method. It is at small orders,
/// where the elimination is short beside the reduction and reconstruction that primes need.
///
/// With n the smaller dimension and b the mean bits of an entry, the test is n ≤ `largest_order`(b). The orders
/// are measured: `cargo bench -p ldu-benches -- cutoffs/bareiss`.
pub fn beats_primes(matrix: &Storage, wanted: Wanted, kernel: Kernel) -> bool {
    let ((rows, cols), values, speed) = (matrix.shape(), matrix.values(), ldu_field::speed(kernel));
    // The mean length, as one long entry hardly slows this elimination.
    let bits = values.max_bits().min(8 * values.bytes() / values.len().max(1) as u64);
    // For entries of over 500 bits it is faster at least up to `least_order`. On kernels whose products cost over
    // twice those of IFMA, the primes are slower, and it is faster for `more_orders` more.
    let (least_order, more_orders) = match wanted {
        Wanted::Det => (7, 0),
        Wanted::Rank | Wanted::Solutions(_) => (8, 1),
        Wanted::Factors => (9, 3),
    };
    let more_orders = if speed.product_cost > 2.0 { more_orders } else { 0 };
    let least_order = least_order + more_orders;
    let largest_order = match (bits, wanted == Wanted::Det) {
        // With over 32 rows or columns of words, the vector kernels are nearly always faster.
        (0..=62, _) if rows.max(cols) > 32 => 3 * usize::from(wanted == Wanted::Factors && bits > 16),
        (0..=62, true) => 2,
        (0..=62, false) => 8,
        (63..=150, _) => 11 + more_orders,
        (151..=500, _) => least_order + 2,
        // Reducing an entry of b bits modulo all the primes costs O(b²), and a long product costs less. So the
        // order grows with b: Bareiss's elimination is faster while n² ≤ b / `bits_per_entry`.
        _ => {
            let bits_per_entry = match (speed.ntt_slowdown, wanted) {
                (None, Wanted::Det) => 650.0,
                (None, _) => 480.0,
                (_, Wanted::Factors) => 27.0 / speed.product_cost,
                _ => 77.0 / speed.product_cost,
            };
            ((bits as f64 / bits_per_entry).sqrt() as usize).max(least_order)
        }
    };
    /// A right-hand side costs as much as this many more columns.
    const RHS_COLUMNS: f64 = 1.1;
    // With s = `spare` rows or columns beyond the n×n square, its work is n²·(n + 1.5·s). Spare lines cost the
    // primes less, so for long entries and n ≥ 4 the work must also be below (`largest_order` + 0.6)³.
    let spare = rows.abs_diff(cols) as f64 + RHS_COLUMNS * wanted.right_hand_sides() as f64;
    // Steps in a leading block of words cost little beside the others, as long as they are not many more.
    let order = rows.min(cols);
    let may_count = bits > 62 && order <= 2 * largest_order;
    let is_short =
        |k: usize| (0..=k).all(|other| matrix.get(k, other).bits().max(matrix.get(other, k).bits()) < 32);
    let short_steps =
        (0..order / 2).take_while(|&k| may_count && !matrix.get(k, k).is_zero() && is_short(k)).count();
    let (order, spare) = (order - short_steps, spare * (1.0 - short_steps as f64 / order.max(1) as f64));
    let work = (order as f64).powi(2) * (order as f64 + 1.5 * spare);
    (1..=largest_order).contains(&order)
        && (bits <= 62 || order < 4 || work < (largest_order as f64 + 0.6).powi(3))
        // A sparse matrix has its own methods.
        && matrix.values().len() as f64 * 16.0 >= rows as f64 * cols as f64
}

/// Whether a matrix is a triangle with so few more entries that Bareiss's elimination may update each row
/// only once. Its time is then that of writing the factors, which no primes can match.
pub fn is_nearly_triangular(matrix: &DenseMatrix, context: &Context<'_>) -> bool {
    let (rows, cols) = (0..matrix.nrows(), matrix.ncols());
    let has_more = |part: &dyn Fn(usize) -> Range<usize>, most: usize| {
        let words = rows.clone().flat_map(|row| &matrix.row_pattern(row)[part(row)]);
        words.filter(|&&word| word != 0).nth(most).is_some()
    };
    rows.len().min(cols) >= TRIANGLE_ORDER.count(context)
        && context.ring == Ring::Integers
        && context.checkpoint.is_none()
        && context.cluster.is_none()
        && !(has_more(&|row| 0..row.min(cols), rows.len()) && has_more(&|row| cols.min(row + 1)..cols, 0))
}
