//! Takes jobs through computing and printing, in input order.
//!
//! Small matrices go in rounds, side by side, while the next round is read. A large one has the
//! machine to itself: nothing is read until its result is printed.

use crate::console::Console;
use crate::engine::{Engine, Outcome, Tally};
use crate::inputs::{Inputs, Job};
use crate::output::{Printer, ShardFolder, Writer};
use crate::queue::Queue;
use crate::schedule::{Load, Scheduler};
use ldu::{CancelToken, Error};
use ldu_front::{Failure, Front};
use ldu_io::OutputFormat;
use std::sync::Arc;
use std::{io, thread};

pub struct Batch<'a> {
    pub engine: Engine<'a>,
    pub scheduler: Scheduler,
    pub printer: Printer,
    pub writer: Writer,
    /// Where the factors go, if they are not printed.
    pub shards: Option<&'a ShardFolder>,
    pub console: &'a Console,
    pub cancel: CancelToken,
    pub tally: Tally,
    pub done: u64,
    pub failed: u64,
    /// Whether the user was told that B is read as a column.
    pub has_noted_turn: bool,
}

impl Batch<'_> {
    /// Runs the jobs one after the other on this thread. An error is the output's, or a signal.
    pub fn run_in_turn(&mut self, jobs: impl Iterator<Item = Job>) -> io::Result<()> {
        for job in jobs {
            let load = self.scheduler.estimate(job.size);
            self.round(vec![(job, load)])?;
        }
        Ok(())
    }

    /// Runs the jobs while another thread reads ahead.
    pub fn run_streaming(&mut self, inputs: Inputs) -> io::Result<()> {
        let (queue, scheduler) = (Arc::new(Queue::new()), self.scheduler);
        let feeder = Feeder(Arc::clone(&queue));
        // The reader is never waited for after an error, since it may be blocked on its input.
        let reader =
            thread::Builder::new().name("reader".into()).spawn(move || feeder.feed(inputs, scheduler));
        let reader = reader.map_err(|error| io::Error::other(format!("cannot start a thread: {error}")))?;
        loop {
            let round = queue.next_round();
            if round.is_empty() {
                return reader.join().map_err(|_| io::Error::other("a bug in ldu stopped the reading"));
            }
            self.round(round)?;
        }
    }

    fn round(&mut self, mut round: Vec<(Job, Load)>) -> io::Result<()> {
        for (job, _) in &round {
            job.notes.iter().for_each(|note| self.console.note(&format!("{}: {note}", job.name)));
            if !self.has_noted_turn && job.matrix.as_ref().is_ok_and(|a| self.engine.operand.is_turned_for(a))
            {
                self.has_noted_turn = true;
                self.console.note("B is a single row as long as A's columns, so it is read as a column");
            }
        }
        let position = round.last().map_or(0, |(job, _)| job.position);
        let result = match (self.shards, round.pop_if(|(_, load)| matches!(load, Load::Large))) {
            (Some(folder), large) => {
                round.into_iter().chain(large).try_for_each(|(job, _)| self.save(&job, folder))
            }
            (None, Some((job, _))) => self.large(job),
            (None, None) => self.small(round),
        };
        self.console.task(None);
        if self.printer.is_batch {
            self.console.batch_progress(self.done, position);
        }
        self.writer.flush_results()?;
        result
    }

    fn small(&mut self, round: Vec<(Job, Load)>) -> io::Result<()> {
        let gains_from_threads = matches!(round[..], [(_, Load::Small { gains_from_threads: true, .. })]);
        let jobs: Vec<Job> = round.into_iter().map(|(job, _)| job).collect();
        let outcomes = match &jobs[..] {
            [job] => {
                self.console.task(Some(&job.name));
                vec![self.engine.alone(job, gains_from_threads, &mut self.tally)]
            }
            jobs => self.engine.in_parallel(jobs, &mut self.tally),
        };
        let printer = &self.printer;
        let printed = self.engine.threads.map(jobs.into_iter().zip(outcomes).collect(), |(job, outcome)| {
            let mut text = Vec::with_capacity(job.name.len() + 96);
            let failure = print(printer, &mut text, &job, &outcome).expect("writing to memory does not fail");
            (text, failure.map(|failure| (job.name, failure)))
        });
        for (text, failure) in printed {
            match failure {
                Some((name, failure)) => self.fail(&name, &failure)?,
                None => self.writer.whole_result(&text, true)?,
            }
            self.done += 1;
        }
        Ok(())
    }

    fn large(&mut self, job: Job) -> io::Result<()> {
        self.console.task(Some(&job.name));
        let outcome = self.engine.alone(&job, true, &mut self.tally);
        if let Some(note) = outcome.as_ref().ok().and_then(|answer| self.printer.note(answer)) {
            self.console.note(&format!("{}: {note}", job.name));
        }
        let watched = outcome.as_ref().ok().filter(|_| self.console.shows_progress());
        let expected_bytes = watched.map_or(0, |answer| self.printer.expected_bytes(answer));
        let (printer, threads) = (&self.printer, self.engine.threads);
        let failure = self.writer.stream_result(expected_bytes, |out| {
            let failure = threads.run(outcome.is_ok(), |_| print(printer, out, &job, &outcome))?;
            Ok((failure.is_none(), failure))
        })?;
        if !printer.is_batch {
            // The process is about to end, which frees the integers far faster than one by one.
            std::mem::forget(outcome);
        }
        failure.map_or(Ok(()), |failure| self.fail(&job.name, &failure))?;
        self.done += 1;
        Ok(())
    }

    /// Writes factors as shards, and prints their rank or their manifest.
    fn save(&mut self, job: &Job, folder: &ShardFolder) -> io::Result<()> {
        self.console.task(Some(&job.name));
        let written =
            self.engine.alone_with(job, true, &mut self.tally, |a, options| folder.write(a, options));
        let (modulus, is_json) = (self.printer.modulus, self.printer.format == OutputFormat::Json);
        match written.and_then(|written| written.commit(&job.name, modulus, is_json, |own| Some(vec![own]))) {
            Ok(text) => self.writer.whole_result(text.as_bytes(), true)?,
            Err(failure) => self.fail(&job.name, &failure)?,
        }
        self.done += 1;
        Ok(())
    }

    fn fail(&mut self, name: &str, failure: &Failure) -> io::Result<()> {
        if failure.kind() == Error::Cancelled.kind() && self.cancel.is_cancelled() {
            return Err(io::Error::other("interrupted"));
        }
        self.failed += 1;
        self.writer.whole_result(&self.printer.failure(name, failure), false)?;
        // On a terminal or in a log of both streams, the message then stands in its place.
        let flushed = self.writer.flush_results();
        self.console.error(&format!("{name}: {}", failure.message(Front::Command)));
        flushed
    }
}

/// Prints an answer, or prints nothing and returns the failure.
fn print(
    printer: &Printer,
    out: &mut (impl io::Write + Send),
    job: &Job,
    outcome: &Outcome,
) -> io::Result<Option<Failure>> {
    match (&job.matrix, outcome) {
        (Ok(matrix), Ok(answer)) => printer.answer(out, &job.name, (matrix.rows(), matrix.cols()), answer),
        (_, outcome) => Ok(outcome.as_ref().err().cloned()),
    }
}

/// Closes the queue however the reading ends.
struct Feeder(Arc<Queue<(Job, Load)>>);

impl Feeder {
    fn feed(self, inputs: Inputs, scheduler: Scheduler) {
        for job in inputs {
            match scheduler.estimate(job.size) {
                load @ Load::Small { share, .. } => self.0.push((job, load), share),
                Load::Large => {
                    self.0.drain();
                    self.0.push((job, Load::Large), 1.0);
                    self.0.drain();
                }
            }
        }
    }
}

impl Drop for Feeder {
    fn drop(&mut self) {
        self.0.close();
    }
}
