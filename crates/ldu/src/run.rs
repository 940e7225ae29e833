//! From `Options` to a running computation.

use crate::{Algorithm, Error, Matrix, Options, Result};
use ldu_core::Context;
use ldu_crt::Checkpoint;

/// The operation, as far as choosing a method and threads goes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Job {
    Factor,
    Det,
    Rank,
    /// With this many right-hand sides. Like `Other`, it keeps no checkpoint.
    Solve(usize),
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
    /// Runs `work` on `matrix` with the threads and the method that suit them.
    pub(crate) fn run<R: Send>(
        &self,
        matrix: &Matrix,
        job: Job,
        work: impl FnOnce(Method, &Context<'_>) -> Result<R> + Send,
    ) -> Result<R> {
        let (storage, modulus) = (matrix.storage(), self.prime()?);
        let context = Context {
            modulus,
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
        let method = match self.algorithm {
            // Only primes can be dealt out.
            _ if self.cluster.is_some() => Method::Multimodular,
            Algorithm::Direct => Method::Recursion,
            // Bareiss's elimination has no primes to save.
            Algorithm::Auto
                if modulus.is_none()
                    && checkpoint.is_none()
                    && ldu_core::cost::prefers_bareiss(storage, job == Job::Det) =>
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
        let sides = if let Job::Solve(sides) = job { sides } else { 0 };
        let widening = 1.0 + sides as f64 / matrix.cols().max(1) as f64;
        let cost = widening * ldu_core::cost::rough_cost(storage, all_primes || method == Method::Recursion);
        context.with_threads(self.threads, cost, |context| work(method, context))
    }
}

/// `−value`, in `0..p` where there is a modulus.
pub(crate) fn negated(value: crate::Integer, modulus: Option<u64>) -> crate::Integer {
    match modulus {
        Some(prime) if !value.is_zero() => prime - value,
        _ => -value,
    }
}
