//! The integers modulo a word-sized prime.

use rug::Integer;
use rug::integer::IsPrime;

use crate::Domain;

/// At this count GMP runs the Baillie–PSW test, which no composite below 2⁶⁴ passes.
const PRIMALITY_ROUNDS: u32 = 24;

/// The field of integers modulo a prime p below 2⁶³. Its elements are the `u64` in `0..p`.
///
/// ```
/// use ldu_direct::PrimeField;
///
/// assert_eq!(PrimeField::new(2).map(|field| field.modulus()), Some(2));
/// assert_eq!(PrimeField::new(91), None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PrimeField {
    modulus: u64,
}

impl PrimeField {
    /// The field with `modulus` elements, or `None` unless that is a prime below 2⁶³.
    pub fn new(modulus: u64) -> Option<Self> {
        let is_prime = Integer::from(modulus).is_probably_prime(PRIMALITY_ROUNDS) != IsPrime::No;
        (is_prime && i64::try_from(modulus).is_ok()).then_some(Self { modulus })
    }

    /// The prime p.
    pub fn modulus(&self) -> u64 {
        self.modulus
    }

    #[inline]
    fn mul_add(&self, x: u64, y: u64, sum: u64) -> u64 {
        ((u128::from(x) * u128::from(y) + u128::from(sum)) % u128::from(self.modulus)) as u64
    }

    /// Euclid's algorithm. No cofactor exceeds p in size, so they fit an `i64`.
    fn inverse(&self, x: u64) -> u64 {
        let modulus = self.modulus as i64;
        num_integer::Integer::extended_gcd(&modulus, &(x as i64)).y.rem_euclid(modulus) as u64
    }
}

impl Domain for PrimeField {
    type Element = u64;

    #[inline]
    fn zero(&self) -> u64 {
        0
    }

    #[inline]
    fn one(&self) -> u64 {
        1
    }

    #[inline]
    fn is_zero(&self, x: &u64) -> bool {
        *x == 0
    }

    #[inline]
    fn multiply(&self, x: &mut u64, y: &u64) {
        *x = self.mul_add(*x, *y, 0);
    }

    #[inline]
    fn add_product(&self, sum: &mut u64, x: &u64, y: &u64) {
        *sum = self.mul_add(*x, *y, *sum);
    }

    #[inline]
    fn sub_product(&self, sum: &mut u64, x: &u64, y: &u64) {
        *sum = self.mul_add(self.modulus - x, *y, *sum);
    }

    #[inline]
    fn exact_divider(&self, divisor: &u64) -> impl Fn(&mut u64) + Sync {
        let inverse = self.inverse(*divisor);
        move |x| self.multiply(x, &inverse)
    }
}
