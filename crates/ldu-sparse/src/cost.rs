//! What the steps of a sparse elimination take, in the unit of `ldu_core::cost`.

use ldu_core::Cutoff;
use ldu_core::cost::{Costs, ELIMINATED_ROW};

/// The cost of adding one term of a sparse row to another row.
pub const SPARSE_TERM: f64 = 45.0;
/// The cost of a term in exact steps, by which they decide where to stop. It is set lower, since an exact step is
/// taken once and saves that step for every prime.
pub const EXACT_TERM: f64 = 10.0;

/// A thread of a sparse elimination gets about this many terms at a time.
pub const SPARSE_BATCH_TERMS: Cutoff = Cutoff::new("sparse_batch_terms", (1 << 18) as f64, 8.0);

/// Whether a step that may fill `fill` places costs less on a dense copy of the remaining `entries`.
///
/// It does if 2·`fill`·`term_cost` > rows·cols products + `ELIMINATED_ROW`. The sparse step counts twice, as it
/// also passes over the rows that it changes.
pub fn is_filled_in(
    (rows, cols): (usize, usize),
    entries: usize,
    fill: u64,
    term_cost: f64,
    costs: Costs,
) -> bool {
    /// With fewer than one entry for this many words, the copy would take far more memory.
    const LEAST_DENSITY: f64 = 32.0;
    let area = rows as f64 * cols as f64;
    LEAST_DENSITY * entries as f64 >= area * costs.entry_words.min(1.0)
        && 2.0 * fill as f64 * term_cost > costs.products(area) + ELIMINATED_ROW
}
