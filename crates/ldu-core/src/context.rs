//! The settings of one computation, and the services that come with them.

use crate::cost::Costs;
use crate::threads::threads_of_current_pool;
use crate::{
    Algorithm, Cluster, Cutoff, InitialRoom, MemoryBudget, Progress, Result, Ring, Stats, Stop, Threads,
    Tuning, thread_count,
};
use ldu_field::{Exec, Field, Kernel};
use rayon::prelude::*;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Instant;

/// Work of fewer products than this starts no threads.
pub const POOL_PRODUCTS: Cutoff = Cutoff::new("pool_products", 2e7, 0.0);
/// With IFMA, factors of this many limbs are multiplied by the NTT. 0 forces it on any kernel.
pub const NTT_LIMBS: Cutoff = Cutoff::new("ntt_limbs", 64.0, 0.0);

/// The settings of one computation. Only the ring changes an answer.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// A kernel that this CPU has.
    pub kernel: Kernel,
    /// What the entries are taken in.
    pub ring: Ring<'a>,
    /// Which methods the user allows.
    pub algorithm: Algorithm,
    /// The most threads that an operation may start, as for [`thread_count`].
    pub wanted_threads: Option<usize>,
    /// The threads of the current rayon pool, as set by `with_threads`. With 1, rayon is not touched.
    pub threads: usize,
    /// The explicit limit in bytes, as for [`MemoryBudget::new`].
    pub max_memory: Option<u64>,
    /// The bytes that earlier stages of this computation still hold.
    pub held: u64,
    /// The room that the system had for all the stages.
    pub initial_room: Option<&'a InitialRoom>,
    /// Stops the work when set.
    pub cancel: Option<&'a AtomicBool>,
    /// Told of each unit of work.
    pub progress: Option<&'a (dyn Fn(Progress) + Sync)>,
    /// Counters to add to.
    pub stats: Option<&'a Stats>,
    /// The folder, opened for this matrix, where finished primes are kept.
    pub checkpoint: Option<&'a Path>,
    /// The other processes, which all make the same calls with the same input and kernel.
    pub cluster: Option<&'a dyn Cluster>,
    /// Distinct primes that the kernel holds, tried before the usual ones. Tests put tiny
    /// and unlucky ones here.
    pub first_primes: &'a [u64],
    /// Cutoffs.
    pub tuning: &'a Tuning,
}

impl<'a> Context<'a> {
    /// One thread, over the integers, with nothing attached.
    pub fn new(kernel: Kernel) -> Self {
        #[cfg(all(target_arch = "x86_64", target_os = "linux", target_pointer_width = "64"))]
        crate::gmp_loops::choose();
        Context {
            kernel,
            ring: Ring::Integers,
            algorithm: Algorithm::Auto,
            wanted_threads: Some(1),
            threads: 1,
            max_memory: None,
            held: 0,
            initial_room: None,
            cancel: None,
            progress: None,
            stats: None,
            checkpoint: None,
            cluster: None,
            first_primes: &[],
            tuning: &Tuning::TUNED,
        }
    }

    /// Runs `work` on `wanted` threads, or by default on the current pool or all cores.
    /// It stays on the calling thread if `products` of work are too few or threads cannot start.
    pub fn with_threads<R: Send>(
        &self,
        wanted: Option<usize>,
        products: f64,
        work: impl FnOnce(&Context<'a>) -> R + Send,
    ) -> R {
        let run = |threads| {
            let context = Context { threads, ..*self };
            context.record_start();
            work(&context)
        };
        let least = POOL_PRODUCTS.of(self);
        let count = if products < least { 1 } else { thread_count(wanted) };
        if count == 1 || Some(count) == threads_of_current_pool() {
            return run(count);
        }
        // Each thread gets at least `POOL_PRODUCTS`/2 products, or starting it could take longer than its work.
        let count = count.min((2.0 * products / least) as usize).max(2);
        Threads::new(count).run(true, run)
    }

    /// The modulus, if it is a prime that the kernels hold. Methods on word primes are given no other.
    #[inline]
    pub fn prime(&self) -> Option<u64> {
        if let Ring::WordPrime(prime) = self.ring { Some(prime) } else { None }
    }

    /// The context for a step that is taken over the integers, whatever the ring. It saves no primes.
    pub fn over_integers(&self) -> Self {
        Context { ring: Ring::Integers, checkpoint: None, ..*self }
    }

    /// Fails once the work is cancelled. Call it before trusting residues from `exec`.
    pub fn check(&self) -> Result<()> {
        if self.exec().is_cancelled() { Err(Stop::Cancelled) } else { Ok(()) }
    }

    /// Fails unless this many bytes are within the limit.
    pub fn require(&self, bytes: f64) -> Result<()> {
        self.budget_for(bytes).require(bytes)
    }

    /// Whether another method may be tried after `stop`: only for want of memory, and not in a cluster,
    /// whose processes might then choose differently.
    pub fn may_retry_after(&self, stop: &Stop) -> bool {
        matches!(stop, Stop::Memory { .. }) && self.cluster.is_none()
    }

    /// A budget for a structure that grows, and checks its total at each step.
    pub fn budget(&self) -> MemoryBudget {
        self.budget_for(0.0)
    }

    fn budget_for(&self, bytes: f64) -> MemoryBudget {
        let budget = MemoryBudget::new(self.max_memory).holding(self.held);
        self.initial_room.into_iter().fold(budget, |budget, initial| budget.within(initial, bytes))
    }

    /// The context for work that runs while `bytes` more stay allocated.
    pub fn holding(&self, bytes: f64) -> Self {
        Context { held: self.held.saturating_add(bytes as u64), ..*self }
    }

    /// The same for bytes that are yet to be allocated, if there is room for them.
    pub fn reserving(&self, bytes: f64) -> Result<Self> {
        self.require(bytes).map(|()| self.holding(bytes))
    }

    /// The context for small steps of a stage, which reports its own progress.
    pub fn quiet(&self) -> Self {
        Context { progress: None, ..*self }
    }

    /// Applies `work` to each item, in parallel if there are threads, and keeps the order.
    pub fn map<T: Send, R: Send>(
        &self,
        items: Vec<T>,
        work: impl Fn(T) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let checked = |item| self.check().and_then(|()| work(item));
        if self.threads > 1 && items.len() > 1 {
            items.into_par_iter().with_max_len(1).map(checked).collect()
        } else {
            items.into_iter().map(checked).collect()
        }
    }

    /// How operations modulo a prime are run.
    #[inline]
    pub fn exec(&self) -> Exec<'a> {
        let blocking = self.tuning.blocking.unwrap_or(ldu_field::speed(self.kernel).blocking);
        Exec { threads: self.threads, cancel: self.cancel, progress: None, blocking }
    }

