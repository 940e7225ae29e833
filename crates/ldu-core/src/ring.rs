//! The ring that a computation is over.

use crate::matrix::{Arithmetic, Entry, bit_length, least_residue};
use crate::{Result, Stop};
use rug::Integer;
use rug::integer::IsPrime;
use std::sync::OnceLock;

/// A longer modulus is only tried for small factors, as a full test takes long and cannot be cancelled.
const MOST_TESTED_BITS: u64 = 5000;

/// The integers, or the residues modulo a number from 2 up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ring<'a> {
    /// No modulus.
    Integers,
    /// A prime below 2⁶³, which the kernels hold.
    WordPrime(u64),
    /// Any other modulus: a longer prime or a composite.
    General(&'a GeneralModulus),
}

impl Ring<'_> {
    /// The modulus, if there is one.
    pub fn modulus(self) -> Option<Integer> {
        match self {
            Ring::Integers => None,
            Ring::WordPrime(prime) => Some(prime.into()),
            Ring::General(modulus) => Some(modulus.value.clone()),
        }
    }

    /// Whether it is the field of two, in which an entry is a bit.
    #[inline]
    pub fn is_binary(self) -> bool {
        matches!(self, Ring::WordPrime(2))
    }

    /// Fails for a modulus that is found to be composite, under which there is no rank or echelon form. No answer
    /// rests on this test: an elimination that meets a pivot which is no unit fails in the same way.
    pub fn require_domain(self) -> Result<()> {
        match self {
            Ring::General(modulus) if !modulus.seems_prime() => Err(Stop::NotPrime(modulus.value.clone())),
            Ring::Integers | Ring::WordPrime(_) | Ring::General(_) => Ok(()),
        }
    }

    /// The value itself, or its residue in `0..modulus`.
    #[inline]
    pub fn reduced<'e>(self, value: Entry<'e>) -> Entry<'e> {
        match self {
            Ring::Integers => value,
            Ring::WordPrime(prime) => crate::matrix::residue(&value, prime).into(),
            Ring::General(modulus) => least_residue(value, &modulus.value),
        }
    }

    /// `−value`, reduced.
    #[inline]
    pub fn negated<'e>(self, value: Entry<'e>) -> Entry<'e> {
        self.reduced(value.negated())
    }
}

/// A modulus that the kernels do not hold.
///
/// A test of primality takes longer than an operation on a small matrix. So only the operations that need a field
/// ask for it, and its verdict is kept here.
#[derive(Debug)]
pub struct GeneralModulus {
    value: Integer,
    seems_prime: OnceLock<bool>,
}

impl GeneralModulus {
    /// Only a number from 2 up makes a [`Ring`].
    pub fn new(value: Integer) -> Self {
        GeneralModulus { value, seems_prime: OnceLock::new() }
    }

    /// The number.
    #[inline]
    pub fn value(&self) -> &Integer {
        &self.value
    }

    fn seems_prime(&self) -> bool {
        *self.seems_prime.get_or_init(|| match bit_length(&self.value) > MOST_TESTED_BITS {
            true => Integer::from(Integer::primorial(1 << 16)).gcd(&self.value) == 1,
            false => self.value.is_probably_prime(1) != IsPrime::No,
        })
    }
}

impl PartialEq for GeneralModulus {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl Eq for GeneralModulus {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_modulus_is_tested_only_for_a_field_and_keeps_its_verdict() {
        for (offset, is_prime) in [(-1, true), (1, false)] {
            let value: Integer = (Integer::from(1) << 89u32) + offset;
            let modulus = GeneralModulus::new(value.clone());
            let ring = Ring::General(&modulus);
            assert_eq!(Integer::from(ring.negated(1.into())), value.clone() - 1);
            assert_eq!(modulus.seems_prime.get(), None);
            assert_eq!(ring.require_domain().is_ok(), is_prime);
            assert_eq!(modulus.seems_prime.get(), Some(&is_prime));
            assert_eq!(modulus, GeneralModulus::new(value));
        }
    }
}
