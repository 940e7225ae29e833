//! How a computation is run.

use crate::modulus::Modulus;
use crate::{Algorithm, Error, Kernel, Progress, Result, Stats};
use ldu_core::MemoryBudget;
use std::fmt;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

/// How a computation is run. Only the modulus changes the answer.
///
/// ```
/// # use ldu::{Matrix, Options};
/// let options = Options::new().threads(2).max_memory(1 << 30).modulus(7);
/// assert_eq!(Matrix::from_rows([[0, 2], [3, 1]])?.det(&options)?, 1);
/// # Ok::<(), ldu::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Options {
    pub(crate) threads: Option<usize>,
    pub(crate) algorithm: Algorithm,
    pub(crate) modulus: Option<Modulus>,
    pub(crate) kernel: Option<Kernel>,
    pub(crate) max_memory: Option<u64>,
    /// The bytes that earlier stages of the call still hold.
    pub(crate) held: u64,
    pub(crate) cancel: Option<CancelToken>,
    pub(crate) progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    pub(crate) stats: Option<Stats>,
    pub(crate) checkpoint: Option<PathBuf>,
    pub(crate) cluster: Option<Arc<dyn ldu_core::Cluster + Send>>,
}

impl Options {
    /// The defaults: over the integers, on all cores, within the memory that is available.
    pub fn new() -> Self {
        Options::default()
    }

    /// Uses at most this many threads; 0 restores the default.
    ///
    /// By default a call made inside a rayon pool uses that pool, and any other call
    /// starts one thread for each core, if the work is large enough to gain from them.
    /// Rayon's global pool is never started, so calls are safe after a `fork`.
    pub fn threads(self, threads: usize) -> Self {
        Options { threads: (threads > 0).then_some(threads), ..self }
    }

    /// Chooses the algorithm.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Options { algorithm, ..self }
    }

    /// Works modulo an integer from 2 up. Results are then in `0..modulus`, with denominator 1.
    ///
    /// `det`, `adjugate`, `inverse`, `multiply`, `charpoly`, `nullspace`, `solve`, sums and multiples
    /// take any modulus. `pinv`, `inertia`, `hermite`, `smith`, `homology`, `lattice_nullspace` and `solve_in_integers`
    /// take none. The other operations
    /// need a prime, and otherwise fail with [`Error::NotPrime`]. With a modulus, a checkpoint saves nothing.
    ///
    /// ```
    /// # use ldu::{Integer, Matrix, Options};
    /// let (a, modulus) = (Matrix::from_rows([[0, 2], [3, 1]])?, (Integer::from(1) << 255u32) - 19u8);
    /// assert_eq!(a.det(&Options::new().modulus(26))?, 20);
    /// assert_eq!(a.det(&Options::new().modulus(&modulus))?, modulus - 6);
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn modulus(self, modulus: impl Into<Modulus>) -> Self {
        Options { modulus: Some(modulus.into()), ..self }
    }

    /// Forces a kernel. The default is the one that the environment variable `LDU_KERNEL`
    /// named at the first call, or else the best for this CPU. A modulus too large for the
    /// kernel runs on [`Kernel::Portable`].
    pub fn kernel(self, kernel: Kernel) -> Self {
        Options { kernel: Some(kernel), ..self }
    }

    /// Limits the bytes that a call takes, its result included and its input not. Work is
    /// estimated before it starts, runs on fewer threads if that makes it fit, and otherwise
    /// fails with [`Error::Memory`]. The default is [`available_memory`](crate::available_memory).
    /// A higher limit allows swapping, but never passes a hard limit such as `ulimit -v`.
    pub fn max_memory(self, bytes: u64) -> Self {
        Options { max_memory: Some(bytes), ..self }
    }

    /// Stops with [`Error::Cancelled`] soon after `token` is cancelled.
    pub fn cancel(self, token: CancelToken) -> Self {
        Options { cancel: Some(token), ..self }
    }

    /// Reports progress. The callback may be called often, and from any thread.
    pub fn progress(self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Options { progress: Some(Arc::new(callback)), ..self }
    }

    /// Adds the work done to `stats`.
    ///
    /// ```
    /// # use ldu::{Matrix, Options, Stats};
    /// let stats = Stats::new();
    /// Matrix::from_fn(40, 40, |i, j| i.min(j) + 1)?.rank(&Options::new().stats(stats.clone()))?;
    /// assert_eq!((stats.primes(), stats.methods()), (1, vec!["one prime"]));
    /// # Ok::<(), ldu::Error>(())
    /// ```
    pub fn stats(self, stats: Stats) -> Self {
        Options { stats: Some(stats), ..self }
    }

    /// Saves the finished primes of `factor`, `det` and `rank` in a folder, and goes on
    /// from those that are there. A folder belongs to one matrix: any other is refused
    /// with [`Error::Checkpoint`]. Damage is detected, but a proof assumes that no one has
    /// edited the folder.
    pub fn checkpoint(self, folder: impl Into<PathBuf>) -> Self {
        Options { checkpoint: Some(folder.into()), ..self }
    }

    /// Checks the options alone, as every operation does first.
    ///
    /// # Errors
    /// [`Error::NotPrime`] for a modulus below 2, and [`Error::Kernel`].
    pub fn validate(&self) -> Result<()> {
        self.modulus.iter().try_for_each(Modulus::validate)?;
        self.chosen_kernel().map(drop)
    }

    /// The options for work that runs while `bytes` more stay allocated.
    pub(crate) fn holding(&self, bytes: f64) -> Self {
        Options { held: self.held.saturating_add(bytes as u64), ..self.clone() }
    }

    #[inline]
    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(CancelToken::is_cancelled)
    }

    /// A check for one piece of work: that it is not cancelled, and that its total of bytes fits.
    pub(crate) fn memory_check(&self) -> impl Fn(f64) -> Result<()> {
        let budget = MemoryBudget::new(self.max_memory).holding(self.held);
        move |total| if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(budget.require(total)?) }
    }

    /// Fails unless `bytes` more fit.
    pub(crate) fn require(&self, bytes: f64) -> Result<()> {
        self.memory_check()(bytes)
    }

    pub(crate) fn chosen_kernel(&self) -> Result<Kernel> {
        static DEFAULT: OnceLock<Result<Kernel>> = OnceLock::new();
        match self.kernel {
            Some(kernel) => runnable(kernel),
            None => DEFAULT.get_or_init(kernel_from_environment).clone(),
        }
    }
}

