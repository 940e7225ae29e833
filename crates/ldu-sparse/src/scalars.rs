//! The numbers that the eliminations compute with. Each is one word, in which 0 and 1 are themselves.

use crate::Csr;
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

/// The arithmetic of a field on words. A *multiplier* is a value made ready to multiply others.
pub trait Scalars: Copy + Sync {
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

    /// A sum that starts with this value. Such sums are never 0, and need not be reduced.
    #[inline]
    fn start_sum(&self, value: u64) -> u128 {
        1 << 64 | u128::from(value)
    }

    /// Subtracts the product of two nonzero values from such a sum, or from 0.
    #[inline]
    fn subtract_from_sum(&self, sum: u128, a: u64, b: u64) -> u128 {
        self.start_sum(self.sub(sum as u64, self.mul(self.multiplier(a), b)))
    }

    /// The value of such a sum.
    #[inline]
    fn finish_sum(&self, sum: u128) -> u64 {
        sum as u64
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

    #[inline]
    fn start_sum(&self, value: u64) -> u128 {
        (value + self.prime()).into()
    }

    #[inline]
    fn subtract_from_sum(&self, sum: u128, a: u64, b: u64) -> u128 {
        let sum = if sum >> 127 == 0 { sum } else { self.finish_sum(sum).into() };
        sum + u128::from(self.prime() - a) * u128::from(b)
    }

    #[inline]
    fn finish_sum(&self, sum: u128) -> u64 {
        (sum % u128::from(self.prime())) as u64
    }
}

/// Fractions in lowest terms whose two parts are below 2³¹. The low half of a word is the
/// numerator, and the high half is the denominator less 1.
#[derive(Default)]
pub struct SmallFractions {
    overflowed: AtomicBool,
}

impl SmallFractions {
    /// The entries of a matrix, if they are words.
    pub fn of(&self, matrix: &Csr) -> Option<Vec<u64>> {
        Some(matrix.values().as_words()?.iter().map(|&word| self.quotient(word, 1)).collect())
    }

    /// The numerator and the denominator. Two products of such parts add up to less than 2⁶³.
    #[inline]
    pub fn parts(fraction: u64) -> (i64, i64) {
        (i64::from(fraction as i32), (fraction >> 32) as i64 + 1)
    }

    /// The fraction, for a positive denominator.
    #[inline]
    fn quotient(&self, numerator: i64, denominator: i64) -> u64 {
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

impl Scalars for &SmallFractions {
    #[inline]
    fn add(&self, a: u64, b: u64) -> u64 {
        let ((a, below_a), (b, below_b)) = (SmallFractions::parts(a), SmallFractions::parts(b));
        self.quotient(a * below_b + b * below_a, below_a * below_b)
    }

    #[inline]
    fn sub(&self, a: u64, b: u64) -> u64 {
        let ((a, below_a), (b, below_b)) = (SmallFractions::parts(a), SmallFractions::parts(b));
        self.quotient(a * below_b - b * below_a, below_a * below_b)
    }

    #[inline]
    fn mul(&self, multiplier: u64, value: u64) -> u64 {
        let ((a, below_a), (b, below_b)) = (SmallFractions::parts(multiplier), SmallFractions::parts(value));
        self.quotient(a * b, below_a * below_b)
    }

    fn inverse(&self, unit: u64) -> u64 {
        let (numerator, denominator) = SmallFractions::parts(unit);
        self.quotient(denominator * numerator.signum(), numerator.abs())
    }

    fn overflowed(&self) -> bool {
        self.overflowed.load(Relaxed)
    }
}
