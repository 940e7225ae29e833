//! Why a computation ended without an answer.

/// Why a computation ended without an answer. The `ldu` crate words it for users.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The cancellation flag was set.
    Cancelled,
    /// The estimate of memory is above the limit.
    Memory {
        /// The estimate, in bytes.
        needed: u64,
        /// The limit, in bytes.
        limit: u64,
        /// Whether the system would not give that much, whatever limit is set.
        is_hard: bool,
    },
    /// A bound on the answer is longer than the primes can reach.
    TooLarge {
        /// The bound, in bits.
        bits: u64,
        /// The limit, in bits.
        limit: u64,
    },
    /// The matrix has no inverse.
    Singular,
    /// The system has no solution.
    Inconsistent,
    /// The operation needs a prime modulus, and this one is none.
    NotPrime(rug::Integer),
    /// The checkpoint folder cannot be used, for this reason.
    Checkpoint(String),
}

/// The result of a computation that can be stopped.
pub type Result<T, E = Stop> = std::result::Result<T, E>;
