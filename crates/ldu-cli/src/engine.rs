//! Computing: the memory limit and the clock.

use crate::inputs::Job;
use crate::operand::LoadedOperand;
use ldu::{Error, Options, RationalMatrix, Stats};
use ldu_core::Threads;
use ldu_front::json::StatsLine;
use ldu_front::modulus::ModulusRules;
use ldu_front::{Answer, Failure, Request};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

pub type Outcome = Result<Answer, Failure>;

pub struct Engine<'a> {
    pub request: Request,
    pub operand: &'a LoadedOperand,
    pub moduli: &'a ModulusRules,
    pub threads: &'a Threads,
    pub options: Options,
    /// The same, reporting its progress.
    pub watched_options: Options,
    pub max_memory: Option<u64>,
}

/// The figures of `--stats`.
#[derive(Default)]
pub struct Tally {
    pub library: Stats,
    time: Duration,
    /// The most matrices that were worked on side by side.
    side_by_side: usize,
}

impl Tally {
    /// Books the wall time of computing on this many matrices side by side.
    pub fn add(&mut self, time: Duration, side_by_side: usize) {
        self.time += time;
        self.side_by_side = self.side_by_side.max(side_by_side);
    }

    pub fn to_json(&self) -> String {
        let threads = self.side_by_side.max(self.library.threads());
        StatsLine::new(&self.library, self.time, self.library.primes(), threads).to_string()
    }
}

impl Engine<'_> {
    /// Works on one matrix, with all the memory and, if it `gains_from_threads`, all the threads.
    pub fn answer_alone(&self, job: &Job, gains_from_threads: bool, tally: &mut Tally) -> Outcome {
        self.work_alone(job, gains_from_threads, tally, |a, options| self.answer(a, options))
    }

    /// The same for any `work` on the job's matrix.
    pub fn work_alone<T: Send>(
        &self,
        job: &Job,
        gains_from_threads: bool,
        tally: &mut Tally,
        work: impl FnOnce(&RationalMatrix, &Options) -> Result<T, Failure> + Send,
    ) -> Result<T, Failure> {
        let held = job.size.bytes + self.operand.bytes();
        let room = self.max_memory.map(|limit| limit.saturating_sub(held));
        let options = room.into_iter().fold(self.watched_options.clone(), Options::max_memory);
        let answer = self.threads.run(gains_from_threads && job.matrix.is_ok(), |threads| {
            let options = if threads > 1 { options } else { options.threads(1) };
            let start = Instant::now();
            let answer = self.apply(job, &options, work);
            tally.time += start.elapsed();
            answer
        });
        answer.map_err(|failure| failure.restated(self.max_memory, held))
    }

    /// Works on small matrices side by side, each on one thread with its part of the memory.
    pub fn answer_in_parallel(&self, jobs: &[Job], tally: &mut Tally) -> Vec<Outcome> {
        let options = self.side_by_side_options();
        let outcomes = self.threads.run(true, |threads| {
            let start = Instant::now();
            let outcomes =
                self.threads.map(jobs.iter().collect(), |job| self.answer_on_this_thread(job, &options));
            tally.add(start.elapsed(), threads.min(jobs.len()));
            outcomes
        });
        let settle = |(outcome, job): (Outcome, &Job)| match outcome {
            Err(Failure::Library(Error::Memory { .. })) => self.answer_alone(job, false, tally),
            outcome => outcome,
        };
        outcomes.into_iter().zip(jobs).map(settle).collect()
    }

    /// One thread, and its part of the memory.
    pub fn side_by_side_options(&self) -> Options {
        // Half is left for the rounds themselves.
        let part =
            |limit: u64| limit.saturating_sub(self.operand.bytes()) / (2 * self.threads.count() as u64);
        self.max_memory.map(part).into_iter().fold(self.options.clone().threads(1), Options::max_memory)
    }

    /// Works on one matrix on the calling thread.
    pub fn answer_on_this_thread(&self, job: &Job, options: &Options) -> Outcome {
        self.apply(job, options, |a, options| self.answer(a, options))
    }

    fn answer(&self, a: &RationalMatrix, options: &Options) -> Outcome {
        self.request.run(a, self.operand.beside(a)?, options)
    }

    /// Gives `work` the job's matrix, and `options` with its modulus.
    fn apply<T>(
        &self,
        job: &Job,
        options: &Options,
        work: impl FnOnce(&RationalMatrix, &Options) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let a = job.matrix.as_ref().map_err(Failure::clone)?;
        if let LoadedOperand::Factors { saved, .. } = self.operand {
            self.moduli.agree(job.modulus.as_ref(), saved.modulus().as_ref())?;
        }
        let options = self.moduli.options_for(options, job.modulus.as_ref(), self.operand.modulus())?;
        // A bug that one matrix meets must not cost the results of the others.
        catch_unwind(AssertUnwindSafe(|| work(a, &options)))
            .unwrap_or_else(|panic| Err(Failure::of_panic(panic)))
    }
}
