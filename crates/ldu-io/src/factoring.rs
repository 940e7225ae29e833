//! What readers and writers alike ask about the prime factors of an integer.

use ldu::Integer;
use rug::integer::IsPrime;

/// The number of decimals of a fraction in lowest terms with this positive denominator, if that is finite.
pub(crate) fn decimal_places(denominator: &Integer) -> Option<u32> {
    let twos = denominator.find_one(0)?;
    let (rest, fives) = Integer::from(denominator >> twos).remove_factor(&Integer::from(5));
    (rest == 1).then_some(twos.max(fives))
}

/// Whether `order` is known to be a prime. The test takes cubic time, so a very long one is not.
pub(crate) fn is_prime(order: &Integer) -> bool {
    const MAX_BITS: usize = 8192;
    /// Up to here GMP runs just the Baillie–PSW test.
    const ROUNDS: u32 = 24;
    order.significant_digits::<bool>() <= MAX_BITS && order.is_probably_prime(ROUNDS) != IsPrime::No
}
