//! The operations on [`Matrix`]. Each only selects a method and shapes its result.

mod charpoly;
mod echelon;
mod hermite;
mod inverse;
mod multiply;
mod pinv;
mod probable_rank;
mod profile;
mod smith;
mod solve;

pub(crate) use echelon::{LISTED_BYTES, VECTOR_BYTES, primitive_rows};
pub use hermite::HermiteTransform;
pub use probable_rank::ProbableRank;
pub use profile::Profile;
pub use smith::{Smith, SmithTransform};

use crate::run::{Job, Method};
use crate::{Integer, Ldu, Matrix, Options, Result};
use ldu_core::Context;
use ldu_engine::{Bareiss, any_modulus, tiny};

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
        if let Some((index, values)) = options.try_tiny(self, |a, _| tiny::factor(a)) {
            return Ok(Ldu::new(self, None, index, values));
        }
        if let Some(prime) = options.other_modulus() {
            options.require_field()?;
            return options
                .run_modular(self, |dense, context| Ldu::modulo_long_prime(self, dense, prime, context));
        }
        options.run(self, Job::Factor, |method, context| Ldu::compute(self, method, context))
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
        if let Some(det) = options.try_tiny(self, |a, _| tiny::det(a)) {
            return Ok(det.into());
        }
        if let Some(modulus) = options.other_modulus() {
            return options
                .run_modular(self, |dense, context| Ok(any_modulus::det(dense, modulus, context)?));
        }
        options.run(self, Job::Det, |method, context| match method {
            Method::Multimodular => Ok(ldu_engine::det(self.storage(), context)?),
            Method::Bareiss if self.rows() <= ldu_engine::MAX_EXPANDED_ORDER => {
                Ok(ldu_engine::expanded_det(&*self.storage().to_dense(context)?, context)?)
            }
            Method::Bareiss => Ok(Bareiss::run(&*self.storage().to_dense(context)?, false, context)?.det()),
            Method::Recursion => Ldu::compute(self, method, context)?.det(),
        })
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
        if let Some(rank) = options.try_tiny(self, |a, _| tiny::rank(a)) {
            return Ok(rank);
        }
        if options.other_modulus().is_some() {
            return self.profile(options).map(|profile| profile.rank());
        }
        options.run(self, Job::Rank, |method, context| {
            // Even a tiny matrix of words takes only a few primes.
            if method == Method::Multimodular
                || method == Method::Bareiss && self.storage().values().as_words().is_some()
            {
                return Ok(ldu_engine::rank(self.storage(), context)?);
            }
            if method == Method::Bareiss && self.is_full_modulo_a_prime(context)? {
                context.count_primes(1);
                return Ok(self.rows().min(self.cols()));
            }
            Ok(Ldu::compute(self, method, context)?.rank())
        })
    }

    /// If so, the rank is full: a minor that is nonzero modulo a prime is nonzero.
    fn is_full_modulo_a_prime(&self, context: &Context<'_>) -> Result<bool> {
        const PRIME: u64 = (1 << 61) - 1;
        let modular = Context { modulus: Some(PRIME), stats: None, ..*context };
        Ok(ldu_engine::rank(self.storage(), &modular)? == self.rows().min(self.cols()))
    }
}
