//! Vectorised linear algebra modulo word-size primes.
mod kernel;
mod simd {
    pub fn is_available(k: crate::Kernel) -> bool {
        k == crate::Kernel::Portable
    }
}
pub use kernel::*;
/// Whether `p` is a prime below 2⁶³.
pub fn is_modulus(p: u64) -> bool {
    p < 1 << 63 && primal::is_prime(p)
}
