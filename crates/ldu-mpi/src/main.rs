//! The `ldu-mpi` command. `docs/clusters.md` is its manual.
//!
//! `world` carries messages and ends all processes on a failure, `setup` settles the kernel, threads
//! and memory, `input` shares the matrix, and `job` and `factor` call `ldu` with the processes as its cluster.
//! A "process" here is what MPI calls a rank, a word that is kept for the matrix.

mod args;
mod console;
mod cores;
mod factor;
mod input;
mod job;
mod number;
mod setup;
mod world;

use args::Cli;
use ldu_front::{Failure, Front};
use std::process::ExitCode;
use std::sync::Arc;

/// Where launchers put a process's number.
const INDEX_VARIABLES: [&str; 4] = ["OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"];

fn main() -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(refusal) => return refuse(refusal),
    };
    let console = Arc::new(console::Console::new(&cli));
    let job = job::Job::new(&cli, &console);
    let on_failure = |failure: &Failure| {
        console.failure(failure);
        job.discard();
    };
    match world::run(world::MESSAGE_WORDS, on_failure, |world| job.run(world)) {
        Some(outcome) => console.outcome(&outcome),
        None => ExitCode::SUCCESS,
    }
}

/// Shows help or wrong usage, once however many processes there are.
fn refuse(refusal: clap::Error) -> ExitCode {
    match INDEX_VARIABLES.into_iter().find_map(std::env::var_os) {
        // The other processes may have been given a right command line, and wait for this one.
        Some(_) if refusal.use_stderr() => {
            let failure = Failure::usage(refusal.render().to_string().trim_end());
            world::run(
                world::MESSAGE_WORDS,
                |failure| console::line(&failure.message(Front::Cluster)),
                |_| Err(failure),
            )
        }
        Some(index) if index != "0" => ExitCode::SUCCESS,
        _ => refusal.exit(),
    }
}
