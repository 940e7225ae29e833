//! The inertia of a symmetric matrix.

mod floats;
mod minors;

pub use floats::{FLOAT_INERTIA_HANDICAP, by_floats};
pub use minors::{by_minors, ordered_for_factors};
