//! The modulus of a computation, and the choice of its methods.

use crate::{Error, Integer, Matrix, Options, Result};
use ldu_core::Context;
use ldu_core::matrix::{DenseMatrix, bit_length};
use ldu_engine::any_modulus::FieldEchelon;
use rug::integer::IsPrime;
use std::sync::{Arc, OnceLock};

/// A longer modulus is only tried for small factors, as a full test takes long and cannot be cancelled.
/// An elimination still fails if it meets a pivot that is no unit.
const MOST_TESTED_BITS: u64 = 5000;

/// Why [`Matrix::hermite`] takes no modulus.
pub const NO_MODULAR_HERMITE: &str =
    "the Hermite form is over the integers; modulo a prime its place is taken by rref";
/// Why [`Matrix::smith`] takes none.
pub const NO_MODULAR_SMITH: &str =
    "the Smith form is over the integers; modulo a prime it tells only the rank";
/// Why [`Matrix::lattice_nullspace`] takes none.
pub const NO_MODULAR_LATTICE: &str = "the lattice of a kernel is over the integers";

#[derive(Clone, Debug)]
pub(crate) enum Modulus {
    /// A prime below 2⁶³, which the kernels hold.
    Word(u64),
    /// Any other integer, and once asked, whether it seems to be a prime.
    Other(Arc<(Integer, OnceLock<bool>)>),
}

impl Modulus {
    pub fn new(value: Integer) -> Self {
        match value.to_u64().filter(|&word| ldu_field::is_modulus(word)) {
            Some(prime) => Modulus::Word(prime),
            None => Modulus::Other(Arc::new((value, OnceLock::new()))),
        }
    }

    pub fn value(&self) -> Integer {
        match self {
            Modulus::Word(prime) => (*prime).into(),
            Modulus::Other(other) => other.0.clone(),
        }
    }

    /// Fails if it is known to be no prime.
    pub fn require_prime(&self) -> Result<()> {
        let Modulus::Other(other) = self else { return Ok(()) };
        let (value, verdict) = &**other;
        let is_prime = || match bit_length(value) > MOST_TESTED_BITS {
            true => Integer::from(Integer::primorial(1 << 16)).gcd(value) == 1,
            false => value.is_probably_prime(1) != IsPrime::No,
        };
        if *value > 1 && *verdict.get_or_init(is_prime) { Ok(()) } else { Err(not_prime(value)) }
    }
}

/// A modulus as the functions and fields of type `u64` give it.
pub fn clamped(modulus: &Integer) -> u64 {
    modulus.to_u64().unwrap_or(if modulus.is_negative() { 0 } else { u64::MAX })
}

/// `−value`, in `0..p` where there is a modulus.
pub(crate) fn negated(value: Integer, modulus: Option<&Integer>) -> Integer {
    match modulus {
        Some(prime) if !value.is_zero() => prime - value,
        _ => -value,
    }
}

pub(crate) fn not_prime(modulus: &Integer) -> Error {
    Error::NotPrime { modulus: clamped(modulus), big_modulus: modulus.clone() }
}

impl Options {
    /// The modulus, if there is one that the kernels do not hold.
    #[inline]
    pub(crate) fn other_modulus(&self) -> Option<&Integer> {
        match &self.modulus {
            Some(Modulus::Other(other)) if other.0 > 1 => Some(&other.0),
            _ => None,
        }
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

    /// The same options without the modulus. The work of `any_modulus` has no primes to save or to deal out.
    pub(crate) fn over_integers(&self) -> Options {
        Options { modulus: None, checkpoint: None, cluster: None, ..self.clone() }
    }

    /// Runs a method of `ldu_engine::any_modulus` on the dense form of `matrix`.
    pub(crate) fn run_modular<R: Send>(
        &self,
        matrix: &Matrix,
        work: impl FnOnce(&DenseMatrix, &Context<'_>) -> Result<R> + Send,
    ) -> Result<R> {
        self.over_integers().run_dense(matrix, work)
    }

    /// Runs `work` on the echelon form of `matrix` modulo `prime`, with the columns of `sides` beside it.
    pub(crate) fn run_echelon<R: Send>(
        &self,
        (matrix, sides): (&Matrix, Option<&Matrix>),
        prime: &Integer,
        work: impl FnOnce(FieldEchelon<'_>, &Context<'_>) -> ldu_core::Result<R> + Send,
    ) -> Result<R> {
        self.require_field()?;
        self.run_modular(matrix, |dense, context| {
            let sides = sides.map(|sides| sides.storage().to_dense(context)).transpose()?;
            let joined =
                sides.as_ref().map_or(0, |sides| dense.values().bytes() + 2 * sides.values().bytes());
            let context = &context.reserving(joined as f64)?;
            let joined = sides.map(|sides| dense.beside(&sides));
            let echelon = FieldEchelon::new(joined.as_ref().unwrap_or(dense), prime, context)?;
            Ok(work(echelon.ok_or_else(|| not_prime(prime))?, context)?)
        })
    }
}
