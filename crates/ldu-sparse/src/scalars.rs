//! The numbers that the eliminations compute with. Each is one word, in which 0 and 1 are themselves.

use ldu_core::matrix::Values;
use ldu_field::Field;
use num_integer::Integer;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// A nonzero entry of a row. Packing it saves a quarter of the memory of all fill.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub struct Term {
    /// Its column.
    pub col: u32,
    /// Its value.
    pub value: u64,
}

/// Arithmetic on words. A *multiplier* is a value made ready to multiply others.
pub trait Scalars: Copy + Sync {
    /// Whether every nonzero value is a unit.
    const IS_FIELD: bool = true;

    /// `a + b`.
    fn add(&self, a: u64, b: u64) -> u64;
    /// `a − b`.
    fn sub(&self, a: u64, b: u64) -> u64;
    /// The product of a multiplier and a value.
    fn mul(&self, multiplier: u64, value: u64) -> u64;
    /// The multiplier that divides by a unit.
    fn inverse(&self, unit: u64) -> u64;

    /// The multiplier of a value.
    #[inline]
    fn multiplier(&self, value: u64) -> u64 {
        value
    }

    /// Whether a nonzero value can be a pivot.
    #[inline]
    fn is_unit(&self, _value: u64) -> bool {
        true
    }

    /// The magnitude of a value, if the caller has to keep results within a word.
    #[inline]
    fn magnitude(&self, _value: u64) -> u64 {
        0
    }

    /// Whether some result did not fit, which makes all later ones meaningless.
    fn overflowed(&self) -> bool {
        false
    }
}

/// Values are plain residues, and multipliers are in Montgomery form.
impl Scalars for Field {
    #[inline]
    fn add(&self, a: u64, b: u64) -> u64 {
        Field::add(self, a, b)
    }

    #[inline]
    fn sub(&self, a: u64, b: u64) -> u64 {
        Field::sub(self, a, b)
    }

    #[inline]
    fn mul(&self, multiplier: u64, value: u64) -> u64 {
        Field::mul(self, value, multiplier)
    }

    fn inverse(&self, unit: u64) -> u64 {
        Field::inverse(self, self.to_montgomery(unit))
    }

    #[inline]
    fn multiplier(&self, value: u64) -> u64 {
        self.to_montgomery(value)
    }
}

/// The integers in two's complement.
#[derive(Clone, Copy)]
pub struct Words;

impl Scalars for Words {
    const IS_FIELD: bool = false;

    #[inline]
    fn add(&self, a: u64, b: u64) -> u64 {
        a.wrapping_add(b)
    }

    #[inline]
    fn sub(&self, a: u64, b: u64) -> u64 {
        a.wrapping_sub(b)
    }

    #[inline]
    fn mul(&self, multiplier: u64, value: u64) -> u64 {
        multiplier.wrapping_mul(value)
    }

    fn inverse(&self, unit: u64) -> u64 {
        unit
    }

    #[inline]
    fn is_unit(&self, value: u64) -> bool {
        self.magnitude(value) == 1
    }

    #[inline]
    fn magnitude(&self, value: u64) -> u64 {
        (value as i64).unsigned_abs()
    }
}

/// Integers of at most 2³¹ in magnitude, in two's complement. Their products fit a word, and each sum is checked.
#[derive(Default)]
pub struct SmallIntegers {
    overflowed: AtomicBool,
}

impl SmallIntegers {
    /// These values, if all are small.
    pub fn words(values: &Values) -> Option<Vec<u64>> {
        let words = values.as_words().filter(|_| values.max_bits() < 32)?;
        Some(words.iter().map(|&word| word as u64).collect())
    }

    #[inline]
    fn checked(&self, value: u64) -> u64 {
        if i32::try_from(value as i64).is_err() {
            self.overflowed.store(true, Relaxed);
        }
        value
    }
}

impl Scalars for &SmallIntegers {
    const IS_FIELD: bool = false;

    #[inline]
    fn add(&self, a: u64, b: u64) -> u64 {
        self.checked(Words.add(a, b))
    }

    #[inline]
    fn sub(&self, a: u64, b: u64) -> u64 {
        self.checked(Words.sub(a, b))
    }

    #[inline]
    fn mul(&self, multiplier: u64, value: u64) -> u64 {
        Words.mul(multiplier, value)
    }

    fn inverse(&self, unit: u64) -> u64 {
        unit
    }

    #[inline]
    fn is_unit(&self, value: u64) -> bool {
        Words.is_unit(value)
    }

    fn overflowed(&self) -> bool {
        self.overflowed.load(Relaxed)
    }
}

/// Fractions in lowest terms whose two parts are below 2³¹. The low half of a word is the
/// numerator, and the high half is the denominator less 1.
#[derive(Default)]
pub struct SmallFractions {
    overflowed: AtomicBool,
}

impl SmallFractions {
    /// The fraction, for a positive denominator.
    #[inline]
    pub fn quotient(&self, numerator: i64, denominator: i64) -> u64 {
        let common = if denominator == 1 { 1 } else { numerator.gcd(&denominator) };
        let (numerator, denominator) =
            if common == 1 { (numerator, denominator) } else { (numerator / common, denominator / common) };
        if (numerator.unsigned_abs() | denominator as u64) >> 31 != 0 {
            self.overflowed.store(true, Relaxed);
            return 1;
        }
        u64::from(numerator as u32) | (denominator as u64 - 1) << 32
    }
}

/// Two products of such parts add up to less than 2⁶³.
#[inline]
fn parts(fraction: u64) -> (i64, i64) {
    (i64::from(fraction as i32), (fraction >> 32) as i64 + 1)
}

impl Scalars for &SmallFractions {
    #[inline]
    fn add(&self, a: u64, b: u64) -> u64 {
        let ((a, below_a), (b, below_b)) = (parts(a), parts(b));
        self.quotient(a * below_b + b * below_a, below_a * below_b)
    }

    #[inline]
    fn sub(&self, a: u64, b: u64) -> u64 {
        let ((a, below_a), (b, below_b)) = (parts(a), parts(b));
        self.quotient(a * below_b - b * below_a, below_a * below_b)
    }

    #[inline]
    fn mul(&self, multiplier: u64, value: u64) -> u64 {
        let ((a, below_a), (b, below_b)) = (parts(multiplier), parts(value));
        self.quotient(a * b, below_a * below_b)
    }

    fn inverse(&self, unit: u64) -> u64 {
        let (numerator, denominator) = parts(unit);
        self.quotient(denominator * numerator.signum(), numerator.abs())
    }

    fn overflowed(&self) -> bool {
        self.overflowed.load(Relaxed)
    }
}
