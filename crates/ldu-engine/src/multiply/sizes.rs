//! The sizes that the costs and bounds of a product depend on.

use ldu_core::matrix::Values;
use ldu_core::products::sum_bits;

/// (m, k, n), for an m×k matrix times a k×n one.
pub type Sizes = (f64, f64, f64);

/// An entry of the product sums `inner` terms, and so is below 2 to this power.
pub fn product_bits(a: &Values, b: &Values, inner: usize) -> u64 {
    a.max_bits() + b.max_bits() + sum_bits(inner)
}
