//! Long integers as digits, one integer to a lane: to residues and back, to other radices, and their products.

mod combine;
mod congruence;
mod decimal;
mod digit_matrix;
mod integer_lanes;
mod ntt;
mod prime_radix;

pub use combine::{Combination, Combiner};
pub use congruence::{Congruence, LaneModuli, LanePrime};
pub use decimal::Decimal;
pub use digit_matrix::{DigitMatrix, DigitRow};
pub use integer_lanes::{IntegerLanes, LaneFactor, LaneScratch};
pub use ntt::{Ntt, Operand, Spectrum};
pub use prime_radix::PrimeRadix;
