//! The ring that a computation is over.

use crate::matrix::{Arithmetic, Entry, bit_length, least_residue};
use crate::{Result, Stop};
use rug::Integer;
use rug::integer::IsPrime;
use std::sync::Mutex;

/// A longer modulus is only tried for small factors, as a full test takes long and cannot be cancelled.
const MOST_TESTED_BITS: u64 = 5000;

/// The integers, or the residues modulo a number from 2 up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ring<'a> {
    /// No modulus.
    Integers,
    /// A prime below 2⁶³, which the kernels hold.
    WordPrime(u64),
    /// A longer number that seems to be a prime. No answer rests on that: an elimination that meets a pivot
    /// which is no unit fails with [`Stop::NotPrime`].
    LongPrime(&'a Integer),
    /// A number that is known to be no prime.
    Composite(&'a Integer),
}

impl<'a> Ring<'a> {
    /// The residues modulo a number from 2 up.
    pub fn modulo(modulus: &'a Integer) -> Self {
        match modulus.to_i64() {
            Some(word) if ldu_field::is_modulus(word as u64) => Ring::WordPrime(word as u64),
            None if seems_prime(modulus) => Ring::LongPrime(modulus),
            _ => Ring::Composite(modulus),
        }
    }

    /// The modulus, if there is one.
    pub fn modulus(self) -> Option<Integer> {
        match self {
            Ring::Integers => None,
            Ring::WordPrime(prime) => Some(prime.into()),
            Ring::LongPrime(modulus) | Ring::Composite(modulus) => Some(modulus.clone()),
        }
    }

    /// Fails for a composite modulus, under which there is no rank or echelon form.
    pub fn require_domain(self) -> Result<()> {
        if let Ring::Composite(modulus) = self { Err(Stop::NotPrime(modulus.clone())) } else { Ok(()) }
    }

    /// The value itself, or its residue in `0..modulus`.
    #[inline]
    pub fn reduced<'e>(self, value: Entry<'e>) -> Entry<'e> {
        match self {
            Ring::Integers => value,
            Ring::WordPrime(prime) => crate::matrix::residue(&value, prime).into(),
            Ring::LongPrime(modulus) | Ring::Composite(modulus) => least_residue(value, modulus),
        }
    }

    /// `−value`, reduced.
    #[inline]
    pub fn negated<'e>(self, value: Entry<'e>) -> Entry<'e> {
        self.reduced(value.negated())
    }
}

/// A test takes longer than an operation on a small matrix, and programs keep to one modulus. So the latest
/// verdict is kept. Its lock is never waited for, as a `fork` may have left it taken.
fn seems_prime(modulus: &Integer) -> bool {
    static LATEST: Mutex<(Integer, bool)> = Mutex::new((Integer::new(), false));
    if let Some(latest) = LATEST.try_lock().ok().filter(|latest| latest.0 == *modulus) {
        return latest.1;
    }
    let verdict = match bit_length(modulus) > MOST_TESTED_BITS {
        true => Integer::from(Integer::primorial(1 << 16)).gcd(modulus) == 1,
        false => modulus.is_probably_prime(1) != IsPrime::No,
    };
    if let Ok(mut latest) = LATEST.try_lock() {
        *latest = (modulus.clone(), verdict);
    }
    verdict
}