fn kernel_from_environment() -> Result<Kernel> {
    match std::env::var_os("LDU_KERNEL").filter(|name| !name.is_empty()) {
        None => Ok(ldu_field::best_kernel()),
        Some(name) => match name.to_string_lossy().parse() {
            Ok(kernel) => runnable(kernel),
            Err(unknown) => Err(Error::Kernel { reason: format!("unknown kernel in LDU_KERNEL: {unknown}") }),
        },
    }
}

fn runnable(kernel: Kernel) -> Result<Kernel> {
    if ldu_field::is_available(kernel) {
        return Ok(kernel);
    }
    let best = ldu_field::best_kernel();
    Err(Error::Kernel {
        reason: format!("this CPU cannot run the {kernel} kernel; its best is {best} (see LDU_KERNEL)"),
    })
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("threads", &self.threads)
            .field("algorithm", &self.algorithm)
            .field("modulus", &self.modulus.as_ref().map(Modulus::value))
            .field("kernel", &self.kernel)
            .field("max_memory", &self.max_memory)
            .field("checkpoint", &self.checkpoint)
            .finish_non_exhaustive()
    }
}

/// Stops computations from another thread. Clones share one flag.
///
/// ```
/// # use ldu::{CancelToken, Error, Matrix, Options};
/// let token = CancelToken::new();
/// let options = Options::new().cancel(token.clone());
/// token.cancel();
/// assert_eq!(Matrix::from_rows([[1]])?.rank(&options), Err(Error::Cancelled));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct CancelToken(pub(crate) Arc<AtomicBool>);

impl CancelToken {
    /// A token that is not cancelled.
    pub fn new() -> Self {
        CancelToken::default()
    }

    /// Cancels for good. This is one atomic store, so a signal handler may call it.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
