//! Work in floating point whose errors are bounded, or which is exact.

mod cholesky;
mod matrix_lanes;

pub use cholesky::{SHORT_SQUARES, gram_cholesky, signed_cholesky};
pub use matrix_lanes::{LaneAnswer, MATRIX_LANES, MatrixLanes};
