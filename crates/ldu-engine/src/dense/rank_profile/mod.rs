//! The multimodular method for everything that rests on the pivots.
//!
//! The pivots of one prime are put on the diagonal, and each further prime is accepted
//! only if it has the same rank profile matrix. Every entry that must vanish for those
//! pivots to be the true ones is a minor that vanishes modulo all accepted primes; once
//! their product exceeds its bound, it is zero. Pivots are nonzero modulo a prime, hence
//! nonzero.

mod factors;
mod outer_product;
mod output;
mod plan;
mod prove;
mod short_quotients;
mod shortness;
mod stage;

pub use factors::{ALWAYS_SEARCH_RANK, factor, inverse_factors};
pub use outer_product::{
    Attempt, Columns, OUTER_PRODUCT_HANDICAP, outer_product, outer_product_cost, project,
};
pub use output::Output;
pub use prove::{Proved, keeps_pivots, lowest_terms, prove, prove_pivots};
pub use short_quotients::short_quotients;
pub use shortness::SEARCH_RANK;
pub use stage::STAGE_HANDICAP;
