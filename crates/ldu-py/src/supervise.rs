//! Runs work without the GIL, while the calling thread stays open to Ctrl-C.
//!
//! Python runs signal handlers only on its main thread, between bytecodes. So long work gets a
//! thread of its own, and the caller waits for it, handles signals and calls `progress`. No thread
//! here waits for the next call or touches Python, which keeps `fork` and interpreter shutdown safe.

use crate::failure::Outcome;
use crate::settings::Settings;
use ldu::{CancelToken, Options};
use ldu_front::Failure;
use ldu_front::scheduling::BRIEF_CEILING;
use pyo3::prelude::*;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How often the waiting thread looks for signals and reports progress.
const POLL: Duration = Duration::from_millis(40);
/// Cancelled work that takes longer than this to stop, inside one huge product or a read from a
/// pipe, is left to end by itself.
const GRACE: Duration = Duration::from_millis(400);
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// A stage, the units done, and their total.
type Report = (&'static str, u64, u64);

/// What running work gets from its supervisor.
#[derive(Clone, Default)]
pub struct Watch {
    /// The caller's options, with `cancel` and the reports attached.
    pub options: Options,
    pub cancel: CancelToken,
    latest: Option<Arc<Mutex<Option<Report>>>>,
}

impl Watch {
    fn new(settings: &Settings) -> Self {
        let cancel = CancelToken::new();
        let latest = settings.progress.as_ref().map(|_| Arc::default());
        let watch = Watch { options: settings.options.clone().cancel(cancel.clone()), cancel, latest };
        if !watch.is_followed() {
            return watch;
        }
        let reporter = watch.clone();
        let report = move |step: ldu::Progress| reporter.report((step.stage, step.done, step.total));
        Watch { options: watch.options.progress(report), ..watch }
    }

    pub fn is_followed(&self) -> bool {
        self.latest.is_some()
    }

    pub fn report(&self, report: Report) {
        if let Some(latest) = &self.latest {
            *lock(latest) = Some(report);
        }
    }

    fn call_progress(&self, py: Python<'_>, settings: &Settings) -> PyResult<()> {
        let report = self.latest.as_ref().and_then(|latest| lock(latest).take());
        if let Some((callback, report)) = settings.progress.as_ref().zip(report) {
            callback.call1(py, (py.import("ldu._results")?.call_method1("Progress", report)?,))?;
        }
        Ok(())
    }
}

/// Work that either thread may run, and its outcome.
struct Job<W, T> {
    work: Mutex<Option<W>>,
    outcome: Mutex<Option<Outcome<T>>>,
    finished: Condvar,
    watch: Watch,
}

impl<W: FnOnce(&Watch) -> Outcome<T>, T> Job<W, T> {
    fn run(&self) {
        let work = lock(&self.work).take().expect("a job runs once");
        let outcome = catch_unwind(AssertUnwindSafe(|| work(&self.watch)))
            .unwrap_or_else(|panic| Err(Failure::of_panic(panic).into()));
        *lock(&self.outcome) = Some(outcome);
        self.finished.notify_one();
    }

    fn wait(&self, time: Duration) -> Option<Outcome<T>> {
        let waited = self.finished.wait_timeout_while(lock(&self.outcome), time, |outcome| outcome.is_none());
        waited.unwrap_or_else(PoisonError::into_inner).0.take()
    }
}

/// Runs `work`, whose `cost` is a `ceiling_cost`.
pub fn supervise<T: Send + 'static>(
    py: Python<'_>,
    settings: &Settings,
    cost: f64,
    work: impl FnOnce(&Watch) -> Outcome<T> + Send + 'static,
) -> PyResult<T> {
    let job = Arc::new(Job {
        work: Mutex::new(Some(work)),
        outcome: Mutex::new(None),
        finished: Condvar::new(),
        watch: Watch::new(settings),
    });
    let start = || {
        let job = Arc::clone(&job);
        ldu_core::share_heap_if_capped();
        std::thread::Builder::new().name("ldu".into()).stack_size(STACK_BYTES).spawn(move || job.run()).ok()
    };
    // A system that is out of threads still gets its answer, without Ctrl-C.
    let mut worker = if cost > BRIEF_CEILING || !settings.is_predictable() { start() } else { None };
    let mut wait = |time, run_here: bool| {
        py.detach(|| {
            if run_here && worker.is_none() {
                job.run();
            }
            job.wait(time).inspect(|_| drop(worker.take().map(std::thread::JoinHandle::join)))
        })
    };
    loop {
        let outcome = wait(POLL, true);
        if let Err(error) = py.check_signals().and_then(|()| job.watch.call_progress(py, settings)) {
            job.watch.cancel.cancel();
            if outcome.is_none() {
                wait(GRACE, false);
            }
            return Err(error);
        }
        if let Some(outcome) = outcome {
            return Ok(outcome?);
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
