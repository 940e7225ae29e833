//! Threads and cancellation.

use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;

/// Fewer products than this stay on one thread. It is low because one product of big elements
/// can outweigh a task's overhead. Measure with `cargo run --release --example timing`.
const MIN_PARALLEL_PRODUCTS: usize = 64;

/// The factorization was stopped through [`Control::cancel`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the factorization was cancelled")]
pub struct Cancelled;

/// How a factorization runs. The result does not depend on it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Control<'a> {
    parallel: bool,
    cancel: Option<&'a AtomicBool>,
}

impl<'a> Control<'a> {
    /// On the calling thread alone, to the end.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether to share the work in the current rayon pool. Without it rayon is never touched.
    #[must_use]
    pub fn parallel(mut self, parallel: bool) -> Self {
        self.parallel = parallel;
        self
    }

    /// Stop with [`Cancelled`] once `flag` is set. It is read before each product of elements.
    #[must_use]
    pub fn cancel(mut self, flag: &'a AtomicBool) -> Self {
        self.cancel = Some(flag);
        self
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<(), Cancelled> {
        match self.cancel {
            Some(flag) if flag.load(Ordering::Relaxed) => Err(Cancelled),
            _ => Ok(()),
        }
    }

    /// Runs two tasks, side by side if both have work to do.
    pub(crate) fn join<A: Send, B: Send>(
        &self,
        both_have_work: bool,
        first: impl FnOnce() -> Result<A, Cancelled> + Send,
        second: impl FnOnce() -> Result<B, Cancelled> + Send,
    ) -> Result<(A, B), Cancelled> {
        if self.parallel && both_have_work {
            let (a, b) = rayon::join(first, second);
            Ok((a?, b?))
        } else {
            Ok((first()?, second()?))
        }
    }

    /// Maps `task`, of about `products_each` products, over `items`, keeping their order.
    pub(crate) fn map<I: Send, O: Send>(
        &self,
        items: impl ExactSizeIterator<Item = I>,
        products_each: usize,
        task: impl Fn(I) -> Result<O, Cancelled> + Sync,
    ) -> Result<Vec<O>, Cancelled> {
        let checked_task = |item| self.check().and_then(|()| task(item));
        let products = items.len().saturating_mul(products_each);
        if self.parallel && items.len() > 1 && products >= MIN_PARALLEL_PRODUCTS {
            let items: Vec<I> = items.collect();
            items.into_par_iter().map(checked_task).collect()
        } else {
            items.map(checked_task).collect()
        }
    }
}
