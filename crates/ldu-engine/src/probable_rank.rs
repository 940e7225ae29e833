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
use ldu_core::{Context, Stop};

/// The error is below 2^-this.
const REQUIRED_BITS: f64 = 100.0;
/// The bound that is reported is the one for primes of this size, so that it is the same on every kernel.
const USUAL_PRIME_BITS: u32 = 51;
/// Up to this bound on the minors, a proof takes no more primes than the trials would.
const PROVED_MINOR_BITS: f64 = 150.0;
/// A kernel's own primes are used if each adds this many bits of certainty. The portable kernel, which
/// takes wider ones, is about four times slower.
const LEAST_TRIAL_BITS: f64 = 8.0;

/// The rank, and unless it is proved the b for which it is wrong with a probability below 2^-b.
///
/// `random(bits)` must be uniform below 2^`bits`, and independent of the matrix and of its other calls.
pub fn probable_rank<E: From<Stop>>(
    matrix: &Storage,
    mut random: impl FnMut(u32) -> Result<u64, E>,
    context: &Context<'_>,
) -> Result<(usize, Option<u32>), E> {
    let ((rows, cols), minor_bits) = (matrix.shape(), coarse_minor_bits(matrix));
    let trials = Trials::new(minor_bits, context.prime_bits());
    let Some(trials) = trials.filter(|_| minor_bits > PROVED_MINOR_BITS && context.modulus.is_none()) else {
        return Ok((crate::rank(matrix, context)?, None));
    };
    let mut rank = 0;
    for done in 0..trials.count {
        context.report("random primes", done, trials.count);
        let modulus = Some(random_prime(trials.prime_bits, &mut random)?);
        rank = rank.max(crate::rank(matrix, &Context { modulus, ..*context })?);
        if rank == rows.min(cols) {
            return Ok((rank, None));
        }
    }
    Ok((rank, Some(trials.error_bits)))
}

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
struct Trials {
    prime_bits: u32,
    count: usize,
    error_bits: u32,
}

impl Trials {
    /// `None` if the minors are so long that a prime says too little.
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

/// Uniform among the primes of this length, as each odd number of it is equally likely to be tried.
fn random_prime<E>(bits: u32, random: &mut impl FnMut(u32) -> Result<u64, E>) -> Result<u64, E> {
    loop {
        let candidate = random(bits - 1)? | 1 << (bits - 1) | 1;
        if ldu_field::is_modulus(candidate) {
            return Ok(candidate);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ldu_core::matrix::DenseMatrix;
    use rug::Integer;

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

    #[test]
    fn one_lucky_prime_is_enough_wherever_it_comes() {
        let primes: Vec<u64> = ldu_crt::primes(&[], USUAL_PRIME_BITS).take(3).collect();
        let context = Context::new(ldu_field::Kernel::Portable);
        for lucky in 0..3 {
            let others: Integer = (0..3).filter(|&k| k != lucky).map(|k| Integer::from(primes[k])).product();
            let entry = |row, col| others.clone() * u8::from((row, col) == (1, 1)) + u8::from(row + col == 0);
            let (matrix, mut draws) = (Storage::Dense(DenseMatrix::from_fn(3, 3, entry)), primes.iter());
            let found = probable_rank::<Stop>(&matrix, |_| Ok(*draws.next().unwrap()), &context).unwrap();
            assert_eq!((found, draws.len()), ((2, Some(124)), 0));
        }
    }
}
