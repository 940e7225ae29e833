//! From `Options` to a running computation.

use crate::{Algorithm, Error, Matrix, Options, Result};
use ldu_core::cost::Wanted;
use ldu_core::matrix::{DenseMatrix, Storage};
use ldu_core::{Context, InitialRoom};
use ldu_crt::Checkpoint;

/// The operation, as far as choosing a method and threads goes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Job<'a> {
    Factor,
    Det,
    Rank,
    /// With this many right-hand sides. Like `Other`, it keeps no checkpoint.
    Solve(usize),
    /// By this matrix.
    Multiply(&'a Matrix),
    /// Any other.
    Other,
}

/// How an operation is computed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Method {
    Multimodular,
    /// The paper's recursion, and substitution in its factors.
    Recursion,
    /// Bareiss's elimination, and substitution in its factors.
    Bareiss,
}

impl Method {
    /// The answer of `sparse`, if this method may use it and the matrix suits it.
    pub(crate) fn try_sparse<T>(
        self,
        sparse: impl FnOnce() -> ldu_core::Result<Option<T>>,
    ) -> Result<Option<T>> {
        Ok(if self == Method::Multimodular { sparse()? } else { None })
    }
}

impl Options {
    /// The context for the methods of `ldu_engine::tiny`, unless the options rule them out or are wrong.
    /// That work is over too soon to report progress, to be cancelled or to gain from threads.
    #[inline]
    pub(crate) fn tiny_context(&self) -> Option<Context<'_>> {
        let is_allowed = self.algorithm == Algorithm::Auto
            && self.other_modulus().is_none()
            && self.checkpoint.is_none()
            && self.cluster.is_none()
            && self
                .max_memory
                .is_none_or(|limit| limit.saturating_sub(self.held) >= ldu_engine::tiny::MOST_BYTES)
            && !self.is_cancelled();
        is_allowed.then_some(())?;
        let (modulus, stats) = (self.prime().ok()?, self.stats.as_ref());
        let context = Context { modulus, stats, ..Context::new(self.chosen_kernel().ok()?) };
        // This books the kernel and the thread.
        Some(context.with_threads(Some(1), 0.0, |context| *context))
    }

    /// The answer of one of those methods over the integers, if it applies. Otherwise `run` is needed.
    #[inline]
    pub(crate) fn try_tiny<R>(
        &self,
        matrix: &Matrix,
        work: impl FnOnce(&DenseMatrix, &Context<'_>) -> Option<R>,
    ) -> Option<R> {
        let Storage::Dense(dense) = matrix.storage() else { return None };
        work(dense, &self.tiny_context().filter(|context| context.modulus.is_none())?)
    }

    /// `run`, for an operation that has a single method, which takes the dense form.
    pub(crate) fn run_dense<R: Send>(
        &self,
        matrix: &Matrix,
        work: impl FnOnce(&DenseMatrix, &Context<'_>) -> Result<R> + Send,
    ) -> Result<R> {
        self.run(matrix, Job::Other, |_, context| {
            work(&*matrix.storage().to_dense(context)?, &context.holding(matrix.storage().dense_copy_bytes()))
        })
    }

    /// Runs `work` on `matrix` with the threads and the method that suit them.
    pub(crate) fn run<R: Send>(
        &self,
        matrix: &Matrix,
        job: Job<'_>,
        work: impl FnOnce(Method, &Context<'_>) -> Result<R> + Send,
    ) -> Result<R> {
        let (storage, modulus) = (matrix.storage(), self.prime()?);
        let initial_room = InitialRoom::new(self.held);
        let context = Context {
            modulus,
            initial_room: Some(&initial_room),
            max_memory: self.max_memory,
            held: self.held,
            cancel: self.cancel.as_ref().map(|token| &*token.0),
            progress: self.progress.as_deref().map(|callback| callback as _),
            stats: self.stats.as_ref(),
            cluster: self.cluster.as_deref().map(|cluster| cluster as _),
            ..Context::new(self.chosen_kernel()?)
        };
        context.check()?;
        let folder = self.checkpoint.as_deref().filter(|_| matches!(job, Job::Factor | Job::Det | Job::Rank));
        let checkpoint = folder.map(|folder| Checkpoint::open(folder, storage)).transpose()?;
        if checkpoint.is_some() {
            // No process may write anything before all have accepted the folder.
            context.gather(Vec::new());
        }
        let context = Context { checkpoint: checkpoint.as_deref(), ..context };

        let all_primes = modulus.is_none() && job != Job::Rank;
        let wanted = match job {
            Job::Det => Wanted::Det,
            Job::Factor => Wanted::Factors,
            _ => Wanted::Solutions,
        };
        let sides = if let Job::Solve(sides) = job { sides } else { 0 };
        let method = match self.algorithm {
            // Only primes can be dealt out.
            _ if self.cluster.is_some() => Method::Multimodular,
            Algorithm::Direct => Method::Recursion,
            // Bareiss's elimination has no primes to save.
            Algorithm::Auto
                if modulus.is_none()
                    && checkpoint.is_none()
                    && ldu_core::cost::prefers_bareiss(storage, (wanted, sides), context.kernel) =>
            {
                Method::Bareiss
            }
            _ => Method::Multimodular,
        };
        // Past this, lengths no longer fit the `u32` in which GMP's bindings count bits.
        let bits = storage.values().max_bits();
        if bits > u64::from(u32::MAX) {
            return Err(Error::TooLarge { bits, limit: u32::MAX.into() });
        }
        let widening = 1.0 + sides as f64 / matrix.cols().max(1) as f64;
        let cost = match job {
            Job::Multiply(b) => ldu_engine::multiply_cost(storage, b.storage(), &context),
            _ => widening * context.costs().rough(storage, all_primes || method == Method::Recursion),
        };
        context.with_threads(self.threads, cost, |context| work(method, context))
    }
}
