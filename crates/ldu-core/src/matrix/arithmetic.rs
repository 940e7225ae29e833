//! Arithmetic on entries.

use super::entry::{Entry, Repr};
use super::limbs::bit_length;
use rug::integer::MiniInteger;
use rug::ops::RemRounding;
use rug::{Assign, Integer};
use std::borrow::Cow;

/// Calls `work` with the value as a big integer, which for a word is on the stack.
#[inline]
fn with_integer<R>(entry: &Entry<'_>, work: impl FnOnce(&Integer) -> R) -> R {
    let mut word;
    work(match &entry.0 {
        Repr::Word(value) => {
            word = MiniInteger::from(*value);
            word.borrow_excl()
        }
        Repr::Big(big) => big,
    })
}

#[inline]
fn with_integers<R>([a, b]: [&Entry<'_>; 2], work: impl FnOnce(&Integer, &Integer) -> R) -> R {
    with_integer(a, |a| with_integer(b, |b| work(a, b)))
}

/// Arithmetic that allocates nothing where all is in words. As a trait it stays out of `ldu`'s API.
pub trait Arithmetic {
    /// The product.
    fn times(self, factor: &Entry<'_>) -> Self;
    /// `other` less this.
    fn subtracted_from(self, other: &Entry<'_>) -> Self;
    /// The quotient by a positive divisor that leaves no remainder.
    fn div_exact(self, divisor: &Entry<'_>) -> Self;
    /// Becomes (itself·`factor` − `product`)/`divisor`, which must be an integer. Memory is kept in `scratch`.
    fn combine(
        &mut self,
        factor: &Entry<'_>,
        product: [&Entry<'_>; 2],
        divisor: &Entry<'_>,
        scratch: &mut Integer,
    );
    /// The greatest common divisor.
    fn gcd(&self, other: &Entry<'_>) -> Entry<'static>;
    /// The negative.
    fn negated(self) -> Self;
    /// The same value, which borrows nothing.
    fn into_owned(self) -> Entry<'static>;
    /// Whether it is below 0.
    fn is_negative(&self) -> bool;
    /// Whether it lies in `0..modulus`.
    fn is_least_residue(&self, modulus: &Entry<'_>) -> bool;
    /// The quotient by a positive divisor, rounded down.
    fn div_floor(&self, divisor: &Entry<'_>) -> Entry<'static>;
}

/// The residue in `0..modulus`.
#[inline]
pub fn least_residue(value: Entry<'_>, modulus: &Integer) -> Entry<'static> {
    match (value.to_i64(), modulus.to_i64()) {
        (Some(word), Some(modulus)) => word.rem_euclid(modulus).into(),
        // A copy would keep the room of a far longer value.
        _ if value.bits() <= 3 * bit_length(modulus) => Integer::from(value).rem_euc(modulus).into(),
        _ => Integer::from((&*value.as_integer()).rem_euc(modulus)).into(),
    }
}

/// The residue nearest 0, for a least one modulo at most 2⁶³. It takes no branch, as signs are often random.
#[inline]
pub fn balanced(residue: u64, modulus: u64) -> i64 {
    residue.wrapping_sub(modulus & ((modulus / 2).wrapping_sub(residue) as i64 >> 63) as u64) as i64
}

/// A residue of the least magnitude.
#[inline]
pub fn nearest_residue<'a>(value: Entry<'a>, modulus: &Integer) -> Entry<'a> {
    if value.bits() + 1 < bit_length(modulus) {
        return value;
    }
    match (value.to_i64(), modulus.to_i64()) {
        (Some(word), Some(modulus)) => balanced(word.rem_euclid(modulus) as u64, modulus as u64).into(),
        _ => {
            let least = Integer::from(value).rem_euc(modulus);
            let other = Integer::from(&least - modulus);
            if other.cmp_abs(&least).is_lt() { other } else { least }.into()
        }
    }
}

impl Arithmetic for Entry<'_> {
    #[inline]
    fn times(self, factor: &Entry<'_>) -> Self {
        match (&self.0, &factor.0) {
            (Repr::Word(0), _) | (_, Repr::Word(1)) => self,
            (Repr::Word(a), Repr::Word(b)) => (i128::from(*a) * i128::from(*b)).into(),
            _ => with_integers([&self, factor], |a, b| Integer::from(a * b)).into(),
        }
    }

    #[inline]
    fn subtracted_from(self, other: &Entry<'_>) -> Self {
        match (&other.0, &self.0) {
            (Repr::Word(a), Repr::Word(b)) => (i128::from(*a) - i128::from(*b)).into(),
            _ => with_integer(other, |other| other - Integer::from(self)).into(),
        }
    }

    #[inline]
    fn div_exact(self, divisor: &Entry<'_>) -> Self {
        match (&self.0, &divisor.0) {
            (_, Repr::Word(1)) => self,
            (Repr::Word(a), Repr::Word(b)) => (a / b).into(),
            _ => with_integer(divisor, |divisor| Integer::from(self).div_exact(divisor)).into(),
        }
    }

    #[inline]
    fn combine(
        &mut self,
        factor: &Entry<'_>,
        [left, right]: [&Entry<'_>; 2],
        divisor: &Entry<'_>,
        scratch: &mut Integer,
    ) {
        /// A short integer gets room for this many more bits, as it will be combined again.
        const MOST_SPARE_BITS: u64 = 1024;
        if let [Some(a), Some(p), Some(l), Some(u), Some(d)] =
            [&*self, factor, left, right, divisor].map(|entry| entry.to_i64().map(i128::from))
        {
            // Each product is above −2¹²⁶ and at most 2¹²⁶, so the difference fits.
            let difference = a * p - l * u;
            // A division of `i128` is a call, and several times slower than one of `i64`.
            let word = i64::try_from(difference).ok().and_then(|word| word.checked_div(d as i64));
            return *self = word.map_or_else(|| (difference / d).into(), Entry::from);
        }
        let subtract = |value: &mut Integer| {
            if !left.is_zero() {
                with_integers([left, right], |l, u| *value -= l * u);
            }
        };
        let room = |bits: u64| Integer::with_capacity((bits + bits.min(MOST_SPARE_BITS)) as usize);
        if let Repr::Word(1) = divisor.0 {
            let mut value = match (&mut self.0, &factor.0) {
                (Repr::Big(Cow::Owned(old)), Repr::Word(1)) => std::mem::take(old),
                _ => {
                    let mut value = room((self.bits() + factor.bits()).max(left.bits() + right.bits()) + 128);
                    with_integers([self, factor], |a, p| value.assign(a * p));
                    value
                }
            };
            subtract(&mut value);
            return *self = value.into();
        }
        with_integers([self, factor], |a, p| scratch.assign(a * p));
        subtract(scratch);
        let bits = bit_length(scratch).saturating_sub(divisor.bits()) + 128;
        let mut value = match std::mem::replace(&mut self.0, Repr::Word(0)) {
            Repr::Big(Cow::Owned(old)) if old.capacity() as u64 >= bits => old,
            _ if scratch.is_zero() => return,
            _ => room(bits),
        };
        with_integer(divisor, |divisor| value.assign(scratch.div_exact_ref(divisor)));
        *self = value.into();
    }

    #[inline]
    fn gcd(&self, other: &Entry<'_>) -> Entry<'static> {
        match (&self.0, &other.0) {
            (Repr::Word(1), _) => 1.into(),
            (Repr::Word(a), Repr::Word(b)) => num_integer::gcd(a.unsigned_abs(), b.unsigned_abs()).into(),
            _ => with_integers([self, other], |a, b| Integer::from(a.gcd_ref(b))).into(),
        }
    }

    #[inline]
    fn negated(self) -> Self {
        match self.0 {
            Repr::Word(word) => (-i128::from(word)).into(),
            Repr::Big(big) => (-big.into_owned()).into(),
        }
    }

    #[inline]
    fn into_owned(self) -> Entry<'static> {
        Entry(match self.0 {
            Repr::Word(word) => Repr::Word(word),
            Repr::Big(big) => Repr::Big(Cow::Owned(big.into_owned())),
        })
    }

    #[inline]
    fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Word(word) => *word < 0,
            Repr::Big(big) => big.is_negative(),
        }
    }

    #[inline]
    fn is_least_residue(&self, modulus: &Entry<'_>) -> bool {
        match (&self.0, &modulus.0) {
            (Repr::Word(word), Repr::Word(modulus)) => (0..*modulus).contains(word),
            _ => with_integers([self, modulus], |value, modulus| !value.is_negative() && value < modulus),
        }
    }

    #[inline]
    fn div_floor(&self, divisor: &Entry<'_>) -> Entry<'static> {
        match (&self.0, &divisor.0) {
            (Repr::Word(a), Repr::Word(1)) => (*a).into(),
            (Repr::Word(a), Repr::Word(b)) => a.div_euclid(*b).into(),
            _ => with_integers([self, divisor], |a, b| Integer::from(rug::ops::DivRounding::div_floor(a, b)))
                .into(),
        }
    }
}
