//! The multimodular method for everything that rests on the pivots.
//!
//! The pivots of one prime are put on the diagonal, and each further prime is accepted
//! only if it has the same rank profile matrix. Every entry that must vanish for those
//! pivots to be the true ones is a minor that vanishes modulo all accepted primes; once
//! their product exceeds its bound, it is zero. Pivots are nonzero modulo a prime, hence
//! nonzero.

mod output;
mod plan;
mod prove;
mod short_quotients;
mod stage;

pub use output::Output;
pub use prove::{
    ALWAYS_SEARCH_RANK, Proved, SEARCH_RANK, factor, keeps_pivots, lowest_terms, prove, prove_pivots,
};
pub use short_quotients::short_quotients;
pub use stage::STAGE_HANDICAP;
