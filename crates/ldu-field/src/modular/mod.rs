//! Linear algebra modulo a word-size prime, or several of them in the lanes of a vector.

mod charpoly;
mod det_lanes;
mod elimination;
mod field;
mod folding;
mod lu_lanes;
pub(crate) mod multiply;
pub(crate) mod packed;
mod power_lanes;
pub(crate) mod prime_lanes;
pub(crate) mod reduce;
mod row;
mod series;
mod sparse_lanes;
mod triangular;

pub use charpoly::{Krylov, charpoly_of_moments};
pub use det_lanes::{MAX_LANES_ORDER, det_in_lanes};
pub use elimination::{BlockSolver, Elimination};
pub use field::{Field, is_modulus, odd_inverse};
pub use folding::Folding;
pub use lu_lanes::{LaneDigits, LaneLines};
pub use multiply::{Left, subtract_float_product};
pub use packed::{PackedIntegers, PackedResidues, PackedShorts};
pub use power_lanes::{LaneMatrix, Probe};
pub use prime_lanes::multiply_in_lanes;
pub use reduce::digits;
pub use sparse_lanes::{LanePattern, LaneValues, RowPattern};
