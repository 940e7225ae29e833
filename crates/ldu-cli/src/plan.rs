//! From the command line to a plan. All wrong usage is found here, before any work.

use crate::args::{Cli, Command, Inputs, Reading, Resumable, Work};
use crate::inputs::is_stdin;
use crate::operation::Operation;
use ldu::Options;
use ldu_io::{OutputFormat, ReadOptions};
use std::path::{Path, PathBuf};

/// Extensions that promise something that cannot be written.
const FOREIGN_EXTENSIONS: &[&str] =
    &["bz2", "gz", "h5", "mat", "nb", "npy", "npz", "ods", "parquet", "xls", "xlsx", "xz", "zip", "zst"];

/// Wrong usage, and what to do about it.
pub struct Usage(pub String);

pub struct Plan {
    pub operation: Operation,
    pub inputs: Vec<PathBuf>,
    /// B of `solve`, or FACTORS of `verify`.
    pub operand: Option<PathBuf>,
    pub options: Options,
    pub reading: ReadOptions,
    pub work: Work,
    pub format: OutputFormat,
    pub output: Option<PathBuf>,
    pub stats: bool,
    has_checkpoint: bool,
}

impl Plan {
    pub fn new(cli: Cli) -> Result<Plan, Usage> {
        let Cli { command, work, reading, printing } = cli;
        let (operation, mut inputs, operand, checkpoint) = take_apart(command);
        if inputs.is_empty() {
            inputs.push("-".into());
        }
        let output = printing.output.filter(|path| !is_stdin(path));
        let named = output_format(printing.json, printing.to, output.as_deref())?;
        if operation == Operation::Convert && named.is_none() {
            return usage("say what to convert to: --to FORMAT, or --output with a known extension");
        }
        let mut options = Options::new().algorithm(work.algorithm);
        options = work.modulus.into_iter().fold(options, Options::modulus);
        options = checkpoint.iter().fold(options, Options::checkpoint);
        options.validate().map_err(|error| Usage(error.to_string()))?;
        let plan = Plan {
            operation,
            inputs,
            operand,
            options,
            reading: read_options(reading),
            work,
            format: named.unwrap_or(OutputFormat::Plain),
            output,
            stats: printing.stats,
            has_checkpoint: checkpoint.is_some(),
        };
        plan.check_operation()?;
        plan.check_paths()?;
        Ok(plan)
    }

    /// Checks that the plan can take several matrices, which only the input may reveal.
    pub fn check_batch(&self) -> Result<(), Usage> {
        let is_table =
            self.operation.gives_number() && matches!(self.format, OutputFormat::Csv | OutputFormat::Tsv);
        let is_text = self.format == OutputFormat::Plain && self.operation != Operation::Convert;
        if self.has_checkpoint {
            usage("a checkpoint folder belongs to one matrix; run each input with its own --checkpoint")
        } else if matches!(self.operation, Operation::Verify { .. }) {
            usage("verify takes one matrix, but A is a folder or a batch")
        } else if !(is_table || is_text || self.format == OutputFormat::Json) {
            usage(format!(
                "the format {} holds one result, but the input is a batch; use --json",
                self.format
            ))
        } else {
            Ok(())
        }
    }

    fn check_operation(&self) -> Result<(), Usage> {
        use OutputFormat::{Csv, Json, MatrixMarket, Plain, Sms, Tsv};
        let (format, has_modulus) = (self.format, self.work.modulus.is_some());
        match self.operation {
            Operation::Pinv if has_modulus => {
                usage("the Moore–Penrose inverse needs the rationals; leave out --modulus")
            }
            Operation::Convert if has_modulus => {
                usage("convert does not change entries; leave out --modulus")
            }
            Operation::Det | Operation::Rank if matches!(format, MatrixMarket | Sms) => usage(format!(
                "the format {format} holds a matrix, but the result is a number; use --to csv or --json"
            )),
            Operation::Factor { .. } if matches!(format, MatrixMarket | Sms | Csv | Tsv) => usage(format!(
                "the format {format} holds one matrix, but factors are several; use --json, or --to sage, pari or mathematica"
            )),
            Operation::Verify { .. } if !matches!(format, Plain | Json) => {
                usage(format!("the format {format} cannot hold a verdict; use --to plain or --json"))
            }
            _ => Ok(()),
        }
    }

