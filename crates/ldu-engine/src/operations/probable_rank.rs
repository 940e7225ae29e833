//! The rank without a proof.

use super::rank::{by_primes, rank};
use super::start::{checked_bits, routed};
use crate::bareiss::Wanted;
use crate::primes::Trials;
use ldu_core::matrix::Storage;
use ldu_core::{Algorithm, Context, Ring, Stop};

/// The rank, and unless it is proved the b for which it is wrong with a probability below 2^-b.
///
/// `random(bits)` must be uniform below 2^`bits`, and independent of the matrix and of its other calls.
pub fn probable_rank<E: From<Stop> + Send>(
    matrix: &Storage,
    mut random: impl FnMut(u32) -> Result<u64, E> + Send,
    context: &Context<'_>,
) -> Result<(usize, Option<u32>), E> {
    // The processes of a cluster would each draw primes of their own.
    let may_try =
        context.ring == Ring::Integers && context.algorithm != Algorithm::Direct && context.cluster.is_none();
    checked_bits(matrix, context)?;
    let Some(trials) = may_try.then(|| Trials::plan(matrix, context.prime_bits())).flatten() else {
        return Ok((rank(matrix, context)?, None));
    };
    let (rows, cols) = matrix.shape();
    routed(matrix, Wanted::Rank, context, |_, context| {
        let mut rank = 0;
        for done in 0..trials.count {
            context.report("random primes", done, trials.count);
            let prime = match trials.draw(&mut random) {
                Ok(prime) => prime,
                Err(error) => return Ok(Err(error)),
            };
            rank = rank.max(by_primes(matrix, &Context { ring: Ring::WordPrime(prime), ..*context })?);
            if rank == rows.min(cols) {
                return Ok(Ok((rank, None)));
            }
        }
        context.record("random primes");
        Ok(Ok((rank, Some(trials.error_bits))))
    })?
}

#[cfg(test)]
mod tests {
    use super::*;
    use ldu_core::matrix::DenseMatrix;
    use rug::Integer;

    #[test]
    fn a_full_rank_draws_one_prime() {
        let (mut draws, context) =
            (ldu_crt::primes(&[], 51).take(1), Context::new(ldu_field::Kernel::Portable));
        let matrix = DenseMatrix::from_fn(3, 3, |row, col| Integer::from(row == col) << 100u32);
        let found = probable_rank(&Storage::Dense(matrix), |_| draws.next().ok_or(Stop::Cancelled), &context);
        assert_eq!(found, Ok((3, None)));
    }

    #[test]
    fn one_lucky_prime_is_enough_wherever_it_comes() {
        let primes: Vec<u64> = ldu_crt::primes(&[], 51).take(3).collect();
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
