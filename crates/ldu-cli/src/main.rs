//! The `ldu` command. `docs/command.md` is its manual.
//!
//! `args` and `plan` turn the command line into a plan, `inputs` yields the matrices, `batch`
//! schedules them, `engine` computes and `output` prints. For chunks of small ones, `worker` does all three.

mod args;
mod batch;
mod console;
mod engine;
mod heap;
mod inputs;
mod operand;
mod output;
mod plan;
mod queue;
mod run;
mod schedule;
mod signals;
mod size;
mod target;
mod worker;

use args::Action;
use console::Console;
use ldu_front::Front;
use run::Stop;
use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::Arc;

const FAILED: u8 = 1;

fn main() -> ExitCode {
    if !heap::has_room_to_start() {
        _ = io::stderr().write_all(b"ldu: not enough memory to start; raise the limit that ulimit has set\n");
        return ExitCode::from(FAILED);
    }
    heap::set_up();
    let (action, flags) = args::parse();
    let console = Arc::new(Console::new(flags.reporting.quiet));
    let mut report = run::Report::default();
    let ended = match action {
        Action::Completions(shell) => print_completions(shell).map_err(Stop::Output),
        Action::Compute(given) => plan::Plan::new(given, flags)
            .map_err(Stop::from)
            .and_then(|plan| run::run(plan, &console, &mut report)),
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
        Err(Stop::Failed(failure)) => {
            console.error(&failure.message(Front::Command));
            failure.exit_status()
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
    clap_complete::generate(shell, &mut args::command(), "ldu", &mut script);
    io::stdout().write_all(&script).and_then(|()| io::stdout().flush())
}
