//! The modulus of a computation.

use crate::{Error, Integer, Options, Result};
use ldu_core::{GeneralModulus, Ring};
use std::sync::Arc;

/// Why `Matrix::hermite` takes no modulus.
pub const NO_MODULAR_HERMITE: &str =
    "the Hermite form is over the integers; modulo a prime its place is taken by rref";
/// Why `Matrix::smith` takes none.
pub const NO_MODULAR_SMITH: &str =
    "the Smith form is over the integers; modulo a prime it tells only the rank";
/// Why `Matrix::lattice_nullspace` takes none.
pub const NO_MODULAR_LATTICE: &str = "the lattice of a kernel is over the integers";

/// Why `Matrix::solve_in_integers` takes none.
pub const NO_MODULAR_INTEGERS: &str = "with a modulus, plain solve already gives whole numbers";
/// Why `Matrix::inertia` takes none.
pub const NO_MODULAR_INERTIA: &str = "residues have no signs, so the inertia is over the rationals";
/// The same for `pinv`.
pub const NO_MODULAR_PINV: &str = "the Moore–Penrose inverse needs the rationals";
/// Why `Matrix::homology` takes none.
pub const NO_MODULAR_HOMOLOGY: &str =
    "homology is over the integers; modulo a prime its dimension is A's columns less the two ranks";

/// What [`Options::modulus`] takes: a `u64`, or an [`Integer`] of any size, also by reference.
///
/// There is a single primitive type, so that a literal such as `(1 << 61) - 1` needs no suffix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Modulus(Value);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Value {
    /// A prime below 2⁶³, which is tested once for all operations.
    WordPrime(u64),
    /// Clones share the verdict on whether it is a prime.
    Other(Arc<GeneralModulus>),
}

impl From<Integer> for Modulus {
    fn from(value: Integer) -> Self {
        Modulus(match value.to_u64().filter(|&word| ldu_field::is_modulus(word)) {
            Some(prime) => Value::WordPrime(prime),
            None => Value::Other(Arc::new(GeneralModulus::new(value))),
        })
    }
}

impl From<&Integer> for Modulus {
    fn from(value: &Integer) -> Self {
        value.clone().into()
    }
}

impl From<u64> for Modulus {
    fn from(value: u64) -> Self {
        Integer::from(value).into()
    }
}

impl Modulus {
    pub(crate) fn value(&self) -> Integer {
        match &self.0 {
            Value::WordPrime(prime) => (*prime).into(),
            Value::Other(other) => other.value().clone(),
        }
    }

    /// Fails below 2.
    pub(crate) fn validate(&self) -> Result<()> {
        match &self.0 {
            Value::Other(other) if *other.value() < 2 => Err(Error::NotPrime { modulus: self.value() }),
            _ => Ok(()),
        }
    }

    #[inline]
    pub(crate) fn ring(&self) -> Result<Ring<'_>> {
        match &self.0 {
            Value::WordPrime(prime) => Ok(Ring::WordPrime(*prime)),
            Value::Other(other) => self.validate().map(|()| Ring::General(other)),
        }
    }

    /// Fails if it is known to be no prime.
    pub(crate) fn require_prime(&self) -> Result<()> {
        Ok(self.ring()?.require_domain()?)
    }
}

impl Options {
    #[inline]
    pub(crate) fn ring(&self) -> Result<Ring<'_>> {
        self.modulus.as_ref().map_or(Ok(Ring::Integers), Modulus::ring)
    }

    /// The modulus, whatever it is.
    pub(crate) fn modulus_value(&self) -> Result<Option<Integer>> {
        self.validate()?;
        Ok(self.modulus.as_ref().map(Modulus::value))
    }

    /// For the operations that have no meaning with a modulus.
    pub(crate) fn refuse_modulus(&self, reason: &'static str) -> Result<()> {
        self.modulus_value()?.map_or(Ok(()), |_| Err(Error::Unsupported { reason }))
    }

    /// Fails if the modulus is known to be no prime.
    pub(crate) fn require_field(&self) -> Result<()> {
        self.modulus.as_ref().map_or(Ok(()), Modulus::require_prime)
    }
}
