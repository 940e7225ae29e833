//! From `Options` to a running computation.

use crate::{Algorithm, Matrix, Options, Result};
use ldu_crt::{Checkpoint, Context};

/// The operation, as far as choosing a method and threads goes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Job {
    Factor,
    Det,
    Rank,
    /// Any other, which keeps no checkpoint.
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
            cancel: self.cancel.as_ref().map(|token| &*token.0),
            progress: self.progress.as_deref().map(|callback| callback as _),
            stats: self.stats.as_ref(),
            ..Context::new(self.chosen_kernel()?)
        };
        context.check()?;
        let folder = self.checkpoint.as_deref().filter(|_| job != Job::Other);
        let checkpoint = folder.map(|folder| Checkpoint::open(folder, storage)).transpose()?;
        let context = Context { checkpoint: checkpoint.as_ref(), ..context };

        let all_primes = modulus.is_none() && job != Job::Rank;
        let method = match self.algorithm {
            Algorithm::Direct => Method::Recursion,
            Algorithm::Auto if all_primes && ldu_crt::prefers_bareiss(storage, job == Job::Det) => {
                Method::Bareiss
            }
            _ => Method::Multimodular,
        };
        let cost = ldu_crt::rough_cost(storage, all_primes || method == Method::Recursion);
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
