//! The command line. Its commands are the operations of the table whose primes can be dealt out.

use clap::{Args, Command, FromArgMatches};
use ldu_front::command_line::{CHECKPOINT_HELP, given_path, path_arg, program};
use ldu_front::flags::{Reading, Reporting, Work};
use ldu_front::{OPERATIONS, Operation, Output, Request};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  mpirun -np 8 ldu-mpi det a.mtx
  mpirun -np 8 ldu-mpi factor a.mtx --output factors --checkpoint primes
  ldu verify a.mtx factors

Exit status: 0 done, 1 failed, 2 wrong usage.";

/// The flags of `ldu` that need other words here.
const HELP: [(&str, &str); 4] = [
    ("threads", "Threads in each process [default: its share of the cores that it is bound to]"),
    (
        "max_memory",
        "The limit of each process, such as 512M or 4GiB [default: its share of the node's free memory]",
    ),
    ("json", "Print one line of JSON"),
    ("stats", "End standard error with a line of JSON: seconds, primes, kernel, threads, processes, methods"),
];

const INPUT: &str = "input";
const OUTPUT: &str = "output";

pub struct Cli {
    pub request: Request,
    /// `None` for standard input.
    pub input: Option<PathBuf>,
    /// The folder for the shards, exactly if the answer is factors.
    pub output: Option<PathBuf>,
    pub flags: Flags,
}

#[derive(Args)]
pub struct Flags {
    #[command(flatten)]
    pub work: Work,
    #[arg(long, global = true, value_name = "DIR", help = CHECKPOINT_HELP)]
    pub checkpoint: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub reporting: Reporting,
}

impl Cli {
    pub fn try_parse() -> Result<Cli, clap::Error> {
        let matches = command().try_get_matches()?;
        let (name, own) = matches.subcommand().expect("a command is required");
        Ok(Cli {
            request: Request::named(name, |_| false).expect("the commands come from the table"),
            input: given_path(own, INPUT).filter(|path| path.as_os_str() != "-"),
            output: given_path(own, OUTPUT),
            flags: Flags::from_arg_matches(&matches)?,
        })
    }
}

fn command() -> Command {
    let reword = |command: Command, (id, help)| command.mut_arg(id, |arg| arg.help(help));
    let about =
        "Exact determinants, ranks and factors across the nodes of a cluster. Start it with mpirun or srun";
    HELP.into_iter()
        .fold(program::<Flags>("ldu-mpi", about, EXAMPLES), reword)
        .subcommands(OPERATIONS.iter().filter(|operation| operation.splits_by_prime).map(subcommand))
}

fn subcommand(operation: &Operation) -> Command {
    let input =
        path_arg(INPUT, "INPUT", "One matrix, which only the first process reads; - is standard input");
    let output = (operation.output == Output::Factors).then(|| {
        let help = "The folder for the shards and their manifest, which every node must see";
        path_arg(OUTPUT, "DIR", help).short('o').long(OUTPUT).required(true)
    });
    Command::new(operation.name).about(operation.about).arg(input.default_value("-")).args(output)
}
