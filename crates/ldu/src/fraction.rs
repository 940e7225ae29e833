//! One rational number.

use crate::{Entry, Error, Result};
use ldu_core::common_divisors;
use ldu_core::matrix::bit_length;
use rug::Integer;
use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

/// A rational number in lowest terms, with a positive denominator.
///
/// Every integer type converts into it, and `try_from` converts back without rounding. It has no
/// arithmetic: the feature `rug-rational` converts to and from rug's `Rational`, which has.
///
/// ```
/// # use ldu::Fraction;
/// let half = Fraction::new(-2, -4)?;
/// assert_eq!(half, "1/2".parse()?);
/// assert!(half < 1.into());
/// assert!(i64::try_from(half).is_err());
/// assert_eq!(u8::try_from(Fraction::new(6, 3)?)?, 2);
/// # Ok::<(), ldu::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Fraction {
    numerator: Integer,
    /// `None` for 1, which spares integers an allocation.
    denominator: Option<Integer>,
}

impl Fraction {
    /// The quotient of two integers, at the cost of a gcd. See [`Fraction`] for an example.
    ///
    /// # Errors
    /// [`Error::ZeroDenominator`].
    pub fn new(numerator: impl Into<Integer>, denominator: impl Into<Integer>) -> Result<Self> {
        match denominator.into() {
            denominator if denominator.is_zero() => Err(Error::ZeroDenominator),
            denominator => Ok(Fraction::reduced(numerator.into(), &denominator)),
        }
    }

    /// `denominator` must not be 0.
    pub(crate) fn reduced(numerator: Integer, denominator: &Integer) -> Self {
        if *denominator == 1 {
            return numerator.into();
        }
        let mut common = Integer::from(numerator.gcd_ref(denominator));
        if denominator.is_negative() {
            common = -common;
        }
        Fraction::coprime(numerator.div_exact(&common), denominator.div_exact_ref(&common).into())
    }

    /// `reduced` for many numerators over one positive denominator.
    pub(crate) fn all_reduced(numerators: Vec<Integer>, denominator: &Integer) -> Vec<Self> {
        let divisors = common_divisors(&numerators, denominator);
        let reduced = |(numerator, common): (Integer, Integer)| {
            Fraction::coprime(numerator.div_exact(&common), denominator.div_exact_ref(&common).into())
        };
        numerators.into_iter().zip(divisors).map(reduced).collect()
    }

    /// The two must be in lowest terms, with a positive denominator.
    pub(crate) fn coprime(numerator: Integer, denominator: Integer) -> Self {
        Fraction { numerator, denominator: (denominator != 1).then_some(denominator) }
    }

    /// The numerator, which carries the sign.
    pub fn numerator(&self) -> &Integer {
        &self.numerator
    }

    /// The denominator, which is 1 for an integer.
    pub fn denominator(&self) -> &Integer {
        self.denominator.as_ref().unwrap_or(Integer::ONE)
    }

    /// The nearest float, with ties to even, and an infinity beyond the largest. It costs one
    /// division with a short quotient, however long the two parts are.
    ///
    /// ```
    /// # use ldu::{Fraction, Integer};
    /// let long = Integer::from(1) << 5000_u32;
    /// assert_eq!(Fraction::new(long.clone() + 1, long * 3)?.to_f64(), 1.0 / 3.0);
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn to_f64(&self) -> f64 {
        const MANTISSA: i64 = 52;
        const LEAST_EXPONENT: i64 = -1074;
        // The magnitude over 2^exponent, as a numerator and a denominator.
        let over = |exponent: i64| {
            let shifted = |part: &Integer, by: i64| Integer::from(part.abs_ref()) << by.max(0) as u32;
            (shifted(&self.numerator, -exponent), shifted(self.denominator(), exponent))
        };
        let gap = bit_length(&self.numerator) as i64 - bit_length(self.denominator()) as i64;
        let magnitude = if self.numerator.is_zero() || gap < LEAST_EXPONENT - 2 {
            0.0
        } else if gap > i64::from(f64::MAX_EXP) {
            f64::INFINITY
        } else {
            let (top, bottom) = over(gap);
            let last_place = (gap - i64::from(top < bottom) - MANTISSA).max(LEAST_EXPONENT);
            let (top, bottom) = over(last_place);
            let (units, rest) = <(Integer, Integer)>::from(top.div_rem_ref(&bottom));
            let rounds_up = (rest << 1u32) + u32::from(units.is_odd()) > bottom;
            // The leading bit of the units adds the 1 that a normal float's exponent lacks here.
            let exponent = ((last_place - LEAST_EXPONENT) as u64) << MANTISSA;
            let bits = exponent + units.to_u64_wrapping() + u64::from(rounds_up);
            f64::from_bits(bits.min(f64::INFINITY.to_bits()))
        };
        if self.numerator.is_negative() { -magnitude } else { magnitude }
    }

