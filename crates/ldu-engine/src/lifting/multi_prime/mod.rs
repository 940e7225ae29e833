//! Lifting modulo a product of primes, with the residual in residues (Chen and Storjohann, 2005).
//!
//! Entries of d digits make a plain step read 1 + d matrices for one digit. Here k primes find a digit each, and
//! d others carry the residual, so k digits read k + d matrices. A must be square and nonsingular.

mod plan;
mod primes;
mod residual;
mod solve;

pub use plan::{MULTI_PRIME_HANDICAP, MultiPrime};
