//! From the command line to a plan. All wrong usage is found here, before any work.

use crate::args::{Flags, Given};
use crate::target::Target;
use ldu::{Algorithm, Options};
use ldu_front::flags::Work;
use ldu_front::modulus::ModulusRules;
use ldu_front::overwrite::{self, Reads};
use ldu_front::sources::is_stdin;
use ldu_front::{Failure, Output, Request};
use ldu_io::{OutputFormat, ReadOptions};
use std::path::{Path, PathBuf};

/// Extensions that promise something that cannot be written.
const FOREIGN_EXTENSIONS: &[&str] = &[
    "bz2", "bzip2", "gz", "gzip", "h5", "mat", "nb", "npy", "npz", "ods", "parquet", "xls", "xlsx", "xz",
    "zip", "zst", "zstd",
];

pub struct Plan {
    pub request: Request,
    pub inputs: Vec<PathBuf>,
    /// B of `solve`, `multiply` or `homology`, or FACTORS of `verify`.
    pub operand: Option<PathBuf>,
    pub options: Options,
    pub algorithm: Algorithm,
    pub reading: ReadOptions,
    pub work: Work,
    pub format: OutputFormat,
    /// Whether JSON lists only the nonzero entries.
    pub is_sparse: bool,
    pub output: Option<PathBuf>,
    /// The folder of `--to shards`. What is printed then goes to standard output.
    pub shards: Option<PathBuf>,
    pub stats: bool,
    pub moduli: ModulusRules,
}

impl Plan {
    pub fn new(given: Given, flags: Flags) -> Result<Plan, Failure> {
        let Given { request, inputs, second, checkpoint } = given;
        let path = flags.output.clone().filter(|path| !is_stdin(path));
        let (to, output, shards) = match flags.to {
            Some(Target::Shards) => (None, None, Some(shard_folder(request, &flags, path)?)),
            Some(Target::Text(format)) => (Some(format), path, None),
            None => (None, path, None),
        };
        let named = output_format(flags.reporting.json, to, output.as_deref())?;
        if request.operation.output == Output::Input && named.is_none() {
            return usage("say what to convert to: --to FORMAT, or --output with a known extension");
        }
        if flags.sparse && named != Some(OutputFormat::Json) {
            return usage(
                "--sparse is a form of JSON; give --json with it, or --to sms or --to mtx without it",
            );
        }
        let moduli = ModulusRules {
            request,
            flag: flags.work.modulus.clone(),
            has_checkpoint: checkpoint.is_some(),
            has_shards: shards.is_some(),
        };
        let plan = Plan {
            request,
            inputs,
            operand: second,
            options: checkpoint
                .into_iter()
                .fold(moduli.options()?, Options::checkpoint)
                .algorithm(flags.algorithm),
            algorithm: flags.algorithm,
            reading: flags.reading.options(),
            work: flags.work,
            format: named.unwrap_or(OutputFormat::Plain),
            is_sparse: flags.sparse,
            output,
            shards,
            stats: flags.reporting.stats,
            moduli,
        };
        plan.check_operation()?;
        plan.check_paths()?;
        Ok(plan)
    }

