//! Linear algebra modulo 2, with one bit to an entry.

mod elimination;
mod matrix;
mod product;

pub use elimination::BitElimination;
pub use matrix::BitMatrix;
