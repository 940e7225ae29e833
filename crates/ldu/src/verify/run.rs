//! What the options ask of a check: cancellation, memory and threads.

use super::SavedFactors;
use crate::{Error, Integer, Options, Result};
use ldu_core::{MemoryBudget, thread_count};

/// Threads are used from this many word products on. To measure again: the test `timing` in
/// `crates/ldu/tests/verify.rs`.
pub const PARALLEL_PRODUCTS: usize = 100_000;

pub struct Run<'a> {
    options: &'a Options,
    pub modulus: Option<Integer>,
    budget: MemoryBudget,
    pivot_bytes: f64,
}

impl<'a> Run<'a> {
    /// The list of pivots that `saved` has yet to make counts against the limit throughout.
    pub fn new(options: &'a Options, saved: &dyn SavedFactors) -> Result<Self> {
        options.require_field()?;
        let (budget, pivot_bytes) =
            (MemoryBudget::new(options.max_memory), saved.pending_pivot_bytes() as f64);
        let run = Run { options, modulus: options.modulus_value()?, budget, pivot_bytes };
        run.check_cancelled().map(|()| run)
    }

    #[inline]
    pub fn check_cancelled(&self) -> Result<()> {
        if self.options.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    pub fn require(&self, bytes: f64) -> Result<()> {
        Ok(self.budget.require(self.pivot_bytes + bytes)?)
    }

    /// From 1 to `wanted` things of `each` bytes. They take at most half of the room beside
    /// `fixed`, as the source of the entries needs some too.
    pub fn how_many_fit(&self, fixed: f64, each: f64, wanted: usize) -> Result<usize> {
        self.require(fixed + each)?;
        let fixed = self.pivot_bytes + fixed;
        let room = self.budget.limit_for(fixed + 2.0 * each * wanted as f64) as f64 - fixed;
        Ok(((room / 2.0 / each.max(1.0)) as usize).clamp(1, wanted))
    }

    pub fn threads(&self) -> usize {
        thread_count(self.options.threads)
    }
}
