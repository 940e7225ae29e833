//! Linear algebra modulo any integer from 2 up. The modulus is never factored, except by what the
//! elimination happens upon.

mod echelon;
mod elimination;
mod factors;
mod residues;
mod square;

pub use echelon::{echelon, pivots};
pub use elimination::{UnitElimination, divided_by_content};
pub use factors::{factor, inverse_factors};
pub use residues::{coprime_part, reduced};
pub use square::{adjugate, det, solve_invertible};
