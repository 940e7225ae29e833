//! Plain arithmetic modulo a prime below 2⁶³.

use crate::{Entry, Integer};
use rug::Assign;
use rug::integer::IsPrime;

/// The checks choose their primes between 2^this and twice that.
pub const PRIME_BITS: u64 = 62;

/// At this count GMP runs the Baillie–PSW test, which no composite below 2⁶⁴ passes.
const PRIMALITY_ROUNDS: u32 = 24;

#[derive(Clone, Copy)]
pub struct Field {
    pub prime: u64,
}

impl Field {
    /// `None` unless `prime` is a prime below 2⁶³.
    pub fn new(prime: u64) -> Option<Self> {
        let is_prime = Integer::from(prime).is_probably_prime(PRIMALITY_ROUNDS) != IsPrime::No;
        (is_prime && prime < 2 << PRIME_BITS).then_some(Field { prime })
    }

    #[inline]
    pub fn of_word(self, value: i64) -> u64 {
        value.rem_euclid(self.prime as i64) as u64
    }

    pub fn of_integer(self, value: &Integer, scratch: &mut Integer) -> u64 {
        scratch.assign(value % self.prime);
        self.of_word(scratch.to_i64_wrapping())
    }

    pub fn of_entry(self, value: &Entry, scratch: &mut Integer) -> u64 {
        match value.to_i64() {
            Some(word) => self.of_word(word),
            None => self.of_integer(&value.as_integer(), scratch),
        }
    }

    /// Adds x·y to a sum that stays below prime·2⁶⁴, and so never overflows.
    #[inline]
    pub fn accumulate(self, sum: &mut u128, x: u64, y: u64) {
        let total = *sum + u128::from(x) * u128::from(y);
        let high = (total >> 64) as u64;
        *sum = u128::from(high.min(high.wrapping_sub(self.prime))) << 64 | u128::from(total as u64);
    }

    #[inline]
    pub fn of_sum(self, sum: u128) -> u64 {
        (sum % u128::from(self.prime)) as u64
    }

    #[inline]
    pub fn product(self, x: u64, y: u64) -> u64 {
        self.of_sum(u128::from(x) * u128::from(y))
    }

    /// By Fermat's little theorem; `x` is not 0.
    pub fn inverse(self, x: u64) -> u64 {
        let exponent = self.prime - 2;
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |power, bit| {
            let square = self.product(power, power);
            if exponent >> bit & 1 == 1 { self.product(square, x) } else { square }
        })
    }
}