    /// Checks that the plan can take several matrices, which only the input may reveal.
    pub fn check_batch(&self) -> Result<(), Failure> {
        let output = self.request.operation.output;
        let is_table =
            output == Output::Number && matches!(self.format, OutputFormat::Csv | OutputFormat::Tsv);
        let is_text = self.format == OutputFormat::Plain && output != Output::Input;
        if self.moduli.has_checkpoint {
            usage("a checkpoint folder belongs to one matrix; run each input with its own --checkpoint")
        } else if self.shards.is_some() {
            usage(
                "a folder of shards holds the factors of one matrix, but the input is a batch; use --to json",
            )
        } else if output == Output::Verdict {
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

    fn check_operation(&self) -> Result<(), Failure> {
        use OutputFormat::{Csv, Json, MatrixMarket, Plain, Sms, Tsv};
        let (format, operation) = (self.format, self.request.operation);
        if self.moduli.has_checkpoint && self.request.has("probable") {
            return usage(
                "--probable draws new primes in each run, so it saves none; leave out --checkpoint",
            );
        }
        let holds_one_matrix = matches!(format, MatrixMarket | Sms | Csv | Tsv);
        let refuse_several = |cause: &str| {
            let remedy = "use --json, or --to sage, pari, mathematica or latex";
            usage(format!("the format {format} holds one matrix, but {cause}; {remedy}"))
        };
        match operation.output {
            Output::Number if matches!(format, MatrixMarket | Sms) => usage(format!(
                "the format {format} holds a matrix, but the result is a number; use --to csv or --json"
            )),
            Output::Factors if holds_one_matrix => refuse_several("factors are several"),
            Output::Homology if holds_one_matrix => refuse_several("a group has orders and generators"),
            _ if self.request.has("transform") && holds_one_matrix => {
                refuse_several("--transform gives several")
            }
            Output::Verdict if !matches!(format, Plain | Json) => {
                usage(format!("the format {format} cannot hold a verdict; use --to plain or --json"))
            }
            _ => Ok(()),
        }
    }

    fn check_paths(&self) -> Result<(), Failure> {
        if self.inputs.iter().chain(&self.operand).filter(|path| is_stdin(path)).count() > 1 {
            return usage("standard input can be read only once; give - for one input at most");
        }
        self.shards.as_deref().map_or(Ok(()), overwrite::check_shard_folder)
    }

    pub fn has_several_files(&self) -> bool {
        self.inputs.len() > 1 || self.inputs.iter().any(|path| !is_stdin(path) && path.is_dir())
    }

    pub fn reads(&self) -> Reads<'_> {
        Reads { operation: self.request.operation, inputs: &self.inputs, operand: self.operand.as_deref() }
    }
}

/// The folder for `--to shards`, if the rest of the command line goes with that.
fn shard_folder(request: Request, flags: &Flags, path: Option<PathBuf>) -> Result<PathBuf, Failure> {
    match path {
        _ if request.operation.output != Output::Factors => usage("only `ldu factor` writes shards"),
        _ if request.has("inverse-factors") => usage("shards hold L and U only; for M and W, use --to json"),
        _ if flags.sparse => usage("shards never hold zeros; leave out --sparse"),
        _ if flags.algorithm == Algorithm::Direct => {
            usage("shards are written by the multimodular method; leave out --algorithm direct")
        }
        None => usage("shards go into a folder; give --output DIR"),
        Some(path) => Ok(path),
    }
}

/// The format that the flags or the extension name, if any.
fn output_format(
    json: bool,
    to: Option<OutputFormat>,
    output: Option<&Path>,
) -> Result<Option<OutputFormat>, Failure> {
    // A link must not put text under the name of a packed file either.
    let real = output
        .filter(|path| path.is_symlink() && !path.starts_with("/dev"))
        .and_then(|path| path.canonicalize().ok());
    let foreign = output
        .into_iter()
        .chain(real.as_deref())
        .filter_map(Path::extension)
        .map(|extension| extension.to_string_lossy().to_lowercase())
        .find(|extension| FOREIGN_EXTENSIONS.contains(&&**extension));
    match (to, foreign) {
        (Some(to), _) if json && to != OutputFormat::Json => {
            usage(format!("give either --json or --to {to}"))
        }
        (_, Some(extension)) => usage(format!(
            "ldu does not write .{extension} files; give --output an extension such as .json or .csv"
        )),
        _ if json => Ok(Some(OutputFormat::Json)),
        _ => Ok(to.or(output.and_then(OutputFormat::from_path))),
    }
}

fn usage<T>(message: impl ToString) -> Result<T, Failure> {
    Err(Failure::usage(message))
}
