//! Rational reconstruction: from residues to the fractions that they stand for.

mod euclid;
pub mod lattice;
mod short;
mod short_factors;

pub use euclid::{HALVING_BITS, Until, reconstruct};
pub use short::{GUESS_BITS, INTEGER_MARGIN, common_denominator, is_short_word_fraction, word_fraction};
pub use short_factors::{LowestTerms, SEARCH_SHARE, prove_factors, search};
