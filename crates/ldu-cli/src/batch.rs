//! Takes jobs through computing and printing, in input order.
//!
//! Small matrices go in rounds, side by side, while the next round is read. A large one has the
//! machine to itself: nothing is read until its result is printed. In a long batch, the reader parses
//! only the first matrix of each chunk, and the threads of the round parse the others.

use crate::console::Console;
use crate::engine::{Engine, Tally};
use crate::inputs::{Inputs, Job};
use crate::output::{Printer, ShardFolder, Writer};
use crate::queue::Queue;
use crate::schedule::{Load, Scheduler};
use crate::worker::{Part, Printed, Task, Worker, print};
use ldu::{CancelToken, Error};
use ldu_front::{Failure, Front};
use ldu_io::OutputFormat;
use std::sync::Arc;
use std::time::Duration;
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
            let load = self.scheduler.estimate(&job);
            self.round(vec![Task { job, load, followers: None }])?;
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

    fn round(&mut self, tasks: Vec<Task>) -> io::Result<()> {
        let position = tasks.last().map_or(0, |task| task.job.position);
        let result = match tasks.iter().any(|task| task.followers.is_some()) {
            true => self.chunks(tasks),
            false => self.jobs(tasks.into_iter().map(|task| (task.job, task.load)).collect()),
        };
        if self.printer.is_batch {
            self.console.batch_progress(self.done, position);
        }
        self.writer.flush_results()?;
        result
    }

    fn jobs(&mut self, mut round: Vec<(Job, Load)>) -> io::Result<()> {
        for (job, _) in &round {
            job.notes.iter().for_each(|note| self.console.note(&format!("{}: {note}", job.name)));
            if let Some(note) = self.engine.moduli.checkpoint_note(self.printer.modulus_of(job)) {
                self.console.note(note);
            }
            if let Some(note) = self.printer.modulus_note(job) {
                self.console.note(&format!("{}: {note}", job.name));
            }
            if !self.has_noted_turn && job.matrix.as_ref().is_ok_and(|a| self.engine.operand.is_turned_for(a))
            {
                self.has_noted_turn = true;
                self.console.note(self.engine.operand.why_turned());
            }
        }
        let result = match (self.shards, round.pop_if(|(_, load)| matches!(load, Load::Large))) {
            (Some(folder), large) => {
                round.into_iter().chain(large).try_for_each(|(job, _)| self.save(&job, folder))
            }
            (None, Some((job, _))) => self.large(job),
            (None, None) => self.small(round),
        };
        self.console.task(None);
        result
    }

    /// Gives each task to a worker. What they defer is done in between, in rounds of its own.
    fn chunks(&mut self, tasks: Vec<Task>) -> io::Result<()> {
        let Batch { engine, printer, scheduler, has_noted_turn, .. } = &*self;
        let options = engine.side_by_side_options();
        let worker =
            Worker { engine, printer, scheduler: *scheduler, options, has_noted_turn: *has_noted_turn };
        let (printed, threads) = engine.threads.run(tasks.len() > 1, |threads| {
            (engine.threads.map(tasks.iter().collect(), |task| worker.run(task)), threads.min(tasks.len()))
        });
        self.tally.add(printed.iter().map(|one| one.time).sum::<Duration>() / threads as u32, threads);

        let mut deferred = Deferred::default();
        for (Task { job, followers, .. }, Printed { text, parts, .. }) in tasks.into_iter().zip(printed) {
            let mut first = Some(job);
            for part in parts {
                match part {
                    Part::Results { bytes, count } => {
                        self.run_deferred(&mut deferred)?;
                        self.writer.whole_result(&text[bytes], true)?;
                        self.done += count;
                    }
                    Part::Failed(failed) => {
                        self.run_deferred(&mut deferred)?;
                        self.fail(&failed.0, &failed.1)?;
                        self.done += 1;
                    }
                    Part::Deferred(index) => {
                        let follower = index.zip(followers.as_ref()).map(|(index, (all, _))| all.job(index));
                        self.defer(
                            follower.or_else(|| first.take()).expect("a job is deferred once"),
                            &mut deferred,
                        )?;
                    }
                }
            }
        }
        self.run_deferred(&mut deferred)
    }

    fn defer(&mut self, job: Job, deferred: &mut Deferred) -> io::Result<()> {
        let load = self.scheduler.estimate(&job);
        deferred.filled += match load {
            Load::Small { share, .. } => share,
            Load::Large => self.run_deferred(deferred).map(|()| 1.0)?,
        };
        deferred.jobs.push((job, load));
        if deferred.filled >= 1.0 { self.run_deferred(deferred) } else { Ok(()) }
    }

    fn run_deferred(&mut self, deferred: &mut Deferred) -> io::Result<()> {
        if deferred.jobs.is_empty() {
            return Ok(());
        }
        // Finished results must not wait for a large matrix.
        self.writer.flush_results()?;
        self.jobs(std::mem::take(deferred).jobs)
    }

    fn small(&mut self, round: Vec<(Job, Load)>) -> io::Result<()> {
        let gains_from_threads = matches!(round[..], [(_, Load::Small { gains_from_threads: true, .. })]);
        let jobs: Vec<Job> = round.into_iter().map(|(job, _)| job).collect();
        let outcomes = match &jobs[..] {
            [job] => {
                self.console.task(Some(&job.name));
                vec![self.engine.answer_alone(job, gains_from_threads, &mut self.tally)]
            }
            jobs => self.engine.answer_in_parallel(jobs, &mut self.tally),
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
        let outcome = self.engine.answer_alone(&job, true, &mut self.tally);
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
            self.engine.work_alone(job, true, &mut self.tally, |a, options| folder.write(a, options));
        let (modulus, is_json) = (self.printer.modulus_of(job), self.printer.format == OutputFormat::Json);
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

/// Successive jobs that workers have deferred, and the part of a round that they fill.
#[derive(Default)]
struct Deferred {
    jobs: Vec<(Job, Load)>,
    filled: f64,
}

/// Closes the queue however the reading ends.
struct Feeder(Arc<Queue<Task>>);

impl Feeder {
    fn feed(self, mut inputs: Inputs, scheduler: Scheduler) {
        let mut earlier = 0;
        while let Some(job) = inputs.next() {
            let load = scheduler.estimate(&job);
            let mut task = Task { job, load, followers: None };
            let Load::Small { mut share, share_in_chunk, .. } = load else {
                self.0.drain();
                self.0.push(task, 1.0);
                self.0.drain();
                continue;
            };
            earlier += 1;
            // A failure or a note says that the next matrices may not suit a worker either.
            let is_plain = task.job.matrix.is_ok() && task.job.notes.is_empty();
            let most = scheduler.chunk_len(share_in_chunk, earlier);
            if is_plain
                && most > 0
                && let Some(followers) = inputs.followers(most)
            {
                let count = followers.chunk.count();
                let (given, allowance) = scheduler.chunk_shares(share_in_chunk, count);
                (share, earlier, task.followers) =
                    (share + given, earlier + count, Some((followers, allowance)));
            }
            self.0.push(task, share);
        }
    }
}

impl Drop for Feeder {
    fn drop(&mut self) {
        self.0.close();
    }
}
