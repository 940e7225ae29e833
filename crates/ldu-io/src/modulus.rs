//! The modulus that an input declares.

use crate::error::{ReadError, Result};
use crate::sink::Sink;
use crate::value::Value;
use ldu::Integer;
use rug::integer::IsPrime;

/// Whether `order` is known to be a prime. The test takes cubic time, so a very long one is not.
pub(crate) fn is_prime(order: &Integer) -> bool {
    const MAX_BITS: usize = 8192;
    /// Up to here GMP runs just the Baillie–PSW test.
    const ROUNDS: u32 = 24;
    order.significant_digits::<bool>() <= MAX_BITS && order.is_probably_prime(ROUNDS) != IsPrime::No
}

impl Sink<'_> {
    /// Takes note of the modulus that stands at `at`.
    pub fn declare_modulus(&mut self, value: Value, at: usize) -> Result<&Integer> {
        let (top, bottom) = value.into_ratio();
        let modulus = top.is_divisible(&bottom).then(|| top.div_exact(&bottom));
        let Some(modulus) = modulus.filter(|modulus| *modulus > 1) else {
            return Err(bad_modulus(at));
        };
        if self.modulus.as_ref().is_some_and(|known| *known != modulus) {
            return Err(ReadError::syntax(
                at,
                "this modulus differs from an earlier one; a matrix has only one",
            ));
        }
        Ok(self.modulus.insert(modulus))
    }
}

pub(crate) fn bad_modulus(at: usize) -> ReadError {
    ReadError::syntax(at, "a modulus must be an integer of at least 2")
}
