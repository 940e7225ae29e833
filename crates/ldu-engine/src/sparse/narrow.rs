//! When a determinant is expanded along a narrow pattern.

use crate::multiply::terms_cost;
use ldu_core::{Context, Cutoff, Result};
use ldu_sparse::{Lists, NarrowPlan};

/// The handicap of that expansion, for a determinant or a characteristic polynomial.
pub const NARROW_HANDICAP: Cutoff = Cutoff::handicap("narrow_handicap");

/// The plan for a connected square pattern, if it is narrow and costs less than `other`. A product of minors from a
/// and b entries has factors of `words(a, b)` and `words(b, a)` words.
pub fn narrow_plan(
    pattern: &Lists<u32>,
    words: impl Fn(f64, f64) -> f64,
    other: f64,
    context: &Context<'_>,
) -> Result<Option<NarrowPlan>> {
    /// The cost of a product besides its arithmetic.
    const PRODUCT: f64 = 1000.0;
    let handicap = NARROW_HANDICAP.of(context);
    let is_cheaper = |cost: f64| handicap == 0.0 || handicap * cost < other;
    if !is_cheaper(4.0 * PRODUCT * pattern.items().len() as f64) {
        return Ok(None);
    }
    let product = |a, b| PRODUCT + terms_cost(1.0, (words(a, b), words(b, a)), context);
    let plan = match context.timed("ordering", || NarrowPlan::new(pattern, context)) {
        Err(stop) if context.may_retry_after(&stop) => None,
        plan => plan?,
    };
    Ok(plan.filter(|plan| is_cheaper(plan.cost(product))).inspect(|_| context.record("narrow expansion")))
}
