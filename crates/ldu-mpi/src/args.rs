//! The command line. Options mean what they do in `ldu`.

use clap::builder::BoolishValueParser;
use clap::{Args, Parser, Subcommand, value_parser};
use ldu_io::{DecimalMark, Format, ReadOptions};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  mpirun -np 8 ldu-mpi det a.mtx
  mpirun -np 8 ldu-mpi factor a.mtx --output factors --checkpoint primes
  ldu verify a.mtx factors

Exit status: 0 done, 1 failed, 2 wrong usage.";

/// Exact determinants, ranks and factors across the nodes of a cluster. Start it with mpirun or srun.
#[derive(Parser)]
#[command(name = "ldu-mpi", version, after_help = EXAMPLES, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Threads in each process [default: its share of the cores that it is bound to]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,
    /// Work modulo this prime below 2^63
    #[arg(long, global = true, value_name = "P")]
    pub modulus: Option<u64>,
    /// The limit of each process, such as 512M or 4GiB [default: its share of the node's free memory]
    #[arg(long, global = true, value_name = "SIZE", value_parser = positive_size)]
    pub max_memory: Option<u64>,
    /// Save finished primes in this folder, and go on from those that are there
    #[arg(long, global = true, value_name = "DIR")]
    pub checkpoint: Option<PathBuf>,
    /// Print one line of JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// End standard error with a line of JSON: seconds, primes, kernel, threads, processes
    #[arg(long, global = true)]
    pub stats: bool,
    /// Adds the first process's seconds by stage to --stats, for scripts/bench-mpi. No promise.
    #[arg(long, global = true, hide = true)]
    pub stage_times: bool,
    /// Show no warnings and no progress
    #[arg(short, long, global = true)]
    pub quiet: bool,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Subcommand)]
pub enum Command {
    /// The determinant
    Det(Input),
    /// The rank
    Rank(Input),
    /// A = L·D·U, with L and U written in shards
    Factor {
        #[command(flatten)]
        input: Input,
        /// The folder for the shards and their manifest, which every node must see
        #[arg(short, long, value_name = "DIR")]
        output: PathBuf,
    },
}

#[derive(Args)]
pub struct Input {
    /// One matrix, which only the first process reads; - is standard input
    #[arg(value_name = "INPUT", default_value = "-")]
    path: PathBuf,
}

impl Command {
    pub fn name(&self) -> &'static str {
        match self {
            Command::Det(_) => "det",
            Command::Rank(_) => "rank",
            Command::Factor { .. } => "factor",
        }
    }

    /// `None` for standard input.
    pub fn input(&self) -> Option<&Path> {
        let (Command::Det(input) | Command::Rank(input) | Command::Factor { input, .. }) = self;
        Some(input.path.as_path()).filter(|path| path.as_os_str() != "-")
    }
}

#[derive(Args)]
#[command(next_help_heading = "Reading (by default, told from the content)")]
pub struct Reading {
    /// mtx, sms, triplets, flint, plain, csv, tsv, brackets, json or npy
    #[arg(long, global = true)]
    format: Option<Format>,
    /// Whether a table starts with a line of column names
    #[arg(long, global = true, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    header: Option<bool>,
    /// Whether its rows start with a label
    #[arg(long, global = true, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    index: Option<bool>,
    /// Whether it starts with a line `rows cols`
    #[arg(long, global = true, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    size_line: Option<bool>,
    /// What stands between its entries: a punctuation mark, `tab` or `space`
    #[arg(long, global = true, value_name = "CHAR", value_parser = delimiter)]
    delimiter: Option<char>,
    /// Its decimal mark
    #[arg(long, global = true, value_name = "point|comma")]
    decimal: Option<DecimalMark>,
}

impl Reading {
    pub fn options(&self) -> ReadOptions {
        let options = self.format.into_iter().fold(ReadOptions::new(), ReadOptions::format);
        let options = self.delimiter.into_iter().fold(options, ReadOptions::delimiter);
        let options = self.decimal.into_iter().fold(options, ReadOptions::decimal);
        let options = self.header.into_iter().fold(options, ReadOptions::header);
        let options = self.index.into_iter().fold(options, ReadOptions::index);
        self.size_line.into_iter().fold(options, ReadOptions::size_line)
    }
}

fn positive_size(text: &str) -> Result<u64, &'static str> {
    match parse_size::Config::new().with_binary().parse_size(text) {
        Ok(0) | Err(_) => Err("give a positive size such as 512M or 4GiB"),
        Ok(bytes) => Ok(bytes),
    }
}

fn delimiter(text: &str) -> Result<char, &'static str> {
    match (text, text.parse::<char>()) {
        ("tab" | "\\t", _) => Ok('\t'),
        ("space", _) => Ok(' '),
        (_, Ok(mark)) if mark.is_ascii_punctuation() || matches!(mark, '\t' | ' ') => Ok(mark),
        _ => Err("give one punctuation mark, `tab` or `space`"),
    }
}
