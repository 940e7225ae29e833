//! Checks saved factors against their matrix, with none of the solver's arithmetic.

mod claim;
mod exact;
mod field;
mod identity;
mod long_prime;
mod product;
mod random;
mod remainder_tree;
mod residue_matrix;
mod run;
mod saved;
mod scan;
mod trial;

pub use saved::{Factor, SavedFactors};
pub(crate) use trial::random_residues;

use crate::{Error, Matrix, Options, Result};
use claim::Claim;
use run::Run;

/// How sure it is that factors which passed a check are right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Verdict {
    error_bits: Option<u32>,
}

impl Verdict {
    /// Wrong factors of this size pass with a probability below 2^-bits, which is at most
    /// 2⁻¹⁰⁰. `None` means that the factors are proved.
    pub fn error_bits(&self) -> Option<u32> {
        self.error_bits
    }
}

impl Matrix {
    /// Checks that `saved` are this matrix's factors, the very ones that [`factor`](Self::factor)
    /// gives. Factors with a modulus are checked modulo it; from 2⁶³ on, they are held and
    /// multiplied out, which is a proof.
    ///
    /// Shapes, pivots, diagonals and the places of zeros are checked exactly. A = L·D·U is
    /// tried on random vectors modulo random primes, as are L·D̂·M = I and W·D̂·U = I if M and W
    /// are there. Right factors always pass.
    ///
    /// It reads the entries once, on one thread, and holds a few bytes for each of them at
    /// most: a note of its position. Under a tight memory limit it reads them several times.
    /// An [`Ldu`](crate::Ldu) also copies its minors, unless its pivots have been asked for before.
    ///
    /// ```
    /// # use ldu::{Error, Matrix, Options};
    /// let options = Options::new();
    /// let a = Matrix::from_rows([[0, 2], [3, 1]])?;
    /// let factors = a.factor(&options)?;
    /// assert!(a.verify(&factors, &options)?.error_bits() >= Some(100));
    ///
    /// let other = Matrix::from_rows([[0, 2], [3, 4]])?;
    /// assert!(matches!(other.verify(&factors, &options), Err(Error::Invalid { .. })));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Invalid`] for wrong factors, or if the options have a modulus that is not
    /// theirs; [`Error::Memory`]; [`Error::Cancelled`]; [`Error::Unsupported`] if the system has
    /// no random numbers; and what `saved` returns.
    pub fn verify(&self, saved: &dyn SavedFactors, options: &Options) -> Result<Verdict> {
        let run = Run::new(options, saved)?;
        let claim = Claim::new(self, saved, &run)?;
        match claim.long_prime() {
            Some(prime) => long_prime::prove(&claim, prime, &run).map(|()| Verdict { error_bits: None }),
            None => Ok(Verdict { error_bits: Some(random::check(&claim, &run)?) }),
        }
    }

    /// Like [`verify`](Self::verify), but a proof.
    ///
    /// It multiplies the factors modulo enough primes to exceed Hadamard's bound, on all
    /// threads: O(m·n·r) products for each prime, fewer if the factors are sparse. It needs 40
    /// bytes for each nonzero entry, and reads the entries twice, or more often if the memory
    /// limit has no room for all their residues.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let options = Options::new();
    /// let a = Matrix::from_rows([[0, 2], [3, 1]])?;
    /// assert_eq!(a.verify_exact(&a.factor(&options)?, &options)?.error_bits(), None);
    /// # Ok::<(), ldu::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`verify`](Self::verify), but it needs no random numbers.
    pub fn verify_exact(&self, saved: &dyn SavedFactors, options: &Options) -> Result<Verdict> {
        let run = Run::new(options, saved)?;
        let claim = Claim::new(self, saved, &run)?;
        claim
            .long_prime()
            .map_or_else(|| exact::prove(&claim, &run), |prime| long_prime::prove(&claim, prime, &run))?;
        Ok(Verdict { error_bits: None })
    }
}

fn invalid<T>(reason: String) -> Result<T> {
    Err(Error::Invalid { reason })
}

/// A position as messages give it, counted from 1.
fn place(row: usize, col: usize) -> String {
    format!("row {}, column {}", row as u128 + 1, col as u128 + 1)
}
