//! The command line, as typed.

use clap::builder::{BoolishValueParser, PossibleValue, RangedU64ValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use ldu::Algorithm;
use ldu_io::{DecimalMark, Format, OutputFormat};
use std::ffi::OsStr;
use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

/// Beyond this, a count of threads is a slip of the hand.
const MAX_THREADS: u64 = 4096;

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
LDU_KERNEL=portable|avx2|avx512ifma forces a kernel.";

/// Exact linear algebra for integer and rational matrices. Every answer is proved.
#[derive(Parser)]
#[command(name = "ldu", version, after_help = EXAMPLES, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub work: Work,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub printing: Printing,
}

#[derive(Subcommand)]
pub enum Command {
    /// The determinant
    #[command(after_help = "Examples:\n  ldu det a.mtx\n  ldu det matrices/ --output dets.csv")]
    Det(Resumable),
    /// The rank
    #[command(after_help = "Examples:\n  ldu rank a.sms.gz\n  ldu rank --modulus 2 a.csv b.csv")]
    Rank(Resumable),
    /// A = L·D·U, with L and U integer and triangular
    #[command(after_help = "Examples:\n  ldu factor a.csv\n  ldu factor a.mtx --output factors.json")]
    Factor {
        #[command(flatten)]
        inputs: Resumable,
        /// Also give M and W, the scaled inverses of L and U
        #[arg(long)]
        inverse_factors: bool,
    },
    /// The rank profile matrix, and the row and column rank profiles
    #[command(after_help = "Example:\n  ldu profile --json a.mtx")]
    Profile(Inputs),
    /// The inverse
    #[command(after_help = "Example:\n  ldu inverse a.csv --output inverse.csv")]
    Inverse(Inputs),
    /// The adjugate, of a singular matrix too
    #[command(after_help = "Example:\n  ldu adjugate a.csv --to pari")]
    Adjugate(Inputs),
    /// An integer basis of the rational kernel, one vector to a row
    #[command(after_help = "Examples:\n  ldu nullspace a.csv\n  ldu nullspace --left a.csv")]
    Nullspace {
        #[command(flatten)]
        inputs: Inputs,
        /// Solve x·A = 0 instead of A·x = 0
        #[arg(long)]
        left: bool,
    },
    /// The reduced row echelon form
    #[command(after_help = "Example:\n  ldu rref --modulus 3 a.txt")]
    Rref(Inputs),
    /// The Moore–Penrose inverse
    #[command(after_help = "Example:\n  ldu pinv a.csv")]
    Pinv(Inputs),
    /// Solve A·X = B, with free variables set to 0
    #[command(after_help = "Examples:\n  ldu solve a.mtx b.mtx\n  echo 1 2 3 | ldu solve a.csv -")]
    Solve {
        /// The matrix, or a batch of them; - is standard input
        a: PathBuf,
        /// The right-hand sides, as columns; - is standard input
        b: PathBuf,
    },
    /// Check saved factors against their matrix
    #[command(
        after_help = "Examples:\n  ldu verify a.mtx factors.json\n  ldu factor --json a.mtx | ldu verify --exact a.mtx -"
    )]
    Verify {
        /// The matrix; - is standard input
        a: PathBuf,
        /// The output of `ldu factor --json`, or the folder of `ldu-mpi factor`; - is standard input
        factors: PathBuf,
        /// Prove it, instead of checking modulo random primes
        #[arg(long)]
        exact: bool,
    },
    /// Write a matrix in another format
    #[command(after_help = "Examples:\n  ldu convert a.csv --to sage\n  ldu convert a.npy --output a.mtx")]
    Convert(Inputs),
    /// Print a script that completes commands and options in a shell
    #[command(after_help = "Example:\n  source <(ldu completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct Inputs {
    /// Files and folders; none, or -, is standard input
    #[arg(value_name = "INPUT")]
    pub paths: Vec<PathBuf>,
}

#[derive(Args)]
pub struct Resumable {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Save finished primes in this folder, and go on from those that are there (one matrix only)
    #[arg(long, value_name = "DIR")]
    pub checkpoint: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Computing")]
pub struct Work {
    /// How many threads compute [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_THREADS))]
    pub threads: Option<usize>,
    /// The method; the answer does not depend on it
    #[arg(long, global = true, default_value_t, value_parser = Named(&[Algorithm::Auto, Algorithm::Multimodular, Algorithm::Direct]))]
    pub algorithm: Algorithm,
    /// Work modulo this prime below 2^63
    #[arg(long, global = true, value_name = "P", allow_negative_numbers = true, value_parser = modulus)]
    pub modulus: Option<u64>,
    /// Refuse work that needs more, such as 512M or 4GiB [default: what is available]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<u64>,
}

#[derive(Args)]
#[command(next_help_heading = "Reading (by default, told from the content)")]
pub struct Reading {
    /// The format of the inputs
    #[arg(long, global = true, value_parser = Named(Format::ALL))]
    pub format: Option<Format>,
    /// Whether a line of column names comes before the rows
    #[arg(long, global = true, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    pub header: Option<bool>,
    /// Whether each row starts with a label
    #[arg(long, global = true, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    pub index: Option<bool>,
    /// Whether a line `rows cols` comes before the rows
    #[arg(long, global = true, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    pub size_line: Option<bool>,
    /// What stands between entries: a punctuation mark, `tab` or `space`
    #[arg(long, global = true, value_name = "CHAR", value_parser = delimiter)]
    pub delimiter: Option<char>,
    /// The decimal mark; the other one may group thousands
    #[arg(long, global = true, value_name = "MARK", value_parser = Named(DecimalMark::ALL))]
    pub decimal: Option<DecimalMark>,
}

#[derive(Args)]
#[command(next_help_heading = "Printing")]
pub struct Printing {
    /// Print one line of JSON for each matrix
    #[arg(long, global = true)]
    pub json: bool,
    /// The format of the results [default: from the extension of --output, or else plain]
    #[arg(long, global = true, value_name = "FORMAT", value_parser = Named(OutputFormat::ALL))]
    pub to: Option<OutputFormat>,
    /// Write the results to this file, whole or not at all
    #[arg(short, long, global = true, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// End standard error with a line of JSON: seconds, primes, kernel, threads
    #[arg(long, global = true)]
    pub stats: bool,
    /// Show no warnings and no progress
    #[arg(short, long, global = true)]
    pub quiet: bool,
}

/// Parses with `FromStr`, which knows other spellings too, and lists the main ones for help
/// and completion.
#[derive(Clone)]
struct Named<T: 'static>(&'static [T]);

impl<T> TypedValueParser for Named<T>
where
    T: FromStr<Err: std::error::Error + Send + Sync> + Display + Clone + Send + Sync,
{
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        T::from_str.parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(|choice| PossibleValue::new(choice.to_string()))))
    }
}

fn modulus(text: &str) -> Result<u64, &'static str> {
    text.parse().map_err(|_| "give a prime below 2^63, in decimal digits")
}

fn size(text: &str) -> Result<u64, &'static str> {
    let bytes = parse_size::Config::new().with_binary().parse_size(text);
    bytes.ok().filter(|&bytes| bytes > 0).ok_or("give a positive size such as 512M or 4GiB")
}

fn delimiter(text: &str) -> Result<char, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" | b"\t" => Ok('\t'),
        b"space" | b" " => Ok(' '),
        &[mark] if mark.is_ascii_punctuation() => Ok(mark.into()),
        _ => Err("give one punctuation mark, `tab` or `space`"),
    }
}
