//! Standard output and standard error. Only the first process prints, unless it cannot be reached.

use crate::args::Cli;
use ldu::Progress;
use ldu_front::names::printable;
use ldu_front::{Failure, Front, json};
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Progress goes to a job's log, so it comes in lines, and seldom.
const PROGRESS_INTERVAL: Duration = Duration::from_secs(60);

/// What a finished run prints.
pub struct Outcome {
    /// A whole line.
    pub answer: Vec<u8>,
    pub stats: Option<String>,
}

pub struct Console {
    /// The name of the input.
    pub name: String,
    json: bool,
    quiet: bool,
    last_progress: Mutex<Instant>,
}

impl Console {
    pub fn new(cli: &Cli) -> Self {
        let name = cli.input.as_deref().map_or("stdin".into(), ldu_front::names::of_path);
        Console {
            name,
            json: cli.flags.reporting.json,
            quiet: cli.flags.reporting.quiet,
            last_progress: Mutex::new(Instant::now()),
        }
    }

    pub fn note(&self, message: &str) {
        if !self.quiet {
            say(message);
        }
    }

    pub fn progress(&self, Progress { stage, done, total, .. }: Progress) {
        let mut last = self.last_progress.lock().unwrap_or_else(PoisonError::into_inner);
        if last.elapsed() >= PROGRESS_INTERVAL {
            *last = Instant::now();
            self.note(&format!("{}: {stage}: {done} of {total} in the first process", self.name));
        }
    }

    pub fn failure(&self, failure: &Failure) {
        let message = failure.message(Front::Cluster);
        if failure.is_usage() {
            return say(&message);
        }
        say(&format!("{}: {message}", self.name));
        if self.json {
            let _ = print(json::failure(&self.name, failure, Front::Cluster).as_bytes());
        }
    }

    pub fn outcome(&self, outcome: &Outcome) -> ExitCode {
        // Whoever closed the pipe has what they wanted.
        let error = print(&outcome.answer).err().filter(|error| error.kind() != ErrorKind::BrokenPipe);
        error.iter().for_each(|error| say(&format!("cannot write the output: {error}")));
        outcome.stats.iter().for_each(|stats| line(stats));
        if error.is_some() { ExitCode::FAILURE } else { ExitCode::SUCCESS }
    }
}

fn print(text: &[u8]) -> io::Result<()> {
    io::stdout().write_all(text)?;
    io::stdout().flush()
}

/// A message on one line, with nothing in it that a terminal would act on.
fn say(message: &str) {
    line(&format!("ldu-mpi: {}", printable(message)));
}

/// One write, so that a launcher does not mix it with its own. If it fails there is no one left to tell.
pub fn line(text: &str) {
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}
