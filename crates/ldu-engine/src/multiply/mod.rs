//! The exact product of two matrices.

mod choice;
mod floats;
mod ntt;
mod pieces;
mod primes;
mod sizes;
mod terms;

pub use choice::{cost, cost_of, dense_multiply, multiply, residues_by_primes};
pub use floats::FLOATS_HANDICAP;
pub use ntt::NTT_HANDICAP;
pub use pieces::PIECES_HANDICAP;
pub use sizes::Entries;
pub use terms::TERMS_HANDICAP;
pub use {pieces::plan as pieces_plan, terms::cost as terms_cost};
