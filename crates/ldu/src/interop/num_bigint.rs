//! num-bigint's `BigInt`, in time linear in its length.

macro_rules! conversions {
    ($package:ident) => {
        use crate::{Error, Fraction, Result};
        use ldu_core::matrix::from_limbs;
        use rug::integer::Order;
        use $package::{BigInt, Sign};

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
    };
}

#[cfg(feature = "num-bigint")]
mod version_05 {
    conversions!(num_bigint);
}

#[cfg(feature = "num-bigint-04")]
mod version_04 {
    conversions!(num_bigint_04);
}
