//! The rank without a proof.

use crate::verify::random_residues;
use crate::{Matrix, Options, Result};

/// A rank that is almost certainly right, from [`Matrix::probable_rank`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProbableRank {
    /// The true rank is never lower.
    pub rank: usize,
    /// It is higher with a probability below 2^-bits, which is at most 2⁻¹⁰⁰, whatever the matrix.
    /// `None` means that the rank was proved anyway.
    pub error_bits: Option<u32>,
}

impl Matrix {
    /// The rank modulo fresh random primes, which is **no proof**. It costs n³ for each prime, and mostly
    /// takes three, or about nine on a kernel with short ones.
    ///
    /// The answer is proved anyway if the rank is full, if the minors are very short, with a modulus, and
    /// by [`Algorithm::Direct`](crate::Algorithm::Direct). No checkpoint is kept.
    ///
    /// # Errors
    /// [`Error::Unsupported`](crate::Error::Unsupported) if the system has no random numbers.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// let found = Matrix::from_fn(50, 60, |i, j| 60 * i + j)?.probable_rank(&Options::new())?;
    /// assert_eq!(found.rank, 2);
    /// assert!(found.error_bits >= Some(100));
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn probable_rank(&self, options: &Options) -> Result<ProbableRank> {
        let random = |bits: u32| random_residues(1 << bits, 1).map(|drawn| drawn[0]);
        let (rank, error_bits) =
            options.run(|context| Ok(ldu_engine::probable_rank(self.storage(), random, context)))??;
        Ok(ProbableRank { rank, error_bits })
    }
}
