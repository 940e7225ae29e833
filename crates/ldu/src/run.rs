//! From `Options` to the context that the engine works in.

use crate::{Matrix, Options, Result};
use ldu_core::{Context, InitialRoom, Ring};
use ldu_crt::Checkpoint;

impl Options {
    /// Runs an operation of the engine.
    #[inline]
    pub(crate) fn run<R>(&self, work: impl FnOnce(&Context<'_>) -> ldu_core::Result<R>) -> Result<R> {
        let (ring, initial_room) = (self.ring()?, InitialRoom::new(self.held));
        let context = Context {
            ring,
            algorithm: self.algorithm,
            wanted_threads: self.threads,
            max_memory: self.max_memory,
            held: self.held,
            initial_room: Some(&initial_room),
            cancel: self.cancel.as_ref().map(|token| &*token.0),
            progress: self.progress.as_deref().map(|callback| callback as _),
            stats: self.stats.as_ref(),
            cluster: self.cluster.as_deref().filter(|_| has_word_primes(ring)).map(|cluster| cluster as _),
            ..Context::new(self.chosen_kernel()?)
        };
        context.check()?;
        Ok(work(&context)?)
    }

    /// `run`, for an operation on `matrix` that keeps a checkpoint if there is a folder for it.
    #[inline]
    pub(crate) fn run_saved<R>(
        &self,
        matrix: &Matrix,
        work: impl FnOnce(&Context<'_>) -> ldu_core::Result<R>,
    ) -> Result<R> {
        self.run(|context| {
            let Some(folder) = self.checkpoint.as_deref().filter(|_| has_word_primes(context.ring)) else {
                return work(context);
            };
            let folder = Checkpoint::open(folder, matrix.storage())?;
            // No process may write anything before all have accepted the folder.
            context.gather(Vec::new());
            work(&Context { checkpoint: Some(&folder), ..*context })
        })
    }
}

/// Only work on word primes can be saved in a checkpoint, or shared among processes.
fn has_word_primes(ring: Ring<'_>) -> bool {
    matches!(ring, Ring::Integers | Ring::WordPrime(_))
}
