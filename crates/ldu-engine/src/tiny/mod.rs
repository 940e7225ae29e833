//! Matrices so small that they need neither primes nor arithmetic on big integers.
//!
//! Each function gives `None` for a matrix that another method does faster, or whose minors turn out to
//! be too long. No function takes more than [`MOST_BYTES`], or more than about a millisecond for one
//! matrix. A full rank is proved for entries of any length.

mod bareiss;
mod charpoly;
mod full_rank;
mod single;
mod stack;
mod wide;

pub use charpoly::charpoly;
pub use single::{MOST_BYTES, det, echelon, factor, rank, solve};
pub use stack::{STACKED_ENTRIES, dets, ranks};
