//! Dixon's p-adic lifting (1982), from one elimination.
//!
//! A is the matrix's pivot columns, with all its rows. A·X = B is solved in two phases.
//! One random combination of the solution is lifted until it shows a denominator d.
//! Then A·Y = d·B is lifted with balanced digits, which end, so that its residual becomes
//! exactly zero. That is the proof: no guess of the first phase is trusted.

mod expansion;
mod rational;
mod sight;
mod solve;
mod system;

pub use solve::Budget;
pub use system::System;

/// With wider primes the residuals would not fit 128 bits.
pub const MAX_PRIME_BITS: u32 = 51;

/// The most products of two digits that a residual can sum.
pub const MAX_TERMS: f64 = (1 << 22) as f64;
