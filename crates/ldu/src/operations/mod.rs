//! The operations on [`Matrix`]. Each checks its arguments, and calls its namesake in the engine.

mod echelon;
mod hermite;
mod homology;
mod inertia;
mod inverse;
mod multiply;
mod pinv;
mod polynomials;
mod probable_rank;
mod profile;
mod smith;
mod solve;

pub use hermite::HermiteTransform;
pub use homology::Homology;
pub use inertia::Inertia;
pub use probable_rank::ProbableRank;
pub use profile::Profile;
pub use smith::{Smith, SmithTransform};

use crate::{Integer, Ldu, Matrix, Options, Result};

/// Each operation takes any shape and rank unless it says otherwise, and proves its answer.
///
/// Costs are in word operations, for order n and entries of b words, up to logarithmic
/// factors. Besides the errors that it lists, each can fail with
/// [`Memory`](crate::Error::Memory), [`TooLarge`](crate::Error::TooLarge),
/// [`Cancelled`](crate::Error::Cancelled), [`Checkpoint`](crate::Error::Checkpoint), and
/// those of [`Options::validate`].
impl Matrix {
    /// The factorization A = L·D·U. It costs n⁴·b, and the factors take n³·b words.
    /// At rank r the cost is n²·r²·b. See [`Ldu`] for an example.
    pub fn factor(&self, options: &Options) -> Result<Ldu> {
        let factors = options.run_saved(self, |context| ldu_engine::factor(self.storage(), context))?;
        Ok(Ldu::new(self, options.modulus.clone(), factors))
    }

    /// The determinant; 1 for the 0×0 matrix. It costs n³·b² for most matrices, and at
    /// worst n⁴·b.
    ///
    /// # Errors
    /// [`Error::NotSquare`](crate::Error::NotSquare).
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// assert_eq!(Matrix::from_rows([[0, 2], [3, 1]])?.det(&Options::new())?, -6);
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn det(&self, options: &Options) -> Result<Integer> {
        self.order()?;
        options.run_saved(self, |context| ldu_engine::det(self.storage(), context))
    }

    /// The rank. It costs n³ if the rank is full. Otherwise the proof costs n³·b² for each
    /// missing unit of rank, and never more than `factor`.
    ///
    /// ```
    /// # use ldu::{Matrix, Options};
    /// assert_eq!(Matrix::from_fn(50, 60, |i, j| 60 * i + j)?.rank(&Options::new())?, 2);
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn rank(&self, options: &Options) -> Result<usize> {
        options.run_saved(self, |context| ldu_engine::rank(self.storage(), context))
    }
}