    /// What `convert` makes of it, if it is an integer.
    pub(crate) fn to_whole<T>(&self, convert: impl FnOnce(&Integer) -> Option<T>) -> Result<T> {
        let whole = self.denominator.is_none().then(|| convert(&self.numerator)).flatten();
        whole.ok_or_else(|| self.does_not_fit::<T>(None))
    }

    pub(crate) fn does_not_fit<T>(&self, position: Option<(usize, usize)>) -> Error {
        Error::DoesNotFit { value: self.to_string(), target: std::any::type_name::<T>(), position }
    }
}

impl From<Integer> for Fraction {
    fn from(numerator: Integer) -> Self {
        Fraction { numerator, denominator: None }
    }
}

impl From<&Integer> for Fraction {
    fn from(value: &Integer) -> Self {
        value.clone().into()
    }
}

impl From<Entry<'_>> for Fraction {
    fn from(value: Entry<'_>) -> Self {
        Integer::from(value).into()
    }
}

impl From<&Fraction> for Fraction {
    fn from(value: &Fraction) -> Self {
        value.clone()
    }
}

/// Fails with [`Error::DoesNotFit`] unless the denominator is 1.
impl TryFrom<Fraction> for Integer {
    type Error = Error;

    fn try_from(value: Fraction) -> Result<Self> {
        match value.denominator {
            None => Ok(value.numerator),
            Some(_) => Err(value.does_not_fit::<Integer>(None)),
        }
    }
}

macro_rules! primitives {
    ($($type:ty)*) => {$(
        impl From<$type> for Fraction {
            fn from(value: $type) -> Self {
                Integer::from(value).into()
            }
        }

        impl From<&$type> for Fraction {
            fn from(value: &$type) -> Self {
                Fraction::from(*value)
            }
        }

        /// Fails with [`Error::DoesNotFit`] rather than round or wrap.
        impl TryFrom<Fraction> for $type {
            type Error = Error;

            fn try_from(value: Fraction) -> Result<Self> {
                value.to_whole(|whole| whole.try_into().ok())
            }
        }
    )*};
}
primitives!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

/// Compares by value, at the cost of two products.
impl Ord for Fraction {
    fn cmp(&self, other: &Self) -> Ordering {
        let cross = |a: &Self, b: &Self| Integer::from(&a.numerator * b.denominator());
        cross(self, other).cmp(&cross(other, self))
    }
}

impl PartialOrd for Fraction {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Reads `-3` or `10/4`: decimal digits, each part with an optional sign, and no spaces.
/// Fails with [`Error::NotNumber`] or [`Error::ZeroDenominator`].
impl FromStr for Fraction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let integer = |part: &str| {
            // rug would skip spaces and underscores, and so read "1 1/2" as 11/2.
            let digits = part.strip_prefix(['+', '-']).unwrap_or(part);
            let value = digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| part.parse::<Integer>());
            value.and_then(Result::ok).ok_or_else(|| Error::NotNumber { text: text.to_owned() })
        };
        match text.split_once('/') {
            Some((numerator, denominator)) => Fraction::new(integer(numerator)?, integer(denominator)?),
            None => integer(text).map(Fraction::from),
        }
    }
}

/// Writes `-3` or `5/2`.
impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.denominator {
            None => fmt::Display::fmt(&self.numerator, f),
            Some(denominator) => f.pad(&format!("{}/{denominator}", self.numerator)),
        }
    }
}