    /// The arithmetic modulo `prime` on this kernel.
    pub fn field(&self, prime: u64) -> Field {
        Field::new(prime, self.kernel)
    }

    /// The size of the usual primes.
    pub fn prime_bits(&self) -> u32 {
        ldu_field::limits(self.kernel).prime_bits
    }

    /// The cost model. Each method saves its primes under its own key, and any kernel may resume a checkpoint,
    /// so with one all kernels choose by the same costs.
    pub fn costs(&self) -> Costs {
        if self.checkpoint.is_some() { Costs::REFERENCE } else { Costs::new(self.kernel) }
    }

    /// The least limbs of a factor that the NTT multiplies faster than GMP: `NTT_LIMBS`·`ntt_slowdown`. `None` on
    /// a kernel where it never does.
    pub fn ntt_limbs(&self) -> Option<usize> {
        let least = NTT_LIMBS.count(self);
        ldu_field::speed(self.kernel).ntt_slowdown.or((least == 0).then_some(0)).map(|times| times * least)
    }

    /// Tells the caller how far a stage has come.
    pub fn report(&self, stage: &'static str, done: usize, total: usize) {
        if let Some(progress) = self.progress {
            progress(Progress { stage, done: done as u64, total: total as u64 });
        }
    }

    /// Records the kernel and the threads of an operation.
    #[inline]
    pub fn record_start(&self) {
        if let Some(stats) = self.stats {
            let mut counters = stats.counters();
            counters.threads = counters.threads.max(self.threads);
            counters.kernel = Some(self.prime().map_or(self.kernel, |prime| self.field(prime).kernel()));
        }
    }

    /// Records a method whose result goes into the answer.
    #[inline]
    pub fn record(&self, method: &'static str) {
        if let Some(stats) = self.stats {
            let methods = &mut stats.counters().methods;
            if !methods.contains(&method) {
                methods.push(method);
            }
        }
    }

    /// Records `count` eliminations modulo a prime.
    pub fn count_primes(&self, count: usize) {
        if let Some(stats) = self.stats {
            stats.counters().primes += count as u64;
        }
    }

    /// Runs matrix operations of about `products` products in all, reporting their progress.
    pub fn tracked<R>(&self, stage: &'static str, products: f64, work: impl FnOnce(&Exec<'_>) -> R) -> R {
        /// Fewer products than this take too short a time to report progress.
        const WORTH_REPORTING: f64 = 1e9;
        let (done, total) = (AtomicUsize::new(0), products as usize);
        let report =
            |more| self.report(stage, total.min(done.fetch_add(more, Ordering::Relaxed) + more), total);
        let reported = self.progress.is_some() && products >= WORTH_REPORTING;
        work(&Exec { progress: reported.then_some(&report), ..self.exec() })
    }

    /// Runs `work` and records its time under `stage`.
    pub fn timed<R>(&self, stage: &'static str, work: impl FnOnce() -> R) -> R {
        let Some(stats) = self.stats else {
            return work();
        };
        let start = Instant::now();
        let result = work();
        stats.add_time(stage, start.elapsed());
        result
    }
}
