//! The `ldu` command. `docs/command.md` is its manual.
//!
//! `args` and `plan` turn the command line into a plan, `inputs` yields the matrices, `batch`
//! schedules them, `engine` computes and `output` prints.

mod args;
mod batch;
mod console;
mod engine;
mod failure;
mod heap;
mod inputs;
mod interrupt;
mod load;
mod names;
mod operand;
mod operation;
mod output;
mod plan;
mod queue;
mod run;

use args::{Cli, Command};
use clap::{CommandFactory, Parser};
use console::Console;
use run::Stop;
use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::Arc;

const FAILED: u8 = 1;
const WRONG_USAGE: u8 = 2;

fn main() -> ExitCode {
    heap::share_if_limited();
    let cli = Cli::parse();
    let console = Arc::new(Console::new(cli.printing.quiet));
    let mut report = run::Report::default();
    let ended = match cli.command {
        Command::Completions { shell } => print_completions(shell).map_err(Stop::Output),
        _ => plan::Plan::new(cli).map_err(Stop::from).and_then(|plan| run::run(plan, &console, &mut report)),
    };
    console.close();
    let status = match ended {
        Ok(()) => u8::from(report.failed > 0),
        // Whoever closed the pipe has what they wanted.
        Err(Stop::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => u8::from(report.failed > 0),
        Err(Stop::Output(error)) => {
            console.error(&format!("cannot write the output: {error}"));
            FAILED
        }
        Err(Stop::Other(message)) => {
            console.error(&message);
            FAILED
        }
        Err(Stop::Usage(message)) => {
            console.error(&message);
            WRONG_USAGE
        }
    };
    if let Some(stats) = report.stats {
        console.line(&stats);
    }
    ExitCode::from(status)
}

fn print_completions(shell: clap_complete::Shell) -> io::Result<()> {
    // The generator panics if its writer fails.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "ldu", &mut script);
    io::stdout().write_all(&script).and_then(|()| io::stdout().flush())
}
