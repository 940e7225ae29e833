//! The sizes that the costs and bounds of a product depend on.

use ldu_core::cost::mean_words;
use ldu_core::integer_bytes;
use ldu_core::matrix::Values;
use ldu_core::products::sum_bits;

/// (m, k, n), for an m×k matrix times a k×n one.
pub type Sizes = (f64, f64, f64);

/// What the costs need to know of a factor's entries.
#[derive(Clone, Copy)]
pub struct Entries {
    pub nonzeros: f64,
    /// Their `mean_words`, and the bits of the longest.
    pub words: f64,
    pub bits: u64,
}

impl Entries {
    /// So many entries of one length.
    pub fn uniform(count: usize, bits: u64) -> Self {
        Entries { nonzeros: count as f64, words: 1.0 + integer_bytes(bits) / 8.0, bits: bits.max(1) }
    }
}

impl From<&Values> for Entries {
    fn from(values: &Values) -> Self {
        Entries {
            nonzeros: values.count_nonzeros() as f64,
            words: mean_words(values),
            bits: values.max_bits(),
        }
    }
}

/// An entry of the product sums `inner` terms, and so is below 2 to this power.
pub fn product_bits(a: &Values, b: &Values, inner: usize) -> u64 {
    a.max_bits() + b.max_bits() + sum_bits(inner)
}
