//! The rank modulo random primes, with a bound on the chance that it is too low.
//!
//! Let r be the true rank, and Δ a nonzero minor of order r, with |Δ| ≤ 2^B.
//!
//! 1. No prime gives more than r, and one that does not divide Δ gives r. So the largest of the ranks
//!    is wrong only if each prime divides Δ.
//! 2. At most B/log₂ x primes above x divide Δ.
//! 3. More than 3x/(5·ln x) primes lie between x and 2x, for x ≥ 21 (Rosser and Schoenfeld, 1962).
//! 4. So a prime drawn uniformly from those divides Δ with a probability below
//!    (B/log₂ x)·5·ln x/(3x) = B·(5·ln 2/3)/x < 1.16·B/x. Independent draws multiply these.

use ldu_core::matrix::Storage;

/// The error is below 2^-this.
const REQUIRED_BITS: f64 = 100.0;
/// The bound that is reported is the one for primes of this size, so that it is the same on every kernel.
const USUAL_PRIME_BITS: u32 = 51;
/// Up to this bound on the minors, a proof takes no more primes than the trials would.
const PROVED_MINOR_BITS: f64 = 150.0;
/// A kernel's own primes are used if each divides the chance of an error by at least 2^`LEAST_TRIAL_BITS`.
/// Otherwise the portable kernel takes wider ones, which is about four times slower.
const LEAST_TRIAL_BITS: f64 = 8.0;

/// B, for the minors of every order.
fn coarse_minor_bits(matrix: &Storage) -> f64 {
    let ((rows, cols), values) = (matrix.shape(), matrix.values());
    let order = rows.min(cols).min(values.len()).max(1) as f64;
    // Hadamard's bound, with the longest entry in every place.
    let by_longest = order * (values.max_bits() as f64 + order.log2() / 2.0);
    // A minor is also at most the product of 1 + |a| over all entries, and `bytes` exceeds their lengths.
    by_longest.min(8.0 * values.bytes() as f64)
}

#[derive(Debug, PartialEq)]
pub struct Trials {
    prime_bits: u32,
    pub count: usize,
    /// The rank is too low with a probability below 2 to minus this power.
    pub error_bits: u32,
}

impl Trials {
    /// How many primes of which size. `None` if a proof takes no more primes, or if `new` finds no size.
    pub fn plan(matrix: &Storage, kernel_bits: u32) -> Option<Self> {
        let minor_bits = coarse_minor_bits(matrix);
        Trials::new(minor_bits, kernel_bits).filter(|_| minor_bits > PROVED_MINOR_BITS)
    }

    /// Uniform among the primes of that size, as each odd number of it is equally likely to be tried.
    ///
    /// `random(bits)` must be uniform below 2^`bits`, and independent of the matrix and of its other calls.
    pub fn draw<E>(&self, random: &mut impl FnMut(u32) -> Result<u64, E>) -> Result<u64, E> {
        loop {
            let candidate = random(self.prime_bits - 1)? | 1 << (self.prime_bits - 1) | 1;
            if ldu_field::is_modulus(candidate) {
                return Ok(candidate);
            }
        }
    }

    /// `None` if the minors are so long that even a prime of the usual size gives fewer than `LEAST_TRIAL_BITS`.
    fn new(minor_bits: f64, kernel_bits: u32) -> Option<Self> {
        // Step 4, with x = 2^(bits − 1). Taking 1.16 for 1.1553 covers the rounding of the floats.
        let certainty = |bits: u32| f64::from(bits - 1) - (1.16 * minor_bits.max(1.0)).log2();
        let sizes = [kernel_bits.min(USUAL_PRIME_BITS), USUAL_PRIME_BITS];
        let prime_bits = sizes.into_iter().find(|&bits| certainty(bits) >= LEAST_TRIAL_BITS)?;
        let usual = certainty(USUAL_PRIME_BITS);
        let error_bits = (usual * (REQUIRED_BITS / usual).ceil()).floor().max(REQUIRED_BITS);
        let count = (error_bits / certainty(prime_bits)).ceil() as usize;
        Some(Trials { prime_bits, count, error_bits: error_bits as u32 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ldu_core::matrix::DenseMatrix;

    #[test]
    fn the_bound_is_the_same_for_every_size_of_prime() {
        let trials = |minor_bits, kernel_bits| {
            Trials::new(minor_bits, kernel_bits)
                .map(|trials| (trials.prime_bits, trials.count, trials.error_bits))
        };
        // 2^14·1.16 leaves 35.79 of 50 bits, and 12.79 of 27.
        assert_eq!(
            [51, 60, 28].map(|bits| trials(16384.0, bits)),
            [(51, 3, 107), (51, 3, 107), (28, 9, 107)].map(Some)
        );
        assert_eq!(trials(2f64.powi(30), 28), Some((51, 6, 118)));
        assert_eq!(trials(2f64.powi(45), 51), None);
    }

    #[test]
    fn the_bound_covers_a_hadamard_matrix() {
        let sign = |row: usize, col: usize| 1 - 2 * ((row & col).count_ones() as i32 % 2);
        let matrix = Storage::Dense(DenseMatrix::from_fn(64, 64, |row, col| 255 * sign(row, col)));
        assert!(coarse_minor_bits(&matrix) >= 64.0 * (255f64.log2() + 3.0));
    }
}
