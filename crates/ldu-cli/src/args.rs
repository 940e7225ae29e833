//! The command line, as typed. The commands are made from the table of operations.

use crate::target::Target;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};
use clap_complete::Shell;
use ldu::Algorithm;
use ldu_front::command_line::{CHECKPOINT_HELP, given_path, path_arg, program};
use ldu_front::flags::{Named, Reading, Reporting, Work};
use ldu_front::{OPERATIONS, Operation, Request, Second};
use std::path::PathBuf;
use strum::VariantNames;

const EXAMPLES: &str = "\
Examples:
  echo '[[0, 2], [3, 1]]' | ldu det           a determinant
  ldu rank matrices/ --output ranks.csv       the rank of each file in a folder
  ldu solve a.mtx b.csv                       solve A·X = B
  ldu det --modulus 101 --json batch.jsonl    a line of JSON for each line of input
  ldu factor a.mtx --output factors.json      save L and U ...
  ldu verify a.mtx factors.json               ... and check them
  ldu convert a.csv --to sage                 text to paste into Sage

Exit status: 0 all done, 1 some input failed, 2 wrong usage, 130 interrupted.
LDU_KERNEL=portable|neon|avx2|avx512|avx512ifma|avx512ifma-plain forces a kernel.";

const INPUTS: &str = "inputs";
const SECOND: &str = "second";
const CHECKPOINT: &str = "checkpoint";
const SHELL: &str = "shell";

/// The options that every command takes.
#[derive(Args)]
pub struct Flags {
    #[command(flatten)]
    pub work: Work,
    /// The method; the answer does not depend on it
    #[arg(long, global = true, default_value_t, value_parser = Named::<Algorithm>::new(Algorithm::VARIANTS))]
    pub algorithm: Algorithm,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub reporting: Reporting,
    /// With --json, give each matrix by its nonzero entries
    #[arg(long, global = true)]
    pub sparse: bool,
    /// The format of the results [default: from the extension of --output, or else plain]
    #[arg(long, global = true, value_name = "FORMAT", value_parser = Named::<Target>::new(Target::all()))]
    pub to: Option<Target>,
    /// Write the results to this file, or shards to this folder, whole or not at all
    #[arg(short, long, global = true, value_name = "PATH")]
    pub output: Option<PathBuf>,
}

pub enum Action {
    Compute(Given),
    Completions(Shell),
}

/// An operation and its own arguments.
pub struct Given {
    pub request: Request,
    pub inputs: Vec<PathBuf>,
    pub second: Option<PathBuf>,
    pub checkpoint: Option<PathBuf>,
}

/// Ends the process on wrong usage, and after help.
pub fn parse() -> (Action, Flags) {
    let matches = command().get_matches();
    let flags = Flags::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let (name, own) = matches.subcommand().expect("a command is required");
    let action = match Request::named(name, |switch| own.get_flag(switch)) {
        Some(request) => Action::Compute(given(request, own)),
        None => Action::Completions(*own.get_one(SHELL).expect("the shell is required")),
    };
    (action, flags)
}

fn given(request: Request, matches: &ArgMatches) -> Given {
    let inputs = matches.get_many(INPUTS).map_or_else(|| vec!["-".into()], |paths| paths.cloned().collect());
    Given {
        request,
        inputs,
        second: given_path(matches, SECOND),
        checkpoint: given_path(matches, CHECKPOINT),
    }
}

pub fn command() -> Command {
    let completions = Command::new("completions")
        .about("Print a script that completes commands and options in a shell")
        .after_help("Example:\n  source <(ldu completions bash)")
        .arg(
            Arg::new(SHELL)
                .value_name("SHELL")
                .help("The shell")
                .required(true)
                .value_parser(value_parser!(Shell)),
        );
    let about = "Exact linear algebra for integer and rational matrices. Every answer is proved";
    program::<Flags>("ldu", about, EXAMPLES)
        .subcommands(OPERATIONS.iter().filter(|operation| !operation.about.is_empty()).map(subcommand))
        .subcommand(completions)
}

fn subcommand(operation: &Operation) -> Command {
    let pair = |a, name, second| {
        vec![path_arg(INPUTS, "A", a).required(true), path_arg(SECOND, name, second).required(true)]
    };
    let paths = match operation.second {
        None => {
            let help = "Files and folders; none, or -, is standard input";
            vec![path_arg(INPUTS, "INPUT", help).num_args(1..).action(ArgAction::Append)]
        }
        Some(Second::RightSide) => pair(
            "The matrix, or a batch of them; - is standard input",
            "B",
            "The right-hand sides, as columns; - is standard input",
        ),
        Some(Second::Multiplier) => pair(
            "The left factor, or a batch of them; - is standard input",
            "B",
            "The right factor; - is standard input",
        ),
        Some(Second::NextMap) => vec![
            path_arg(
                INPUTS,
                "A",
                "The map into the group, with a row for each generator of its source; - is standard input",
            ),
            path_arg(SECOND, "B", "The map out of it, laid out alike; without it, every vector is a cycle"),
        ],
        Some(Second::Factors) => pair(
            "The matrix; - is standard input",
            "FACTORS",
            "The output of `ldu factor --json`, or a folder of shards; - is standard input",
        ),
    };
    let checkpoint = operation.splits_by_prime.then(|| {
        path_arg(CHECKPOINT, "DIR", &format!("{CHECKPOINT_HELP} (one matrix only)")).long(CHECKPOINT)
    });
    let switch = |&(name, help): &(&'static str, &'static str)| {
        Arg::new(name).long(name).help(help).action(ArgAction::SetTrue)
    };
    let plural = if operation.examples.len() == 1 { "" } else { "s" };
    Command::new(operation.name)
        .about(operation.about)
        .after_help(format!("Example{plural}:\n  {}", operation.examples.join("\n  ")))
        .args(paths)
        .args(checkpoint)
        .args(operation.switches.iter().map(switch))
}
