//! One integer of a matrix.

use super::limbs::{bit_length, limbs, native_limbs};
use rug::Integer;
use rug::ops::RemRounding;
use std::borrow::Cow;
use std::fmt;

/// One integer on its way into or out of a matrix.
///
/// A value that fits an `i64` costs no allocation, and a large one may be borrowed.
/// Every primitive integer, `bool`, `Integer` and `&Integer` converts into it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Entry<'a>(pub(super) Repr<'a>);

/// `Big` never holds a value that fits `Word`, so equal values have equal forms.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Repr<'a> {
    Word(i64),
    Big(Cow<'a, Integer>),
}

impl Entry<'_> {
    /// The value, if it fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Word(word) => Some(word),
            Repr::Big(_) => None,
        }
    }

    /// A copy of the value.
    pub fn to_integer(&self) -> Integer {
        self.as_integer().into_owned()
    }

    /// The value as a big integer, borrowed if it already is one.
    pub fn as_integer(&self) -> Cow<'_, Integer> {
        match &self.0 {
            Repr::Word(word) => Cow::Owned(Integer::from(*word)),
            Repr::Big(big) => Cow::Borrowed(big),
        }
    }

    /// Whether the value is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Word(0))
    }

    /// The length of the magnitude in bits; 0 for 0.
    #[inline]
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Repr::Word(word) => u64::from(64 - word.unsigned_abs().leading_zeros()),
            Repr::Big(big) => bit_length(big),
        }
    }
}

/// The residue in `0..modulus`, for a modulus below 2⁶³.
#[inline]
pub fn residue(value: &Entry<'_>, modulus: u64) -> u64 {
    /// Up to here a division for each limb is cheaper than GMP's set-up and allocation.
    const SHORT_LIMBS: usize = 8;
    match &value.0 {
        Repr::Word(word) if word.unsigned_abs() < modulus => (word + (word >> 63 & modulus as i64)) as u64,
        Repr::Word(word) => word.rem_euclid(modulus as i64) as u64,
        Repr::Big(big) if native_limbs(big).len() <= SHORT_LIMBS => {
            let step = |high: u128, limb: &_| {
                (high << (8 * size_of_val(limb)) | u128::from(*limb)) % u128::from(modulus)
            };
            let magnitude = native_limbs(big).iter().rev().fold(0, step) as u64;
            if big.is_negative() && magnitude != 0 { modulus - magnitude } else { magnitude }
        }
        Repr::Big(big) => Integer::from((&**big).rem_euc(modulus)).to_u64_wrapping(),
    }
}

/// The residue in a field's Montgomery form.
#[inline]
pub fn montgomery_form(value: &Entry<'_>, field: &ldu_field::Field) -> u64 {
    field.to_montgomery(residue(value, field.prime()))
}

/// The 64-bit limbs of an entry's magnitude, lowest first. Those of a word need no allocation.
pub enum Magnitude<'a> {
    /// One limb, which may be 0.
    Word(u64),
    /// The limbs of a big integer.
    Big(Cow<'a, [u64]>),
}

impl AsRef<[u64]> for Magnitude<'_> {
    #[inline]
    fn as_ref(&self) -> &[u64] {
        match self {
            Magnitude::Word(limb) => std::slice::from_ref(limb),
            Magnitude::Big(limbs) => limbs,
        }
    }
}

/// Whether an entry is negative, and its magnitude.
#[inline]
pub fn signed_limbs<'a>(entry: &Entry<'a>) -> (bool, Magnitude<'a>) {
    match &entry.0 {
        Repr::Word(word) => (*word < 0, Magnitude::Word(word.unsigned_abs())),
        Repr::Big(Cow::Borrowed(big)) => (big.is_negative(), Magnitude::Big(limbs(big))),
        Repr::Big(Cow::Owned(big)) => (big.is_negative(), Magnitude::Big(limbs(big).into_owned().into())),
    }
}

/// The value modulo 2⁶⁴.
#[inline]
pub fn low_word(entry: &Entry<'_>) -> u64 {
    let (is_negative, limbs) = signed_limbs(entry);
    limbs.as_ref()[0].wrapping_mul(1 | u64::from(is_negative).wrapping_neg())
}

macro_rules! from_narrow {
    ($($type:ty)*) => {$(
        impl From<$type> for Entry<'_> {
            #[inline]
            fn from(value: $type) -> Self {
                Entry(Repr::Word(i64::from(value)))
            }
        }
    )*};
}
from_narrow!(bool i8 i16 i32 i64 u8 u16 u32);

macro_rules! from_wide {
    ($($type:ty)*) => {$(
        impl From<$type> for Entry<'_> {
            #[inline]
            fn from(value: $type) -> Self {
                match i64::try_from(value) {
                    Ok(word) => Entry(Repr::Word(word)),
                    Err(_) => Entry(Repr::Big(Cow::Owned(Integer::from(value)))),
                }
            }
        }
    )*};
}
from_wide!(isize usize u64 i128 u128);

macro_rules! from_reference {
    ($($type:ty)*) => {$(
        impl From<&$type> for Entry<'_> {
            #[inline]
            fn from(value: &$type) -> Self {
                Entry::from(*value)
            }
        }
    )*};
}
from_reference!(bool i8 i16 i32 i64 u8 u16 u32 isize usize u64 i128 u128);

impl From<Integer> for Entry<'_> {
    #[inline]
    fn from(value: Integer) -> Self {
        Entry(value.to_i64().map_or(Repr::Big(Cow::Owned(value)), Repr::Word))
    }
}

impl<'a> From<&'a Integer> for Entry<'a> {
    #[inline]
    fn from(value: &'a Integer) -> Self {
        Entry(value.to_i64().map_or(Repr::Big(Cow::Borrowed(value)), Repr::Word))
    }
}

impl From<Entry<'_>> for Integer {
    fn from(entry: Entry<'_>) -> Integer {
        match entry.0 {
            Repr::Word(word) => Integer::from(word),
            Repr::Big(big) => big.into_owned(),
        }
    }
}

impl fmt::Display for Entry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Word(word) => fmt::Display::fmt(word, f),
            Repr::Big(big) => fmt::Display::fmt(big, f),
        }
    }
}

impl fmt::Debug for Entry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
