//! Long minors from a few primes, with a pivot as the rest of the modulus. `docs/factorization.md` has the proofs.
//!
//! Modulo most of the pivot dₖ, each column of L and row of U is the one before it times one number. So are the lines
//! of M and W, and the rows of an inverse are multiples of one row. The integers are only a few bits longer than that
//! modulus, so a few word primes determine them.

mod contents;
mod cost;
mod factors;
mod inverse_factors;
mod journal;
mod line;
mod moduli;
mod outer_product;
mod quotients;
mod recurrence;
mod runs;
mod step;
mod work;

pub use contents::contents;
pub use cost::{MOST_SHARE, PIVOT_MODULUS_HANDICAP, outer_product_cost, useful_share};
pub use factors::{Leading, factors};
pub use inverse_factors::inverse_factors;
pub use journal::SAVED_ENTRIES;
pub use moduli::coprime_part;
pub use quotients::{Projections, SMALL_PRIMES, quotients, rank_one_part};
pub use recurrence::Destination;
pub use step::Pivot;
