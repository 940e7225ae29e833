//! What the benchmarks share: seeded matrices, the timing rule, and fingerprints of answers.

pub mod families;
pub mod fingerprint;
pub mod matrices;
pub mod modular;
pub mod timing;

/// Any failure of a benchmark program.
pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
