//! Computing: the threads, the memory limit and the clock.

use crate::failure::Failure;
use crate::inputs::Job;
use crate::operand::Operand;
use crate::operation::{Answer, Operation, Refusal};
use ldu::{Error, Options, Stats};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

pub type Outcome = Result<Answer, Failure>;

/// By default, a thread is started for this much memory at most, so that stacks take little of it.
const MEMORY_PER_THREAD: u64 = 32 << 20;

/// The computing threads. They start when they are first needed.
pub struct Threads {
    pub count: usize,
    pool: OnceLock<Option<ThreadPool>>,
}

impl Threads {
    /// By default one for each core, or fewer if `memory` is scarce.
    pub fn new(wanted: Option<usize>, memory: Option<u64>) -> Self {
        let count = wanted.unwrap_or_else(|| {
            let cores = std::thread::available_parallelism().map_or(1, usize::from);
            let room = memory.unwrap_or(u64::MAX) / MEMORY_PER_THREAD;
            cores.min(room.try_into().unwrap_or(usize::MAX)).max(1)
        });
        Threads { count, pool: OnceLock::new() }
    }

    /// `None` for one thread, and where the system gives no more.
    fn pool(&self) -> Option<&ThreadPool> {
        let start = || {
            let pool = ThreadPoolBuilder::new().num_threads(self.count).build().ok()?;
            // Waiting until all are up keeps their start out of the measured time.
            pool.broadcast(|_| ());
            Some(pool)
        };
        self.pool.get_or_init(|| if self.count > 1 { start() } else { None }).as_ref()
    }

    /// Runs `work` in the pool if there is one and it is `wanted`, and tells it whether it is.
    pub fn run<T: Send>(&self, wanted: bool, work: impl FnOnce(bool) -> T + Send) -> T {
        match wanted.then(|| self.pool()).flatten() {
            Some(pool) => pool.install(|| work(true)),
            None => work(false),
        }
    }

    /// Maps in parallel, and keeps the order.
    pub fn map<T: Send, R: Send>(&self, items: Vec<T>, work: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
        self.run(items.len() > 1, |in_pool| match in_pool {
            true => items.into_par_iter().map(work).collect(),
            false => items.into_iter().map(work).collect(),
        })
    }
}

pub struct Engine<'a> {
    pub operation: Operation,
    pub operand: &'a Operand,
    pub threads: &'a Threads,
    pub options: Options,
    /// The same, reporting its progress.
    pub watched_options: Options,
    pub max_memory: Option<u64>,
    /// Whether printing takes a copy of the result, which the limit must leave room for.
    pub copies_result: bool,
}

/// The figures of `--stats`.
#[derive(Default)]
pub struct Tally {
    pub library: Stats,
    time: Duration,
    /// The most matrices that were worked on side by side.
    abreast: usize,
}

impl Tally {
    pub fn to_json(&self) -> String {
        let kernel = serde_json::Value::from(self.library.kernel().map(|kernel| kernel.to_string()));
        let (seconds, primes) = (self.time.as_secs_f64(), self.library.primes());
        let threads = self.abreast.max(self.library.threads()).max(1);
        format!("{{\"seconds\":{seconds:.9},\"primes\":{primes},\"kernel\":{kernel},\"threads\":{threads}}}")
    }
}

impl Engine<'_> {
    /// Works on one matrix, with all the memory and, if it `gains_from_threads`, all the threads.
    pub fn alone(&self, job: &Job, gains_from_threads: bool, tally: &mut Tally) -> Outcome {
        // The library's limit covers its work and one result; the command's covers all that is held.
        let held = job.size.bytes + self.operand.bytes();
        let copies = 1 + u64::from(self.copies_result);
        let limit = self
            .max_memory
            .or_else(|| self.copies_result.then(ldu::available_memory)?.map(|free| free + held));
        let room = limit.map(|limit| limit.saturating_sub(held) / copies);
        let options = room.into_iter().fold(self.watched_options.clone(), Options::max_memory);
        let answer = self.threads.run(gains_from_threads && job.matrix.is_ok(), |in_pool| {
            let options = if in_pool { options } else { options.threads(1) };
            let start = Instant::now();
            let answer = self.apply(job, &options);
            tally.time += start.elapsed();
            answer
        });
        answer.map_err(|refusal| match refusal {
            Refusal::Library(mut error) => {
                if let (Error::Memory { needed, limit: stated, .. }, Some(limit)) = (&mut error, limit) {
                    (*needed, *stated) = (needed.saturating_mul(copies).saturating_add(held), limit);
                }
                error.into()
            }
            Refusal::Other(failure) => failure,
        })
    }

    /// Works on small matrices side by side, each on one thread with its part of the memory.
    pub fn abreast(&self, jobs: &[Job], tally: &mut Tally) -> Vec<Outcome> {
        // Half is left for the rounds themselves.
        let part = |limit: u64| limit.saturating_sub(self.operand.bytes()) / (2 * self.threads.count as u64);
        let options =
            self.max_memory.map(part).into_iter().fold(self.options.clone().threads(1), Options::max_memory);
        let answers: Vec<_> = self.threads.run(true, |in_pool| {
            let start = Instant::now();
            let answers = match in_pool {
                true => jobs.par_iter().map(|job| self.apply(job, &options)).collect(),
                false => jobs.iter().map(|job| self.apply(job, &options)).collect(),
            };
            tally.time += start.elapsed();
            tally.abreast = tally.abreast.max(if in_pool { self.threads.count.min(jobs.len()) } else { 1 });
            answers
        });
        let settle = |(answer, job): (Result<Answer, Refusal>, &Job)| match answer {
            Ok(answer) => Ok(answer),
            Err(Refusal::Library(Error::Memory { .. })) => self.alone(job, false, tally),
            Err(Refusal::Library(error)) => Err(error.into()),
            Err(Refusal::Other(failure)) => Err(failure),
        };
        answers.into_iter().zip(jobs).map(settle).collect()
    }

    fn apply(&self, job: &Job, options: &Options) -> Result<Answer, Refusal> {
        let matrix = job.matrix.as_ref().map_err(|failure| Refusal::Other(failure.clone()))?;
        // A bug that one matrix meets must not cost the results of the others.
        let caught = catch_unwind(AssertUnwindSafe(|| self.operation.apply(matrix, self.operand, options)));
        caught.unwrap_or_else(|_| {
            Err(Refusal::Other(Failure::new(
                "internal",
                "this is a bug in ldu; please report it with the matrix",
            )))
        })
    }
}
