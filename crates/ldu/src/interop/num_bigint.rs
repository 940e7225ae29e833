//! num-bigint's `BigInt`, in time linear in its length.

use crate::{Error, Fraction, Result};
use ldu_core::matrix::from_limbs;
use num_bigint::{BigInt, Sign};
use rug::integer::Order;

impl From<&BigInt> for Fraction {
    fn from(value: &BigInt) -> Self {
        let (sign, digits) = value.to_u64_digits();
        from_limbs(sign == Sign::Minus, &digits).into()
    }
}

impl From<BigInt> for Fraction {
    fn from(value: BigInt) -> Self {
        Fraction::from(&value)
    }
}

/// Fails with [`Error::DoesNotFit`] unless the denominator is 1.
impl TryFrom<Fraction> for BigInt {
    type Error = Error;

    fn try_from(value: Fraction) -> Result<Self> {
        value.to_whole(|whole| {
            let sign = if whole.is_negative() { Sign::Minus } else { Sign::Plus };
            Some(BigInt::new(sign, whole.to_digits(Order::Lsf)))
        })
    }
}