    fn check_paths(&self) -> Result<(), Usage> {
        let mut paths = self.inputs.iter().chain(&self.operand);
        if paths.clone().filter(|path| is_stdin(path)).count() > 1 {
            return usage("standard input can be read only once; give - for one input at most");
        }
        // Converting a file in place loses nothing.
        let in_place = self.operation == Operation::Convert && self.inputs.len() == 1;
        let output = self.output.as_ref().filter(|path| path.is_file() && !in_place);
        match output.and_then(|path| path.canonicalize().ok()) {
            Some(output) if paths.any(|path| path.canonicalize().is_ok_and(|path| path == output)) => {
                usage("--output would replace an input; choose another path")
            }
            _ => Ok(()),
        }
    }
}

/// The operation, its inputs, its second operand and its checkpoint folder.
fn take_apart(command: Command) -> (Operation, Vec<PathBuf>, Option<PathBuf>, Option<PathBuf>) {
    let plain = |operation, inputs: Inputs| (operation, inputs.paths, None, None);
    let resumable = |operation, given: Resumable| (operation, given.inputs.paths, None, given.checkpoint);
    match command {
        Command::Det(inputs) => resumable(Operation::Det, inputs),
        Command::Rank(inputs) => resumable(Operation::Rank, inputs),
        Command::Factor { inputs, inverse_factors } => {
            resumable(Operation::Factor { inverse_factors }, inputs)
        }
        Command::Profile(inputs) => plain(Operation::Profile, inputs),
        Command::Inverse(inputs) => plain(Operation::Inverse, inputs),
        Command::Adjugate(inputs) => plain(Operation::Adjugate, inputs),
        Command::Nullspace { inputs, left } => plain(Operation::Nullspace { left }, inputs),
        Command::Rref(inputs) => plain(Operation::Rref, inputs),
        Command::Pinv(inputs) => plain(Operation::Pinv, inputs),
        Command::Convert(inputs) => plain(Operation::Convert, inputs),
        Command::Solve { a, b } => (Operation::Solve, vec![a], Some(b), None),
        Command::Verify { a, factors, exact } => (Operation::Verify { exact }, vec![a], Some(factors), None),
        Command::Completions { .. } => unreachable!("completions are printed without a plan"),
    }
}

/// The format that the flags or the extension name, if any.
fn output_format(
    json: bool,
    to: Option<OutputFormat>,
    output: Option<&Path>,
) -> Result<Option<OutputFormat>, Usage> {
    let extension =
        output.and_then(Path::extension).map(|extension| extension.to_string_lossy().to_lowercase());
    match (to, extension) {
        (Some(to), _) if json && to != OutputFormat::Json => {
            usage(format!("give either --json or --to {to}"))
        }
        (_, Some(extension)) if FOREIGN_EXTENSIONS.contains(&&*extension) => usage(format!(
            "ldu does not write .{extension} files; give --output an extension such as .json or .csv"
        )),
        _ if json => Ok(Some(OutputFormat::Json)),
        _ => Ok(to.or(output.and_then(OutputFormat::from_path))),
    }
}

fn read_options(flags: Reading) -> ReadOptions {
    let mut options = ReadOptions::new();
    options = flags.format.into_iter().fold(options, ReadOptions::format);
    options = flags.header.into_iter().fold(options, ReadOptions::header);
    options = flags.index.into_iter().fold(options, ReadOptions::index);
    options = flags.size_line.into_iter().fold(options, ReadOptions::size_line);
    options = flags.delimiter.into_iter().fold(options, ReadOptions::delimiter);
    flags.decimal.into_iter().fold(options, ReadOptions::decimal)
}

fn usage<T>(message: impl Into<String>) -> Result<T, Usage> {
    Err(Usage(message.into()))
}
